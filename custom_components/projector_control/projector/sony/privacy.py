"""Where ADCP carries secrets. The PJ Control API's key is in a header, which is not recorded."""

from ..privacy import Privacy, Rule, Secret

# Not a list or an object, which would be another question's late reply.
_ANSWER = rb'(?<![^\r\n])(?![\[{])"?([^"\r\n]+)'

PRIVACY = Privacy(
    Rule(Secret.TOKEN, rb"^([0-9a-f]{64})", sent=True),
    Rule(Secret.TOKEN, rb"^([0-9a-f]{8,})\r", after=rb"\A\Z"),
    Rule(Secret.SERIAL, _ANSWER, after=rb"^serialnum"),
    Rule(Secret.MAC, _ANSWER, after=rb"^mac_address"),
    harmless=rb"err_\w+|on|\w*standby|startup|update|\w*cooling\d",
)
