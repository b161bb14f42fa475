"""Where SNMP carries secrets."""

from ..privacy import Privacy

PRIVACY = Privacy()
