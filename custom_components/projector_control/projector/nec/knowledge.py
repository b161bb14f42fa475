"""What one projector has shown about itself, kept in its profile over a restart."""

from collections.abc import Iterable

from ..profile import Profile
from .codes import RARER_INPUTS, USUAL_INPUTS
from .commands import Command
from .models import Input, Model, find_model

# Marks beside the keys and axes that the projector has answered for.
SOUND = "sound"
NO_SOUND = "no_sound"
NO_BASIC_INFORMATION = "no_305_3"


class Knowledge:
    """A typed view of the profile's memory, which takes a damaged note for a missing one."""

    def __init__(self, profile: Profile) -> None:
        self.profile = profile
        self.model = self._find_model()

    def lists(self, command: Command) -> bool:
        """Whether the model is known, and NEC lists the command for it."""
        return self.model is not None and self.model.lists(command)

    def may_have(self, command: Command) -> bool:
        """Whether the command is listed, or the model is unknown."""
        return self.model is None or self.model.lists(command)

    def has(self, mark: str) -> bool:
        """Whether the projector has shown this."""
        return mark in self._marks()

    def saw(self, marks: Iterable[str]) -> None:
        """Note what the projector has shown."""
        self.profile.remember("seen", sorted({*self._marks(), *map(str, marks)}))

    def text(self, name: str) -> str | None:
        """Return a note that is text."""
        note = self.profile.memory.get(name)
        return note if isinstance(note, str) else None

    def limits(self, key: str) -> tuple[int, int] | None:
        """Return the range that the projector gave for a key."""
        match self.profile.memory.get(f"range_{key}"):
            case [int(minimum), int(maximum)]:
                return minimum, maximum
        return None

    def set_limits(self, key: str, minimum: int, maximum: int) -> None:
        """Note a range, unless it is empty, as it is for an adjustment that does not apply."""
        if minimum < maximum:
            self.profile.remember(f"range_{key}", [minimum, maximum])

    def inputs(self) -> tuple[Input, ...]:
        """Return the inputs to offer."""
        if self.model:
            return self.model.inputs
        return (*USUAL_INPUTS, *(item for item in RARER_INPUTS if self.has(f"input_{item.code}")))

    def recognise(self, pair: str | None) -> str | None:
        """Return the code of the input that is reported by this pair."""
        for item in self.model.inputs if self.model else (*USUAL_INPUTS, *RARER_INPUTS):
            if pair in item.reported:
                if self.model is None and item in RARER_INPUTS:
                    self.saw([f"input_{item.code}"])
                return item.code
        return None

    def identify(self, **notes: str | None) -> None:
        """Note the projector's `type`, `name` or `short_name`, and look its model up."""
        if notes.get("type") and self.text("type") not in (None, notes["type"]):
            # Another model stands in the old one's place. How to address it is known already.
            for name in self.profile.memory.keys() - {"model_code"}:
                del self.profile.memory[name]
            self.profile.answered.clear()
            self.profile.unsupported.clear()
        for name, note in notes.items():
            if note:
                self.profile.remember(name, note)
        self.model = self._find_model()
        listed = self.model.name if self.model else None
        self.profile.identify(model=self.text("name") or listed or self.text("short_name"))

    def _find_model(self) -> Model | None:
        return find_model(self.text("type"), self.text("name"), self.text("short_name"))

    def _marks(self) -> list[str]:
        marks = self.profile.memory.get("seen")
        return [m for m in marks if isinstance(m, str)] if isinstance(marks, list) else []
