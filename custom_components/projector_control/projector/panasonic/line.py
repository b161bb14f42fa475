"""Getting one request answered on a serial line, by the reply that belongs to it."""

from contextlib import suppress
from dataclasses import dataclass, field

from ..errors import NoReply
from ..link import loop_time
from ..profile import Profile
from ..serial_link import SerialLink
from . import codec
from .codec import EVERY_ID, Request
from .commands import POWER
from .session import Session

GAP = 0.5
# For a request that may never be answered. Twice the latest reply's delay is added.
SHORT_TIMEOUT = 2.5
LONG_TIMEOUT = 10.0
# For the first framing and the second, while a set-up dialog waits. The first covers the gap.
PROBE_TIMEOUTS = (0.55, 0.85)
# A request that has had no reply for this long never will.
LOST_AFTER = 60.0
# After this many silences in a row, the framing is found again.
SILENCES_UNTIL_UNSURE = 4
# The note in the profile: true for a model that takes commands only without an id.
BARE = "bare_frames"


@dataclass(slots=True, eq=False)
class _Sent:
    request: Request
    at: float = field(default_factory=loop_time)
    # A reply that may be an earlier request's. It counts if nothing better follows.
    candidate: str | None = None


class SerialSession(Session):
    """RS-232, where a reply cannot be cut off, and most replies do not name their request.

    Replies keep their order. So the requests that may yet be answered are kept, a reply that could
    be theirs is passed over, and one that cannot be shows that they are all behind us. Where
    neither could be told from the other, `QPW` goes in between.
    """

    link: SerialLink

    def __init__(self, device: str, rate: int, control_id: int | None, profile: Profile) -> None:
        """Address one id, or else whichever projector is there, in the framing that it takes."""
        super().__init__(GAP)
        self.link = SerialLink(device, rate)
        self._profile = profile
        self._own_address = None if control_id is None else f"AD{control_id:02d};"
        self._is_sure = control_id is not None or BARE in profile.memory
        self._owed: list[_Sent] = []
        self._silences = 0
        self._delay = 0.0
        # The latest query came back ahead of its reply. So will a set, looking like its acceptance.
        self._echoes = False

    async def ask(self, request: Request) -> str:
        """Send a request once. Only "on" may go out in both framings."""
        await self.link.settle()
        self._owed = [sent for sent in self._owed if sent.at > loop_time() - LOST_AFTER]
        if not self._is_sure:
            if request.text == "PON":  # It is all that a PT-L735 hears in standby.
                return await self._switch_on(request)
            reply = await self.find_framing()
            if request.text == POWER:
                return reply
        while request.is_plain and any(sent.request.text != POWER for sent in self._owed):
            await self._exchange(self._addresses[0], Request(POWER))
        return await self._exchange(self._addresses[0], request)

    async def find_framing(self, *, hurry: bool = False) -> str:
        """Ask for the power state with an id and then without, and return the reply."""
        addresses = (self._own_address,) if self._own_address else (EVERY_ID, "")
        timeouts = PROBE_TIMEOUTS if len(addresses) > 1 else (sum(PROBE_TIMEOUTS),)
        refusal = None
        for address, seconds in zip(addresses, timeouts, strict=True):
            # Whatever has answered is a Panasonic, and is worth waiting for.
            request = Request(POWER, seconds if hurry and not refusal else None)
            try:
                reply = await self._exchange(address, request, strict=True)
                if not address and not refusal and request.owns(reply):
                    # That may have been a slow reply to the first framing.
                    address, reply = await self._confirm_bare()  # noqa: PLW2901
            except NoReply:
                continue
            if request.owns(reply):
                self._keep(address)
                return reply
            refusal = reply
        if refusal is None:
            raise NoReply("no reply in time; the projector may have to be on, and at 9600 baud")
        return refusal

    @property
    def _addresses(self) -> tuple[str, ...]:
        """The framings to try, the likeliest first."""
        if self._own_address:
            return (self._own_address,)
        return ("", EVERY_ID) if self._profile.memory.get(BARE) else (EVERY_ID, "")

    def _keep(self, address: str) -> None:
        self._is_sure = True
        self._profile.remember(BARE, not address)

    async def _confirm_bare(self) -> tuple[str, str]:
        request = Request(POWER)
        with suppress(NoReply):
            if request.owns(second := await self._exchange("", request, strict=True)):
                return "", second
        return EVERY_ID, await self._exchange(EVERY_ID, request, strict=True)

    async def _switch_on(self, request: Request) -> str:
        reply = None
        for address in self._addresses:
            with suppress(NoReply):
                reply = await self._exchange(address, Request(request.text))
                if request.owns(reply):
                    break
        if reply is None:
            raise NoReply("no reply in time")
        return reply

    async def _exchange(self, address: str, request: Request, *, strict: bool = False) -> str:
        """Send one frame. If `strict`, only its own form of reply counts, or else an error."""
        link = self.link
        await link.settle()
        if not link.is_open:
            await link.open()
        await self._keep_gap()
        seconds = request.seconds
        if seconds is None or (seconds == LONG_TIMEOUT and request.is_query and self._silences):
            seconds = min(SHORT_TIMEOUT + 2 * self._delay, LONG_TIMEOUT)
        self._owed.append(sent := _Sent(request))
        awaits_echo = self._echoes and not request.is_query
        self._echoes = awaits_echo

        def parse(buffer: bytearray) -> str | None:
            nonlocal awaits_echo
            while (reply := codec.take_frame(buffer)) is not None:
                if request.is_echo(reply) or (awaits_echo and reply == request.text):
                    self._echoes, awaits_echo = True, False
                elif self._answers(sent, reply, strict=strict):
                    self._ended_at = loop_time()
                    self._delay = self._ended_at - sent.at
                    return reply
            return None

        try:
            reply = await link.exchange(codec.encode_frame(address, request), parse, seconds)
        except NoReply:
            if sent.candidate is None:
                self._silences += 1
                if self._silences >= SILENCES_UNTIL_UNSURE and not self._own_address:
                    self._is_sure = False
                raise
            reply = sent.candidate
            self._ended_at = loop_time()
            self._owed.clear()
        self._silences = 0
        return reply

    def _answers(self, sent: _Sent, reply: str, *, strict: bool) -> bool:
        """Judge one reply, and strike off the requests that it shows to be behind us."""
        request, earlier = sent.request, self._owed[:-1]
        for index, other in enumerate(earlier):
            if other.request.owns(reply) or other.request.mimics_power(reply):
                del self._owed[: index + 1]
                if request.owns(reply) and other.request.owns(reply):
                    return True  # The same question, so either reply will do.
                if request.owns(reply) or request.mimics_power(reply):
                    sent.candidate = reply
                return False
        if request.owns(reply) or request.is_plain or not (earlier or strict):
            self._owed.clear()
            return True
        if codec.parse_error(reply):
            sent.candidate = reply
        return False
