"""Where Sony SDCP carries secrets."""

from ..privacy import Privacy

PRIVACY = Privacy()
