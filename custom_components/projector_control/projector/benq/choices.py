"""The tokens of inputs and modes. No command lists them, so they go by model or by custom."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ..errors import BadValue
from ..model import Choice, Key, UnknownCode
from .codec import TOKEN


@dataclass(frozen=True, slots=True)
class Menu:
    """The choices of one key, by token."""

    known: Mapping[str, Choice]
    # The tokens to offer for a model that is not in `MODELS`.
    usual: str
    # Other spellings in which a token may be read.
    synonyms: Mapping[str, str] = field(default_factory=dict)

    def token(self, value: str) -> str:
        """Return what to send for a choice's value, or for a token that is not known here."""
        value = value.strip().lower()
        token = next((t for t, choice in self.known.items() if choice.value == value), value)
        if not TOKEN.fullmatch(token) or token in ("+", "-"):
            raise BadValue(f"{value!r} is not a value that a BenQ projector takes")
        return self.synonyms.get(token, token)

    def value(self, token: str) -> str:
        """Return the value that a token stands for."""
        return self.known[token].value if token in self.known else UnknownCode(token)

    def choices(self, tokens: Iterable[str]) -> tuple[Choice, ...]:
        """Return a choice for each token, once."""
        found = (self.known.get(token) or Choice(token, token.upper()) for token in tokens)
        return tuple({choice.value: choice for choice in found}.values())


def _inputs(**names: str) -> dict[str, Choice]:
    rows = {token: text.split(", ") for token, text in names.items()}
    return {token: Choice(token, row[0], tuple(row[1:])) for token, row in rows.items()}


def _modes(labels: Mapping[str, str], slugs: Mapping[str, str]) -> dict[str, Choice]:
    return {token: Choice(slugs.get(token, token), label) for token, label in labels.items()}


_INPUTS = _inputs(
    hdmi="HDMI 1, HDMI",
    hdmi2="HDMI 2",
    hdmi3="HDMI 3",
    hdmi4="HDMI 4",
    rgb="Computer 1, Computer, VGA, VGA 1, RGB 1, PC",
    rgb2="Computer 2, VGA 2",
    rgb3="Computer 3, VGA 3",
    ypbr="Component, Component 1",
    ypbr2="Component 2",
    dvia="DVI-A",
    dvid="DVI-D, DVI",
    vid="Video, Composite",
    svid="S-Video",
    network="Network, LAN",
    usbdisplay="USB display",
    usbreader="USB reader, USB",
    hdbaset="HDBaseT",
    dp="DisplayPort",
    sdi="3G-SDI",
    smartsystem="Smart system",
    wireless="Wireless",
)
_PICTURE_MODES = _modes(
    {
        **{name.lower(): name for name in ("Dynamic", "sRGB", "Bright", "Game", "Vivid", "Sport")},
        **{name.lower(): name for name in ("Football", "Silence", "Infographic", "Filmmaker")},
        **{name.lower(): name for name in ("DICOM", "THX", "DCI-P3", "HDR", "HDR10", "HLG")},
        **{f"user{number}": f"User {number}" for number in (1, 2, 3)},
        "preset": "Presentation",
        "cine": "Cinema",
        "brightcine": "Bright cinema",
        "livingroom": "Living room",
        "std": "Standard",
        "footballbt": "Football bright",
        "isfday": "ISF day",
        "isfnight": "ISF night",
        "threed": "3D",
        "filmmakerhdr": "Filmmaker HDR",
        "aicine": "AI cinema",
        "hdraicine": "HDR AI cinema",
    },
    {"preset": "presentation", "cine": "cinema", "brightcine": "brt_cinema", "std": "standard"}
    | {"livingroom": "living_room", "isfday": "isf_day", "isfnight": "isf_night", "threed": "3d"},
)
_ASPECTS = _modes(
    {
        **{ratio: ratio for ratio in ("4:3", "16:9", "16:10", "16:6", "2.4:1")},
        "auto": "Auto",
        "real": "Native",
        "lbox": "Letterbox",
        "wide": "Wide",
        "anam": "Anamorphic",
        "2.35": "2.35:1",
        "2.4": "2.4",
    },
    {"4:3": "4_3", "16:9": "16_9", "16:10": "16_10", "2.35": "2_35"}
    | {"real": "native", "lbox": "letterbox", "anam": "anamorphic"},
)
_LIGHT_MODES = _modes(
    {
        "lnor": "Normal",
        "eco": "Eco",
        "seco": "SmartEco",
        "seco2": "SmartEco 2",
        "seco3": "SmartEco 3",
        "dimming": "Dimming",
        "custom": "Custom",
        "dualbr": "Dual brightest",
        "dualre": "Dual reliable",
        "single": "Single",
        "singleeco": "Single eco",
    },
    {"lnor": "normal"},
)
_WHITES = "warmer warm normal cool cooler native"

MENUS: Mapping[str, Menu] = {
    Key.INPUT: Menu(_INPUTS, "hdmi hdmi2 hdmi3 rgb rgb2 ypbr vid svid", {"hdmi1": "hdmi"}),
    Key.PICTURE_MODE: Menu(
        _PICTURE_MODES,
        "bright vivid cine brightcine filmmaker livingroom game sport football"
        " dynamic preset std srgb user1 user2",
    ),
    Key.ASPECT: Menu(_ASPECTS, "auto real 4:3 16:9 16:10"),
    Key.LIGHT_MODE: Menu(_LIGHT_MODES, "lnor eco seco"),
    Key.COLOR_TEMPERATURE: Menu(_modes({t: t.title() for t in _WHITES.split()}, {}), _WHITES),
}

_ISF = "isfday isfnight"
# Inputs, picture modes and light modes, by the names that models report. None is unknown.
_MODELS: Mapping[str, tuple[str, str | None, str]] = {
    "W1100": ("hdmi hdmi2 rgb vid svid", "preset cine dynamic user1 user2", "lnor eco"),
    "W1110": ("hdmi hdmi2 rgb vid ypbr", "bright vivid cine game user1 user2", "lnor eco seco"),
    "W1140": ("hdmi hdmi2", None, "lnor eco seco"),
    "TH585": (
        "hdmi hdmi2 rgb",
        "bright livingroom game cine football user1 user2 threed",
        "lnor eco seco seco2",
    ),
    "TK800M": ("hdmi hdmi2 rgb", f"bright cine football user1 user2 {_ISF}", "lnor eco seco"),
    "X3000I": (
        "hdmi hdmi2 smartsystem",
        "bright livingroom game cine sport user1 threed",
        "lnor eco seco custom",
    ),
    "W4000I HT4550I": (
        "hdmi hdmi2 hdmi3 usbreader",
        f"bright brightcine filmmaker cine user1 {_ISF} threed hdr10 hlg",
        "lnor eco seco custom",
    ),
    "W4100I": (
        "hdmi hdmi2 hdmi3 hdmi4 usbreader",
        f"aicine hdraicine bright brightcine filmmaker filmmakerhdr user1 {_ISF} threed hdr10 hlg",
        "lnor eco",
    ),
    "W6000L": (
        "hdmi hdmi2 usbreader",
        f"dynamic bright cine {_ISF} threed hdr hlg",
        "lnor eco custom",
    ),
    "MW519": ("hdmi rgb rgb2 vid svid", "dynamic preset srgb cine user1 user2", "lnor eco seco"),
    "MS521P": (
        "hdmi rgb rgb2 vid svid",
        "dynamic preset srgb cine user1 user2",
        "lnor eco seco seco2",
    ),
}
MODELS: Mapping[str, Mapping[str, str | None]] = {
    name: dict(zip((Key.INPUT, Key.PICTURE_MODE, Key.LIGHT_MODE), row, strict=True))
    for names, row in _MODELS.items()
    for name in names.split()
}


def tokens_of(model: str | None, key: str) -> list[str]:
    """Return a model's tokens, else the usual ones. Some give two names: `W1070/W1250`."""
    names = (name.strip() for name in (model or "").upper().split("/"))
    own = next((MODELS[name].get(key) for name in names if name in MODELS), None)
    return (own or MENUS[key].usual).split()
