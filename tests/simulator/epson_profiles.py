"""Epson models, and the habits that their owners have reported."""

from dataclasses import dataclass, replace

HOME_MODES = ("06", "07", "0C", "15", "23")
BUSINESS_MODES = ("01", "04", "06", "07", "0F", "15", "1A")
MOTORS = frozenset({"FOCUS", "ZOOM", "LENS", "HLENS", "POPLP", "PUSHLP"})


@dataclass(frozen=True)
class Model:
    # The commands that it does not have.
    lacks: frozenset[str] = frozenset()
    inputs: str = "30 HDMI1 A0 HDMI2 10 Computer 53 LAN 56 Screen^Mirroring1"
    color_modes: tuple[str, ...] = tuple(sorted({*HOME_MODES, *BUSINESS_MODES}))
    light_modes: tuple[str, ...] = ("00", "01", "02", "05")
    standby_code: str = "04"
    # What it answers in standby, besides `PWR?`.
    in_standby: tuple[str, ...] = ("SNO", "LAMP", "ERR")
    # Port 3629: "open", "protected" or "shut".
    net: str = "open"
    # What port 80 offers, of "api" and "cgi".
    web: tuple[str, ...] = ()
    # Seconds before each reply.
    delay: float = 0

    # The colon for a power command comes only when the change is over.
    late_colon: bool = False
    # Replies lack their colon, and sets get nothing at all.
    no_colon: bool = False
    # Seconds for which it hears nothing, from the start of warm-up and from "off".
    deaf_after_on: float = 0
    deaf_after_off: float = 0
    # On the serial line it obeys `PWR ON` in standby, and answers nothing else.
    deep_standby: bool = False
    # A request within 10 s of `PWR OFF` jams the network until it is next switched on.
    jams_after_off: bool = False
    # `PWR OFF` is followed by a no-signal event that still says "on".
    stale_event: bool = False
    # `VOL n` sets the volume to 0.
    volume_resets: bool = False
    # It takes these colour modes, and stays as it was.
    reverts: tuple[str, ...] = ()
    # The keys for the inputs do nothing.
    ignores_source_keys: bool = False
    # The web server answers 403 to these.
    web_forbids: tuple[str, ...] = ()
    # The web server is silent for the last so many seconds of every five minutes.
    drops_out: float = 0
    # How long it shows its old state after a power command.
    lag: float = 0


_HOME = Model(
    lacks=frozenset({"VOL", "FREEZE", "LUMINANCE", "IRIS"}),
    inputs="30 HDMI1 A0 HDMI2",
    color_modes=HOME_MODES,
)
_LAMP_HOME = Model(
    lacks=frozenset({"LUMLEVEL", "ONTIME", "SIGNAL", "SOURCELIST", "FREEZE"}),
    inputs="30 HDMI1 A0 HDMI2 20 PC 41 Video",
    color_modes=("06", "07", "0C", "15"),
    light_modes=("00", "01", "02"),
)
_OLD_WEB = replace(_LAMP_HOME, net="shut", web=("cgi",))
_BUSINESS = Model(
    lacks=frozenset({"ERR", "IRIS"}),
    inputs="10 Computer 30 HDMI A0 DVI-D 80 HDBaseT 53 LAN",
    color_modes=BUSINESS_MODES,
)

MODELS = {
    # It has every command.
    "generic": Model(),
    "business": _BUSINESS,
    "classroom": replace(
        _BUSINESS,
        lacks=_BUSINESS.lacks | (MOTORS - {"ZOOM"}) | {"LUMLEVEL", "ONTIME"},
        inputs="10 Computer1 20 Computer2 30 HDMI 41 Video 52 USB 53 LAN",
    ),
    "late_colon": replace(_LAMP_HOME, late_colon=True),
    "deep_standby": replace(_LAMP_HOME, late_colon=True, deep_standby=True, standby_code="00"),
    "web_api": replace(_BUSINESS, net="shut", web=("api", "cgi")),
    "web_cgi": Model(net="shut", web=("cgi",)),
    # An EH-QB1000 answers CONNECT like this.
    "protected": replace(_HOME, net="protected"),
    "protected_with_web": replace(_BUSINESS, net="protected", web=("api", "cgi")),
    "LS11000": replace(_HOME, jams_after_off=True, in_standby=("SNO",)),
    "LS12000": replace(_HOME, stale_event=True, lacks=_HOME.lacks | {"ERR"}),
    "LS9000W": replace(_HOME, no_colon=True, deaf_after_on=3, lag=2),
    "TW3200": replace(
        _LAMP_HOME, lacks=_LAMP_HOME.lacks | MOTORS, standby_code="00", deaf_after_off=60
    ),
    "TW9300": replace(_OLD_WEB, deaf_after_off=180),
    "5040UB": replace(_OLD_WEB, delay=3.3, drops_out=8),
    "HC3700": replace(_LAMP_HOME, lacks=_LAMP_HOME.lacks | MOTORS),
    "HC1080": replace(
        _LAMP_HOME,
        lacks=_LAMP_HOME.lacks | MOTORS | {"KEY"},
        color_modes=("06", "0C", "0D", "15"),
        light_modes=("00", "01"),
        reverts=("0D",),
        volume_resets=True,
        web_forbids=("ASPECT", "KEY"),
    ),
    "LS500": replace(_OLD_WEB, ignores_source_keys=True),
    # Its habit is `cut_mains`, which any model can be made to show.
    "TW9400W": replace(_LAMP_HOME, inputs="30 HDMI1 A0 HDMI2 20 PC D0 WirelessHD"),
}
