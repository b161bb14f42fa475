"""How the dashboard's modules and the brand icon are served."""

from pathlib import Path
import re
import shutil

from homeassistant.components.frontend import DATA_EXTRA_MODULE_URL
from homeassistant.setup import async_setup_component
from PIL import Image
import pytest

from custom_components.projector_control.dashboard import FOLDER, fingerprint
from tests.harness.installed import DOMAIN


@pytest.mark.parametrize("order", [("frontend", DOMAIN), (DOMAIN, "frontend")])
async def test_every_browser_is_given_every_module_whichever_loads_first(hass, order, hass_client):
    for component in order:
        assert await async_setup_component(hass, component, {})
        await hass.async_block_till_done()
    (url,) = hass.data[DATA_EXTRA_MODULE_URL].urls
    folder, _, entry_point = url.rpartition("/")
    client = await hass_client()

    served, wanted = set(), {entry_point}
    while wanted:
        response = await client.get(f"{folder}/{(name := wanted.pop())}")
        assert (response.status, response.content_type) == (200, "text/javascript")
        served.add(name)
        wanted |= set(re.findall(r'from "\./(.+)";', await response.text())) - served
    assert served == {path.name for path in FOLDER.iterdir()}


def test_a_change_to_any_module_changes_the_address(tmp_path):
    copy = Path(shutil.copytree(FOLDER, tmp_path / "frontend"))
    assert fingerprint(copy) == fingerprint(FOLDER)
    seen = {fingerprint(copy)}
    for path in (modules := list(copy.iterdir())):
        path.write_bytes(path.read_bytes() + b"\n")
        seen.add(fingerprint(copy))
    assert len(seen) == len(modules) + 1


@pytest.mark.parametrize(("name", "size"), [("icon.png", 256), ("icon@2x.png", 512)])
def test_the_brand_icon_is_a_square_of_the_size_that_its_name_says(name, size):
    with Image.open(FOLDER.with_name("brand") / name) as image:
        assert (image.format, image.mode, image.size) == ("PNG", "RGBA", (size, size))
