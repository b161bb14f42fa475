"""Which numbers each model uses. The values are ADCP's, so that a select's states are the same."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
import re

from ..code_table import CodeTable
from ..model import Choice, Key
from ..sony.names import label, slug
from .items import SETTINGS


@dataclass(frozen=True, slots=True)
class Family:
    """The models that share their numbers."""

    label: str
    # Its choices, by key. It is not asked for one that is not here.
    tables: Mapping[str, CodeTable]
    # Settings that only some of these models have, and that are offered once one answers.
    optional: frozenset[str] = frozenset()
    # Whether it has item 0130, by network and on a serial line.
    power_item: bool = False
    serial_power_item: bool = False
    # A VW270ES uses the fault bit that the manual calls "warning" for its temperature.
    warns_of_heat: bool = False


def _named(names: Mapping[int, str]) -> dict[int, Choice]:
    return {code: Choice(slug(name), label(name)) for code, name in names.items()}


def _table(key: Key, names: str | Mapping[int, str], rare: Mapping[int, str] = {}) -> CodeTable:
    """Names in a string count from 0."""
    numbered = dict(enumerate(names.split())) if isinstance(names, str) else names
    return CodeTable(key, _named(numbered), _named(rare))


def _inputs(first: int, *labels: str) -> CodeTable:
    aliases = {"HDMI 1": ("HDMI",), "HDMI": ("HDMI 1",), "S-Video": ("svideo",)}
    choices = {
        n: Choice(str(n), name, aliases.get(name, ())) for n, name in enumerate(labels, first)
    }
    return CodeTable(Key.INPUT, choices, digits=1)


def _presets(names: str) -> CodeTable:
    return _table(Key.PICTURE_MODE, names)


def _by_key(*tables: CodeTable) -> Mapping[str, CodeTable]:
    return {table.key: table for table in tables}


_FOUR_INPUTS = ("Input A", "Component", "HDMI 1", "HDMI 2")
_SIX_INPUTS = _inputs(0, "Video", "S-Video", *_FOUR_INPUTS)
_VW90_INPUTS = replace(_SIX_INPUTS, usual={n: c for n, c in _SIX_INPUTS.usual.items() if n != 1})

_FILMS, _OTHERS = "cinema_film1 cinema_film2", "reference tv photo game brt_cinema brt_tv"
_PRESETS = _presets(f"{_FILMS} {_OTHERS} user")
_CINEMAS = "dynamic standard cinema_1 cinema_2 cinema_3"
_VW85_PRESETS = _presets(f"{_CINEMAS} user")
_VW40_PRESETS = _presets("dynamic standard cinema user1 user2 user3")

_ZOOMS = {0x0B: "v_stretch", 0x0C: "1.85_1_zoom", 0x0D: "2.35_1_zoom"}
_ASPECTS = _table(Key.ASPECT, {1: "normal", **_ZOOMS, 0x0E: "stretch", 0x0F: "squeeze"})
_OLD_ASPECTS = _table(
    Key.ASPECT,
    {0: "full", 1: "normal", 2: "wide_zoom", 3: "zoom", 7: "full1", 8: "full2", 0x0B: "anamorphic"},
)
_LENS = _table(
    Key.LENS_MEMORY, "1.85_1 2.35_1 custom1 custom2 custom3", {5: "custom4", 6: "custom5"}
)
_LAMP = _table(Key.LIGHT_MODE, "low high")
_MOTIONFLOW = _table(Key.MOTIONFLOW, "off smooth_high smooth_low impulse combination true_cinema")
_CUSTOM = {3: "custom1", 4: "custom2", 5: "custom3", 6: "custom4", 8: "custom5"}
_SPACES = {3: "color_space1", 4: "color_space2", 5: "color_space3"}
_CURRENT = (
    _inputs(2, "HDMI 1", "HDMI 2"),
    _PRESETS,
    _ASPECTS,
    _LAMP,
    _MOTIONFLOW,
    _table(Key.HDR, "off on auto", {3: "hlg", 4: "hdr_reference"}),
    _table(Key.COLOR_TEMPERATURE, {0: "d93", 1: "d75", 2: "d65", 9: "d55", **_CUSTOM}),
    _table(Key.COLOR_SPACE, {0: "bt709", 8: "bt2020", **_SPACES, 6: "custom"}),
    _table(Key.DYNAMIC_IRIS, {0: "off", 2: "full", 3: "limited"}),
)
_OLD = (_OLD_ASPECTS, _LAMP)
_MAYBE_LENS = frozenset({Key.LENS_MEMORY})

_VW385 = Family(
    "VW385ES to VW995ES, and newer",
    _by_key(*_CURRENT, _LENS),
    power_item=True,
    serial_power_item=True,
    warns_of_heat=True,
)
_VW260 = replace(_VW385, label="VW260ES to VW365ES", tables=_by_key(*_CURRENT))

# The slugs are stored in the options.
FAMILIES: Mapping[str, Family] = {
    "vw385es": _VW385,
    "vw260es": _VW260,
    "hw45es": replace(_VW260, label="HW45ES, HW60, HW65ES, HW68", serial_power_item=False),
    "vw1000es": Family(
        "VW1000ES, VW1100ES",
        _by_key(
            _inputs(2, *_FOUR_INPUTS), _presets(f"{_FILMS} cinema_digital {_OTHERS}"), *_OLD, _LENS
        ),
    ),
    "hw40es": Family(
        "HW35ES, HW40ES, HW50ES, HW55ES, HW58ES",
        _by_key(_inputs(2, *_FOUR_INPUTS), _PRESETS, *_OLD),
    ),
    "vw95es": Family(
        "VW95ES, HW30ES",
        _by_key(
            _inputs(2, *_FOUR_INPUTS), _presets(f"{_CINEMAS} game photo user1 user2"), *_OLD, _LENS
        ),
        _MAYBE_LENS,
    ),
    "vw90es": Family("VW90ES", _by_key(_VW90_INPUTS, _VW85_PRESETS, *_OLD)),
    "vw85": Family("VW85", _by_key(_SIX_INPUTS, _VW85_PRESETS, *_OLD)),
    "vw40": Family("VW40 to VW80, VW200, HW10 to HW20", _by_key(_SIX_INPUTS, _VW40_PRESETS, *_OLD)),
    "vw100": Family(
        "VW100",
        _by_key(
            _inputs(0, "Video", "S-Video", "Input A", "Component", "HDMI", "DVI"),
            _VW40_PRESETS,
            _OLD_ASPECTS,
        ),
    ),
    # No table of theirs was seen, so their inputs have only numbers.
    "business": Family(
        "Business and other models",
        _by_key(_inputs(0, *(f"Input {n}" for n in range(6))), _presets("")),
        frozenset(SETTINGS) - {Key.INPUT},
    ),
}
# For a projector on the network that does not say what it is.
USUAL = "vw385es"

# By series: the highest number of each family, in order.
_NUMBERS: Mapping[str, Mapping[int, str]] = {
    "VW": {
        80: "vw40",
        85: "vw85",
        90: "vw90es",
        95: "vw95es",
        100: "vw100",
        200: "vw40",
        365: "vw260es",
        999: "vw385es",
        1100: "vw1000es",
    },
    "HW": {20: "vw40", 30: "vw95es", 44: "hw40es", 45: "hw45es", 58: "hw40es", 99: "hw45es"},
}


def of_model(model: str | None) -> str:
    """Return the family of a name such as `VPL-VW760ES`."""
    found = re.search(r"([A-Z]{2,3}) ?(\d{1,5})", (model or "").upper().replace("VPL", ""))
    if not found:
        return USUAL
    if found[1] not in (*_NUMBERS, "XW", "VZ", "GTZ"):
        return "business"
    numbers = _NUMBERS.get(found[1], {})
    return next((name for top, name in numbers.items() if int(found[2]) <= top), USUAL)
