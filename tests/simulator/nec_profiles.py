"""The models and habits that the simulated NEC projector can take on.

Codes and command lists follow NEC's tables. The M311X's ranges and its answers in standby follow a
recording; the other models' ranges, and everything about the "XU900", are made up.
"""

from dataclasses import dataclass, field, replace

EVERY_MODEL = "009 015 016 018 020 021 030-1 037-4 079 305-1 305-3"
SOUND = "022 023 030-2"
STATUS = "078-1 078-2 078-3 078-4 078-5"
NETWORK = "097-45 097-155 098-45 305-2"
LENS = "053 053-1 053-2 053-3 053-4 053-5 053-6 053-7 053-10 053-11"
INSTALLATION = (
    "024 025 030-12 030-15 037 037-6 050 060-1 084 097-8 098-8 097-198 098-198 097-243-1 098-243-1"
)


def commands(*groups: str) -> frozenset[str]:
    return frozenset(" ".join((EVERY_MODEL, *groups)).split())


@dataclass(frozen=True)
class NecProfile:
    model: str
    series: str
    # The four type bytes of 305-1, in hex.
    type_bytes: str
    commands: frozenset[str]
    # The code that selects each input, and the pair that reports it.
    inputs: dict[int, tuple[int, int]]
    eco_modes: tuple[int, ...] = (0, 1, 2, 3)
    aspects: tuple[int, ...] = ()
    reads_aspect: bool = False
    # The limits of each gain, by its number.
    gains: dict[int, tuple[int, int]] = field(default_factory=dict)
    pip_inputs: tuple[int, ...] = ()
    pip_items: tuple[int, ...] = (0, 1, 2)
    axes: tuple[int, ...] = (0, 1, 2, 3)
    lamps: int = 1
    has_filter: bool = True
    reports_onscreen_mute: bool = True
    model_code: int = 1
    # The reads that get an answer in standby.
    in_standby: frozenset[str] = commands(
        "037 037-3 037-6 078-1 078-2 078-4 078-5 097-8 097-45 097-155 305-2 firmware"
    )
    # Reads that are called unknown until the projector has been on.
    unknown_until_run: tuple[str, ...] = ()
    # In standby it hears nothing but "on".
    deaf_in_standby: bool = False


PICTURE = {0: (0, 127), 1: (0, 127), 2: (0, 63), 3: (0, 63), 4: (0, 15)}
M311X = NecProfile(
    "M311X",
    "M361 Series",
    "FF 13 03 13",
    # With five reads that the real one answers although they are not listed for it, and 098-8,
    # which nobody has been seen to send it.
    commands(
        SOUND,
        NETWORK,
        "024 037-3 050 078-6 084 097-8",
        "037 037-6 078-1 078-4 078-5 060 firmware 098-8",
    ),
    {
        0x01: (1, 1),
        0x02: (2, 1),
        0x06: (1, 2),
        0x0B: (1, 3),
        0x1A: (1, 6),
        0x1F: (1, 7),
        0x20: (2, 7),
        0x22: (4, 7),
    },
    gains={**PICTURE, 5: (0, 31)},
    reports_onscreen_mute=False,
    model_code=4,
    in_standby=NecProfile.in_standby | {"060"},
)
PA803UL = NecProfile(
    "NP-PA803UL",
    "PA803UL Series",
    "FF 2E 01 11",
    commands(SOUND, STATUS, NETWORK, LENS, INSTALLATION, "319-10"),
    {0x01: (1, 1), 0xA1: (1, 0x21), 0xA2: (2, 0x21), 0xA6: (1, 0x22), 0xBF: (1, 0x27)},
    eco_modes=(0, 2, 3, 4),
    aspects=(0x00, 0x01, 0x02, 0x06, 0x07, 0x0B, 0x0C, 0x0D, 0x0E, 0x0F, 0x10),
    gains={**PICTURE, 3: (-30, 30), 5: (0, 63), 0x96: (20, 100)},
    pip_inputs=(0, 3, 4, 5, 6, 8),
    has_filter=False,
)
UNKNOWN = NecProfile(
    "NP-XU900",
    "XU900 Series",
    "FF 7E 00 10",
    commands(SOUND, STATUS, NETWORK, "024 025 037 050 060-1 097-8 098-8"),
    {0x01: (1, 1), 0x1A: (1, 6), 0x1B: (2, 6), 0x1F: (1, 7), 0x23: (5, 7)},
    eco_modes=(0, 2, 3, 5),
    gains={0: (0, 100), 1: (0, 100), 5: (0, 20)},
    has_filter=False,
)

PROFILES = {
    "M311X": M311X,
    "PA803UL": PA803UL,
    # It has 51 of the 53 commands.
    "PA1004UL": replace(
        PA803UL,
        model="NP-PA1004UL",
        series="PA1004UL Series",
        type_bytes="FF 34 00 10",
        commands=PA803UL.commands | {"051", "052"},
        eco_modes=(0, 2, 3, 5),
    ),
    # Two lamps, and no sound.
    "PX750U": replace(
        M311X,
        model="PX750U",
        series="PX750U Series",
        type_bytes="FF 17 00 10",
        commands=commands(NETWORK, "024 025 037-3 050 051 052 060-1 078-6 084 097-8"),
        inputs={0x01: (1, 1), 0x1A: (1, 6), 0x1B: (2, 6), 0x1C: (3, 6)},
        eco_modes=(0, 1),
        gains=PICTURE,
        lamps=2,
        reports_onscreen_mute=True,
    ),
    # Its lens can be driven, but it has no command for a position or for "stop everything".
    "PX602UL": replace(
        PA803UL,
        model="NP-PX602UL",
        series="PX602UL Series",
        type_bytes="FF 25 00 10",
        commands=commands(STATUS, NETWORK, INSTALLATION, "051 052 053 078-6"),
        inputs={0x01: (1, 1), 0xA1: (1, 0x21), 0xA6: (1, 0x22), 0x20: (2, 7)},
        gains={**PICTURE, 0x96: (20, 100)},
    ),
    # As one behaved whose serial cable was plugged in after the mains.
    "M322X": replace(
        M311X,
        model="NP-M322X",
        series="M402X Series",
        type_bytes="FF 22 02 10",
        commands=commands(
            SOUND, STATUS, NETWORK, "024 025 030-12 037 037-6 050 060 078-6 084 097-8 098-8"
        ),
        inputs={0x01: (1, 1), 0x06: (1, 2), 0xA1: (1, 0x21), 0xA2: (2, 0x21)},
        aspects=(0, 1, 2, 3, 4, 5, 6, 7),
        reports_onscreen_mute=True,
        unknown_until_run=("078-5", "305-2"),
    ),
    "P420X-power-saving": replace(
        M311X, model="P420X", series="P420X Series", type_bytes="FF 13 00 11", deaf_in_standby=True
    ),
    # In no table, with the older input codes.
    "unknown": UNKNOWN,
    # In no table, with the newer input codes and everything that a read can show.
    "unknown-installation": replace(
        PA803UL,
        model="NP-XU900UL",
        series="XU900UL Series",
        type_bytes="FF 7F 00 10",
        axes=(0, 1, 6),
        pip_items=(0, 1, 2, 9, 10),
        reads_aspect=True,
    ),
    "refuses-305-3": replace(UNKNOWN, commands=UNKNOWN.commands - {"305-3"}),
}
