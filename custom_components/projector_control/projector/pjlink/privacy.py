"""Where PJLink carries secrets."""

from ..privacy import Privacy

PRIVACY = Privacy()
