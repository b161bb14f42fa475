"""What each ERR1 and ERR2 pair means."""

from ..errors import BadValue, DeviceFault, NoSignal, NotNow, Refused, Unsupported
from .frame import to_hex

# A plain `Refused` is final: it lasts until somebody does something at the projector.
_REFUSALS: dict[str, tuple[type[Refused], str]] = {
    "00 00": (Unsupported, "the command is not recognised"),
    "00 01": (Unsupported, "this model lacks the command"),
    "01 00": (BadValue, "the value is not valid"),
    "01 01": (BadValue, "there is no such input"),
    "01 02": (BadValue, "there is no such language"),
    "02 00": (NotNow, "memory could not be reserved"),
    "02 02": (NotNow, "the memory is in use"),
    "02 03": (NotNow, "this cannot be set now"),
    "02 04": (Refused, "forced on-screen mute is on"),
    "02 06": (DeviceFault, "the viewer has a fault"),
    "02 07": (NoSignal, "there is no signal"),
    "02 08": (Refused, "a test pattern or the file browser is on screen"),
    "02 09": (Refused, "no PC card is inserted"),
    "02 0A": (DeviceFault, "memory access failed"),
    "02 0C": (Refused, "the entry list is on screen"),
    # In answer to "off" this means "not yet", and never "off already".
    "02 0D": (NotNow, "the power state does not allow it"),
    "02 0E": (Refused, "the projector tried and failed"),
    "02 0F": (Refused, "the operation is not permitted"),
    "03 00": (Unsupported, "there is no such adjustment"),
    "03 01": (Refused, "the adjustment cannot be used at present"),
    "03 02": (Refused, "the adjustment did not succeed"),
}


def refusal(data: bytes) -> Refused:
    """Return the error for the data of a refusal."""
    pair = to_hex(data[:2])
    kind, meaning = _REFUSALS.get(pair, (Refused, "the projector refused"))
    return kind(f"{meaning} (NEC error {pair or 'without a code'})")
