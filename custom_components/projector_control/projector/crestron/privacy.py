"""Where Crestron Connected carries secrets."""

from ..privacy import Privacy

PRIVACY = Privacy()
