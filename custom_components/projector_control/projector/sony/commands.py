"""The ADCP commands that can become entities. Each projector is asked which of them it has.

Network settings, standby modes, resets, and saving or deleting a lens memory are left out on
purpose: they can cut the projector off or wipe its settings.
"""

from collections.abc import Mapping
from dataclasses import dataclass

from ..model import Key, Kind


@dataclass(frozen=True, slots=True)
class Setting:
    """One menu command."""

    command: str
    key: Key
    kind: Kind
    # It may be inactive for want of a signal.
    needs_signal: bool = True
    # Other settings that change, or come into use, with this one.
    affects: tuple[Key, ...] = ()


# These are stored with each picture mode.
_PICTURE = (
    Setting("brightness", Key.BRIGHTNESS, Kind.RANGE),
    Setting("contrast", Key.CONTRAST, Kind.RANGE),
    Setting("color", Key.COLOR, Kind.RANGE),
    Setting("hue", Key.HUE, Kind.RANGE),
    Setting("sharpness", Key.SHARPNESS, Kind.RANGE),
    Setting("lamp_control", Key.LIGHT_MODE, Kind.CHOICE),
    Setting("light_output_mode", Key.LIGHT_MODE, Kind.CHOICE, affects=(Key.LIGHT_OUTPUT,)),
    Setting("light_output_val", Key.LIGHT_OUTPUT, Kind.RANGE),
    Setting("light_output_dyn", Key.DYNAMIC_LIGHT, Kind.CHOICE),
    Setting("iris_dyn_cont", Key.DYNAMIC_IRIS, Kind.CHOICE),
    Setting("iris_brightness", Key.IRIS_BRIGHTNESS, Kind.RANGE),
    Setting("color_temp", Key.COLOR_TEMPERATURE, Kind.CHOICE),
    Setting("color_space", Key.COLOR_SPACE, Kind.CHOICE),
    Setting("gamma_correction", Key.GAMMA, Kind.CHOICE),
    Setting(
        "hdr",
        Key.HDR,
        Kind.CHOICE,
        affects=(Key.CONTRAST, Key.GAMMA, Key.COLOR_SPACE, Key.HDR_TONE_MAPPING),
    ),
    Setting("hdr_tone_mapping", Key.HDR_TONE_MAPPING, Kind.CHOICE),
    Setting("contrast_enh", Key.CONTRAST_ENHANCER, Kind.CHOICE),
    Setting("motionflow", Key.MOTIONFLOW, Kind.CHOICE),
    Setting(
        "real_cre",
        Key.REALITY_CREATION,
        Kind.TOGGLE,
        affects=(Key.REALITY_CREATION_RESOLUTION, Key.REALITY_CREATION_NOISE),
    ),
    Setting("real_cre_reso", Key.REALITY_CREATION_RESOLUTION, Kind.RANGE),
    Setting("real_cre_noise", Key.REALITY_CREATION_NOISE, Kind.RANGE),
    Setting(
        "input_lag_red",
        Key.INPUT_LAG_REDUCTION,
        Kind.TOGGLE,
        affects=(Key.MOTIONFLOW,),
    ),
)
_PICTURE_KEYS = tuple(dict.fromkeys(setting.key for setting in _PICTURE))

# Where two commands share a key, the first that the projector has serves it.
SETTINGS = (
    Setting(
        "input",
        Key.INPUT,
        Kind.CHOICE,
        needs_signal=False,
        affects=(Key.SIGNAL, Key.PICTURE_MODE, Key.ASPECT, *_PICTURE_KEYS, Key.MODE_3D),
    ),
    Setting("blank", Key.VIDEO_MUTE, Kind.TOGGLE, needs_signal=False),
    Setting("muting", Key.AUDIO_MUTE, Kind.TOGGLE, needs_signal=False),
    Setting("volume", Key.VOLUME, Kind.RANGE, needs_signal=False),
    Setting("freeze", Key.FREEZE, Kind.TOGGLE),
    Setting("picture_mode", Key.PICTURE_MODE, Kind.CHOICE, affects=_PICTURE_KEYS),
    Setting("aspect", Key.ASPECT, Kind.CHOICE),
    *_PICTURE,
    Setting("pic_pos_sel", Key.LENS_MEMORY, Kind.CHOICE, affects=(Key.ASPECT,)),
    Setting("2d3d_sel", Key.MODE_3D, Kind.CHOICE, affects=(Key.FORMAT_3D, Key.DEPTH_3D)),
    Setting("3d_format", Key.FORMAT_3D, Kind.CHOICE),
    Setting("3d_depth", Key.DEPTH_3D, Kind.RANGE),
    Setting("test_pattern", Key.TEST_PATTERN, Kind.TOGGLE, needs_signal=False),
)

REMOTE = "key"
FILTER = "filter_status"
TEMPERATURE = "temperature"
# The readings that only some projectors have.
READINGS: Mapping[str, Key] = {FILTER: Key.FILTER_STATUS, TEMPERATURE: Key.INTAKE_TEMPERATURE}
VOLUME_STEPS: Mapping[str, int] = {Key.VOLUME_UP: 1, Key.VOLUME_DOWN: -1}

# A VPL-VW295ES lists these. `reset` wipes settings, and the others have no documented purpose.
HIDDEN_KEYS = frozenset(
    ("reset", "dec", "adj_r", "adj_g", "adj_b", "cutoff_r", "wb_gain", "wb_bias", "memory")
)
# Keys 0.1 s apart have been seen to move a menu by two steps.
KEY_GAP = 0.25
