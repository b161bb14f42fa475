"""The Epson driver: the same commands on every link."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from math import inf

from ..driver import Driver, Query, Target
from ..errors import (
    BadValue,
    Garbled,
    Inactive,
    NoReply,
    NoSignal,
    NotNow,
    Refused,
    Unreachable,
    Unsupported,
    WrongDevice,
)
from ..link import loop_time
from ..model import Argument, Feature, Key, Kind, LensMove, Power, Value, Values
from ..profile import Profile
from ..signature import Hello, Signature
from ..traits import Login, Pace
from . import codec, hello, inventory, packets, sources, status
from .codec import Request
from .commands import HOURS, KEYS, MOTORS, SETTINGS, STORE_LENS, VOLUME, VOLUME_STEPS, Setting
from .privacy import PRIVACY
from .route import Route
from .serial_line import QUIET_AFTER_OFF, SerialSession
from .session import Session

PROBE_LIMIT = 7.5
# `ERR` gives no reason. For this long after warm-up, or a change of input, it means "not yet".
AFTER_WARM_UP, AFTER_SWITCHING = 10.0, 5.0
# An event that repeats the last one this soon after a request may be that request's doing. After
# so many in a row they are no cue, or each poll would bring on the next.
ECHO, MOST_ECHOES = 1.0, 2
# No known volume has more positions, or a wider step.
MOST_VOLUME_STEPS, WIDEST_VOLUME_STEP = 41, 26
# `VOL n` silences this projector, in the profile's memory.
VOLUME_BY_STEPS = "volume_by_steps"

_BY_KEY: dict[str, Setting] = {row.key: row for row in SETTINGS}
_BY_COMMAND = {row.command: row for row in SETTINGS}


class EpsonDriver(Driver):
    """An Epson projector, which is asked what it has."""

    protocol = "epson"
    label = "Epson"
    default_port = packets.PORT
    baud_rates = (9600, 19200, 38400, 57600)
    signature = Signature(
        rank=20,
        companion=True,
        built_in="epson",
        hello=Hello(hello.PORT, hello.REQUEST, hello.decode_reply),
    )
    login = Login(has_username=True, exposed=True)
    privacy = PRIVACY
    # A TW9300's web server is silent for about three minutes after "off".
    pace = Pace(quiet_after_off=QUIET_AFTER_OFF, silence=210, slow=frozenset({Key.LENS_MEMORY}))

    def __init__(self, target: Target, profile: Profile | None = None) -> None:
        """Start from what is stored about the projector, if anything."""
        super().__init__(target, profile)
        self._session: Session = (
            SerialSession(target.device, target.baud_rate or self.baud_rates[0], self._on_event)
            if target.device
            else Route(target, self.profile, self._on_event)
        )
        self.profile.identify(manufacturer="Epson")
        self._inventory = inventory.Inventory(self.profile)
        # While this is still in place, as it is for a companion, nobody waits for events.
        self._no_cue = self.on_cue
        self._event: status.Event | None = None
        self._event_fields: str | None = None
        self._echoes = 0
        self._echo_until = -inf
        # The code of the lens memory that was last recalled since the power changed.
        self._lens_memory: str | None = None
        self._shut_down_by_fault = False
        self._signal: bool | None = None
        self._was: Power | None = None
        self._unsettled_until = -inf
        self._error_refusals = 0

    def queries(self) -> Sequence[Query]:
        """Return the questions to ask, in order."""
        return self._inventory.queries

    async def read(self, query: Query) -> Values:
        """Ask one question, and return its values."""
        self._follow(self.power)
        reply = await self._exchange(Request(f"{query.name}?"))
        if query.name == inventory.ERROR.name:
            return {Key.FAULTS: self._faults(self._named_error(reply))}
        if reply.refused:
            raise self._why_unread(query)
        if Key.POWER in query.keys:
            return self._take_power(reply.value)
        return self._take(query, reply.value)

    def normalise(self, key: str, value: Value) -> Value:
        """Return an input's code in capitals, and check that a choice can be sent."""
        if key == Key.INPUT:
            return sources.listed_as(sources.check(value), self._inventory.inputs)
        if row := _BY_KEY.get(key):
            row.encode(value)
        return value

    async def write(self, key: str, value: Value) -> None:
        """Set a value, and return once the projector has accepted it."""
        self._follow(self.power)
        if key == Key.POWER:
            if not await self._send("PWR ON" if value else "PWR OFF"):
                raise NotNow("the projector refuses to switch just now")
        elif key == Key.INPUT:
            await self._switch_input(sources.check(value))
        elif key == Key.VOLUME and isinstance(value, int | float):
            await self._set_volume(round(value))
        elif row := _BY_KEY.get(key):
            await self._set(command := row.encode(value))
            if key == Key.LENS_MEMORY:
                self._lens_memory = command.split()[-1]
        else:
            raise Unsupported(f"the projector has no {key}")

    async def trigger(self, key: str, argument: Argument = None) -> None:
        """Press a key, step the volume, move the lens, or store where it is."""
        if key in VOLUME_STEPS:
            command = VOLUME_STEPS[key]
        elif key == Key.REMOTE and isinstance(argument, str) and argument in KEYS:
            command = f"KEY {KEYS[argument]}"
        elif key == Key.LENS_MEMORY_STORE:
            if self._lens_memory is None:
                raise BadValue("choose the lens memory to overwrite first, and then move the lens")
            command = f"{STORE_LENS} {self._lens_memory}"
        elif isinstance(argument, LensMove) and argument.axis in MOTORS:
            # The projector times nothing: it takes one step, or runs until it is stopped.
            words = ("OFF", "MAX", "MIN") if argument.seconds is None else ("OFF", "INC", "DEC")
            command = f"{MOTORS[argument.axis]} {words[argument.direction]}"
        else:
            raise Unsupported(f"the projector has no such {key}")
        if not await self._send(command):
            raise Refused(f"the projector refuses {command}")

    async def send_raw(self, command: str) -> str:
        """Send one command, and return the line that answers it, or the bare colon."""
        return (await self._exchange(codec.parse_command(command))).text or ":"

    async def hang_up(self) -> None:
        """Keep ESC/VP.net's connection for its events, if anyone waits for them."""
        await self._session.rest(listen=self.on_cue is not self._no_cue)

    async def close(self) -> None:
        """Release the connection or the port."""
        await self._session.close()

    def lacks(self, query: Query) -> None:
        """Withdraw the controls and readings that rest on a query."""
        self._inventory.lacks(query)

    def wake_hint(self) -> str | None:
        """Name the setting that keeps the network alive in standby."""
        return None if self.target.device else "Standby Mode: Communication On"

    async def probe(self) -> None:
        """Prove, by reading only, that an Epson answers and accepts the password."""
        deadline = loop_time() + PROBE_LIMIT
        try:
            async with asyncio.timeout_at(deadline):
                reply = await self._session.greet()
            # On the network the link itself is the proof. On a line, `ERR` could be anyone's.
            if self.target.device:
                status.code(reply.value)
        except TimeoutError:
            raise NoReply("no reply in time") from None
        except Garbled as err:
            raise WrongDevice("the reply is not ESC/VP21") from err
        # The controller asks again for whatever is missing; a set-up dialog should not wait.
        with suppress(TimeoutError, Unreachable):
            async with asyncio.timeout_at(deadline):
                for query in (inventory.SERIAL, inventory.SOURCE_LIST):
                    with suppress(Refused, Garbled):
                        await self.read(query)

    def _take_power(self, value: str) -> Values:
        power = status.power(value)
        self._follow(power)
        self._shut_down_by_fault = status.code(value) == status.STANDBY_AFTER_FAULT
        if self.profile.memory.get(inventory.NAMES_ERRORS):
            return {Key.POWER: power}
        return {Key.POWER: power, Key.FAULTS: self._faults(())}

    def _take(self, query: Query, value: str) -> Values:
        name, profile = query.name, self.profile
        if row := _BY_COMMAND.get(name):
            found = row.decode(value)
            if row.key not in profile.features:
                profile.offer(row.feature())
        elif name == inventory.SOURCE.name:
            found = sources.listed_as(f"{status.code(value):02X}", self._inventory.inputs)
        elif name in HOURS:
            found = status.number(value)
            profile.offer(Feature(HOURS[name], Kind.READING))
        elif name == inventory.SIGNAL.name:
            found = self._signal = status.signal(value)
            profile.offer(Feature(Key.SIGNAL, Kind.READING))
        else:
            self._learn(query, value)
            return {}
        return dict.fromkeys(query.keys, found)

    def _learn(self, query: Query, value: str) -> None:
        if query == inventory.SERIAL:
            self.profile.identify(serial=status.serial_number(value))
        elif query == inventory.SOURCE_LIST:
            self._inventory.list_inputs(sources.parse_list(value))
        else:
            status.number(value)
            self._inventory.found_motor(query.name)

    def _named_error(self, reply: codec.Reply) -> tuple[str, ...]:
        if not reply.refused:
            named = status.error(reply.value)
            self._inventory.names_errors(True)
            return named
        if self.profile.memory.get(inventory.NAMES_ERRORS):
            if self.power is not Power.STANDBY:
                raise NotNow("the projector refuses ERR?")
        elif self._is_settled:
            self._error_refusals += 1
            if self._error_refusals > 1:
                self._inventory.names_errors(False)
        return ()

    def _faults(self, named: tuple[str, ...]) -> tuple[str, ...]:
        return status.faults(named, self._event, shut_down=self._shut_down_by_fault)

    def _on_event(self, fields: str | None) -> None:
        if fields is None:
            self._event = None
            return
        is_echo = fields == self._event_fields and loop_time() < self._echo_until
        self._event_fields, self._echoes = fields, self._echoes + 1 if is_echo else 0
        claims: Values = {}
        if event := status.event(fields):
            self._event, self._signal = event, event.signal
            claims = {Key.FAULTS: self._faults(()), Key.SIGNAL: event.signal}
        if self._echoes <= MOST_ECHOES:
            self.on_cue(claims)

    def _follow(self, power: Power | None) -> None:
        if power and power is not self._was:
            if power is Power.ON and self._was:
                self._unsettled_until = loop_time() + AFTER_WARM_UP
            self._was, self._signal, self._lens_memory = power, None, None

    @property
    def _is_settled(self) -> bool:
        return self.power is Power.ON and loop_time() >= self._unsettled_until

    def _why_unread(self, query: Query) -> Refused:
        """Say what `ERR` most likely means. "Unsupported" is for ever, so it comes last."""
        text, row = f"the projector refuses {query.name}?", _BY_COMMAND.get(query.name)
        if not self._is_settled or query.name in (inventory.POWER.name, inventory.SOURCE.name):
            return NotNow(text)
        if row and self._signal is False:
            return NoSignal(f"{text} without a signal")
        return Refused(text) if row and row.universal else Unsupported(text)

    async def _exchange(self, request: Request) -> codec.Reply:
        self._echo_until = inf
        try:
            return await self._session.exchange(request)
        finally:
            self._echo_until = loop_time() + ECHO

    async def _send(self, command: str) -> bool:
        """Return whether the projector accepts a command."""
        return not (await self._exchange(Request(command))).refused

    async def _set(self, command: str) -> None:
        if not await self._send(command):
            raise Inactive(f"the projector refuses {command}: it lacks that, or cannot do it now")

    async def _switch_input(self, code: str) -> None:
        command = f"SOURCE {code}"
        # It says `ERR` if the signal changes while it switches. Its own list tells that apart.
        is_listed = self._inventory.inputs != sources.TABLE and any(
            choice.value == code for choice in self._inventory.inputs
        )
        if not (is_listed and await self._send(command)):
            await self._set(command)
        self._signal = None
        self._unsettled_until = max(self._unsettled_until, loop_time() + AFTER_SWITCHING)

    async def _set_volume(self, wanted: int) -> None:
        """Set the volume, by steps where a number would silence it, as on an HC1080."""
        by_steps = self.profile.memory.get(VOLUME_BY_STEPS)
        if not by_steps:
            await self._set(VOLUME.encode(wanted))
            if wanted < WIDEST_VOLUME_STEP:
                return
        level = await self._read_volume()
        if level is None and by_steps:
            raise NotNow("the projector does not tell its volume")
        if level is None or (level and not by_steps):
            return
        up, step = wanted > level, 0
        for _ in range(MOST_VOLUME_STEPS):
            if (wanted - level if up else level - wanted) <= step / 2:
                break
            await self._set(VOLUME_STEPS[Key.VOLUME_UP if up else Key.VOLUME_DOWN])
            if (reached := await self._read_volume()) is None or reached == level:
                break
            level, step = reached, abs(reached - level)
            self.profile.remember(VOLUME_BY_STEPS, True)

    async def _read_volume(self) -> int | None:
        reply = await self._exchange(Request("VOL?"))
        return None if reply.refused else status.number(reply.value)
