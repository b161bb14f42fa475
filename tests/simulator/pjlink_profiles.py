"""The habits of real PJLink devices, as their manuals and their owners' reports describe them.

A profile has the reported habit. Whatever the report leaves open is that of the plain projector.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Habits:
    pjlink_class: int = 2
    manufacturer: str = "Simulated"
    model: str = "PJ-2000"
    info: str = "Simulated projector"
    inputs: Mapping[str, str] = field(
        default_factory=lambda: {"11": "Computer", "31": "HDMI 1", "32": "HDMI 2", "52": "LAN"}
    )
    # Defaults for the constructor's keywords, and for the attributes of the same names.
    name: str = "Projector"
    lamps: tuple[int, ...] = (1234,)
    resolution: str = "1920x1080"
    keywords: Mapping[str, float] = field(default_factory=dict)

    # Framing.
    lower_case_names: bool = False
    lower_case_greeting: bool = False
    padding: bytes = b""
    terminator: bytes = b"\r"
    encoding: str = "utf-8"
    acknowledgement: str = "OK"
    # Follows the reply to a power command with the power state, unasked.
    volunteers_power: bool = False

    # Values. `replies` holds fixed answers, by name ("LAMP") or by name and parameter ("INPT ?").
    replies: Mapping[str, str] = field(default_factory=dict)
    lamp_flags: bool = True
    unmuted: str = "30"
    # The first digits of AVMT that it takes.
    mutes: str = "123"
    unmute_leaves_audio: bool = False
    switching_unmutes: bool = False
    # The commands that it answers with ERR4 while it has any warning or error.
    fault_on_warning: tuple[str, ...] = ()
    power_codes: Mapping[str, str] = field(default_factory=dict)
    # What is refused unless the projector is on, and how it is refused in standby.
    needs_power: tuple[str, ...] = ("INPT", "AVMT", "FREZ", "IRES", "SVOL", "MVOL")
    standby_refusal: str = "ERR3"
    no_signal: str = "-"
    # What it puts in ACKN and LKUP, if not its MAC address.
    announces: str | None = None

    # Connections and timing.
    ignores_class2: bool = False
    # Seconds after cooling in which "on" is accepted and not carried out.
    rests: float = 0
    # What it does after one command: "close", "silence", or None to carry on.
    after_one_command: str | None = None
    shares_token: bool = False
    # A connection that is reset, or left to time out, keeps the socket until `unplug`.
    wedges: bool = False
    # More requests than this in a minute break its login for good.
    requests_per_minute: int | None = None
    # What it does for `OUTAGE` seconds after a power change: "errors", "silence" or "restart".
    outage: str | None = None
    closed_in_standby: bool = False
    # Drops a command that arrives before the last one was answered.
    drops_early_commands: bool = False
    # Seconds after which an idle connection goes deaf, without closing.
    goes_stale: float | None = None
    # What it does with the SHA-256 probe, if it does not know it.
    probe: str = "erra"


OUTAGE = 8.0

CLASS2 = Habits()
CLASS1 = Habits(pjlink_class=1, model="PJ-1000")
_OPTOMA = replace(CLASS1, manufacturer="Optoma", model="UHD60")
_SONY = replace(
    CLASS1,
    manufacturer="SONY",
    model="VPL-FE40",
    inputs={"21": "Video", "31": "Input A", "32": "Input B", "33": "Input C", "34": "Input D"},
)
_PANASONIC = replace(CLASS1, manufacturer="Panasonic", model="PT-RZ470")
_EPSON = replace(CLASS2, manufacturer="EPSON", model="EPSON 815E/810E")
_NEC = replace(CLASS1, manufacturer="NEC", model="NP3250")
_AWOL = replace(CLASS2, manufacturer="AWOL", model="Aetherion")

OLD_PROBE_REACTIONS = ("err1", "err2", "erra", "echo", "close", "lockout", "silence")

PROFILES = {
    "class2": CLASS2,
    "class1": CLASS1,
    # Framing.
    "optoma_lower_case": replace(_OPTOMA, lower_case_names=True),
    "optoma_lower_case_greeting": replace(_OPTOMA, lower_case_greeting=True),
    "optoma_nul_padding": replace(_OPTOMA, lower_case_names=True, padding=bytes(10)),
    "crlf": replace(CLASS2, terminator=b"\r\n\r\n"),
    "unrequested_power": replace(CLASS1, lower_case_names=True, volunteers_power=True),
    "optoma_zero_acknowledgement": replace(_OPTOMA, lower_case_names=True, acknowledgement="0"),
    "nec_latin1": replace(_NEC, name="Hörsaal", encoding="latin-1"),
    # Values.
    "optoma_class_in_words": replace(_OPTOMA, model="X351", replies={"CLSS": "Class 1"}),
    "lamp_without_flag": replace(CLASS1, lamps=(45,), lamp_flags=False),
    "panasonic_laser": replace(_PANASONIC, lamps=()),
    "optoma_unmuted_20": replace(_OPTOMA, unmuted="20"),
    "sony_unmuted_10": replace(_SONY, unmuted="10"),
    "epson_combined_mute": replace(_EPSON, mutes="3"),
    "optoma_sticky_audio_mute": replace(_OPTOMA, mutes="23", unmute_leaves_audio=True),
    "optoma_unreadable_input": replace(_OPTOMA, replies={"INPT ?": "ERR3"}),
    "sony_fault_on_warning": replace(_SONY, fault_on_warning=("POWR", "INPT")),
    # Sony's protocol manual: every command but ERST, and a space for text that is not set.
    "sony_manual": replace(
        _SONY,
        name=" ",
        info=" ",
        needs_power=("INPT", "AVMT", "INST"),
        fault_on_warning=(
            *("POWR", "INPT", "AVMT", "LAMP", "INST"),
            *("NAME", "INF1", "INF2", "INFO", "CLSS"),
        ),
        keywords={"max_connections": 1},
    ),
    "sony_odd_power": replace(_SONY, power_codes={"warming": "4", "fault": "5"}),
    "epson_inputs": replace(
        _EPSON,
        inputs={
            "32": "HDMI1",
            "33": "HDMI2",
            "41": "USB",
            "52": "LAN",
            "53": "USB Display",
            "56": "HDBaseT",
            "57": "Screen Mirroring1",
            "58": "Screen Mirroring2",
        },
    ),
    "sony_inputs": _SONY,
    "nec_display": replace(_NEC, model="V484", lamps=(), inputs={"31": "DVI", "36": "Compute"}),
    # Change `inputs` to play the menu setting.
    "panasonic_changing_inputs": replace(_PANASONIC, inputs={"11": "Computer", "31": "HDMI"}),
    "inputs_only_while_on": replace(CLASS2, needs_power=(*CLASS2.needs_power, "INST", "INNM")),
    "err1_in_standby": replace(
        CLASS2, needs_power=(*CLASS2.needs_power, "LAMP", "FILT", "INST"), standby_refusal="ERR1"
    ),
    "awol_odd_values": replace(
        _AWOL,
        inputs={"30": "Home", "31": "HDMI1", "32": "HDMI2"},
        resolution="3840 x 2160",
        no_signal="0 x 0",
        announces="Aetherion MAX x Projector",
    ),
    "maxell_empty_info": replace(CLASS2, manufacturer="Maxell", model="MP-JU4001", info=""),
    "duplicate_input_names": replace(CLASS2, inputs={"11": "Computer", "31": "HDMI", "32": "HDMI"}),
    # Connections and timing.
    "nec_ignores_class2": replace(_NEC, ignores_class2=True),
    "nec_slow_to_admit_on": replace(_NEC, keywords={"lag": 12}),
    "ignores_on_after_cooling": replace(CLASS1, rests=10),
    "awol_one_command": replace(_AWOL, after_one_command="close"),
    "awol_one_command_silent": replace(_AWOL, after_one_command="silence"),
    "sony_one_controller": replace(_SONY, model="VPL-FX30", keywords={"max_connections": 1}),
    "shared_token": replace(CLASS2, shares_token=True),
    "sanyo_stuck_socket": replace(
        CLASS1, manufacturer="SANYO", wedges=True, keywords={"max_connections": 1}
    ),
    # The report gives no rate, and no proof that the rate was the cause. This one is ours.
    "sony_overloaded": replace(_SONY, requests_per_minute=90),
    "errors_around_power": replace(CLASS2, outage="errors"),
    "silent_around_power": replace(CLASS2, outage="silence"),
    "restarts_around_power": replace(CLASS2, outage="restart"),
    "awol_closed_in_standby": replace(_AWOL, closed_in_standby=True),
    "hitachi_slow": replace(
        CLASS1,
        manufacturer="HITACHI",
        model="CP-WX8265",
        drops_early_commands=True,
        switching_unmutes=True,
        keywords={"delay": 0.5},
    ),
    "panasonic_stale_socket": replace(_PANASONIC, model="TH-49LFW80", lamps=(), goes_stale=5),
    # Older devices, and what they make of the SHA-256 probe.
    **{f"probe_{reaction}": replace(CLASS1, probe=reaction) for reaction in OLD_PROBE_REACTIONS},
}
