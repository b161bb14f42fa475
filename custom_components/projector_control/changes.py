"""Tell from a projector's snapshots when something has really happened to it.

Each watch remembers what the projector last confirmed. Silence, a reload and an unreadable value
are no news, and the first thing that a watch learns is where it starts from.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from math import inf
from typing import Any, ClassVar, override

from .projector.model import UNNAMED_FAULT, Key, Power, State, Value

# Silence that is shown as standby is believed after this long. No projector cools for longer.
LONG_SILENCE = 300.0
# How long a fault's name gets to arrive.
NAMING = 15.0

type News = dict[str, Any] | None


class Watch(ABC):
    """Follows one projector for one trigger. It does no I/O and has no clock."""

    # What must be polled for it, even if no entity shows it.
    needs: ClassVar[tuple[str, ...]] = ()

    def __init__(self, options: Mapping[str, Any]) -> None:
        """Take the trigger's options."""
        self.options = options
        # When to call `see` again, though the snapshot is the same.
        self.deadline = inf
        self._since: float | None = None

    @abstractmethod
    def see(self, state: State, now: float) -> News:
        """Take a snapshot. Return the trigger's data if it is to fire."""

    def _has_lasted(self, seconds: float, now: float) -> bool:
        """Whether this has been asked for so long, with no `_interrupt` between."""
        if self._since is None:
            self._since = now
        end = self._since + seconds
        self.deadline = end if now < end else inf
        return now >= end

    def _interrupt(self) -> None:
        self._since, self.deadline = None, inf


class PowerWatch(Watch):
    """The arrival in one power state, from the other side of the cycle."""

    goal: ClassVar[Power]
    # A command that is accepted and ignored shows as warming or cooling, and then falls back.
    # So the state on the way out of the goal is not one of these.
    origins: ClassVar[tuple[Power, ...]]

    _armed = False
    _confirmed: Power | None = None

    @override
    def see(self, state: State, now: float) -> News:
        power = self._believed(state, now)
        self._armed |= power in self.origins
        # With the opposite command held, it is only passing through.
        if self._armed and power is self.goal and Key.POWER not in dict(state.pending):
            self._armed = False
            return {}
        return None

    def _believed(self, state: State, now: float) -> Power | None:
        if state.confirmed or state.power is not Power.STANDBY:
            self._interrupt()
            if not state.confirmed:
                return None
            self._confirmed = state.power or self._confirmed
            return state.power
        return (
            Power.STANDBY if self._is_asleep(state, self._has_lasted(LONG_SILENCE, now)) else None
        )

    @abstractmethod
    def _is_asleep(self, state: State, for_long: bool) -> bool:
        """Whether to take for standby a silence that is shown as standby."""


class Ready(PowerWatch):
    """Warm-up is over."""

    goal = Power.ON
    origins = (Power.STANDBY, Power.WARMING_UP)

    @override
    def _is_asleep(self, state: State, for_long: bool) -> bool:
        # Some projectors are warm by the time that they join the network.
        return for_long or (Key.POWER, True) in state.pending


class CooledDown(PowerWatch):
    """Cooling is over."""

    goal = Power.STANDBY
    origins = (Power.ON, Power.COOLING_DOWN)

    @override
    def _is_asleep(self, state: State, for_long: bool) -> bool:
        # Mains switches hang on this: one that fell silent while on may still be lit.
        return for_long and self._confirmed is Power.COOLING_DOWN


class FaultWatch(Watch):
    """A change in the list of faults."""

    needs = (Key.FAULTS,)
    _known: tuple[str, ...] | None = None

    @override
    def see(self, state: State, now: float) -> News:
        faults, before = state.values.get(Key.FAULTS), self._known
        if state.confirmed and faults == (UNNAMED_FAULT,):
            if before or not self._has_lasted(NAMING, now):
                return None
        else:
            self._interrupt()
        if not state.confirmed or not isinstance(faults, tuple):
            return None
        self._known = faults
        if before is None or not (changed := self._changed(before, faults)):
            return None
        return {"faults": changed, "active_faults": list(faults)}

    @abstractmethod
    def _changed(self, before: tuple[str, ...], after: tuple[str, ...]) -> list[str]:
        """Return the faults to report."""


class FaultRaised(FaultWatch):
    """A fault has appeared."""

    @override
    def _changed(self, before: tuple[str, ...], after: tuple[str, ...]) -> list[str]:
        return [fault for fault in after if fault not in before]


class FaultCleared(FaultWatch):
    """A fault has gone."""

    @override
    def _changed(self, before: tuple[str, ...], after: tuple[str, ...]) -> list[str]:
        if after and before == (UNNAMED_FAULT,):  # It has only been given its name.
            return []
        return [fault for fault in before if fault not in after]


class SignalLost(Watch):
    """A projector that is on has been without its signal for a time."""

    needs = (Key.SIGNAL,)
    _had_signal = False
    _told = False
    _input: Value = None

    @override
    def see(self, state: State, now: float) -> News:
        signal = state.values.get(Key.SIGNAL)
        if not state.confirmed:
            self._interrupt()
        elif state.power not in (Power.ON, None) or signal:
            self._had_signal, self._told = bool(signal) and state.power is Power.ON, False
            self._interrupt()
        elif signal is False and state.power is Power.ON:
            if (source := state.values.get(Key.INPUT, self._input)) != self._input:
                self._input = source  # Someone is looking for the picture.
                self._interrupt()
            if (
                not self._told
                and (self._had_signal or self.options["from_start"])
                and self._has_lasted(self.options["for"].total_seconds(), now)
                and Key.POWER not in dict(state.pending)
            ):
                self._told = True
                return {"for": self.options["for"]}
        else:  # Unreadable for the moment. The time runs on, and the next reading decides.
            self.deadline = inf
        return None
