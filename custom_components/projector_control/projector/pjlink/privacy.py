"""Where PJLink carries secrets."""

from ..model import Key
from ..privacy import Privacy, Rule, Secret

_COMMANDS = {
    b"NAME": Secret.NAME,
    b"SNUM": Secret.SERIAL,
    b"INFO": Secret.FREE_TEXT,
    b"INNM": Secret.LABEL,
}
# A line that is no reply to any command may be the answer in a form of the projector's own.
_ODD_LINE = rb"(?<![^\r\n])(?![^\r\n]*%\d\w{4} ?=|\0*PJLINK)(?:%\d\w{4} ?)?([^\r\n]+)"

PRIVACY = Privacy(
    Rule(Secret.TOKEN, rb"^([0-9a-f]{32,})", sent=True),
    Rule(Secret.TOKEN, rb"PJLINK +[12] +([!-~]+)"),
    *(Rule(kind, name + rb" ?= *([^\r\n]+)") for name, kind in _COMMANDS.items()),
    *(Rule(kind, _ODD_LINE, after=name + rb" \?") for name, kind in _COMMANDS.items()),
    harmless=rb"ERR[1-4A]",
    named=(Key.INPUT,),
)
