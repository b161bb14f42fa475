"""Check a request against the feature that it is for, before anything is sent or held."""

from .errors import BadValue, Unsupported
from .model import Argument, Feature, Kind, LensMove, Value

# The longest that a lens is driven by one request, in seconds.
LENS_DRIVE_LIMIT = 30.0


def check_value(feature: Feature, value: Value) -> Value:
    """Return the value as the driver takes it."""
    match feature.kind, value:
        case (Kind.TOGGLE, bool()) | (Kind.CHOICE, str()):
            return value
        case Kind.RANGE, int() | float() if feature.minimum <= value <= feature.maximum:
            return round(value) if float(feature.step).is_integer() else value
        case Kind.RANGE, _:
            raise BadValue(f"{value} is not from {feature.minimum:g} to {feature.maximum:g}")
        case Kind.TEXT, str() if not value.isprintable():
            raise BadValue("the text holds a control character")
        case Kind.TEXT, str() if feature.minimum <= len(value) <= feature.maximum:
            return value
        case Kind.TEXT, _:
            raise BadValue(f"the text needs {feature.minimum:g} to {feature.maximum:g} characters")
        case Kind.TRIGGER, _:
            raise Unsupported(f"{feature.key} has no value to set")
    raise BadValue(f"{value!r} is no value for {feature.key}")


def check_argument(feature: Feature, argument: Argument) -> None:
    """Raise unless the argument is one of the trigger's choices."""
    if feature.kind is not Kind.TRIGGER:
        raise Unsupported(f"{feature.key} needs a value")
    name = argument.axis if isinstance(argument, LensMove) else argument
    choices = [choice.value for choice in feature.choices]
    if choices and name not in choices:
        raise BadValue(f"{name} is not one of {', '.join(choices)}")
    if (
        isinstance(argument, LensMove)
        and argument.direction
        and not 0 < (argument.seconds or 0) <= LENS_DRIVE_LIMIT
    ):
        raise BadValue(f"a lens move lasts more than 0 and at most {LENS_DRIVE_LIMIT:g} seconds")
