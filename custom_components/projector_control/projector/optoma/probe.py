"""Proving that an Optoma answers, with nothing but the two reads of its power."""

from contextlib import suppress

from ..errors import NoReply, WrongDevice
from .codec import Said
from .commands import POWER_READ, SUMMARY_READ, Read
from .session import Session

# For each try. Three of them are all that a silent peer gets.
SERIAL_TIMEOUT, NETWORK_TIMEOUT = 0.48, 1.5
# For a try on a serial line that has shown life.
PATIENT_TIMEOUT = 1.6


class Probe:
    """One attempt to find a projector."""

    def __init__(self, session: Session, *, is_serial: bool, may_change_id: bool) -> None:
        """Leave the session at the ID that answers."""
        self._session = session
        self._is_serial = is_serial
        self._may_change_id = may_change_id
        self._answers = 0

    async def run(self) -> Read | None:
        """Return the read that tells the power, or None if only a prompt or an event came."""
        session = self._session
        read = await self._find_read()
        if read is None and self._may_change_id:
            read = await self._find_read_at_other_id()
        if read or session.proven:
            return read
        if session.heard:
            raise WrongDevice("what answers is not an Optoma projector")
        raise NoReply("no reply: check the projector's ID, and that its standby mode is not Eco")

    async def _find_read(self) -> Read | None:
        if await self._try(POWER_READ):
            return POWER_READ
        # An HD75 has only the summary. But another make's probe may have spoilt the first try.
        has_summary = await self._try(SUMMARY_READ)
        if self._answers and await self._try(POWER_READ):
            return POWER_READ
        return SUMMARY_READ if has_summary else None

    async def _find_read_at_other_id(self) -> Read | None:
        """Ask as ID 01: a UHD3000A and a UHZ65 ignored 00."""
        session, first, read = self._session, self._session.control_id, None
        session.control_id = other = 1 - first
        try:
            if await self._try(POWER_READ):
                read = POWER_READ
            elif self._answers and await self._try(SUMMARY_READ):
                read = SUMMARY_READ
        finally:
            session.control_id = first
        # On a serial line, that may have been a slow reply to the first ID.
        if read and not (self._is_serial and await self._try(read)):
            session.control_id = other
        return read

    async def _try(self, read: Read) -> bool:
        seconds = NETWORK_TIMEOUT
        if self._is_serial:
            seconds = PATIENT_TIMEOUT if self._answers else SERIAL_TIMEOUT
        with suppress(NoReply):
            line = await self._session.ask(read.request, _tells_power, seconds)
            self._answers += 1
            return line.said is Said.VALUE and _tells_power(line.value)
        return False


def _tells_power(text: str) -> bool:
    return bool(POWER_READ.find(text) or SUMMARY_READ.find(text))
