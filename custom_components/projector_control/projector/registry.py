"""Every protocol's driver, by the name that a config entry stores."""

from .crestron.driver import CrestronDriver
from .driver import Driver
from .nec.driver import NecDriver
from .pjlink.driver import PJLinkDriver
from .snmp.driver import SnmpDriver
from .sony.adcp import AdcpDriver
from .sony.api import SonyApiDriver

DRIVERS: dict[str, type[Driver]] = {
    driver.protocol: driver
    for driver in (PJLinkDriver, NecDriver, AdcpDriver, SonyApiDriver, CrestronDriver, SnmpDriver)
}
