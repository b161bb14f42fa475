"""Where Epson carries secrets."""

from ..privacy import Privacy

PRIVACY = Privacy()
