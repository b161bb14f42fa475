"""The Sony projectors that `SdcpSimulator` can be."""

from dataclasses import dataclass, field, replace

INPUT, PRESET, LAMP, ASPECT, MUTE = 0x0001, 0x0002, 0x001A, 0x0020, 0x0030
CONTRAST, BRIGHTNESS, MOTIONFLOW, LENS, HDR = 0x0010, 0x0011, 0x0059, 0x0066, 0x007C

_BASIC = {MUTE: (0, 1), **dict.fromkeys(range(0x0010, 0x0015), range(101))}
_CURRENT = _BASIC | {
    INPUT: (2, 3),
    PRESET: range(9),
    ASPECT: (1, 0x0B, 0x0C, 0x0D, 0x0E, 0x0F),
    0x0017: (0, 1, 2, 3, 4, 5, 6, 8, 9),
    0x001D: (0, 2, 3),
    0x003B: (0, 3, 4, 5, 6, 8),
    MOTIONFLOW: range(6),
    0x0067: (0, 1),
    0x0099: (0, 1),
}
_OLD = _BASIC | {INPUT: range(6), PRESET: range(6), ASPECT: (0, 1, 2, 3, 7, 8, 0x0B), LAMP: (0, 1)}


@dataclass(frozen=True)
class Habits:
    model: str = "VPL-VW760ES"
    # The values that each setting takes.
    settings: dict = field(default_factory=lambda: _CURRENT | {LENS: range(5), HDR: range(3)})
    # Status and identity items that it does not have.
    lacks: tuple[int, ...] = (0x011D,)
    write_only: tuple[int, ...] = ()
    hours_in_standby: bool = True
    # A new value is reported only after this long.
    read_back: float = 0
    answers_keys: bool = False
    # A power command that does not fit the state is refused, or else acknowledged and dropped.
    refuses_untimely_power: bool = True
    # In standby the network is "up", "down", or takes "power-on" alone once a packet has woken it.
    network_in_standby: str = "up"
    # In standby the serial line answers "all", "power" alone, or "nothing".
    line_in_standby: str = "all"
    # In standby the first frame on the line only wakes it.
    wakes_first: bool = False
    timing: tuple[tuple[str, float], ...] = ()


_VW270 = Habits(
    model="VPL-VW270ES",
    settings=_CURRENT | {LAMP: (0, 1), HDR: range(5)},
    hours_in_standby=False,
    read_back=2,
)
_VW85 = Habits(model="VPL-VW85", settings=_OLD, lacks=(0x0130, 0x011E), answers_keys=True)
_VW60 = replace(_VW85, model="VPL-VW60", lacks=(0x0130, 0x011E, 0x0125), answers_keys=False)
_FOUR_INPUTS = _OLD | {INPUT: (2, 3, 4, 5), PRESET: range(9)}
PROFILES = {
    "vw760es": Habits(),
    "vw270es": _VW270,
    "hw65es": Habits(
        model="VPL-HW65ES",
        settings=_CURRENT | {LAMP: (0, 1)},
        line_in_standby="nothing",
        wakes_first=True,
    ),
    "hw45es": Habits(model="VPL-HW45ES", settings=_CURRENT | {LAMP: (0, 1)}, lacks=(0x0130,)),
    "hw40es": Habits(model="VPL-HW40ES", settings=_FOUR_INPUTS, lacks=(0x0130,)),
    "vw1000es": Habits(
        model="VPL-VW1000ES", settings=_FOUR_INPUTS | {LENS: range(5)}, lacks=(0x0130,)
    ),
    "vw85": _VW85,
    "vw60": replace(_VW60, line_in_standby="power", wakes_first=True),
    # The business models' settings were not seen, so it has only an input.
    "fx40": replace(_VW60, model="VPL-FX40", settings={INPUT: range(4)}, line_in_standby="power"),
    "network_asleep": replace(_VW270, network_in_standby="down"),
    "remote_start": replace(_VW270, network_in_standby="power-on"),
    "drops_untimely_power": Habits(refuses_untimely_power=False),
    "under_load": Habits(timing=(("delay", 3.2),)),
    "nameless": replace(_VW60, lacks=(*_VW60.lacks, 0x8001, 0x8002, 0x9000)),
    "write_only_lens": Habits(write_only=(LENS,)),
}
