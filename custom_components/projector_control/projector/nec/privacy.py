"""Where NEC's frames carry secrets."""

from dataclasses import replace

from ..privacy import Privacy, Rule, Secret
from .frame import HEADER, decode

# After the class and the command: the control ID, the model code and the length.
_NAME = rb"...\x2c([^\0\xff]{1,17})"


class _NecPrivacy(Privacy):
    def mend(self, original: bytes, replaced: bytes) -> bytes:
        """Give each frame that was whole its header and a right checksum."""
        mended, at = bytearray(replaced), 0
        while original != replaced and at < len(original):
            if (frame := decode(original, at)) is None or not any(frame.head):
                at += 1
                continue
            data = replaced[at + HEADER : at + HEADER + len(frame.data)]
            whole = replace(frame, data=data).encode()
            mended[at : at + len(whole)] = whole
            at += len(whole)
        return bytes(mended)


PRIVACY = _NecPrivacy(
    Rule(Secret.NAME, rb"\x03\xb1" + _NAME, sent=True),
    Rule(Secret.NAME, rb"\x23\xb0" + _NAME),
    Rule(Secret.SERIAL, rb"\x20\xbf...\x01\x06([^\0\xff]{1,16})"),
    Rule(Secret.BINARY_MAC, rb"\x23\xb0...\x9a\0(.{1,6})"),
    # 037 begins with the projector's name, says the manual. An M311X gives its series.
    Rule(Secret.NAME, rb"\x23\x8a...([^\0\xff]{1,49})"),
    harmless=rb"\w+ Series",
)
