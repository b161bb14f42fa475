"""What can go wrong, in terms that no protocol owns.

Each error's `reason` is public: it is the `reason` of a `command_failed` event and the key of the
translated message. The error's text is the detail, and never holds a password or a digest.
"""

from typing import ClassVar


class ProjectorError(Exception):
    """Something did not work."""

    reason: ClassVar[str] = "failed"


class Unreachable(ProjectorError):
    """The projector could not be reached, so the request was not sent."""

    reason = "unreachable"


class NoConnection(Unreachable):
    """Not even a connection could be made. Trying again costs the projector nothing."""


class UnknownHost(NoConnection):
    """The host name does not resolve."""


class PortClosed(NoConnection):
    """The host is there and refuses the connection."""


class WrongDevice(Unreachable):
    """What answers does not speak this protocol."""


class SerialPortMissing(NoConnection):
    """The serial port does not exist."""


class SerialPortBusy(NoConnection):
    """Another program holds the serial port."""


class SerialPortDenied(NoConnection):
    """The operating system does not let us open the serial port."""


class NoReply(Unreachable):
    """The request was sent and not answered: the projector may have carried it out."""

    reason = "no_reply"


class BadPassword(ProjectorError):
    """The login was refused, so the request was not carried out."""

    reason = "invalid_auth"


class PasswordRequired(BadPassword):
    """The projector asks for a password and we have none."""


class Garbled(ProjectorError):
    """The reply makes no sense: the projector may have carried the request out."""

    reason = "garbled"


class Refused(ProjectorError):
    """The projector answered, and said no."""

    reason = "refused"


class Unsupported(Refused):
    """The projector does not know the request. Believe it only while the projector is on."""

    reason = "unsupported"


class NotNow(Refused):
    """The projector is busy or in the wrong power state. Worth trying again."""

    reason = "busy"


class Inactive(NotNow):
    """The signal or another setting rules it out. Worth waiting for only just after a change."""


class NoSignal(Refused):
    """The setting needs a picture signal. Worth waiting for only just after a change."""

    reason = "no_signal"


class BadValue(Refused):
    """The value is not one that the projector, or its protocol, takes."""

    reason = "bad_value"


class DeviceFault(Refused):
    """The projector reports a fault of its own."""

    reason = "device_fault"


class ProjectorOff(Refused):
    """The request needs the projector to be on."""

    reason = "projector_off"


class Ignored(ProjectorError):
    """The projector accepted the command and did not carry it out."""

    reason = "ignored"


class Expired(ProjectorError):
    """The projector was not ready for a held command in time."""

    reason = "timeout"


class Stopped(ProjectorError):
    """The controller is shutting down."""

    reason = "stopped"
