"""A JVC D-ILA projector, by network or serial line."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress

from ..driver import Driver, Query, Target
from ..errors import BadValue, Garbled, NoReply, NotNow, Refused, Unreachable, Unsupported
from ..link import loop_time
from ..model import Argument, Key, Power, Value, Values, decode_text
from ..profile import Profile
from ..signature import Signature
from ..traits import Login, Pace
from . import codec, commands, values
from .commands import Command
from .inventory import Inventory
from .privacy import PRIVACY
from .session import GAP, RECONNECT_GAP, REPLY_TIMEOUT, NetworkSession, SerialSession, Session

PROBE_LIMIT = 7.5
# An X30 has needed "on" this often, this many seconds apart.
ON_TRIES = 3
ON_PAUSE = 1.0


class JvcDriver(Driver):
    """A JVC, which is asked little: heavy polling has frozen an NP5 until its mains was cut."""

    protocol = "jvc"
    label = "JVC"
    default_port = 20554
    baud_rates = (19200,)
    signature = Signature(rank=5, greets=True, built_in="jvc_projector")
    login = Login(exposed=True)
    privacy = PRIVACY
    pace = Pace(
        gap=GAP,
        reconnect_gap=RECONNECT_GAP,
        rest_after_silence=20,
        closest_poll=3,
        standby_interval=10,
        # NZ models are said to report no warming.
        deaf_after_change=60,
        slow=frozenset({Key.LENS_MEMORY}),
    )

    def __init__(self, target: Target, profile: Profile | None = None) -> None:
        """Start from what is stored about the projector, if anything."""
        super().__init__(target, profile)
        port = target.port or self.default_port
        self._session: Session = (
            SerialSession(target.device, target.baud_rate or self.baud_rates[0])
            if target.device
            else NetworkSession(target.host or "", port, target.password, self.profile)
        )
        self.profile.identify(manufacturer="JVC")
        self._inventory = Inventory(self.profile)

    def queries(self) -> Sequence[Query]:
        """Return the questions to ask, in order."""
        return self._inventory.queries

    async def read(self, query: Query) -> Values:
        """Ask one question, and return its values."""
        command = commands.BY_CODE[query.name]
        try:
            data = await self._ask(command)
        except NoReply:
            self._inventory.ignored(command, self.power)
            raise
        self._inventory.answered(command)
        if not query.keys:
            self._identify(command, data)
            return {}
        if table := self._inventory.tables.get(command.features[0].key):
            return {table.key: table.decode(values.number(data), self.profile)}
        return values.DECODERS[command.code](data)

    def normalise(self, key: str, value: Value) -> Value:
        """Return a choice as it reads back."""
        table = self._inventory.tables.get(key)
        return table.normalise(value) if table else value

    async def write(self, key: str, value: Value) -> None:
        """Set a value, and return once the projector has acknowledged it."""
        if key == Key.POWER:
            await (self._switch_on() if value else self._set(commands.POWER, "0"))
            return
        if (command := commands.SETTERS.get(key)) is None:
            raise Unsupported(f"the projector has no {key} to set")
        # A recall that is ignored would keep the line busy for a minute.
        await self._require_on(recheck=command is commands.LENS_MEMORY)
        if command is commands.PICTURE_MODE and not self._inventory.code:
            # The same code is HDR10 in one family and Stage in another.
            with suppress(NoReply, Garbled):
                await self.read(commands.MODEL.query)
        await self._set(command, self._encode(key, value))

    async def trigger(self, key: str, argument: Argument = None) -> None:
        """Press a key."""
        if key != Key.REMOTE:
            raise Unsupported(f"the projector has no {key}")
        if not isinstance(argument, str) or argument not in commands.KEYS:
            raise BadValue(f"the remote control has no key {argument!r}")
        await self._require_on()
        await self._session.exchange(codec.write("RC73", commands.KEYS[argument]))

    async def send_raw(self, command: str) -> str:
        """Send `?PW` or `!IP6` and return the value or `OK`, or a frame in hex for one in hex."""
        request, in_hex = codec.parse_typed(command)
        seconds = REPLY_TIMEOUT if request.is_read else commands.SWITCH_TIMEOUT
        if not request.is_read and request.body.startswith(commands.LENS_MEMORY.code.encode()):
            seconds = commands.LENS_TIMEOUT
        reply = await self._session.exchange(request, seconds)
        if in_hex:
            return reply.hex(" ").upper()
        return decode_text(request.data(reply)) if request.is_read else "OK"

    async def hang_up(self) -> None:
        """Close a network connection. A serial port stays open."""
        await self._session.hang_up()

    async def close(self) -> None:
        """Release the connection or the port."""
        await self._session.hang_up()
        await self._session.link.close()

    def wake_hint(self) -> str | None:
        """Name the setting that keeps the network alive in standby."""
        return None if self.target.device else "ECO Mode: Off"

    async def probe(self) -> None:
        """Prove, by reading only, that a JVC answers and accepts the password."""
        deadline = loop_time() + PROBE_LIMIT
        try:
            async with asyncio.timeout_at(None if self.target.device else deadline):
                await self._session.greet()
        except TimeoutError as err:
            raise Unreachable("the login was not completed in time") from err
        with suppress(TimeoutError, Unreachable):
            async with asyncio.timeout_at(deadline):
                for command in (commands.MODEL, commands.MAC):
                    with suppress(Garbled):
                        await self.read(command.query)

    async def _ask(self, command: Command) -> bytes:
        request = codec.read(command.code)
        return request.data(await self._session.exchange(request))

    async def _set(self, command: Command, data: str) -> None:
        await self._session.exchange(codec.write(command.code, data), command.seconds)

    def _identify(self, command: Command, data: bytes) -> None:
        if command is commands.MODEL:
            self._inventory.identify(values.model_code(data))
        elif command is commands.MAC:
            self.profile.identify(mac=values.mac(data))
        else:
            self.profile.identify(firmware=values.firmware(data))

    def _encode(self, key: str, value: Value) -> str:
        if table := self._inventory.tables.get(key):
            return f"{table.encode(value):0{table.digits}X}"
        if key == Key.LIGHT_OUTPUT and isinstance(value, int | float):
            return values.laser_level(value)
        return "1" if value else "0"

    async def _require_on(self, *, recheck: bool = False) -> None:
        """Refuse in the projector's place, as it would only be silent."""
        if self.power is Power.ON and not recheck:
            return
        if await self._read_power() is not Power.ON:
            raise NotNow("the projector takes this only while it is on")

    async def _read_power(self) -> Power:
        try:
            return values.power(await self._ask(commands.POWER))
        except (NoReply, Garbled) as err:  # The command that this is for has not been sent.
            raise Unreachable(f"the power state cannot be read: {err}") from err

    async def _switch_on(self) -> None:
        """Send "on" again while the projector stays in standby, unless it can be believed."""
        # One that has not said what it is may be an X30.
        doubtful = self._inventory.family.slow_to_start or not self._inventory.code
        for tries_left in reversed(range(ON_TRIES)):
            silence = None
            try:
                await self._set(commands.POWER, "1")
            except NoReply as err:
                silence = err
            else:
                if not (tries_left and doubtful):
                    return
                await asyncio.sleep(ON_PAUSE)
            power = None
            with suppress(Unreachable, Refused):
                power = await self._read_power() if tries_left else None
            if power is not Power.STANDBY:
                if silence and not (power and power.is_on):
                    raise silence
                return
