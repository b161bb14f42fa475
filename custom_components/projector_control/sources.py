"""The names of a projector's inputs."""

from collections.abc import Mapping
from typing import Any

from .const import CONF_HIDDEN_INPUTS, CONF_INPUT_NAMES
from .projector.errors import BadValue
from .projector.model import Feature, Value


class Sources:
    """Shows an input by the user's name for it, else the projector's, and takes any name."""

    __slots__ = ("_names", "feature", "shown")

    def __init__(self, feature: Feature | None, options: Mapping[str, Any]) -> None:
        """Name the choices of the input feature."""
        self.feature = feature
        own: Mapping[str, str] = options.get(CONF_INPUT_NAMES, {})
        self._names = dict(own)
        listed = feature.choices if feature else ()
        for choice in listed:
            if choice.value not in own:
                taken = choice.label in self._names.values()
                self._names[choice.value] = (
                    f"{choice.label} ({choice.value})" if taken else choice.label
                )
        hidden = options.get(CONF_HIDDEN_INPUTS, ())
        self.shown = [self._names[choice.value] for choice in listed if choice.value not in hidden]

    def name(self, code: Value) -> str | None:
        """Return the name of an input, which need not be a listed one."""
        return self._names.get(code, code) if isinstance(code, str) else None

    def code(self, name: str) -> str:
        """Return the protocol's code for what a user wrote."""
        listed = self.feature.choices if self.feature else ()
        spellings = [
            *self._names.items(),
            *((choice.value, choice.label) for choice in listed),
            *((choice.value, choice.value) for choice in listed),
            *((choice.value, alias) for choice in listed for alias in choice.aliases),
        ]
        for fold in (str, _loosely):
            for code, spelling in spellings:
                if fold(spelling) == fold(name):
                    return code
        # Lists go stale, and some are given only while the projector is on. Let the driver judge.
        if not listed or (len(name) <= 2 and name.isalnum()):
            return name
        raise BadValue(f"{name} is not one of {', '.join(self.shown)}")


def _loosely(name: str) -> str:
    return "".join(name.casefold().split())
