"""The vocabulary that drivers, the controller and the entities share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum, auto
import re

type Value = bool | int | float | str | tuple[str, ...] | None
type Values = Mapping[str, Value]


class Power(StrEnum):
    """The power cycle, in order."""

    STANDBY = auto()
    WARMING_UP = auto()
    ON = auto()
    COOLING_DOWN = auto()

    @property
    def is_on(self) -> bool:
        """Whether the projector is on, or on its way there."""
        return self in (Power.WARMING_UP, Power.ON)


class UnknownCode(str):
    """A choice that was read in a code whose meaning is unknown, so it may be any value."""

    __slots__ = ()


class Health(StrEnum):
    """The value of each key in `HEALTH_KEYS`."""

    OK = auto()
    WARNING = auto()
    ERROR = auto()


class Key(StrEnum):
    """What a projector can have. The names are public: entities and events carry them."""

    # Written as a bool and read as a `Power`.
    POWER = auto()

    # Toggles.
    VIDEO_MUTE = auto()
    AUDIO_MUTE = auto()
    ONSCREEN_MUTE = auto()
    FREEZE = auto()
    SHUTTER = auto()
    EDGE_BLENDING = auto()
    LENS_LOAD_BY_SIGNAL = auto()
    LENS_FORCED_MUTE = auto()
    REALITY_CREATION = auto()
    INPUT_LAG_REDUCTION = auto()
    TEST_PATTERN = auto()

    # Choices.
    INPUT = auto()
    ASPECT = auto()
    ECO_MODE = auto()
    PICTURE_MODE = auto()
    PIP_MODE = auto()
    PIP_POSITION = auto()
    PIP_INPUT = auto()
    PIP_INPUT_2 = auto()
    PIP_INPUT_3 = auto()
    LENS_PROFILE = auto()
    LENS_MEMORY = auto()
    PICTURE_MEMORY = auto()
    AUDIO_SOURCE = auto()
    COLOR_TEMPERATURE = auto()
    COLOR_SPACE = auto()
    GAMMA = auto()
    HDR = auto()
    HDR_TONE_MAPPING = auto()
    CONTRAST_ENHANCER = auto()
    MOTIONFLOW = auto()
    LIGHT_MODE = auto()
    DYNAMIC_LIGHT = auto()
    DYNAMIC_IRIS = auto()
    MODE_3D = auto()
    FORMAT_3D = auto()

    # Ranges.
    VOLUME = auto()
    BRIGHTNESS = auto()
    CONTRAST = auto()
    COLOR = auto()
    HUE = auto()
    SHARPNESS = auto()
    LIGHT_OUTPUT = auto()
    IRIS_BRIGHTNESS = auto()
    DEPTH_3D = auto()
    REALITY_CREATION_RESOLUTION = auto()
    REALITY_CREATION_NOISE = auto()
    ZOOM = auto()
    FOCUS = auto()
    SHIFT_HORIZONTAL = auto()
    SHIFT_VERTICAL = auto()

    # Text.
    PROJECTOR_NAME = auto()

    # Triggers without an argument.
    VOLUME_UP = auto()
    VOLUME_DOWN = auto()
    MICROPHONE_UP = auto()
    MICROPHONE_DOWN = auto()
    LENS_STOP = auto()
    LENS_MEMORY_MOVE = auto()
    LENS_MEMORY_STORE = auto()
    LENS_MEMORY_RESET = auto()
    REFERENCE_LENS_MEMORY_MOVE = auto()
    REFERENCE_LENS_MEMORY_STORE = auto()
    REFERENCE_LENS_MEMORY_RESET = auto()

    # A trigger whose choices are its keys. The argument is one of them.
    REMOTE = auto()
    # A trigger whose choices are `LENS_AXES`. The argument is a `LensMove`.
    LENS_MOVE = auto()

    # Readings. Hours are hours, and life is the percentage left.
    LIGHT_HOURS = auto()
    LIGHT_HOURS_2 = auto()
    LIGHT_HOURS_3 = auto()
    LIGHT_HOURS_4 = auto()
    LIGHT_HOURS_5 = auto()
    LIGHT_HOURS_6 = auto()
    LIGHT_HOURS_7 = auto()
    LIGHT_HOURS_8 = auto()
    LIGHT_LIFE = auto()
    LIGHT_LIFE_2 = auto()
    RATED_LIGHT_HOURS = auto()
    FILTER_HOURS = auto()
    FILTER_ALARM_HOURS = auto()
    OPERATING_HOURS = auto()
    CARBON_SAVINGS = auto()  # kg
    CARBON_SAVINGS_OPERATION = auto()  # kg
    INPUT_RESOLUTION = auto()  # text, such as "1920x1080"
    RECOMMENDED_RESOLUTION = auto()
    HORIZONTAL_FREQUENCY = auto()  # text, as the projector's menu shows it
    VERTICAL_FREQUENCY = auto()
    SIGNAL_HDR = auto()  # text, such as "HDR10"
    INTAKE_TEMPERATURE = auto()  # °C
    EXHAUST_TEMPERATURE = auto()
    OPTICS_TEMPERATURE = auto()
    LIGHT_TEMPERATURE = auto()
    TEMPERATURE = auto()  # where the projector does not say of what
    MAINS_VOLTAGE = auto()  # V
    LAMP_MODEL = auto()
    FILTER_MODEL = auto()
    LOCATION = auto()
    UPTIME = auto()  # seconds
    SIGNAL = auto()  # bool
    COVER_OPEN = auto()  # bool: the lens or mirror cover
    LENS_MOVING = auto()  # bool
    FAULTS = auto()  # a tuple of snake_case names, empty when all is well
    FAN_STATUS = auto()
    LIGHT_STATUS = auto()
    TEMPERATURE_STATUS = auto()
    COVER_STATUS = auto()
    FILTER_STATUS = auto()
    OTHER_STATUS = auto()


LIGHT_HOURS_KEYS = (Key.LIGHT_HOURS, *(Key(f"light_hours_{n}") for n in range(2, 9)))
COUNTER_KEYS = frozenset((*LIGHT_HOURS_KEYS, Key.FILTER_HOURS, Key.OPERATING_HOURS))
# What hides or stills the picture or the sound. Whoever asks for one of these is in a hurry.
MUTE_KEYS = (Key.VIDEO_MUTE, Key.AUDIO_MUTE, Key.ONSCREEN_MUTE, Key.FREEZE, Key.SHUTTER)
# Triggers that are safe to repeat, and so are held like settings.
RECALL_KEYS = (Key.LENS_MEMORY_MOVE, Key.REFERENCE_LENS_MEMORY_MOVE)
# Stands in for a fault that has no name.
UNNAMED_FAULT = "device_fault"
HEALTH_KEYS = (
    Key.FAN_STATUS,
    Key.LIGHT_STATUS,
    Key.TEMPERATURE_STATUS,
    Key.COVER_STATUS,
    Key.FILTER_STATUS,
    Key.OTHER_STATUS,
)
# Every remote that has these keys calls them by these names.
COMMON_REMOTE_KEYS = ("menu", "up", "down", "left", "right", "enter", "back")
LENS_AXES = ("zoom", "focus", "shift_horizontal", "shift_vertical", "periphery_focus")
LENS_STEP_SECONDS = (0.25, 0.5, 1.0)


@dataclass(frozen=True, slots=True)
class LensMove:
    """Drive one axis of the lens."""

    axis: str
    # +1 or -1 drives, and 0 stops.
    direction: int
    # One of `LENS_STEP_SECONDS`, timed by the projector. None runs until a stop.
    seconds: float | None = None


type Argument = str | LensMove | None


class Kind(StrEnum):
    """How a feature is used."""

    TOGGLE = auto()
    CHOICE = auto()
    RANGE = auto()
    TEXT = auto()
    READING = auto()
    TRIGGER = auto()


@dataclass(frozen=True, slots=True)
class Choice:
    """One value of a choice.

    For an input, `value` is the protocol's code. Elsewhere it is a lower-case slug, which is also
    its translation key; `label` stands in where there is no translation.
    """

    value: str
    label: str
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Feature:
    """One thing that this projector has."""

    key: str
    kind: Kind
    choices: tuple[Choice, ...] = ()
    # The limits of a range, or of a text's length.
    minimum: float = 0
    maximum: float = 0
    step: float = 1
    # It cannot be read back, so its value is the last one that was accepted.
    assumed: bool = False
    # It may read back as another value than was written, and that is no failure.
    inexact: bool = False
    # Keys to read again after it is written or triggered.
    affects: tuple[str, ...] = ()
    # The least time between two triggers, in seconds.
    gap: float = 0


@dataclass(frozen=True, slots=True)
class Identity:
    """Who the projector says it is. Any part may be missing."""

    name: str | None = None
    manufacturer: str | None = None
    model: str | None = None
    serial: str | None = None
    firmware: str | None = None
    # As `parse_mac` returns it.
    mac: str | None = None
    info: str | None = None


@dataclass(frozen=True, slots=True)
class State:
    """One snapshot of a projector, as the user should see it."""

    # False once the projector is given up for unreachable.
    available: bool = True
    power: Power | None = None
    # A value that is unknown is absent.
    values: Values = field(default_factory=dict)
    # Held commands, oldest first.
    pending: tuple[tuple[str, Value], ...] = ()
    features: Mapping[str, Feature] = field(default_factory=dict)
    identity: Identity = Identity()
    # False when `power` is an inference from silence, or only a datagram's word.
    confirmed: bool = False
    # When the warm-up or cooling under way should end, on the event loop's clock.
    expected_end: float | None = None


def parse_mac(text: str | None) -> str | None:
    """Return `aa:bb:cc:dd:ee:ff` for an address that can name one device, else None."""
    digits = re.sub(r"[:.\-\s]", "", text or "").lower()
    if not re.fullmatch(r"[0-9a-f]{12}", digits) or int(digits, 16) == 0:
        return None
    if int(digits[:2], 16) & 1:  # Multicast, which takes in ff:ff:ff:ff:ff:ff.
        return None
    return ":".join(digits[i : i + 2] for i in range(0, 12, 2))


def decode_text(raw: bytes) -> str:
    """Return a projector's text as one printable line, whatever its encoding."""
    try:
        text = raw.decode()
    except UnicodeDecodeError:  # NEC firmware of 2013 sends Latin-1.
        text = raw.decode("latin-1")
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", "", text).strip()
