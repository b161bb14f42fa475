"""Where BenQ's protocol carries secrets. It has no login, name or serial number."""

from ..privacy import Privacy, Rule, Secret

PRIVACY = Privacy(
    Rule(Secret.MAC, rb"macaddr *= *([^#\r\n]+)"),
    # Some models leave the key out of a reply.
    Rule(Secret.MAC, rb"(?<![\w=:.-])([0-9a-f][0-9a-f:. -]{8,}[0-9a-f])", after=rb"macaddr"),
    harmless=rb"\?",
)
