"""Our driver against someone else's projector, and our projector against other people's clients."""

import asyncio

from aiopjlink2 import PJAuth, PJClass, PJLink, PJLinkAuthenticationError, Power
from pjlink_advance.emulator import PJLinkEmulator
from pypjlink import Projector
import pytest

from custom_components.projector_control.projector import errors
from tests.simulator.base import free_address
from tests.simulator.pjlink import PJLinkSimulator

from .asking import ask, ask_all, labels


@pytest.mark.parametrize("password", [None, "secret"])
@pytest.mark.parametrize(("level", "label"), [(1, "DIGITAL 2"), (2, "HDMI2")])
async def test_the_driver_runs_the_pjlink_advance_emulator(
    run, drive, clock, level, label, password
):
    emulator = await run(
        PJLinkEmulator(
            host=free_address(),
            pj_class=level,
            password=password,
            transition_delay=5,
            udp_port=None,
        )
    )
    driver = drive(emulator, password)
    await driver.probe()
    await driver.write("power", True)
    assert await ask(driver, "POWR") == {"power": "warming_up"}
    with pytest.raises(errors.NotNow):
        await driver.write("input", "32")
    await clock.advance(5)
    await driver.write("input", "32")
    await driver.write("audio_mute", True)
    expected = {"power": "on", "input": "32", "audio_mute": True, "light_hours": 1200, "faults": ()}
    if level == 2:
        await driver.write("freeze", True)
        await driver.trigger("volume_up")
        await driver.trigger("microphone_up")
        assert emulator.state.speaker_volume == emulator.state.mic_volume == 1
        expected |= {"freeze": True, "input_resolution": "1920x1200", "filter_model": "ELPAF60"}
    assert (await ask_all(driver)).items() >= expected.items()
    assert (driver.profile.identity.model, labels(driver)["32"]) == ("EB-L735U", label)


async def test_the_emulator_refuses_a_wrong_password(run, drive):
    emulator = await run(PJLinkEmulator(host=free_address(), password="secret", udp_port=None))
    with pytest.raises(errors.BadPassword):
        await drive(emulator, "wrong").probe()


@pytest.mark.real_time
@pytest.mark.parametrize("password", [None, "secret"])
async def test_pypjlink2_accepts_the_simulator(run, password):
    projector = await run(PJLinkSimulator(password=password, warm_up=0))

    def talk():
        with Projector.from_address(projector.host, timeout=30) as client:
            assert client.authenticate(password) is not False
            assert client.get_power() == "off"
            client.set_power("on")
            client.set_input("DIGITAL", 2)
            client.set_mute(1, True)
            assert set(client.get_errors().values()) == {"ok"}
            assert len(client.get_inputs()) == 4
            return client.get_name(), client.get_mute(), client.get_lamps()

    assert await asyncio.to_thread(talk) == ("Projector", (True, False), [(1234, True)])
    assert projector.input == "32"


@pytest.mark.parametrize(("auth", "method"), [("sha256", PJAuth.SHA256), ("md5", PJAuth.AUTO)])
async def test_aiopjlink2_accepts_the_simulator(run, auth, method):
    projector = await run(PJLinkSimulator(password="secret", auth=auth, warm_up=0))
    async with PJLink(projector.host, password="secret", authentication=method) as link:
        await link.power.turn_on()
        assert await link.power.get() is Power.State.ON
        assert await link.info.pjlink_class() is PJClass.TWO
        assert await link.info.serial_number() == projector.serial
        names = [name for *_, name in await link.sources.available_with_names()]
        assert names == list(projector.inputs.values())
        assert await link.sources.resolution() == (1920, 1080)
        assert await link.filter.hours() == 321
        await link.freeze.set(True)
        await link.speaker.turn_up()
    assert (projector.freeze, projector.volume, projector.failed_logins) == (True, 11, 0)
    async with PJLink(projector.host, password="wrong", authentication=method) as link:
        with pytest.raises(PJLinkAuthenticationError):
            await link.power.get()
