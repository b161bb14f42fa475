"""Where Optoma carries secrets."""

from ..privacy import Privacy

PRIVACY = Privacy()
