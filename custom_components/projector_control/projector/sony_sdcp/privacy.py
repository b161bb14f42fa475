"""Where SDCP carries secrets. Its serial frames hold none."""

from ..privacy import Privacy, Rule, Secret

# Every frame has the community after its version and category.
_COMMUNITY = rb"\x02\x0a(.{1,4})(?:[\0\x01]|\Z)"
_ANSWER = rb"\x02\x0a....\x01"

PRIVACY = Privacy(
    Rule(Secret.LOGIN, _COMMUNITY, sent=True),
    Rule(Secret.LOGIN, _COMMUNITY),
    Rule(Secret.BINARY_SERIAL, _ANSWER + rb"\x80\x02\x04(.{1,4})"),
    Rule(Secret.FREE_TEXT, _ANSWER + rb"\x80\x02[^\0\x04]([^\0\x02]+)"),
    Rule(Secret.NAME, _ANSWER + rb"\x80\x03[^\0]([^\0\x02]+)"),
    Rule(Secret.NAME, rb"\x02\x0a....\0\x80\x03.([^\0]+)", sent=True),
    Rule(Secret.BINARY_MAC, _ANSWER + rb"\x90\0[^\0](.{1,6})"),
)
