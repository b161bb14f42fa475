"""Where NTCONTROL and Panasonic's serial protocol carry secrets."""

from ..model import Key
from ..privacy import Privacy, Rule, Secret

# A plain query is answered with the value alone: after "00" by network, and after STX on a line.
_VALUE = rb"(?:\x02|(?<![^\r\n\x03])(?!\x02)(?:00)?+)([^\x02\x03\r\n]+)"

PRIVACY = Privacy(
    Rule(Secret.TOKEN, rb"^([0-9a-f]{64}|[0-9a-f]{32})", sent=True),
    Rule(Secret.TOKEN, rb"CONTROL +[12] +([!-~]+)"),
    Rule(Secret.SERIAL, _VALUE, after=rb"QSN"),
    Rule(Secret.MAC, _VALUE, after=rb"QMA"),
    *(
        Rule(kind, name + rb" *= *([^\x03\r\n]+)", sent=sent)
        for kind, name in ((Secret.NAME, rb"NCGS8"), (Secret.LABEL, rb"NCGS[0-79A-Z]"))
        for sent in (False, True)
    ),
    Rule(Secret.NAME, _VALUE.replace(b"]+)", rb"=]+)(?![^\x03\r\n])"), after=rb"QVX:NCGS"),
    harmless=rb"ERR[1-5A](?: \d+)?|ER40\d|00[01]",
    named=(Key.LENS_MEMORY,),
)
