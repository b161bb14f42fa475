"""The arithmetic of wear: how fast a lamp is used up, and how long since a filter was cleaned."""

from dataclasses import asdict, dataclass, field
from datetime import date, timedelta
from typing import Any, Self

# A forecast rests on the use over this many days, and needs at least this many.
WINDOW_DAYS = 60
LEAST_DAYS = 7
# A date further off than this says nothing.
HORIZON_DAYS = 50 * 365


@dataclass(slots=True)
class Wear:
    """One projector's maintenance record."""

    # [day, light hours], for each day on which the hours changed. A day is a date's ordinal.
    history: list[list[float]] = field(default_factory=list)
    # The key of the counter that times the filter, its latest reading, and that at the cleaning.
    filter_counter: str | None = None
    filter_reading: float | None = None
    filter_cleaned_at: float = 0
    # Cleaned while the counter could not be read: the next reading counts as the cleaning's.
    filter_just_cleaned: bool = False

    @classmethod
    def from_dict(cls, data: Any) -> Self:
        """Read the stored form. Raise ValueError or TypeError if it is damaged."""
        wear = cls(**data)
        wear.history = [[int(day), float(hours)] for day, hours in wear.history]
        wear.filter_cleaned_at = float(wear.filter_cleaned_at)
        if wear.filter_reading is not None:
            wear.filter_reading = float(wear.filter_reading)
        return wear

    def as_dict(self) -> dict[str, Any]:
        """Return the stored form."""
        return asdict(self)

    def note_light(self, hours: float, today: date) -> None:
        """Take a reading of the light's hours. A fall means a new lamp."""
        day, history = today.toordinal(), self.history
        if history and (hours < history[-1][1] or day < history[-1][0]):
            history.clear()
        if history and hours == history[-1][1]:
            return
        if len(history) > 1 and history[-1][0] == day:
            history.pop()
        history.append([day, hours])
        while len(history) > 1 and history[1][0] <= day - WINDOW_DAYS:
            del history[0]

    def forecast(self, hours_left: float, today: date) -> date | None:
        """Return the day on which the hours run out at the recent rate of use, if there is one."""
        if not self.history:
            return None
        start = max(self.history[0][0], today.toordinal() - WINDOW_DAYS)
        days = today.toordinal() - start
        if days < LEAST_DAYS:
            return None
        earlier = [hours for day, hours in self.history if day < start]
        used = self.history[-1][1] - (earlier[-1] if earlier else self.history[0][1])
        if used <= 0 or (days_left := max(hours_left, 0) * days / used) > HORIZON_DAYS:
            return None
        return today + timedelta(days=round(days_left))

    def note_filter(self, counter: str, reading: float, *, is_filters_own: bool) -> float:
        """Take a reading of the counter that times the filter. Return the hours since cleaning."""
        last = self.filter_reading
        if self.filter_just_cleaned:
            self.filter_cleaned_at = reading
        elif last is not None and (reading < last or counter != self.filter_counter):
            if is_filters_own:  # Reset at the projector, by whoever cleaned the filter.
                self.filter_cleaned_at = 0
            else:  # A new lamp, or another counter: the filter is as dirty as before.
                self.filter_cleaned_at += reading - last
        self.filter_counter, self.filter_reading = counter, reading
        self.filter_just_cleaned = False
        return reading - self.filter_cleaned_at
