"""SNMP messages to and from bytes, by pysnmp. Importing this blocks: see `client.load_codec`.

pysnmp's message layer needs no engine and no MIB file, and keeps no state between requests.
"""

from collections.abc import Sequence
from typing import Any

from pyasn1.codec.ber import decoder, encoder  # type: ignore[import-untyped]
from pyasn1.type import univ  # type: ignore[import-untyped]
from pysnmp.proto import api, rfc1155, rfc1902, rfc1905

from ..errors import Garbled
from .messages import Datum, Reply, Version

_PROTOCOLS: dict[int, Any] = api.PROTOCOL_MODULES
_ERROR_NAMES = {number: name for name, number in rfc1905.errorStatus.namedValues.items()}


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
    """Return the response that a datagram holds."""
    try:
        version = Version(int(api.decodeMessageVersion(datagram)))  # type: ignore[no-untyped-call]
        protocol = _PROTOCOLS[version]
        message, _ = decoder.decode(datagram, asn1Spec=protocol.Message())
        pdu = protocol.apiMessage.get_pdu(message)
        if isinstance(pdu, protocol.GetResponsePDU):
            error = int(protocol.apiPDU.get_error_status(pdu))
            data = {str(oid): _plain(value) for oid, value in protocol.apiPDU.get_varbinds(pdu)}
            return Reply(
                version=version,
                request_id=int(protocol.apiPDU.get_request_id(pdu)),
                error=error,
                error_name=_ERROR_NAMES.get(error, "an unknown error"),
                error_index=int(protocol.apiPDU.get_error_index(pdu, muteErrors=True)),
                data={oid: datum for oid, datum in data.items() if datum is not None},
            )
    # pyasn1 lets built-in errors through on damaged input, and its own can quote the community.
    except Exception:  # noqa: BLE001
        raise Garbled("the reply is not an SNMP message") from None
    raise Garbled("the reply is not an SNMP response")


def _plain(value: Any) -> Datum | None:
    match value:
        case univ.Null():  # This takes in noSuchObject and noSuchInstance.
            return None
        case rfc1155.IpAddress() | rfc1902.IpAddress():
            return ".".join(map(str, bytes(value)))
        case univ.OctetString():
            return bytes(value)
        case univ.Integer():
            return int(value) if int(value).bit_length() <= 64 else None
    return str(value)
