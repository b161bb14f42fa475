import pytest

from custom_components.projector_control.projector.driver import Target
from custom_components.projector_control.projector.snmp.driver import SnmpDriver
from tests.simulator.snmp import SnmpSimulator


@pytest.fixture
def connect(run):
    """Start an agent whose projector is on, and return it with a driver."""

    async def start(profile="epson", password="lecture-halls", **options):
        agent = await run(SnmpSimulator(profile, **{"state": "on", **options}))
        return agent, SnmpDriver(Target(agent.host, agent.port, password))

    return start


async def poll(driver):
    return await driver.read(driver.queries()[0])


async def read_all(driver):
    await driver.probe()
    values = {}
    for query in driver.queries():
        values |= await driver.read(query)
    return values
