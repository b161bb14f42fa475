"""Sony's PJ Control API. Power is all that Sony documents for projectors."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import aiohttp
from yarl import URL

from ..driver import Driver, Query, Target, Tier
from ..errors import (
    BadPassword,
    BadValue,
    Garbled,
    NoConnection,
    NoReply,
    PasswordRequired,
    PortClosed,
    ProjectorError,
    Refused,
    UnknownHost,
    Unreachable,
    Unsupported,
    WrongDevice,
)
from ..link import CONNECT_TIMEOUT
from ..model import Feature, Key, Kind, Value, Values, decode_text
from ..profile import Profile
from ..record import tap
from ..signature import Signature
from ..traits import Login
from . import api_codec
from .api_codec import Call
from .privacy import PRIVACY

READ_TIMEOUT = 5.0
# The projector's own time limit for a request.
COMMAND_TIMEOUT = 30.0
REPLY_LIMIT = 65536

_QUERIES = (Query("getPowerStatus", frozenset({Key.POWER}), Tier.FAST),)


class SonyApiDriver(Driver):
    """A Sony projector, spoken to over HTTP."""

    protocol = "sony_api"
    label = "Sony PJ Control API"
    default_port = 80
    signature = Signature(rank=30, common_port=True, last_resort=True)
    login = Login(exposed=True)
    privacy = PRIVACY

    def __init__(self, target: Target, profile: Profile | None = None) -> None:
        """Offer power, the one feature."""
        super().__init__(target, profile)
        self._id = 0
        self._key_for_reading = False
        self.profile.identify(manufacturer="Sony")
        self.profile.offer(Feature(Key.POWER, Kind.TOGGLE))

    def queries(self) -> Sequence[Query]:
        """Return the one question."""
        return _QUERIES

    async def read(self, query: Query) -> Values:
        """Read the power state.

        That needs no key, and the key travels in clear: so it is withheld until this API asks for
        it, and detection never hands a password to some other web server.
        """
        try:
            result = await self._call(api_codec.GET_POWER, READ_TIMEOUT, self._key_for_reading)
        except BadPassword:
            if self._key_for_reading or not self.target.password:
                raise
            self._key_for_reading = True
            return await self.read(query)
        return {Key.POWER: api_codec.power(result)}

    async def write(self, key: str, value: Value) -> None:
        """Switch on or off."""
        if key != Key.POWER:
            raise Unsupported(f"the PJ Control API has no {key}")
        await self._call(api_codec.set_power(bool(value)), COMMAND_TIMEOUT, with_key=True)

    async def send_raw(self, command: str) -> str:
        """Call `service.method [version] [parameters]`, and return the reply's body."""
        status, body = await self._post(api_codec.parse_call(command), COMMAND_TIMEOUT, True)
        with suppress(Refused, Garbled):
            self._decode(status, body)
        return decode_text(body) or f"HTTP {status}"

    async def hang_up(self) -> None:
        """Do nothing: each request closes its own connection."""

    def wake_hint(self) -> str | None:
        """Name the settings that keep the network alive in standby."""
        return "Network management: On, or Standby mode: Standard"

    async def probe(self) -> None:
        """Prove that the API answers. Reading needs no key, so a wrong one shows only later."""
        try:
            await self.read(_QUERIES[0])
        except (Garbled, Unsupported, BadValue) as err:
            raise WrongDevice("the web server does not offer the PJ Control API") from err
        except Refused:
            return  # Only the API's own form of an error gets here.

    async def _call(self, call: Call, seconds: float, with_key: bool) -> list[Any]:
        return self._decode(*await self._post(call, seconds, with_key))

    def _decode(self, status: int, body: bytes) -> list[Any]:
        try:
            return api_codec.decode(status, body, self._id)
        except BadPassword as err:
            if self.target.password:
                raise
            raise PasswordRequired("the projector asks for a pre-shared key") from err

    async def _post(self, call: Call, seconds: float, with_key: bool) -> tuple[int, bytes]:
        target = self.target
        if target.http_session is None:
            raise Unreachable("there is no HTTP session")
        self._id = self._id % api_codec.LAST_ID + 1
        request = call.encode(self._id)
        headers = {"Content-Type": "application/json; charset=UTF-8", "Connection": "close"}
        if with_key and target.password:
            if not target.password.isprintable():
                raise BadPassword("a pre-shared key cannot hold control characters")
            headers["X-Auth-PSK"] = target.password
        port = target.port or self.default_port
        if wire := tap("http", port):
            login = "X-Auth-PSK\n" if "X-Auth-PSK" in headers else ""
            wire.sent(f"POST /sony/{call.service}\n{login}".encode() + request)
        try:
            async with target.http_session().post(
                URL.build(scheme="http", host=target.host or "", port=port) / "sony" / call.service,
                data=request,
                headers=headers,
                allow_redirects=False,
                timeout=aiohttp.ClientTimeout(total=seconds, connect=CONNECT_TIMEOUT),
            ) as response:
                body = b""
                async for chunk in response.content.iter_any():
                    if len(body := body + chunk) > REPLY_LIMIT:
                        raise Garbled(f"the reply is longer than {REPLY_LIMIT} bytes")
                if wire:
                    wire.received(b"%d\n" % response.status + body)
                return response.status, body
        except (aiohttp.ClientError, OSError, ValueError) as err:
            # aiohttp's errors carry the request's headers, and with them the key.
            raise _translate(err, target.host, port) from None


def _translate(err: Exception, host: str | None, port: int) -> ProjectorError:
    match err:
        case aiohttp.ClientConnectorDNSError() | ValueError():
            return UnknownHost(f"the name {host} does not resolve")
        case aiohttp.ClientConnectorError(os_error=ConnectionRefusedError()):
            return PortClosed(f"port {port} is closed")
        case aiohttp.ClientConnectorError() | aiohttp.ConnectionTimeoutError():
            return NoConnection(f"no answer from {host}")
        case aiohttp.ClientResponseError():
            return WrongDevice("the reply is not HTTP")
        case TimeoutError():
            return NoReply("no reply in time")
    return NoReply("the connection was closed")
