"""Panasonic models and their habits. What the notes do not give of a model is made up here."""

from dataclasses import dataclass, replace


def _words(text):
    return frozenset(text.split())


BASIC = _words("QPW QIN QSH QFZ QPM")
SOUND = _words("QMT QAV")
LARGE = BASIC | _words("Q$S QID QSN QMA NCGS8 QVR QVB QTS QTM:0 QTM:1 QTM:2")
LASER = LARGE | _words("RTMS1 LRTS3 OPEI1 LOPI2 NSGS1 QTM:11 SVRS0")
NAMES = frozenset(f"NCGS{digit}" for digit in "5679ABCDEF")
LAMPS = _words("QST QLP Q$L:1 Q$L:2")
KEYS = _words("OMN OEN OCU OCD OCL OCR OST OAS STS FC1 ONK")


@dataclass(frozen=True)
class Model:
    model: str
    # What it answers. It takes the sets that belong to these.
    queries: frozenset = LASER
    inputs: tuple = ("HD1", "HD2", "DVI", "DL1", "RG1", "RG2", "VID")
    modes: tuple = ("STD", "DYN", "NAT", "CIN", "GRA", "DIC", "709")
    lamp_modes: tuple = ("0", "1")
    keys: frozenset = KEYS
    memories: int = 10
    load_memory: str = "LNMI1"
    motors: bool = True
    greeting: str = "NTCONTROL"
    # "close" after a reply, "keep" the connection usable, or leave it open and "deaf".
    connection: str = "close"
    takes_header_20: bool = True
    # What it does with a frame that has an id, and with one that has none.
    with_id: str = "answer"
    without_id: str = "ignore"
    ignores_unknown: bool = False
    # It has only the bare OSH and OFZ.
    toggles: bool = False
    deaf_in_standby: bool = False
    deaf_after_lighting: float = 0
    no_signal: str = "ER401"
    # A request that follows the last one sooner than this gets ERR3.
    least_gap: float = 0
    # Seconds before the replies to certain commands.
    slow: tuple = ()
    contact_control: bool = False


_RQ = Model(
    "RQ35K",
    LASER | NAMES | _words("POWI1 ERRS2 VMOI2"),
    inputs=("HD1", "HD2", "DP1", "DL1", "AU1,SD1", "AU1,HD1", "AU2,DP3"),
)
_RZ = Model("RZ570", LASER | SOUND)
_DW = Model("DW830E", LARGE | LAMPS | NAMES, connection="keep", slow=(("QPM", 0.9),))
_AE = Model(
    "AE8000",
    BASIC | _words("QOT QWM"),
    inputs=("HD1", "HD2", "HD3", "CP1", "SVD", "VID", "RG1"),
    modes=("NOR", "DYN", "709", "DCN", "CN1", "CN2", "GM1"),
    keys=_words("OMN OEN OCU OCD OCL OCR OBK OLE OMM VS1"),
    memories=6,
    load_memory="LMLI0",
    motors=False,
    with_id="ignore",
    without_id="answer",
    toggles=True,
    deaf_after_lighting=10,
    slow=(("VXX:LMLI0", 9),),
)

PROFILES = {
    "RQ35K": _RQ,
    "RQ25KE": replace(_RQ, model="RQ25KE", no_signal="NSGS1="),
    "RZ570": _RZ,
    # Its lens-position queries give ER401, as those of every profile do.
    "RZ790": replace(_RZ, model="RZ790", queries=LASER),
    "DW830E": _DW,
    "DZ13KE": replace(_DW, model="DZ13KE", queries=LARGE | LAMPS, slow=()),
    "DZ21KE": replace(
        _DW, model="DZ21KE", queries=LARGE | LAMPS | _words("Q$L:3 Q$L:4"), memories=3, slow=()
    ),
    "DZ770": replace(_DW, model="DZ770", queries=LARGE | LAMPS, slow=()),
    "VZ580": Model(
        "VZ580",
        BASIC | SOUND | _words("QSN QMA QLP Q$L QFI:0"),
        inputs=("HD1", "HD2", "RG1", "DL1", "NWP", "MV1"),
        modes=("STD", "DYN", "NAT", "CIN", "BBD", "WBD"),
        lamp_modes=("1", "3", "4"),
        memories=0,
        motors=False,
    ),
    "VMZ60": replace(_RZ, model="VMZ60", takes_header_20=False, memories=0, motors=False),
    "LZ370": replace(_RZ, model="LZ370", without_id="answer"),
    "D10000": Model("D10000", BASIC | LAMPS | {"Q$S"}, contact_control=True),
    "L735": replace(
        _AE,
        model="L735",
        queries=BASIC | _words("Q$S Q$L"),
        inputs=("RG1", "RG2", "VID", "SVD"),
        modes=("STD", "DYN", "NAT"),
        keys=KEYS,
        memories=0,
        deaf_in_standby=True,
        deaf_after_lighting=0,
    ),
    "AE8000": _AE,
    "AE2000": replace(
        _AE, model="AE2000", queries=BASIC, inputs=(*_AE.inputs, "CP2"), with_id="refuse"
    ),
    "ignores_unknown": replace(_AE, ignores_unknown=True),
    "errors_in_bursts": replace(_RZ, least_gap=0.3),
    "stale_nonce": replace(_RZ, connection="deaf"),
    "drops_after_lighting": replace(_RQ, deaf_after_lighting=60),
    "flat_display": Model("TH-55LF8", BASIC | {"QID"}),
    "pdpcontrol": Model("TH-50PF", BASIC, greeting="PDPCONTROL"),
}
