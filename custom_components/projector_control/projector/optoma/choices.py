"""The numbers of inputs and modes.

One is set with one number and read as another. Older models read in numbers of their own, and
nothing on the wire says which they use.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from ..errors import BadValue
from ..link import loop_time
from ..model import Choice, Key, UnknownCode
from ..profile import Profile

CURRENT = "current"
FAMILIES = {
    CURRENT: "Current models",
    "w320": "W320",
    "w351": "W351",
    "w501": "W501, EH501, X501",
    "pro160": "PRO160",
    "hd75": "HD75",
    "es515": "ES515",
    "gt1080hdr": "GT1080HDR",
    "zu650": "ZU650",
}
# How long after a set a reading is taken to show it.
ARRIVAL = 15.0
# Notes in the profile, each followed by a key.
NUMBERING, REPORTED = "numbering_", "reported_"


@dataclass(frozen=True, slots=True)
class Row:
    """One choice, with its numbers on current models."""

    value: str
    # Its label, and then its aliases.
    names: str
    sets: int
    reads: int | None = None
    # Offered before the projector has reported it.
    usual: bool = True

    @property
    def choice(self) -> Choice:
        """It, as a feature lists it."""
        label, *aliases = self.names.split(", ")
        return Choice(self.value, label, tuple(aliases))


@dataclass(frozen=True, slots=True)
class Menu:
    """The choices of one key."""

    rows: tuple[Row, ...]
    # By family: all that it reads, and the sets in which it differs.
    older_reads: Mapping[str, Mapping[int, str]] = field(default_factory=dict)
    older_sets: Mapping[str, Mapping[str, int]] = field(default_factory=dict)


def _reads(rows: tuple[Row, ...]) -> dict[int, str]:
    return {row.reads: row.value for row in rows if row.reads is not None}


_INPUTS = (
    Row("hdmi1", "HDMI 1, HDMI", 1, 7),
    Row("hdmi2", "HDMI 2", 15, 8),
    Row("hdmi3", "HDMI 3", 16, 9),
    Row("vga1", "VGA 1, VGA, Computer, Computer 1", 5, 2),
    Row("vga2", "VGA 2, Computer 2", 6, 3),
    Row("video", "Video, Composite", 10, 5),
    Row("displayport", "DisplayPort, DP", 20, 15),
    Row("hdbaset", "HDBaseT", 21, 16),
    Row("dvi", "DVI, DVI-D", 2, 1, usual=False),
    Row("bnc", "BNC", 4, 6, usual=False),
    Row("svideo", "S-Video", 9, 4, usual=False),
    Row("component", "Component", 14, 11, usual=False),
    Row("wireless", "Wireless", 11, 10, usual=False),
    Row("flash_drive", "Flash drive, USB", 17, 12, usual=False),
    Row("network", "Network, LAN", 18, 13, usual=False),
    Row("usb_display", "USB display", 19, 14, usual=False),
    Row("sdi", "3G-SDI, SDI", 22, 18, usual=False),
    Row("media_player", "Media player, Home", 23, 17, usual=False),
    Row("smart_tv", "Smart TV", 24, 20, usual=False),
)
_W351 = {1: "vga1", 2: "vga2", 3: "video", 4: "svideo", 5: "hdmi1"}
_OLDER_INPUTS = {
    "w351": _W351,
    "w501": _W351 | {6: "dvi", 7: "flash_drive", 8: "network", 9: "usb_display"},
    "pro160": {1: "vga1", 2: "svideo", 3: "video", 4: "hdmi1"},
    "hd75": {n: value for n, value in _reads(_INPUTS).items() if n <= 8} | {9: "wireless"},
    "gt1080hdr": {1: "vga1", 7: "hdmi1", 8: "hdmi2", 9: "vga1"},
    "zu650": _reads(_INPUTS) | {12: "hdbaset"},
}
_MODES = (
    Row("presentation", "Presentation", 1, 1),
    Row("bright", "Bright", 2, 2),
    Row("cinema", "Cinema", 3, 3),
    Row("reference", "Reference", 4, 4),
    Row("user", "User", 5, 5),
    Row("game", "Game", 12, 12),
    Row("vivid", "Vivid", 16, 14),
    Row("hdr", "HDR", 21, 21),
    Row("3d", "3D", 9, 9),
    Row("isf_day", "ISF day", 14, 15),
    Row("isf_night", "ISF night", 15, 16),
    Row("dicom", "DICOM", 13, 10),
    Row("film", "Film", 11, 11, usual=False),
    Row("isf_3d", "ISF 3D", 17, 17, usual=False),
    Row("high_speed", "High speed", 18, 18, usual=False),
    Row("blending", "Blending", 19, 19, usual=False),
    Row("sport", "Sport", 20, 20, usual=False),
    Row("hlg", "HLG", 25, 25, usual=False),
    Row("ai_pq", "AI-PQ", 41, 41, usual=False),
    Row("wcg", "WCG", 42, 42, usual=False),
    Row("hdr10_plus", "HDR10+", 43, 45, usual=False),
    Row("dolby_vision_bright", "Dolby Vision bright", 49, 48, usual=False),
    Row("dolby_vision_dark", "Dolby Vision dark", 50, 49, usual=False),
)
_ASPECTS = (
    Row("4_3", "4:3", 1, 1),
    Row("16_9", "16:9", 2, 2),
    Row("16_10", "16:10", 3, 3),
    Row("letterbox", "Letterbox", 5, 5),
    Row("native", "Native", 6, 6),
    Row("auto", "Auto", 7, 7),
)
_LIGHT_MODES = (
    Row("bright", "Bright", 1),
    Row("eco", "Eco", 2),
    Row("eco_plus", "Eco+", 3),
    Row("dynamic", "Dynamic", 4),
    Row("constant_power", "Constant power", 6),
    Row("constant_luminance", "Constant luminance", 7),
)

MENUS: Mapping[str, Menu] = {
    Key.INPUT: Menu(_INPUTS, _OLDER_INPUTS, {"zu650": {"hdmi1": 7}}),
    Key.PICTURE_MODE: Menu(
        _MODES,
        # Of the HD75's modes only the first is known.
        {"w320": _reads(_MODES) | {12: "dicom"}, "hd75": {0: "presentation"}},
        {"es515": {"3d": 11}},
    ),
    Key.ASPECT: Menu(_ASPECTS, {"w351": {n: row.value for n, row in enumerate(_ASPECTS)}}),
    Key.LIGHT_MODE: Menu(_LIGHT_MODES),
}


class Numbering:
    """One projector's numbers for one key.

    They are its family's, if the user has named one. Otherwise they are the current ones, until a
    choice that the user made reads back as only an older family would read it.
    """

    def __init__(self, key: str, profile: Profile, family: str | None) -> None:
        """Keep what is learned in `profile`."""
        self._key = key
        self._menu = menu = MENUS[key]
        self._profile = profile
        self._family = family if family in FAMILIES else None
        self._tables = {CURRENT: _reads(menu.rows), **menu.older_reads}
        self._last_code: int | None = None
        # The choice that was accepted and has not read back yet, and until when it may.
        self._awaited: tuple[str, float] | None = None
        # The choice that changed the table while the code stood still: it may only have been slow.
        self._unproven: str | None = None

    @property
    def choices(self) -> tuple[Choice, ...]:
        """The usual choices, a named family's, and those that the projector has reported."""
        extra = {*self._reported(), *self._menu.older_reads.get(self._family or "", {}).values()}
        return tuple(row.choice for row in self._menu.rows if row.usual or row.value in extra)

    def row(self, value: str) -> Row:
        """Return the row of a choice, which need not be an offered one."""
        for row in self._menu.rows:
            if row.value == value.lower():
                return row
        raise BadValue(f"no number is known that sets {self._key} to {value}")

    def encode(self, value: str) -> int:
        """Return the number that sets a choice."""
        row = self.row(value)
        return self._menu.older_sets.get(self._family or "", {}).get(row.value, row.sets)

    def accepted(self, value: str) -> None:
        """Take note that the projector has accepted a choice."""
        self._awaited, self._unproven = (value, loop_time() + ARRIVAL), None

    def decode(self, code: int) -> str | None:
        """Return the choice that was read. Zero is none, unless the table says otherwise."""
        if not self._family:
            self._reconsider(code)
        self._last_code = code
        if (value := self._table().get(code)) is None:
            return UnknownCode(code) if code else None
        if value not in (reported := self._reported()):
            self._profile.remember(REPORTED + self._key, [*reported, value])
        return value

    def _table(self) -> Mapping[int, str]:
        name = self._family or self._profile.memory.get(NUMBERING + self._key)
        return self._tables.get(str(name), self._tables[CURRENT])

    def _reported(self) -> list[str]:
        values = self._profile.memory.get(REPORTED + self._key)
        return [str(value) for value in values] if isinstance(values, list) else []

    def _reconsider(self, code: int) -> None:
        moved = self._last_code not in (None, code)
        if self._unproven and moved:
            if self._tables[CURRENT].get(code) == self._unproven:
                self._profile.remember(NUMBERING + self._key, CURRENT)
            self._unproven = None
        if self._awaited is None or loop_time() > self._awaited[1]:
            return
        value = self._awaited[0]
        if self._table().get(code) != value:
            names = [name for name, table in self._tables.items() if table.get(code) == value]
            if not names:
                return
            self._profile.remember(NUMBERING + self._key, names[0])
            self._unproven = None if moved and code else value
        self._awaited = None
