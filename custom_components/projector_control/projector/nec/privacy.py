"""Where NEC's protocol carries secrets."""

from ..privacy import Privacy

PRIVACY = Privacy()
