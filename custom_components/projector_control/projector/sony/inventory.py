"""Which commands one projector has, and so which questions to ask it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..driver import Query, Tier
from ..model import Feature, Key, Kind, Value, Values
from ..profile import Profile
from . import status
from .commands import FILTER, READINGS, REMOTE, SETTINGS, TEMPERATURE, VOLUME_STEPS, Setting

POWER = Query("power_status", frozenset({Key.POWER}), Tier.FAST)
MODEL, SERIAL, MAC, VERSION = (
    Query(command, frozenset(), Tier.IDENTITY)
    for command in ("modelname", "serialnum", "mac_address", "version")
)
# Notices an update that is installed while we run.
NEW_VERSION = Query("new_version", frozenset(), Tier.COUNTER)
# A VPL-VW295ES goes on naming its last signal in standby.
SIGNAL = Query("signal", frozenset({Key.SIGNAL, Key.INPUT_RESOLUTION}), Tier.SLOW, in_standby=False)
HOURS = Query("timer", frozenset(status.TIMERS.values()), Tier.COUNTER)
FAULTS = Query("faults", frozenset({Key.FAULTS, Key.FILTER_STATUS, *status.PARTS}), Tier.SLOW)

_COMMANDS = (*(setting.command for setting in SETTINGS), REMOTE, *READINGS)
_DESCRIBE = "describe"
_AGAIN = " again"
# When one of these changes, picture settings change, come into use or go out of it.
_CAUSES = frozenset({Key.INPUT, Key.PICTURE_MODE, Key.SIGNAL})

# ADCP reads one value a request. Power and input take half of the 1440 requests an hour, which
# leaves this many a minute. Signal and faults come first, then these keys, whose entities are
# enabled by default; those that find no room are read with the hour counters.
_REQUESTS_A_MINUTE = 11
_BY_URGENCY = (
    Key.VIDEO_MUTE,
    Key.AUDIO_MUTE,
    Key.VOLUME,
    Key.FREEZE,
    Key.PICTURE_MODE,
    Key.ASPECT,
    Key.LIGHT_MODE,
    Key.LIGHT_OUTPUT,
    Key.LENS_MEMORY,
    Key.BRIGHTNESS,
    Key.CONTRAST,
    Key.INTAKE_TEMPERATURE,
    Key.COLOR,
    Key.HUE,
    Key.SHARPNESS,
)


class Inventory:
    """The results of asking about each known command, kept in the profile."""

    def __init__(self, profile: Profile) -> None:
        """Offer what every projector has, and take up what is stored."""
        self._profile = profile
        self._present: set[str] = set(self._recall("commands"))
        # Commands that are settled for this firmware, and those that were denied in standby.
        self._settled: set[str] = set(self._recall("settled"))
        self._doubted: set[str] = set(self._recall("doubted"))
        self.settings: dict[str, Setting] = {}
        self.queries: tuple[Query, ...] = ()
        # The keys that are read with the hour counters, and those of them that are out of date.
        self.seldom_read: list[Key] = []
        self._stale: set[str] = set()
        self._causes: dict[str, Value] = {}
        profile.offer(Feature(Key.POWER, Kind.TOGGLE))
        for query in (SIGNAL, FAULTS):
            if query.name not in profile.unsupported:
                keys = sorted(query.keys - {Key.FILTER_STATUS})
                profile.offer(*(Feature(key, Kind.READING) for key in keys))
        if profile.identity.firmware:
            self._plan()
        else:  # Business models name no firmware, so any start may follow an update.
            self.start_over()
        for key, setting in self.settings.items():  # What is stored may be an earlier version's.
            profile.offer(replace(profile.features[key], affects=setting.affects))

    def has(self, command: str) -> bool:
        """Whether the projector has a command."""
        return command in self._present

    def start_over(self) -> None:
        """Ask about every command again. Features stay until their new answers are in."""
        self._settled.clear()
        self._doubted.clear()
        self._plan()

    def found(self, command: str, feature: Feature) -> None:
        """Record that the projector has a command."""
        self._present.add(command)
        self._settled.add(command)
        if self._serving(feature.key) in (None, command):
            self._profile.offer(feature)
        if feature.key == Key.VOLUME:
            steps = (Feature(key, Kind.TRIGGER, affects=(Key.VOLUME,)) for key in VOLUME_STEPS)
            self._profile.offer(*steps)
        self._plan()

    def missing(self, command: str, *, sure: bool) -> None:
        """Record that the projector denies a command. Unless `sure`, ask again once it is on."""
        (self._settled if sure else self._doubted).add(command)
        if sure and command in self._present:
            self._present.remove(command)
            keys = {setting.command: setting.key for setting in SETTINGS}
            key = {**keys, **READINGS, REMOTE: Key.REMOTE}[command]
            if self._serving(key) is None:
                self._profile.withdraw([key, *(VOLUME_STEPS if key is Key.VOLUME else ())])
        self._plan()

    def saw(self, values: Values) -> None:
        """Have the seldom-read settings read at once if these values make them out of date."""
        for key in _CAUSES & values.keys():
            before = self._causes.get(key, values[key])
            self._causes[key] = values[key]
            if before == values[key]:
                continue
            if key == Key.INPUT:
                # They are inactive until the new source locks, so let the next signal decide.
                self._causes[Key.SIGNAL] = None
            else:
                self._stale = set(self.settings).intersection(self.seldom_read)
                self._plan()

    def asking(self, query: Query) -> str:
        """Take note that a query is about to be asked, and return its command."""
        if self._stale & query.keys:
            self._stale -= query.keys
            self._plan()
        return query.name.removesuffix(_AGAIN)

    def _serving(self, key: str) -> str | None:
        return next((s.command for s in SETTINGS if s.key == key and self.has(s.command)), None)

    def _recall(self, name: str) -> Iterator[str]:
        stored: Any = self._profile.memory.get(name)
        return (command for command in _COMMANDS if isinstance(stored, list) and command in stored)

    def _plan(self) -> None:
        profile = self._profile
        profile.remember("commands", sorted(self._present))
        profile.remember("settled", sorted(self._settled))
        profile.remember("doubted", sorted(self._doubted - self._settled))
        self.settings = {
            setting.key: setting
            for setting in SETTINGS
            if setting.key in profile.features and setting.command == self._serving(setting.key)
        }
        polled = {setting.key: setting.command for setting in self.settings.values()}
        if self.has(TEMPERATURE):
            polled[Key.INTAKE_TEMPERATURE] = TEMPERATURE
        room = _REQUESTS_A_MINUTE - (4 if self.has(FILTER) else 3)
        self.seldom_read = [key for key in _BY_URGENCY if key in polled][room:]
        tiers = dict.fromkeys(self.seldom_read, Tier.COUNTER)
        tiers[Key.INPUT] = Tier.FAST
        self.queries = (
            POWER,
            MODEL,
            SERIAL,
            MAC,
            VERSION,
            *(self._describing(command) for command in _COMMANDS if command not in self._settled),
            *(
                Query(command, frozenset({key}), tiers.get(key, Tier.SLOW), key is Key.INPUT)
                for key, command in polled.items()
            ),
            SIGNAL,
            *(
                Query(command + _AGAIN, frozenset({key}), Tier.FAST, in_standby=False)
                for key, command in polled.items()
                if key in self._stale
            ),
            FAULTS,
            HOURS,
            *([NEW_VERSION] if profile.identity.firmware else []),
        )

    def _describing(self, command: str) -> Query:
        # A query of this tier is asked once, so each reason to ask again needs a new name.
        again = command in self._doubted
        name = f"{_DESCRIBE} {command} {self._profile.identity.firmware or '-'}"
        return Query(f"{name} on" if again else name, frozenset(), Tier.ONCE, in_standby=not again)


def described(query: Query) -> str | None:
    """Return the command that a query asks about, or None if it reads a value."""
    first, *rest = query.name.split()
    return rest[0] if first == _DESCRIBE else None
