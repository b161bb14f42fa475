"""The commands of NEC's manual BDT140013, and two more that NEC's own software sends."""

from dataclasses import dataclass

from ..errors import Refused
from .frame import Frame, to_hex
from .refusals import refusal


class NotCarriedOut(Refused):
    """The projector accepted the request, and its reply says that it failed."""


@dataclass(frozen=True, slots=True)
class Command:
    """One row of the manual."""

    number: str
    # In hex: the class, the command, and any data that every such request begins with.
    start: str
    # How many of the request's data bytes an accepted reply repeats.
    echo: int = 0
    # Where an accepted reply says whether it worked: zero there means that it did.
    result: slice | None = None

    def __call__(self, *parameters: int) -> Request:
        """Return the request with these parameter bytes."""
        start = bytes.fromhex(self.start)
        return Request(self, Frame(start[:2], start[2:] + bytes(parameters)))


@dataclass(frozen=True, slots=True)
class Request:
    """A command with its parameters."""

    command: Command
    frame: Frame

    def fits(self, reply: Frame) -> bool:
        """Whether a reply with the right head repeats what it should, as far as it goes."""
        return reply.refused or self.frame.data.startswith(reply.data[: self.command.echo])

    def payload(self, reply: Frame) -> bytes:
        """Return a reply's data after the echo, or raise the failure that it reports."""
        if reply.refused:
            raise refusal(reply.data)
        if self.command.result and any(result := reply.data[self.command.result]):
            raise NotCarriedOut(
                f"the projector could not carry it out (NEC result {to_hex(result)})"
            )
        return reply.data[self.command.echo :]


_FIRST, _SECOND, _THIRD, _BOTH = slice(0, 1), slice(1, 2), slice(2, 3), slice(0, 2)

ERROR_STATUS = Command("009", "00 88")
POWER_ON = Command("015", "02 00")
POWER_OFF = Command("016", "02 01")
SELECT_INPUT = Command("018", "02 03 01", result=_FIRST)
PICTURE_MUTE_ON = Command("020", "02 10")
PICTURE_MUTE_OFF = Command("021", "02 11")
SOUND_MUTE_ON = Command("022", "02 12")
SOUND_MUTE_OFF = Command("023", "02 13")
ONSCREEN_MUTE_ON = Command("024", "02 14")
ONSCREEN_MUTE_OFF = Command("025", "02 15")
ADJUST_PICTURE = Command("030-1", "03 10", result=_BOTH)
ADJUST_VOLUME = Command("030-2", "03 10 05 00", result=_BOTH)
ADJUST_ASPECT = Command("030-12", "03 10 18 00 00", result=_BOTH)
ADJUST_LIGHT = Command("030-15", "03 10 96 FF", result=_BOTH)
INFORMATION = Command("037", "03 8A")
FILTER_USAGE = Command("037-3", "03 95")
LAMP_INFORMATION = Command("037-4", "03 96", echo=2)
CARBON_SAVINGS = Command("037-6", "03 9A", echo=1)
REMOTE_KEY = Command("050", "02 0F", result=_FIRST)
SHUTTER_CLOSE = Command("051", "02 16")
SHUTTER_OPEN = Command("052", "02 17")
LENS_DRIVE = Command("053", "02 18", result=_FIRST)
LENS_POSITION = Command("053-1", "02 1C", echo=2)
# The second byte of its reply is the mode, and no result.
LENS_GO_TO = Command("053-2", "02 1D")
LENS_MEMORY = Command("053-3", "02 1E", result=_SECOND)
REFERENCE_LENS_MEMORY = Command("053-4", "02 1F", result=_SECOND)
LENS_OPTION = Command("053-5", "02 20", echo=1)
SET_LENS_OPTION = Command("053-6", "02 21", result=_SECOND)
LENS_MOTION = Command("053-7", "02 22 00", echo=1)
SET_LENS_PROFILE = Command("053-10", "02 27", result=_SECOND)
LENS_PROFILE = Command("053-11", "02 28")
GAIN = Command("060-1", "03 05")
SETTINGS = Command("078-1", "00 85 00")
RUNNING_STATUS = Command("078-2", "00 85 01")
INPUT_STATUS = Command("078-3", "00 85 02")
MUTE_STATUS = Command("078-4", "00 85 03")
MODEL_NAME = Command("078-5", "00 85 04")
COVER_STATUS = Command("078-6", "00 85 05")
FREEZE = Command("079", "01 98", result=_FIRST)
# Its reply repeats the item but not the byte before it, so `replies.information_text` skips that.
INFORMATION_TEXT = Command("084", "00 D0 00")
ECO_MODE = Command("097-8", "03 B0 07", echo=1)
PROJECTOR_NAME = Command("097-45", "03 B0 2C", echo=1)
MAC_ADDRESS = Command("097-155", "03 B0 9A 00", echo=2)
# The manual numbers sub-inputs 2 and 3 differently in a reply, so only C5 counts as an echo.
PIP = Command("097-198", "03 B0 C5", echo=1)
EDGE_BLENDING = Command("097-243-1", "03 B0 DF 00", echo=2)
SET_ECO_MODE = Command("098-8", "03 B1 07", echo=1, result=_SECOND)
SET_PROJECTOR_NAME = Command("098-45", "03 B1 2C", echo=1, result=_SECOND)
SET_PIP = Command("098-198", "03 B1 C5", echo=1, result=_THIRD)
SET_EDGE_BLENDING = Command("098-243-1", "03 B1 DF 00", echo=2, result=_THIRD)
MODEL_TYPE = Command("305-1", "00 BF 00", echo=1)
SERIAL_NUMBER = Command("305-2", "00 BF 01 06", echo=2)
BASIC_INFORMATION = Command("305-3", "00 BF 02", echo=1)
SET_AUDIO_SOURCE = Command("319-10", "03 C9 09", echo=1, result=_THIRD)

# Not in the manual. NEC's own software was recorded sending these to an M311X.
OLD_GAIN = Command("060", "03 04")
FIRMWARE = Command("305 firmware", "00 BF 01 02", echo=2)
