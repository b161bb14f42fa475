"""Slugs and English labels for ADCP's values, including those that nobody has listed."""

from collections.abc import Mapping
import re

# Only the values whose label cannot be put together from `_WORDS`.
_LABELS: Mapping[str, str] = {
    "1.85_1": "1.85:1",
    "2.35_1": "2.35:1",
    "1.85_1_zoom": "1.85:1 zoom",
    "2.35_1_zoom": "2.35:1 zoom",
    "4_3": "4:3",
    "16_9": "16:9",
    "brt_priority": "Brightness priority",
    "brt_priority2": "Brightness priority 2",
    "bt709": "BT.709",
    "bt2020": "BT.2020",
    "dicom_sim": "DICOM simulation",
    "hdr10": "HDR10",
    "overunder": "Over-under",
    "sidebyside": "Side by side",
    "sim3d": "Simulated 3D",
}
_WORDS: Mapping[str, str] = {
    **{word: word.upper() for word in ("a", "b", "h", "v", "tv", "rgb", "dci", "dvi", "usb")},
    **{word: word.upper() for word in ("hdmi", "hdr", "hlg", "imax", "sdi")},
    "brt": "bright",
    "hdbaset": "HDBaseT",
    "mid": "middle",
    "srgb": "sRGB",
    "svideo": "S-Video",
}


def slug(code: str) -> str:
    """Return a value as a translation key: `1.85_1_zoom` becomes `1_85_1_zoom`."""
    return "_".join(re.findall(r"[a-z0-9]+", code.lower())) or "unnamed"


def key_slug(code: str) -> str:
    """Return a remote key's name: `bright+` becomes `bright_up`."""
    if code == "return":
        return "back"
    name = re.sub(r"^vol(?=[+-]$)", "volume", code)
    return slug(name + {"+": " up", "-": " down"}.get(name[-1], ""))


def label(code: str) -> str:
    """Return a value as an owner would read it: `cinema_film1` becomes `Cinema film 1`."""
    if code in _LABELS:
        return _LABELS[code]
    spaced = re.sub(r"(?<=[a-z]{2})(?=\d)", " ", code).replace("_", " ")
    words = [w.upper() if re.fullmatch(r"d\d+|\dd", w) else w for w in spaced.split()]
    text = " ".join(_WORDS.get(word, word) for word in words)
    if not text:
        return code
    return text[0].upper() + text[1:] if text.split()[0].islower() else text
