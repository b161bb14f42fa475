"""Where Panasonic carries secrets."""

from ..privacy import Privacy

PRIVACY = Privacy()
