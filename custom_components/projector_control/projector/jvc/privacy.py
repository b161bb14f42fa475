"""Where JVC's protocol carries secrets."""

from ..privacy import Privacy, Rule, Secret

PRIVACY = Privacy(
    # The password, or a digest that is as good as the password.
    Rule(Secret.LOGIN, rb"PJREQ_(.+)", sent=True),
    # A reply has only the first two letters of its question. All of "LS" is network settings.
    Rule(Secret.MAC, rb"\x40\x89\x01LS([^\n]{2,})"),
)
