"""Sony projectors: ADCP by network or serial line, and the PJ Control API."""
