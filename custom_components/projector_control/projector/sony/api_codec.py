"""The PJ Control API's requests and replies: JSON, posted to `/sony/<service>`."""

from collections.abc import Mapping
from dataclasses import dataclass
import json
import re
from typing import Any

from ..errors import (
    BadPassword,
    BadValue,
    Garbled,
    NotNow,
    ProjectorError,
    Refused,
    Unreachable,
    Unsupported,
    WrongDevice,
)
from ..model import Power

BODY_LIMIT = 1024
LAST_ID = 2**31 - 1

_FORBIDDEN = 403
_UNAVAILABLE = 503
# The API's own codes and HTTP's share one range.
_ERRORS: Mapping[int, tuple[type[ProjectorError], str]] = {
    1: (Refused, "the request failed"),
    2: (NotNow, "the projector ran out of time"),
    3: (BadValue, "the method does not take these parameters"),
    5: (BadValue, "the request is not valid"),
    7: (NotNow, "the projector cannot do that just now"),
    12: (Unsupported, "the projector has no such method"),
    14: (Unsupported, "the projector lacks this version of the method"),
    15: (Unsupported, "the projector cannot do that with these parameters"),
    400: (BadValue, "the request is not valid"),
    _FORBIDDEN: (BadPassword, "the projector refused the pre-shared key"),
    404: (Unsupported, "the projector has no such service or version"),
    413: (BadValue, "the request is too large"),
    414: (BadValue, "the service's name is too long"),
    501: (Unsupported, "the projector does not implement the request"),
    _UNAVAILABLE: (Unreachable, "the PJ Control API is switched off, or busy"),
}
_RAW = re.compile(r"(\w+)\.(\w+)(?: +(\d+\.\d+))?(?: +(\[.*))?", re.ASCII | re.DOTALL)


@dataclass(frozen=True, slots=True)
class Call:
    """One method, with its parameters."""

    service: str
    method: str
    params: tuple[Any, ...] = ()
    version: str = "1.0"

    def encode(self, call_id: int) -> bytes:
        """Return the request's body."""
        call = {
            "method": self.method,
            "params": self.params,
            "id": call_id,
            "version": self.version,
        }
        try:
            body = json.dumps(call, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
            encoded = body.encode()
        except (ValueError, RecursionError) as err:
            raise BadValue("the parameters are not valid JSON") from err
        if len(encoded) > BODY_LIMIT:
            raise BadValue(f"a request to the PJ Control API is at most {BODY_LIMIT} bytes")
        return encoded


GET_POWER = Call("system", "getPowerStatus")


def set_power(on: bool) -> Call:
    """Switch on or off."""
    return Call("system", "setPowerStatus", ({"status": on},))


def parse_call(text: str) -> Call:
    """Read a call as a user types it: `service.method [version] [parameters]`."""
    if not (match := _RAW.fullmatch(text.strip())):
        raise BadValue(
            "write service.method, then any version and JSON list of parameters, "
            'as in: system.setPowerStatus 1.0 [{"status": true}]'
        )
    service, method, version, params = match.groups()
    try:
        return Call(service, method, tuple(json.loads(params or "[]")), version or "1.0")
    except (ValueError, RecursionError) as err:
        raise BadValue("the parameters are not one JSON list") from err


def decode(http_status: int, body: bytes, call_id: int) -> list[Any]:
    """Return a reply's result, or raise its error."""
    try:
        reply = json.loads(body)
    except ValueError, RecursionError:
        reply = None
    match reply:
        case {"id": int(reply_id)} if reply_id != call_id:
            raise Garbled("the reply belongs to another request")
        case {"result": list(result), "id": int()} if http_status == 200:
            return result
        case {"error": [int(code), *_]} if 0 <= code <= 0xFFFF:
            raise _error(code)
    # Any web server can say 403, and only the API's own form of it is about the key.
    if http_status in _ERRORS and http_status != _FORBIDDEN:
        raise _error(http_status)
    if http_status == 200:
        raise Garbled("the reply is not the PJ Control API's")
    raise WrongDevice(f"the reply is not the PJ Control API's (HTTP {http_status})")


def power(result: list[Any]) -> Power | None:
    """Read `getPowerStatus`. Sony documents only the word for on."""
    match result:
        case [{"status": "update"}, *_]:  # ADCP's word for new firmware being installed.
            return None
        case [{"status": str(word)}, *_] if word:
            return Power.ON if word == "active" else Power.STANDBY
    raise Garbled("the reply holds no power status")


def _error(code: int) -> ProjectorError:
    error, text = _ERRORS.get(code, (Refused, "the request failed"))
    return error(f"{text} (error {code})")
