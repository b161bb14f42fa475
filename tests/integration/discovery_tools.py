"""What the tests of the config flow and of discovery share."""

from contextlib import ExitStack, suppress
import ipaddress
import shutil
import socket
import sys

from aiohttp.resolver import AsyncResolver, ThreadedResolver
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.setup import async_setup_component
import pytest

from tests.harness.installed import DOMAIN
from tests.harness.namespaces import Namespace

HOME = ("127.0.0.1", 4352)
PROGRESS = (FlowResultType.SHOW_PROGRESS, FlowResultType.SHOW_PROGRESS_DONE)


@pytest.fixture(autouse=True)
def own_loopback(hass_storage):
    """Let discovery use loopback, in a namespace where no other process takes our datagrams.

    Where namespaces cannot be made, the shared loopback serves one process at a time.
    """
    # Home Assistant never enables loopback by itself.
    hass_storage["core.network"] = {"version": 1, "data": {"configured_adapters": ["lo"]}}
    with ExitStack() as stack:
        if sys.platform == "linux" and shutil.which("ip") and shutil.which("nsenter"):
            with suppress(OSError):
                namespace = Namespace("lo", 1)
                stack.callback(namespace.close)
                namespace.run("ip", "link", "set", "lo", "up")
                stack.enter_context(namespace.entered())
        yield


def name_server(monkeypatch, **names):
    """Resolve these names and no others. The result can be changed."""
    real = socket.getaddrinfo

    def getaddrinfo(host, *args, **keywords):
        host = names.get(host, host)
        try:
            ipaddress.ip_address(host)
        except ValueError:
            raise socket.gaierror(socket.EAI_NONAME, "Name or service not known") from None
        return real(host, *args, **keywords)

    monkeypatch.setattr(socket, "getaddrinfo", getaddrinfo)
    # aiohttp's own resolver would ask a real name server.
    monkeypatch.setattr(
        AsyncResolver, "resolve", lambda _, *args, **kw: ThreadedResolver().resolve(*args, **kw)
    )
    return names


async def load(hass, clock):
    """Load the integration, and let its first search pass."""
    assert await async_setup_component(hass, DOMAIN, {})
    await clock.advance(5)


def offers(hass):
    """The discoveries that wait for the user, by host."""
    flows = hass.config_entries.flow.async_progress_by_handler(DOMAIN)
    titled = [flow for flow in flows if "host" in flow["context"].get("title_placeholders", ())]
    found = [flow for flow in titled if flow["context"]["source"] != "reauth"]
    by_host = {flow["context"]["title_placeholders"]["host"]: flow for flow in found}
    assert len(by_host) == len(found)
    return by_host


def entries(hass):
    return hass.config_entries.async_entries(DOMAIN, include_ignore=False)


async def answer(hass, clock, step, answers=None):
    """Answer a step, sit through any progress, and return the step after it."""
    flows = hass.config_entries.flow
    result = await flows.async_configure(step["flow_id"], answers)
    while result["type"] in PROGRESS:
        await clock.advance(0.25)
        result = await flows.async_configure(step["flow_id"])
    await clock.advance(0.5)
    return result


async def choose_from_menu(hass, clock, option):
    menu = await hass.config_entries.flow.async_init(DOMAIN, context={"source": "user"})
    return await answer(hass, clock, menu, {"next_step_id": option})


async def ignore(hass, flow):
    """Do what the Ignore button does."""
    data = {"unique_id": flow["context"]["unique_id"], "title": "Ignored"}
    await hass.config_entries.flow.async_init(DOMAIN, context={"source": "ignore"}, data=data)


def field(form, name):
    """Return a form field's marker and selector."""
    return next((key, value) for key, value in form["data_schema"].schema.items() if key == name)


def listed(form):
    """The projectors that a form lists, as labels by address."""
    options = field(form, "projectors")[1].config["options"]
    return {option["value"]: option["label"] for option in options}


def suggested(form):
    keys = form["data_schema"].schema
    return {str(key): key.description["suggested_value"] for key in keys if key.description}
