"""Every protocol's driver, by the name that a config entry stores."""

from .benq.driver import BenqDriver
from .crestron.driver import CrestronDriver
from .driver import Driver
from .epson.driver import EpsonDriver
from .jvc.driver import JvcDriver
from .nec.driver import NecDriver
from .optoma.driver import OptomaDriver
from .panasonic.driver import PanasonicDriver
from .pjlink.driver import PJLinkDriver
from .snmp.driver import SnmpDriver
from .sony.adcp import AdcpDriver
from .sony.api import SonyApiDriver
from .sony_sdcp.driver import SdcpDriver

DRIVERS: dict[str, type[Driver]] = {
    driver.protocol: driver
    for driver in (
        PJLinkDriver,
        NecDriver,
        AdcpDriver,
        EpsonDriver,
        PanasonicDriver,
        BenqDriver,
        OptomaDriver,
        SdcpDriver,
        JvcDriver,
        SonyApiDriver,
        CrestronDriver,
        SnmpDriver,
    )
}
