"""A Sony projector from before ADCP, by network or serial line."""

import asyncio
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf

from ..driver import Driver, Query, Target
from ..errors import (
    BadValue,
    Garbled,
    Inactive,
    NoReply,
    NoSignal,
    ProjectorOff,
    Refused,
    Unreachable,
    Unsupported,
)
from ..link import loop_time
from ..model import Argument, Feature, Key, Kind, Power, Value, Values
from ..profile import Profile
from ..signature import Signature
from ..traits import Login, Pace
from . import codec, families, items, values
from .codec import Request
from .families import FAMILIES, Family
from .items import SETTINGS, Setting
from .privacy import PRIVACY
from .session import POWER, RECONNECT_GAP, NetworkSession, SerialSession, Session

PROBE_LIMIT = 7.5
# How long a network port gets to wake, when the first packet has only done that.
WAKE_TIME = 1.0
# Item 0125 holds only the altitude warning, which is not worth a request each minute.
ALTITUDE_PERIOD = 600.0


class SdcpDriver(Driver):
    """A Sony whose model, or the family that the user names, says what its numbers mean."""

    protocol = "sony_sdcp"
    label = "Sony SDCP"
    default_port = 53484
    baud_rates = (38400,)
    families = {name: family.label for name, family in FAMILIES.items()}
    # PJLink goes first: the business models that have both name their inputs only there.
    signature = Signature(rank=15, default_password=True)
    login = Login(exposed=True)
    privacy = PRIVACY
    # A VW270ES goes on reporting the old value for a while; one client waits 2 s.
    pace = Pace(reconnect_gap=RECONNECT_GAP, read_back=3)

    def __init__(self, target: Target, profile: Profile | None = None) -> None:
        """Start from what is stored about the projector, if anything."""
        super().__init__(target, profile)
        port = target.port or self.default_port
        self._session: Session = (
            SerialSession(target.device, target.baud_rate or self.baud_rates[0])
            if target.device
            else NetworkSession(target.host or "", port, target.password)
        )
        self._more_faults, self._more_faults_due = 0, -inf
        self.profile.identify(manufacturer="Sony")
        self.profile.offer(Feature(Key.POWER, Kind.TOGGLE), items.REMOTE)
        for query in (items.FAULTS, items.HOURS):
            if query.name not in self.profile.unsupported:
                self.profile.offer(*(Feature(key, Kind.READING) for key in sorted(query.keys)))
        self._plan()

    def queries(self) -> Sequence[Query]:
        """Return the questions to ask, in order."""
        return self._queries

    async def read(self, query: Query) -> Values:
        """Ask one question, and return its values."""
        if setting := self._settings.get(query.name):
            return await self._read_setting(setting)
        if query == items.POWER:
            return {Key.POWER: values.power(await self._session.ask(POWER))}
        if query == items.FAULTS:
            return await self._read_faults()
        if query == items.HOURS:
            return {Key.LIGHT_HOURS: await self._number(items.LAMP_HOURS)}
        if query == items.FIRMWARE:
            await self._read_firmware()
        else:
            self._identify(query, await self._session.ask(Request(items.IDENTITY[query])))
        return {}

    def normalise(self, key: str, value: Value) -> Value:
        """Return a choice as it reads back."""
        table = self._family.tables.get(key)
        return table.normalise(value) if table else value

    async def write(self, key: str, value: Value) -> None:
        """Set a value, and return once the projector has accepted it."""
        if key == Key.POWER:
            await (self._switch_on() if value else self._switch(on=False))
            return
        if (setting := self._settings.get(key)) is None:
            raise Unsupported(f"the projector has no {key}")
        if table := self._family.tables.get(key):
            number = table.encode(value)
        elif isinstance(value, int | float):
            number = round(value)
        else:
            raise BadValue(f"{key} does not take this kind of value")
        try:
            await self._session.ask(Request(setting.item, number))
        except Inactive as err:
            if setting.needs_signal and self.power is Power.ON:
                raise NoSignal(f"{key} cannot be set without a signal, or with this one") from err
            raise

    async def trigger(self, key: str, argument: Argument = None) -> None:
        """Press a key."""
        if key != Key.REMOTE:
            raise Unsupported(f"the projector has no {key}")
        if not isinstance(argument, str) or argument not in items.KEYS:
            raise BadValue(f"the remote control has no key {argument!r}")
        # A key has no reply, so the projector cannot say that it is off.
        if self.power is not Power.ON and not values.power(await self._session.ask(POWER)).is_on:
            raise ProjectorOff("keys work only while the projector is on")
        await self._session.ask(Request(items.KEYS[argument], 0))

    async def send_raw(self, command: str) -> str:
        """Send `get 0102` or `set 0001 0002`, and return the value in hex, `OK` or the error."""
        return codec.describe(await self._session.exchange(codec.parse_typed(command)))

    async def hang_up(self) -> None:
        """Close a network connection, of which there can be only one. A serial port stays open."""
        await self._session.link.hang_up()

    async def close(self) -> None:
        """Release the connection or the port."""
        await self._session.link.close()

    def lacks(self, query: Query) -> None:
        """Withdraw an item, unless it has only refused to be read."""
        features = self.profile.features
        self.profile.withdraw([k for k in query.keys if k in features and not features[k].assumed])

    def wake_hint(self) -> str | None:
        """Name the settings that keep the network alive in standby."""
        return None if self.target.device else "Network Management: On, or Remote Start: On"

    async def probe(self) -> None:
        """Prove, by reading only, that a Sony answers and accepts the community."""
        deadline = loop_time() + PROBE_LIMIT
        try:
            async with asyncio.timeout_at(None if self.target.device else deadline):
                reply = await self._session.greet()
        except TimeoutError as err:
            raise NoReply("no reply in time") from err
        if self.target.device:
            return
        with suppress(Garbled):
            self._identify(items.MODEL, reply.data)
        with suppress(TimeoutError, Unreachable):
            async with asyncio.timeout_at(deadline):
                for query in (items.SERIAL, items.MAC):
                    with suppress(Refused, Garbled):
                        await self.read(query)

    def _plan(self) -> None:
        """Offer what the family has, and list the questions."""
        profile, target = self.profile, self.target
        name = target.family if target.family in FAMILIES else None
        if not (name or target.device):
            name = families.of_model(profile.identity.model)
        if name != profile.memory.get("family"):
            profile.withdraw(SETTINGS)
            profile.answered.difference_update(SETTINGS)
            profile.unsupported.difference_update(SETTINGS)
            profile.remember("family", name)
        self._family = family = FAMILIES[name] if name else Family("", {})
        self._settings = {
            key: setting
            for key, setting in SETTINGS.items()
            if name and (setting.kind is not Kind.CHOICE or key in family.tables)
        }
        for key, setting in self._settings.items():
            usual = setting.usual and key not in family.optional
            if key in profile.features or (usual and key not in profile.unsupported):
                self._offer(setting)
        self._queries = (
            items.POWER,
            *(() if target.device else items.IDENTITY),
            *(setting.query for setting in self._settings.values()),
            items.FAULTS,
            items.HOURS,
            items.FIRMWARE,
        )

    def _offer(self, setting: Setting) -> None:
        known = self.profile.features.get(setting.key)
        feature = Feature(setting.key, setting.kind, affects=setting.affects)
        if table := self._family.tables.get(setting.key):
            feature = replace(feature, choices=table.choices(known))
        elif setting.kind is Kind.RANGE:
            feature = replace(feature, maximum=items.HIGHEST_LEVEL)
        self.profile.offer(replace(feature, assumed=bool(known and known.assumed)))

    async def _number(self, item: int) -> int:
        return codec.number(await self._session.ask(Request(item)))

    async def _read_setting(self, setting: Setting) -> Values:
        key, profile = setting.key, self.profile
        try:
            number = await self._number(setting.item)
        except codec.WriteOnly:
            self._offer(setting)
            profile.offer(replace(profile.features[key], assumed=True))
            raise
        except Inactive:
            if self.power is not Power.ON or key in profile.answered:
                raise
            # The item exists. Unless this counts as its first answer, it is polled for ever.
            self._offer(setting)
            return {}
        if key not in profile.features:
            self._offer(setting)
        if table := self._family.tables.get(key):
            return {key: table.decode(number, profile)}
        if number > (1 if setting.kind is Kind.TOGGLE else items.HIGHEST_LEVEL):
            raise Garbled(f"{number} is no value for {key}")
        return {key: bool(number) if setting.kind is Kind.TOGGLE else number}

    async def _read_faults(self) -> Values:
        bits = await self._number(items.FAULT_BITS)
        if self.power is Power.ON and loop_time() >= self._more_faults_due:
            self._more_faults_due = loop_time() + ALTITUDE_PERIOD
            try:
                self._more_faults = await self._number(items.MORE_FAULT_BITS)
            except Unsupported:
                self._more_faults_due = inf
            except Refused, Garbled, NoReply:
                pass
        return values.faults(bits, self._more_faults, warns_of_heat=self._family.warns_of_heat)

    async def _read_firmware(self) -> None:
        try:
            data = await self._session.ask(Request(items.VERSIONS[0]))
        except Unsupported:
            data = await self._session.ask(Request(items.VERSIONS[1]))
        self.profile.identify(firmware=values.firmware(data))

    def _identify(self, query: Query, data: bytes) -> None:
        if query == items.SERIAL:
            self.profile.identify(serial=values.serial(data))
        elif query == items.MAC:
            self.profile.identify(mac=values.mac(data))
        else:
            self.profile.identify(model=values.model(data))
            self._plan()

    async def _switch_on(self) -> None:
        """Send "on". A projector that sleeps deeply may only wake at the first, so send another."""
        if self.target.device:
            if self._session.answering and self._has_power_item:
                with suppress(Unreachable):
                    if await self._switch(on=True):
                        return
            for _ in range(2):
                await self._session.ask(Request(items.ON_KEY, 0))
            return
        awake = self._session.answering
        with suppress(Unreachable):
            if await self._switch(on=True) or awake:
                return
        await self.hang_up()
        await asyncio.sleep(WAKE_TIME)
        await self._switch(on=True)

    @property
    def _has_power_item(self) -> bool:
        family = self._family
        has = family.serial_power_item if self.target.device else family.power_item
        return has and not self.profile.memory.get("power_by_key")

    async def _switch(self, *, on: bool) -> bool:
        """Return whether the projector has acknowledged it, which it does not do for a key."""
        if self._has_power_item:
            try:
                await self._session.ask(Request(items.SET_POWER, int(on)))
            except Unsupported:
                if self.power is Power.ON:
                    self.profile.remember("power_by_key", True)
            else:
                return True
        await self._session.ask(Request(items.ON_KEY if on else items.OFF_KEY, 0))
        return False
