"""Life left, a replacement date and repair notices, from the projector's hour counters."""

from collections.abc import Callable, Mapping, Set
from dataclasses import replace
from datetime import datetime
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.event import async_track_time_change
from homeassistant.helpers.singleton import singleton
from homeassistant.util import dt as dt_util
from homeassistant.util.hass_dict import HassKey

from . import notices
from .const import CONF_FILTER_INTERVAL, CONF_RATED_LIGHT_HOURS, DOMAIN, LOGGER
from .identity import entity_unique_id
from .projector.model import LIGHT_HOURS_KEYS, Feature, Key, Kind, State, Value, Values
from .store import RecordStore
from .wear import Wear

STORAGE_KEY = f"{DOMAIN}.maintenance"
SAVE_DELAY = 1

LIGHT_REPLACEMENT = "light_replacement"
FILTER_LIFE = "filter_life"
FILTER_CLEANED = "filter_cleaned"

# A lamp is due with this much of its life left, in per cent: that leaves time to order one.
LAMP_DUE = 5
LIVES = {Key.LIGHT_LIFE: Key.LIGHT_HOURS, Key.LIGHT_LIFE_2: Key.LIGHT_HOURS_2}
# What times the filter, best first.
FILTER_COUNTERS = (Key.FILTER_HOURS, Key.OPERATING_HOURS, Key.LIGHT_HOURS)
LIGHT_INPUTS = frozenset((*LIGHT_HOURS_KEYS, *LIVES, Key.RATED_LIGHT_HOURS, Key.LAMP_MODEL))
FILTER_INPUTS = frozenset((*FILTER_COUNTERS, Key.FILTER_ALARM_HOURS, Key.FILTER_MODEL))
INPUTS = tuple(LIGHT_INPUTS | FILTER_INPUTS)


@singleton(HassKey[RecordStore](STORAGE_KEY), async_=True)
async def async_get_log(hass: HomeAssistant) -> RecordStore:
    """Return the store of every projector's `Wear`."""
    store = RecordStore(hass, STORAGE_KEY, SAVE_DELAY)
    await store.async_load()
    return store


async def async_forget(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Remove a projector's record and notices."""
    (await async_get_log(hass)).put(entry.entry_id, None)
    notices.async_clear(hass, entry)


@callback
def async_drop_unrated(
    hass: HomeAssistant,
    entry: ConfigEntry,
    features: Mapping[str, Feature],
    options: Mapping[str, Any],
) -> None:
    """Remove the entities that the entry's options gave, and that these new options do not."""
    gone = _own_features(features, entry.options).keys() - _own_features(features, options).keys()
    unique_ids = {entity_unique_id(entry.entry_id, key) for key in gone - features.keys()}
    registry = er.async_get(hass)
    for row in er.async_entries_for_config_entry(registry, entry.entry_id):
        if row.unique_id in unique_ids:
            registry.async_remove(row.entity_id)


def _own_features(
    features: Mapping[str, Feature], options: Mapping[str, Any]
) -> dict[str, Feature]:
    """Return what can be worked out for a projector with these features."""
    own: dict[str, Kind] = {}
    is_rated = options.get(CONF_RATED_LIGHT_HOURS) or Key.RATED_LIGHT_HOURS in features
    if Key.LIGHT_HOURS in features and (is_rated or Key.LIGHT_LIFE in features):
        lives = (life for life, hours in LIVES.items() if is_rated and hours in features)
        own |= dict.fromkeys((*lives, LIGHT_REPLACEMENT), Kind.READING)
    has_interval = options.get(CONF_FILTER_INTERVAL) or Key.FILTER_ALARM_HOURS in features
    if has_interval and any(key in features for key in FILTER_COUNTERS):
        own |= {FILTER_LIFE: Kind.READING, FILTER_CLEANED: Kind.TRIGGER}
    return {key: Feature(key, kind) for key, kind in own.items()}


class Maintenance:
    """Adds readings of its own to a projector's snapshots."""

    def __init__(
        self,
        hass: HomeAssistant,
        entry: ConfigEntry,
        log: RecordStore,
        republish: Callable[[], None],
    ) -> None:
        """Call `republish` when the readings change without the projector's doing."""
        self._hass = hass
        self._entry = entry
        self._log = log
        self._republish = republish
        try:
            self._wear = Wear.from_dict(log.get(entry.entry_id) or {})
        except (TypeError, ValueError) as err:
            LOGGER.warning("The maintenance record of %s starts afresh: %r", entry.title, err)
            self._wear = Wear()
        # The keys that have to be polled for its sake.
        self.needs: Set[str] = frozenset()
        self._projectors_features: Mapping[str, Feature] | None = None
        self._features: Mapping[str, Feature] = {}
        self._inputs: list[Value] | None = None
        self._values: Values = {}
        self._stop_calendar: CALLBACK_TYPE | None = None

    def extend(self, state: State) -> State:
        """Return the snapshot with the maintenance features and readings in it."""
        if state.features is not self._projectors_features:
            self._choose_features(state.features)
        if (inputs := [state.values.get(key) for key in INPUTS]) != self._inputs:
            self._inputs = inputs
            self._values = {**self._light(state.values), **self._filter(state.values)}
            if self._wear != Wear():
                self._log.put(self._entry.entry_id, self._wear.as_dict())
        if self._features is state.features:
            return state
        return replace(state, features=self._features, values={**state.values, **self._values})

    @callback
    def filter_cleaned(self) -> None:
        """Start the filter's interval again."""
        self._wear.filter_just_cleaned = True
        self._notice("filter", False, None)
        self._recalculate()

    @callback
    def stop(self) -> None:
        """Stop following the calendar."""
        if self._stop_calendar:
            self._stop_calendar()
            self._stop_calendar = None

    @callback
    def _recalculate(self, _now: datetime | None = None) -> None:
        self._inputs = None
        self._republish()

    def _choose_features(self, features: Mapping[str, Feature]) -> None:
        own = _own_features(features, self._entry.options)
        self.needs = (LIGHT_INPUTS if LIGHT_REPLACEMENT in own else frozenset()) | (
            FILTER_INPUTS if FILTER_LIFE in own else frozenset()
        )
        if LIGHT_REPLACEMENT in own and not self._stop_calendar:
            self._stop_calendar = async_track_time_change(
                self._hass, self._recalculate, hour=0, minute=0, second=0
            )
        self._projectors_features = self._features = features
        if own:
            self._features = {**own, **features}
        self._inputs = None

    def _light(self, values: Values) -> Values:
        """Return each lamp's life left, and the date on which the most worn one runs out."""
        today = dt_util.now().date()
        hours = {key: h for key in LIGHT_HOURS_KEYS if (h := _number(values, key)) is not None}
        if hours:
            self._wear.note_light(max(hours.values()), today)
        if LIGHT_REPLACEMENT not in self._features:
            self._notice("lamp", False, None)
            return {}

        chosen = self._entry.options.get(CONF_RATED_LIGHT_HOURS)
        rated = chosen or _number(values, Key.RATED_LIGHT_HOURS)
        # Per cent left, by the key of each lamp's hours. The projector's own figure allows for
        # eco modes, so only the user's rating overrules it.
        left = {key: 100 - 100 * used / rated for key, used in hours.items() if rated}
        for life, key in LIVES.items():
            if not chosen and key in hours and (reported := _number(values, life)) is not None:
                left[key] = reported
        if not left:
            return {}
        result: dict[str, Value] = {
            life: _percent(left[key]) for life, key in LIVES.items() if key in left
        }
        worst = min(left, key=left.__getitem__)
        self._notice("lamp", left[worst] <= LAMP_DUE, values.get(Key.LAMP_MODEL))
        if left[worst] < 100:
            hours_left = hours[worst] * left[worst] / (100 - left[worst])
            if day := self._wear.forecast(hours_left, today):
                result[LIGHT_REPLACEMENT] = day.isoformat()
        return result

    def _filter(self, values: Values) -> Values:
        """Return how much of the filter's interval is left."""
        if FILTER_LIFE not in self._features:
            self._notice("filter", False, None)
            return {}
        counter = next(key for key in FILTER_COUNTERS if key in self._features)
        if (reading := _number(values, counter)) is None:
            return {}
        used = self._wear.note_filter(
            str(counter), reading, is_filters_own=counter == Key.FILTER_HOURS
        )
        chosen = self._entry.options.get(CONF_FILTER_INTERVAL)
        interval = chosen or _number(values, Key.FILTER_ALARM_HOURS)
        if interval is not None:
            self._notice("filter", 0 < interval <= used, values.get(Key.FILTER_MODEL))
        return {FILTER_LIFE: _percent(100 - 100 * used / interval)} if interval else {}

    def _notice(self, part: str, is_due: bool, part_number: Value) -> None:
        kind = f"{part}_due"
        if not is_due:
            notices.async_clear(self._hass, self._entry, kind)
            return
        notices.async_show(
            self._hass,
            self._entry,
            kind,
            f"{kind}_with_part" if part_number else kind,
            fix={} if part == "filter" else None,
            part=str(part_number or ""),
        )


def _number(values: Values, key: str) -> float | None:
    return value if isinstance(value := values.get(key), int | float) else None


def _percent(value: float) -> int:
    return min(max(round(value), 0), 100)
