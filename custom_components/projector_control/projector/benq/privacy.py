"""Where BenQ carries secrets."""

from ..privacy import Privacy

PRIVACY = Privacy()
