"""The driver for NEC projectors."""

from collections.abc import Sequence
from dataclasses import replace

from ..driver import Driver, Query, Target
from ..errors import BadValue, ProjectorError, Refused, Unsupported
from ..model import Argument, Key, LensMove, Power, Value, Values
from ..profile import Profile
from ..signature import Signature
from . import codes, commands as c, orders
from .answers import Interpreter
from .channel import BAUD_RATES, PORT, Channel
from .features import features, lens_axes
from .frame import parse_hex, to_hex
from .knowledge import NO_BASIC_INFORMATION, Knowledge
from .privacy import PRIVACY
from .questions import Question, questions

_MOVES_EVERY_AXIS = (Key.LENS_MEMORY_MOVE, Key.REFERENCE_LENS_MEMORY_MOVE)


class NecDriver(Driver):
    """A NEC projector on TCP port 7142 or a serial line."""

    protocol = "nec"
    label = "NEC"
    default_port = PORT
    baud_rates = BAUD_RATES
    control_ids = range(1, 255)
    signature = Signature(rank=0)
    privacy = PRIVACY

    def __init__(self, target: Target, profile: Profile | None = None) -> None:
        super().__init__(target, profile)
        self._channel = Channel(target, self.profile)
        self._known = Knowledge(self.profile)
        self._interpreter = Interpreter(self._known)
        # The lens keys that may be changing, each with its latest reading.
        self._moving: dict[str, Value] = {}
        self._questions: dict[str, Question] = {}
        self._queries: list[Query] = []
        self._planned: object = None
        self.profile.identify(manufacturer="NEC")
        self._plan()

    def queries(self) -> Sequence[Query]:
        """Return the questions that suit what is known of this projector."""
        return self._queries

    async def read(self, query: Query) -> Values:
        """Ask one question."""
        if (question := self._questions.get(query.name)) is None:
            return {}  # What the last answer taught has made it needless.
        try:
            if question.request.command is c.BASIC_INFORMATION:
                return await self._read_status(question)
            values = self._interpreter.read(question, await self._fetch(question), self.power)
            self._follow_lens(question.item, values.get(question.item))
            return values
        finally:
            self._plan()

    async def write(self, key: str, value: Value) -> None:
        """Set a value."""
        if key == Key.INPUT:
            await self._select_input(str(value).upper())
            return
        if key in codes.POSITIONS:
            self._expect_motion(key)
        await self._first_accepted(orders.setting(key, value, self._known.model))

    async def trigger(self, key: str, argument: Argument = None) -> None:
        """Send a step, a key or a lens move."""
        if key == Key.LENS_STOP:
            await self._stop_lens()
            return
        request = orders.trigger(key, argument)
        if isinstance(argument, LensMove):
            self._expect_motion(argument.axis)
        elif key in _MOVES_EVERY_AXIS:
            self._expect_motion(*codes.POSITIONS)
        await self._channel.command(request)

    async def send_raw(self, command: str) -> str:
        """Send hex bytes, adding the checksum if it is missing, and return the whole reply."""
        frame = parse_hex(command)
        reply = await self._channel.send(c.Request(c.Command("raw", frame.head.hex()), frame))
        return to_hex(reply.encode())

    async def hang_up(self) -> None:
        """Free the socket. A serial port stays open."""
        await self._channel.link.hang_up()

    async def close(self) -> None:
        """Close the socket or the port."""
        await self._channel.link.close()

    def lacks(self, query: Query) -> None:
        """Drop the readings that the query stood for, and assume the state of its controls."""
        self.profile.note(self.profile.unsupported, query.name)
        self._plan()

    def wake_hint(self) -> str | None:
        """Name the standby modes in which this model hears "on" over this link."""
        if (model := self._known.model) is None:
            return None
        modes = model.wake_by_serial if self.target.device else model.wake_by_network
        return modes and f"Standby Mode set to {modes}"

    async def probe(self) -> None:
        """Give up soon on a line that is silent; otherwise read the identity."""
        await self._channel.greet()
        await super().probe()

    def _plan(self) -> None:
        """Bring the queries and the features up to date with what is known."""
        if self._planned == (self.profile.revision, set(self._moving)):
            return
        self._questions = {q.query.name: q for q in questions(self._known, self._moving)}
        self._queries = [question.query for question in self._questions.values()]
        readable = {key for query in self._queries for key in query.keys}
        offered = list(features(self._known, readable))
        self.profile.withdraw(self.profile.features.keys() - {f.key for f in offered})
        self.profile.offer(*offered)
        self._planned = (self.profile.revision, set(self._moving))

    async def _read_status(self, question: Question) -> Values:
        try:
            data = await self._channel.ask(question.request)
        except Unsupported, BadValue:
            plainer = replace(question, request=c.RUNNING_STATUS())
            data = await self._channel.ask(plainer.request)
            values = self._interpreter.read(plainer, data, self.power)
            # A refusal in standby proves nothing, nor does one from the last moment of warm-up.
            if values[Key.POWER] is Power.ON and self.power is Power.ON:
                self._known.saw([NO_BASIC_INFORMATION])
            return values
        return self._interpreter.read(question, data, self.power)

    async def _fetch(self, question: Question) -> bytes:
        try:
            if question.request.command is c.GAIN:
                return await self._fetch_gain(question)
            return await self._channel.ask(question.request)
        except BadValue as err:
            # The only value in a read is the item that it asks about.
            raise Unsupported(str(err)) from err

    async def _fetch_gain(self, question: Question) -> bytes:
        first, second = c.GAIN, c.OLD_GAIN
        usual = c.GAIN if self._known.may_have(c.GAIN) else c.OLD_GAIN
        if (self._known.text("gain_request") or usual.number) == second.number:
            first, second = second, first
        parameters = question.request.frame.data
        try:
            return await self._channel.ask(first(*parameters))
        except Unsupported, BadValue:
            data = await self._channel.ask(second(*parameters))
        if question.item != Key.ASPECT:
            self.profile.remember("gain_request", second.number)
        return data

    async def _select_input(self, code: str) -> None:
        tries = [code]
        if self._known.model is None and code in codes.OTHER_GENERATION:
            tries.append(codes.OTHER_GENERATION[code])
            if self._known.text("input_generation") == "1A":
                tries.reverse()
        accepted = tries[await self._first_accepted([orders.select_input(item) for item in tries])]
        if len(tries) > 1:
            self.profile.remember("input_generation", "A1" if accepted == code else "1A")

    async def _first_accepted(self, requests: list[c.Request]) -> int:
        """Try other codes for one value while they are turned down. Say which one worked."""
        failures: list[Refused] = []
        for index, request in enumerate(requests):
            try:
                await self._channel.command(request)
            except (BadValue, c.NotCarriedOut) as err:
                failures.append(err)
            else:
                return index
        # A code that was at least accepted is the likelier one, and its failure says more.
        raise next((err for err in failures if isinstance(err, c.NotCarriedOut)), failures[0])

    async def _stop_lens(self) -> None:
        if self._known.may_have(c.LENS_GO_TO):
            try:
                await self._channel.command(orders.STOP_LENS)
            except Unsupported, BadValue:
                pass
            else:
                return
        # Each axis gets its stop, whatever becomes of the others.
        axes = lens_axes(self._known)
        failures: list[ProjectorError] = []
        for axis in axes:
            try:
                await self._channel.command(orders.trigger(Key.LENS_MOVE, LensMove(axis, 0)))
            except ProjectorError as err:
                failures.append(err)
        # An axis that this lens lacks is not moving.
        grave = [err for err in failures if not isinstance(err, Unsupported | BadValue)]
        if grave or len(failures) == len(axes):
            raise next(iter(grave or failures), Unsupported(Key.LENS_STOP))

    def _expect_motion(self, *axes: str) -> None:
        self._moving.update(dict.fromkeys((*axes, Key.LENS_MOVING)))
        self._plan()

    def _follow_lens(self, key: str, value: Value) -> None:
        """Keep a lens key in the fast tier until it has come to rest."""
        if key == Key.LENS_MOVING and value:
            self._moving[key] = None
        elif key in self._moving:
            if self._moving[key] == value:
                del self._moving[key]
            else:
                self._moving[key] = value
