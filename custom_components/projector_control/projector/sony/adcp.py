"""Sony's Advanced Display Control Protocol, by network or serial line."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..driver import Driver, Query, Target
from ..errors import (
    BadValue,
    Garbled,
    NoSignal,
    NotNow,
    ProjectorError,
    Refused,
    Unsupported,
    WrongDevice,
)
from ..model import Argument, Feature, Key, Kind, Power, Value, Values, parse_mac
from ..profile import Profile
from ..signature import Signature
from . import codec, features, inventory, status
from .codec import Request, Shape
from .commands import FILTER, READINGS, REMOTE, SETTINGS, TEMPERATURE, VOLUME_STEPS, Setting
from .privacy import PRIVACY
from .session import NetworkSession, SerialSession, Session, Wake

_SETTINGS = {setting.command: setting for setting in SETTINGS}
_POWER_STATUS = codec.ask("power_status", Shape.TEXT)


class AdcpDriver(Driver):
    """A Sony projector, which is asked what it has."""

    protocol = "sony_adcp"
    label = "Sony ADCP"
    default_port = 53595
    baud_rates = (38400,)
    signature = Signature(rank=0, greets=True)
    privacy = PRIVACY

    def __init__(self, target: Target, profile: Profile | None = None) -> None:
        """Start from what is stored about the projector, if anything."""
        super().__init__(target, profile)
        self._session: Session = (
            SerialSession(target.device, target.baud_rate or self.baud_rates[0])
            if target.device
            else NetworkSession(
                target.host or "", target.port or self.default_port, target.password
            )
        )
        self._probing = False
        self.profile.identify(manufacturer="Sony")
        self._inventory = inventory.Inventory(self.profile)

    def queries(self) -> Sequence[Query]:
        """Return the questions to ask, in order."""
        return self._inventory.queries

    async def read(self, query: Query) -> Values:
        """Ask one question, and return its values."""
        if query == inventory.POWER:
            power = await self._read_power()
            # The controller keeps what is read with the hour counters through standby.
            dropped = self._inventory.seldom_read if power is Power.STANDBY else ()
            return {Key.POWER: power, **dict.fromkeys(dropped)}
        if command := inventory.described(query):
            await self._describe(command)
            return {}
        if not query.keys:
            await self._identify(query)
            return {}
        try:
            if setting := _SETTINGS.get(self._inventory.asking(query)):
                values: Values = {setting.key: await self._read_setting(setting)}
            else:
                values = await self._read_status(query)
        except NotNow:
            if self.power is not Power.ON or query.name in self.profile.answered:
                raise
            # Some settings are inactive with most signals. Unless that counts as their first
            # answer, they are polled for ever, even with their entities disabled.
            return {}
        self._inventory.saw(values)
        return values

    async def write(self, key: str, value: Value) -> None:
        """Set a value, and return once the projector has accepted it."""
        if key == Key.POWER:
            request = codec.choose("power", "on" if value else "off")
            await self._ask(request, Wake.INSIST if value else Wake.RETRY)
            return
        if (setting := self._inventory.settings.get(key)) is None:
            raise Unsupported(f"the projector has no {key}")
        feature = self.profile.features[key]
        request = features.write_request(setting.command, feature, value)
        line = await self._exchange(request)
        try:
            request.decode(line)
        except BadValue as err:
            if line == codec.BAD_VALUE and (valid := await self._valid_now(setting, feature)):
                raise BadValue(f"{err}; valid now: {valid}") from err
            raise
        except NotNow as err:
            if setting.needs_signal and self.power is Power.ON and await self._lacks_signal():
                raise NoSignal(f"{setting.command} is inactive without a signal") from err
            raise

    async def trigger(self, key: str, argument: Argument = None) -> None:
        """Press a key, or step the volume."""
        feature = self.profile.features.get(key)
        if feature and key in VOLUME_STEPS:
            request = codec.adjust("volume", VOLUME_STEPS[key], relative=True)
        elif feature and key == Key.REMOTE:
            if (code := features.find_code(feature, argument)) is None:
                raise BadValue(f"the remote control has no key {argument!r}")
            request = codec.choose(REMOTE, code)
        else:
            raise Unsupported(f"the projector has no {key}")
        line = await self._send_once(request)
        # A step past the limit is refused, and leaves the volume where the user wants it.
        if not (key in VOLUME_STEPS and line == codec.BAD_VALUE):
            request.decode(line)

    async def send_raw(self, command: str) -> str:
        """Send one line, and return the line that answers it."""
        return await self._send_once(Request(command.strip(), Shape.ANYTHING))

    async def hang_up(self) -> None:
        """Close a network connection. A serial port stays open."""
        await self._session.link.hang_up()

    async def close(self) -> None:
        """Release the connection or the port."""
        await self._session.link.close()

    def lacks(self, query: Query) -> None:
        """Keep a setting that is described and cannot be read, at the last value written."""
        if query.name in _SETTINGS:
            known = self.profile.features
            self.profile.offer(*(replace(known[k], assumed=True) for k in query.keys & set(known)))
        else:
            super().lacks(query)

    def wake_hint(self) -> str | None:
        """Name the settings that keep the network alive in standby."""
        return None if self.target.device else "Network management: On, or Standby mode: Standard"

    async def probe(self) -> None:
        """Prove, by reading only, that ADCP answers and accepts the password."""
        self._probing = True
        try:
            await super().probe()
        except Garbled as err:
            raise WrongDevice("the reply is not ADCP's") from err
        finally:
            self._probing = False

    async def _ask(self, request: Request, wake: Wake | None = None) -> Any:
        return request.decode(await self._exchange(request, wake))

    async def _exchange(self, request: Request, wake: Wake | None = None) -> str:
        usual = Wake.RETRY if self._may_sleep else Wake.NEVER
        return await self._session.exchange(request, wake or usual)

    @property
    def _may_sleep(self) -> bool:
        return bool(self.target.device) and self.power in (None, Power.STANDBY)

    async def _send_once(self, request: Request) -> str:
        if self._may_sleep:
            # This request gets no second try, so a question has to do the waking.
            with suppress(Refused, Garbled):
                await self._ask(_POWER_STATUS, Wake.INSIST)
        return await self._exchange(request, Wake.NEVER)

    async def _read_power(self) -> Power | None:
        wake = Wake.HURRY if self._probing else Wake.RETRY
        return status.power(await self._ask(_POWER_STATUS, wake))

    async def _identify(self, query: Query) -> None:
        profile = self.profile
        if query in (inventory.VERSION, inventory.NEW_VERSION):
            firmware = status.firmware(await self._ask(codec.ask("version", Shape.LIST)))
            if firmware and firmware != profile.identity.firmware:
                profile.identify(firmware=firmware)
                self._inventory.start_over()
            return
        text = status.text(await self._ask(codec.ask(query.name, Shape.TEXT)))
        if query == inventory.MAC:
            profile.identify(mac=parse_mac(text))
        elif query == inventory.SERIAL:
            profile.identify(serial=text)
        else:
            profile.identify(model=text)

    async def _describe(self, command: str) -> None:
        try:
            feature = await self._find_feature(command)
        except Unsupported:
            feature = None
        if feature:
            self._inventory.found(command, feature)
        else:
            self._inventory.missing(command, sure=self.power is Power.ON)

    async def _find_feature(self, command: str) -> Feature | None:
        if command in READINGS:
            # No source shows `--info` for these two. Inactive, a command exists all the same.
            with suppress(NotNow):
                await self._ask(codec.ask(command, Shape.TEXT if command == FILTER else Shape.LIST))
            return Feature(READINGS[command], Kind.READING)
        request = codec.describe(command)
        line = await self._exchange(request)
        if line == codec.BAD_OPTION:
            info = await self._ask(codec.describe(command, bare=True))
        else:
            info = request.decode(line)
        if command == REMOTE:
            return features.remote_feature(info)
        return features.setting_feature(_SETTINGS[command], info)

    async def _read_setting(self, setting: Setting) -> Value:
        feature = self.profile.features[setting.key]
        if feature.kind is Kind.RANGE:
            number: float = await self._ask(codec.ask(setting.command, Shape.NUMBER))
            return number
        code = await self._ask(codec.ask(setting.command, Shape.TEXT))
        if feature.kind is Kind.TOGGLE:
            return features.read_toggle(code)
        feature, value = features.read_choice(feature, code)
        self.profile.offer(feature)
        return value

    async def _read_status(self, query: Query) -> Values:
        if query.name == TEMPERATURE:
            return status.temperature(await self._ask(codec.ask(TEMPERATURE, Shape.LIST)))
        if query == inventory.SIGNAL:
            return status.signal(await self._ask(codec.ask("signal", Shape.TEXT)))
        if query == inventory.HOURS:
            values = status.hours(await self._ask(codec.ask("timer", Shape.LIST)))
            self.profile.offer(*(Feature(key, Kind.READING) for key in values))
            return values
        errors = await self._ask(codec.ask("error", Shape.LIST))
        warnings, filter_state = [], None
        with suppress(Refused):
            warnings = await self._ask(codec.ask("warning", Shape.LIST))
        if self._inventory.has(FILTER):
            with suppress(Refused, Garbled):
                filter_state = await self._ask(codec.ask(FILTER, Shape.TEXT))
        return status.faults(errors, warnings, filter_state)

    async def _valid_now(self, setting: Setting, feature: Feature) -> str:
        ask = codec.valid_limits if feature.kind is Kind.RANGE else codec.valid_choices
        try:
            return features.name_range(await self._ask(ask(setting.command)))
        except ProjectorError:
            return ""  # The refusal stands, without the advice.

    async def _lacks_signal(self) -> bool:
        try:
            return not (await self._read_status(inventory.SIGNAL))[Key.SIGNAL]
        except ProjectorError:
            return False  # The refusal stands, without its cause.
