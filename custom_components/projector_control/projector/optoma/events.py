"""Power and faults, from `INFO` lines and the power read. No I/O, and no clock.

The read knows only off and on, and what it says in between is unconfirmed. So an event that begins
a change outweighs it, but only for a time: the event that ends the change may never come.
"""

from math import inf

from ..model import Key, Power, Values

_READY, _OUT_OF_RANGE = 24, 3
_POWER = {0: Power.STANDBY, 1: Power.WARMING_UP, 2: Power.COOLING_DOWN, _READY: Power.ON}
_FAULTS = {
    4: "light_failed",
    5: "thermal_switch",
    6: "fan",
    7: "overheat",
    8: "lamp_due",
    9: "cover",
    10: "lamp_unlit",
    11: "formatter",
    12: "color_wheel",
    13: "overheat",
    **{number: f"fan_{fan}" for fan, number in enumerate((14, 15, 16, 17, 18, 26, 27), 1)},
    19: "network",
    20: "laser_weak",
    21: "laser_overheat_1",
    22: "laser_overheat_2",
    23: "room_overheat",
}
# For how many seconds a change outweighs the read, by whether that says "on".
_OUTWEIGHS = {
    (Power.WARMING_UP, False): 60.0,
    (Power.WARMING_UP, True): 10.0,
    (Power.COOLING_DOWN, False): 60.0,
    (Power.COOLING_DOWN, True): 120.0,
}
# In place of the second of those, for a projector that has been heard to say when it is ready.
_UNTIL_READY = 45.0


class Events:
    """What a projector has announced."""

    def __init__(self) -> None:
        """Start with nothing heard."""
        # When it was last seen to start.
        self.started_at = -inf
        self._power: Power | None = None
        self._since = -inf
        self._says_ready = False
        self._faults: list[str] = []
        # No event ends a fault. Those from before the last standby end with the next start.
        self._old_faults: set[str] = set()

    def hear(self, number: int, now: float) -> Values:
        """Take an event, and return the values that it gives."""
        if number == _OUT_OF_RANGE:
            return {Key.SIGNAL: False, Key.INPUT_RESOLUTION: None}
        if power := _POWER.get(number):
            self._says_ready |= number == _READY
            if power is Power.WARMING_UP:
                self._old_faults = set(self._faults)
            return self._enter(power, now)
        if fault := _FAULTS.get(number):
            self._old_faults.discard(fault)
            if fault not in self._faults:
                self._faults.append(fault)
            return {Key.FAULTS: tuple(self._faults)}
        return {}

    def read(self, is_on: bool, now: float) -> Values:
        """Take the answer to the power read, and return the power and the faults."""
        power = Power.ON if is_on else Power.STANDBY
        if self._power and (limit := _OUTWEIGHS.get((self._power, is_on))):
            if is_on and self._says_ready and self._power is Power.WARMING_UP:
                limit = _UNTIL_READY
            if now < self._since + limit:
                power = self._power
        return self._enter(power, now)

    def lose_track(self) -> None:
        """Take note that events may have been missed."""
        self._since = -inf

    def _enter(self, power: Power, now: float) -> Values:
        if power is Power.STANDBY:
            self._old_faults = set(self._faults)
        elif power.is_on:
            self._faults = [fault for fault in self._faults if fault not in self._old_faults]
            self._old_faults.clear()
            was_on = self._power.is_on if self._power else power is Power.ON
            if not was_on:
                self.started_at = now
        if power is not self._power:
            self._power, self._since = power, now
        return {Key.POWER: power, Key.FAULTS: tuple(self._faults)}
