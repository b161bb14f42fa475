"""What one projector has, and so what to ask it.

Its family rules some commands out. Of the rest, one that it lacks is met with silence, as is any
in standby, without a signal, or in a lock-up. So only repeated silence between answers counts, and
each start tries once more.
"""

from dataclasses import replace

from ..driver import Query, Tier
from ..model import Kind, Power
from ..profile import Profile
from . import commands, models
from .commands import COMMANDS, Command

SILENCES = 3


class Inventory:
    """The features and the queries, kept in step with the profile."""

    def __init__(self, profile: Profile) -> None:
        """Take up what is stored, and offer what the family has."""
        self._profile = profile
        code, stored = profile.memory.get("model"), profile.memory.get("unanswered")
        self.code = code if isinstance(code, str) else None
        self._silences = {
            command.code: SILENCES - 1
            for command in COMMANDS
            if isinstance(stored, list) and command.code in stored
        }
        self._unanswered = set(self._silences)
        # Something other than the power state has been answered since the last silence.
        self._responsive = False
        self._plan()

    def identify(self, code: str) -> None:
        """Take the model's code, and change to its family's choices."""
        self._profile.identify(model=models.look_up(code)[0])
        if code != self.code:
            self.code = code
            self._profile.remember("model", code)
            self._profile.withdraw(self.tables)
            self._profile.answered.difference_update(commands.SETTERS[k].code for k in self.tables)
            self._plan()

    def answered(self, command: Command) -> None:
        """Take note of a reply, and offer the command's features."""
        if command is commands.POWER:
            return
        self._responsive = True
        self._silences.pop(command.code, None)
        if command.code in self._unanswered:
            self._unanswered.remove(command.code)
            self._plan()
        if not command.query.keys <= self._profile.features.keys():
            self._offer(command)

    def ignored(self, command: Command, power: Power | None) -> None:
        """Take note of silence."""
        responsive, self._responsive = self._responsive, False
        if power is Power.STANDBY and command.query.tier is Tier.IDENTITY:
            self._profile.remember("nameless_in_standby", True)
            self._plan()
        elif (
            power is Power.ON
            and responsive
            and command.query.tier is not Tier.FAST
            and command.code not in self._profile.answered
        ):
            self._silences[command.code] = self._silences.get(command.code, 0) + 1
            if self._silences[command.code] >= SILENCES:
                self._unanswered.add(command.code)
                self._plan()

    def _plan(self) -> None:
        profile = self._profile
        self.family = models.look_up(self.code)[1] if self.code else models.USUAL
        self.tables = commands.tables(self.family)
        profile.remember("unanswered", sorted(self._unanswered))
        profile.offer(commands.REMOTE)
        queries = []
        for command in COMMANDS:
            keys = command.query.keys
            if command.code in self.family.lacks:
                profile.withdraw(keys)
                continue
            if self._is_usual(command) or not keys.isdisjoint(profile.features):
                self._offer(command)
            if self._silences.get(command.code, 0) < SILENCES:
                queries.append(self._query(command))
        self.queries = tuple(queries)

    def _is_usual(self, command: Command) -> bool:
        # Of the oldest models, the sources give no picture command.
        return command.usual and bool(self.family.modes or not command.query.needs_signal)

    def _offer(self, command: Command) -> None:
        profile, unread = self._profile, command.code in self._unanswered
        for feature in command.features:
            table = self.tables.get(feature.key)
            choices = table.choices(profile.features.get(feature.key)) if table else ()
            if unread and feature.kind is Kind.READING:
                profile.withdraw([feature.key])
            else:
                profile.offer(replace(feature, choices=choices, assumed=unread))

    def _query(self, command: Command) -> Query:
        if command.query.tier is not Tier.IDENTITY:
            return command.query
        return replace(command.query, in_standby="nameless_in_standby" not in self._profile.memory)
