"""Where JVC carries secrets."""

from ..privacy import Privacy

PRIVACY = Privacy()
