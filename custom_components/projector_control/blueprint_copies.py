"""Put our blueprints where the automation editor looks for them.

HACS installs only this folder, so they are kept here and copied. A copy that the user has edited
or deleted stays so. One that is as we left it follows the integration's updates.
"""

from hashlib import sha256
import json
from pathlib import Path

from homeassistant.const import SERVICE_RELOAD
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.start import async_at_started
from homeassistant.setup import async_when_setup
from homeassistant.util.file import write_utf8_file

from .const import DOMAIN, LOGGER

AUTOMATION = "automation"
ORIGINALS = Path(__file__).parent / "blueprints"
# The digest of each copy as we wrote it. It lies beside them, so removing the folder starts afresh.
RECORD = ".copied.json"


@callback
def async_setup(hass: HomeAssistant) -> None:
    """Copy the blueprints once automations are set up and Home Assistant has started.

    Not sooner: Home Assistant adds its own examples only if it finds no folder of blueprints.
    """

    async def after_automations(hass: HomeAssistant, _component: str) -> None:
        async_at_started(hass, _async_copy)

    async_when_setup(hass, AUTOMATION, after_automations)


async def _async_copy(hass: HomeAssistant) -> None:
    folder = Path(hass.config.path("blueprints", AUTOMATION, DOMAIN))
    try:
        if await hass.async_add_executor_job(copy_blueprints, ORIGINALS, folder):
            await hass.services.async_call(AUTOMATION, SERVICE_RELOAD)
    except (OSError, HomeAssistantError) as err:
        LOGGER.warning("The blueprints could not be copied to %s: %s", folder, err)


def copy_blueprints(originals: Path, folder: Path) -> bool:
    """Bring the copies up to date. Return whether one was replaced by a newer version."""
    before = _read_record(folder / RECORD)
    record, replaced = dict(before), False
    folder.mkdir(parents=True, exist_ok=True)
    for original in sorted(originals.glob("*.yaml")):
        name, content = original.name, original.read_bytes()
        copy, newest = folder / name, sha256(content).hexdigest()
        found = sha256(copy.read_bytes()).hexdigest() if copy.exists() else None
        if found != newest:
            if found != before.get(name):
                continue
            write_utf8_file(str(copy), content, mode="wb")
            replaced |= found is not None
        record[name] = newest
    if record != before:
        write_utf8_file(str(folder / RECORD), json.dumps(record, indent=2))
    return replaced


def _read_record(path: Path) -> dict[str, object]:
    try:
        record = json.loads(path.read_bytes())
    except FileNotFoundError, ValueError:
        return {}
    return record if isinstance(record, dict) else {}
