"""SNMP messages to and from bytes, by pysnmp. Importing this blocks: see `client.load_codec`.

pysnmp's message layer needs no engine and no MIB file, and keeps no state between requests.
"""

from collections.abc import Sequence
from typing import Any

from pyasn1.codec.ber import decoder, encoder  # type: ignore[import-untyped]
from pyasn1.type import namedtype, univ  # type: ignore[import-untyped]
from pysnmp.proto import api, rfc1902, rfc1905

from ..errors import Garbled
from .messages import Datum, Reply, Version

_PROTOCOLS: dict[int, Any] = api.PROTOCOL_MODULES
_ERROR_NAMES = {number: name for name, number in rfc1905.errorStatus.namedValues.items()}


def _fields(**types: Any) -> Any:
    return namedtype.NamedTypes(*(namedtype.NamedType(*field) for field in types.items()))


# pysnmp's own response type refuses a whole message for one value that is out of its range or of
# an unknown type. This one leaves the values encoded, so that each is read on its own.
_BINDING = univ.Sequence(componentType=_fields(oid=univ.ObjectIdentifier(), value=univ.Any()))
_RESPONSE = univ.Sequence(
    componentType=_fields(
        version=univ.Integer(),
        community=univ.OctetString(),
        pdu=univ.Sequence(
            tagSet=rfc1905.ResponsePDU.tagSet,
            componentType=_fields(
                request_id=univ.Integer(),
                error=univ.Integer(),
                error_index=univ.Integer(),
                bindings=univ.SequenceOf(componentType=_BINDING),
            ),
        ),
    )
)
# The types of v2c, which has all that a v1 agent sends.
_VALUE = rfc1902.ObjectSyntax()


def encode_get(version: Version, community: str, request_id: int, oids: Sequence[str]) -> bytes:
    """Return a GET request."""
    protocol = _PROTOCOLS[version]
    pdu = protocol.GetRequestPDU()
    protocol.apiPDU.set_defaults(pdu)
    protocol.apiPDU.set_request_id(pdu, request_id)
    protocol.apiPDU.set_varbinds(pdu, [(oid, None) for oid in oids])
    message = protocol.Message()
    protocol.apiMessage.set_defaults(message)
    protocol.apiMessage.set_community(message, community.encode(errors="replace"))
    protocol.apiMessage.set_pdu(message, pdu)
    return bytes(encoder.encode(message))


def decode_reply(datagram: bytes) -> Reply:
    """Return the response that a datagram holds. A value that cannot be read is left out."""
    try:
        message, _ = decoder.decode(datagram, asn1Spec=_RESPONSE)
        pdu = message["pdu"]
        error = int(pdu["error"])
        data = {str(binding["oid"]): _plain(bytes(binding["value"])) for binding in pdu["bindings"]}
        return Reply(
            version=Version(int(message["version"])),
            request_id=int(pdu["request_id"]),
            error=error,
            error_name=_ERROR_NAMES.get(error, "an unknown error"),
            error_index=int(pdu["error_index"]),
            data={oid: datum for oid, datum in data.items() if datum is not None},
        )
    # pyasn1 lets built-in errors through on damaged input, and its own can quote the community.
    except Exception:  # noqa: BLE001
        raise Garbled("the reply is not an SNMP response") from None


def _plain(encoded: bytes) -> Datum | None:
    try:
        choice, _ = decoder.decode(encoded, asn1Spec=_VALUE)
        value = choice.getComponent(innerFlag=True)
    except Exception:  # noqa: BLE001 - this takes in NULL, noSuchObject and noSuchInstance
        return None
    match value:
        case rfc1902.IpAddress():
            return ".".join(map(str, bytes(value)))
        case univ.OctetString():
            return bytes(value)
        case univ.Integer():
            return int(value)
    return str(value)
