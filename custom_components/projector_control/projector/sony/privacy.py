"""Where Sony carries secrets."""

from ..privacy import Privacy

PRIVACY = Privacy()
