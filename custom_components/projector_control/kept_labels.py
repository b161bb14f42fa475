"""Choices that keep their label as their state, although they have a translation.

A Sony lists its own choices over ADCP, so it may have any. Release 0.1.0 showed those that it could
not translate by their labels, and automations rest on that. These slugs serve other protocols.
"""

from .projector.model import Key
from .projector.sony.adcp import AdcpDriver

_TRANSLATED_FOR_OTHERS = {
    Key.PICTURE_MODE: (
        "3d animation auto bright cinema_1 cinema_2 cinema_3 custom film filmmaker football "
        "frame_adapt_hdr1 frame_adapt_hdr2 frame_adapt_hdr3 graphic hdr hdr1 hdr10 "
        "hdr10_low_latency hdr10_plus hdr2 hlg hlg_low_latency isf_day isf_night living_room "
        "natural natural_low_latency normal pana_pq sdr1 sdr2 sport stage thx user4 user5 user6"
    ),
    Key.ASPECT: ("anamorphic wide"),
    Key.LENS_MEMORY: (
        "memory1 memory10 memory2 memory3 memory4 memory5 memory6 memory7 memory8 memory9"
    ),
    Key.LIGHT_MODE: (
        "bright constant_luminance constant_power dynamic eco eco_1 eco_2 long_life_1 long_life_2 "
        "long_life_3 medium normal quiet silent user_1 user_2 user_3"
    ),
    Key.COLOR_TEMPERATURE: ("cool cooler native normal warm warmer"),
    Key.DYNAMIC_IRIS: ("high normal"),
    Key.TEST_PATTERN: (
        "aspect_frame black blue circle color_bars crosshatch green off red reversed_window "
        "sideways_color_bars white window"
    ),
}
_KEPT = frozenset(
    (AdcpDriver.protocol, str(key), slug)
    for key, slugs in _TRANSLATED_FOR_OTHERS.items()
    for slug in slugs.split()
)


def keeps_label(protocol: str, key: str, slug: str) -> bool:
    """Return whether a choice is shown by its label whatever the translations say."""
    return (protocol, key, slug) in _KEPT
