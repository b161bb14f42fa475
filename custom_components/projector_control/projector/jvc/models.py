"""What each family has. The end of the `MD` reply names a family, which is sold as many models."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
import re

from ..model import Choice

type Modes = Mapping[int, Choice]


@dataclass(frozen=True, slots=True)
class Family:
    """The projectors that share one set of commands."""

    # Empty where no source gives them.
    modes: Modes
    memories: int
    laser: bool = False
    analog_inputs: bool = False
    # Commands that it is known not to have, so that they are never asked.
    lacks: frozenset[str] = frozenset()
    # An X30 has needed "on" three times.
    slow_to_start: bool = False


def _modes(labels: Mapping[int, str], users: int = 0) -> Modes:
    """Add the modes that every family has. A label's slug is `user1` or `frame_adapt_hdr1`."""
    labels = {0x01: "Cinema", 0x03: "Natural", **labels}
    labels = {**labels, **{0x0C + n: f"User {n + 1}" for n in range(users)}}
    return {code: Choice(_slug(label), label) for code, label in sorted(labels.items())}


def _slug(label: str) -> str:
    return re.sub(r" (?=\d)", "", label.lower()).replace("+", " plus").replace(" ", "_")


_FILM, _THX, _PANA_PQ = {0x00: "Film"}, {0x06: "THX"}, {0x16: "Pana PQ"}
_HDR = {0x04: "HDR10", 0x0B: "Frame Adapt HDR 1", 0x14: "HLG"}
_NZ = {0x15: "HDR10+", 0x17: "Filmmaker", 0x18: "Frame Adapt HDR 2"}
_NZ7 = {**_HDR, **_NZ, 0x19: "Frame Adapt HDR 3"}
_LOW_LATENCY = {0x1C: "Natural low latency", 0x1D: "HDR10 low latency", 0x1E: "HLG low latency"}
_NZ500 = {0x0B: _HDR[0x0B], 0x0C: "SDR 1", 0x0D: "SDR 2", 0x0E: "HDR 1", 0x0F: "HDR 2", 0x14: "HLG"}
_VIVID, _ANIMATION = {0x1B: "Vivid"}, {0x02: "Animation"}
_X570, _X500 = {**_ANIMATION, 0x04: "HDR"}, {**_ANIMATION, 0x04: "Stage"}

_BEFORE_2024 = frozenset({"PMCV"})
_BEFORE_HDR = _BEFORE_2024 | {"IFHR"}

_B8A = Family(_modes({**_FILM, **_NZ7, **_VIVID, **_LOW_LATENCY}, 6), 10, laser=True)
_D8A = Family(_modes({**_NZ500, **_NZ, **_VIVID}), 5, laser=True, lacks=frozenset({"PMLL"}))
_B5A = Family(_modes({**_FILM, **_NZ7, **_PANA_PQ}, 6), 10, laser=True, lacks=_BEFORE_2024)
_B5A3 = replace(_B5A, modes=_modes({**_NZ7, **_PANA_PQ}, 6))
_NX9, _NX7, _NX5 = (
    Family(_modes({**_HDR, **_PANA_PQ, **more}, 6), 10, lacks=_BEFORE_2024)
    for more in ({**_FILM, **_THX}, _FILM, {})
)
_Z1 = Family(_modes({**_FILM, 0x04: "HDR", **_THX}, 6), 10, laser=True, lacks=_BEFORE_2024)
_XHR1, _XHP1, _XHK1 = (
    Family(_modes(labels, users), 5, lacks=_BEFORE_HDR)
    for labels, users in ((_X570, 5), (_ANIMATION, 6), (_X500, 4))
)
_XHR3, _XHP3, _XHK3 = (
    Family(_modes({**_FILM, **_THX, **labels}, users), 10, lacks=_BEFORE_HDR)
    for labels, users in ((_X570, 5), (_ANIMATION, 6), ({**_X500, 0x12: "Photo"}, 4))
)
_X35 = Family(
    _modes({**_FILM, **_X500, **_THX, 0x0B: "3D"}, 5), 3, analog_inputs=True, lacks=_BEFORE_HDR
)
_X30 = replace(_X35, slow_to_start=True)
_HD = Family({}, 0, analog_inputs=True, lacks=_BEFORE_HDR | {"INML", "PMLL"})

# For a projector that has not said what it is, or is newer than this table.
USUAL = Family(_modes({**_FILM, **_NZ7}, 6), 10)

# By code: the name to show, and the family.
MODELS: Mapping[str, tuple[str, Family]] = {
    "B8A1": ("NZ900", _B8A),
    "B8A2": ("NZ800", _B8A),
    "D8A1": ("NZ700", _D8A),
    "D8A2": ("NZ500", _D8A),
    "B5A1": ("NZ9", _B5A),
    "B5A2": ("NZ8", _B5A),
    "B5A3": ("NZ7", _B5A3),
    "B5B1": ("NP5", replace(_B5A3, laser=False)),
    **dict.fromkeys(("B2A1", "A2B1"), ("NX9", _NX9)),
    **dict.fromkeys(("B2A2", "A2B2"), ("NX7", _NX7)),
    **dict.fromkeys(("B2A3", "A2B3"), ("NX5", _NX5)),
    "A0A0": ("Z1/RS4500", _Z1),
    "XHR1": ("X570R", _XHR1),
    "XHS1": ("X590R", _XHR1),
    **dict.fromkeys(("XHR3", "XHS3"), ("X770R to X990R", _XHR3)),
    "XHP1": ("X550R", _XHP1),
    "XHP2": ("XC6890", _XHP1),
    "XHP3": ("X750R/X950R", _XHP3),
    "XHK1": ("X500R", _XHK1),
    "XHK2": ("RS4910", _XHK1),
    "XHK3": ("X700R/X900R", _XHK3),
    "XHG1": ("X35", _X35),
    "XHH1": ("X55R", _X35),
    "XHH4": ("X75R/X95R", _X35),
    "XHE": ("X30", _X30),
    "XHF": ("X70R/X90R", _X30),
    "XH4": ("HD350", _HD),
    "XH5": ("HD750/RS20", _HD),
    "XH7": ("RS10", _HD),
    "XH8": ("HD550", _HD),
    "XH9": ("HD950/HD990/RS25/RS35", _HD),
    "XHA": ("RS15", _HD),
}


def look_up(code: str) -> tuple[str, Family]:
    """Return a code's name and family. A new code gets those of its series, or the usual ones."""
    if code in MODELS:
        return MODELS[code]
    series = (family for known, (_, family) in MODELS.items() if known[:3] == code[:3])
    return code, next(series, USUAL)
