"""Where Optoma's protocol carries secrets. A reply does not name its question."""

from ..privacy import Privacy, Rule, Secret

# The line, less any prompt and "Ok".
_VALUE = rb"(?<![^\r\n])(?:\0|\w+> *)*+(?:ok)?+([^\r\n]+)"

PRIVACY = Privacy(
    Rule(Secret.SERIAL, _VALUE, after=rb"~\d\d353 "),
    Rule(Secret.MAC, _VALUE, after=rb"~\d\d555 "),
    Rule(Secret.NAME, _VALUE, after=rb"~\d\d87 3"),
    # The security PIN follows a command's value.
    Rule(Secret.LOGIN, rb"~\d+ \d+ ~?(\d+)", sent=True),
    harmless=rb"[PF01]|INFO\d+|~\d+ \d+",
)
