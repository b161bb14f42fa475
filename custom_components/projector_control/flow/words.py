"""Parts of a dialog that are put together here, because their number varies."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence

from homeassistant.core import HomeAssistant
from homeassistant.helpers.translation import async_get_translations

from ..const import DOMAIN
from ..markdown import plain
from ..projector.attempt import Attempt, Outcome
from ..projector.registry import DRIVERS
from ..projector.report import quote_reply
from ..report_download import async_offer_report

# Home Assistant has no other place for phrases that belong to no step.
PHRASES = "selector.phrase.options"


async def async_texts(hass: HomeAssistant) -> Mapping[str, str]:
    """Return the dialogs' texts in the house's language, by their path in the translations."""
    texts: dict[str, str] = {}
    for category in ("config", "selector"):
        found = await async_get_translations(hass, hass.config.language, category, [DOMAIN])
        texts |= {key.removeprefix(f"component.{DOMAIN}."): text for key, text in found.items()}
    return texts


async def async_by_reason(hass: HomeAssistant, rows: Iterable[tuple[str, str]]) -> str:
    """Take names with the path of a text for each. Give each text once, under its names."""
    texts = await async_texts(hass)
    groups: dict[str, list[str]] = defaultdict(list)
    for name, path in rows:
        groups[path].append(plain(name))
    return "\n\n".join(
        f"**{', '.join(names)}**\n{texts.get(path, path)}" for path, names in groups.items()
    )


async def async_tries(hass: HomeAssistant, attempts: Sequence[Attempt]) -> dict[str, str]:
    """Return the placeholders that say what each port or rate did, and link to the report."""
    if not attempts:
        return {"tries": ""}
    texts = await async_texts(hass)
    # The last word of each protocol at each place, and then the places by what they did.
    ended = {(a.protocol, a.target.port, a.target.baud_rate): a for a in attempts}
    groups: dict[tuple[Outcome, str], list[str]] = defaultdict(list)
    for attempt in sorted(ended.values(), key=_number):
        quote = quote_reply(attempt) if attempt.outcome is Outcome.STRANGE else ""
        label = f" ({DRIVERS[attempt.protocol].label})" if attempt.protocol else ""
        groups[attempt.outcome, quote].append(f"{_number(attempt)}{label}")
    lines = [
        f"- **{texts[f'{PHRASES}.{outcome}']}**{f' “{plain(quote)}”' if quote else ''}: "
        + ", ".join(places)
        for (outcome, quote), places in sorted(groups.items(), key=lambda g: len(g[1]))
    ]
    heading = texts[f"{PHRASES}.{'rates' if attempts[0].target.device else 'ports'}"]
    link = async_offer_report(hass, attempts)
    offer = f"{link['link_start']}{texts[f'{PHRASES}.report']}{link['link_end']}"
    return {"tries": "\n\n".join((heading, "\n".join(lines), offer)), **link}


def _number(attempt: Attempt) -> int:
    return (attempt.target.baud_rate if attempt.target.device else attempt.target.port) or 0
