"""Text from the network, made safe for dialogs and notices."""

import re


def plain(text: str) -> str:
    """Keep a name that came from the network from being read as Markdown, with its links."""
    return re.sub(r"([\\`*_\[\]<>&~|@]|:(?=/)|(?<=www)\.)", r"\\\1", text, flags=re.IGNORECASE)
