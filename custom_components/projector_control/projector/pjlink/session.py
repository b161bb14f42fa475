"""A connection to a PJLink projector: its login, and whether it takes a second command."""

import secrets

from ..errors import BadPassword, Garbled, NoReply, PasswordRequired, Unreachable, WrongDevice
from ..link import TcpLink
from ..profile import Profile
from . import codec
from .codec import Reply

PORT = 4352
# The specification allows 2 s, and a device may wait 2 s more before it refuses a digest.
REPLY_TIMEOUT = 4.0
PROBE_TIMEOUT = 2.0
# Failures in a row after which a connection that has been reused before no longer is.
REUSE_FAILURES = 3

# Notes in the profile, and their values.
LOGIN, MD5, SHA256 = "login", "md5", "sha256"
CONNECTION, KEPT, SINGLE = "connection", "kept", "single"


class _NoChallenge(Exception):
    """The SHA-256 probe was not answered with a challenge."""


class Session:
    """Carries one command at a time. An open link has always logged in and served a command."""

    def __init__(self, host: str, port: int, password: str | None, profile: Profile) -> None:
        """Keep what is learned about logins and connections in `profile`."""
        self._link = TcpLink(host, port)
        self._port = port
        self._password = password or ""
        self._profile = profile
        self._method = SHA256 if profile.memory.get(LOGIN) == SHA256 else MD5
        # Refused MD5 logins to go until the probe. It is sent at zero, so only once.
        self._probe_after = 1
        self._reuse_failures = 0

    async def ask(self, request: bytes, *, repeatable: bool = False) -> Reply:
        """Send a command, and return its reply.

        Unless it is `repeatable`, it is sent again only after a refused login, which shows that it
        was not carried out.
        """
        reuse = self._profile.memory.get(CONNECTION)
        if not self._link.is_open or reuse == SINGLE or not (repeatable or reuse == KEPT):
            return await self._ask_afresh(request)
        try:
            reply = await self._exchange(b"", request)
        except BadPassword:  # Another controller's connection has replaced the token.
            return await self._ask_afresh(request)
        except Unreachable:
            if not repeatable:
                raise
            # AWOL takes one command on each connection.
            reply = await self._ask_afresh(request)
            self._reuse_failures += 1
            if reuse != KEPT or self._reuse_failures >= REUSE_FAILURES:
                self._profile.remember(CONNECTION, SINGLE)
            return reply
        self._reuse_failures = 0
        self._profile.remember(CONNECTION, KEPT)
        return reply

    async def close(self) -> None:
        """Free the projector's socket."""
        await self._link.close()

    async def _ask_afresh(self, request: bytes) -> Reply:
        token = await self._connect()
        if not token:
            return await self._exchange(b"", request)
        if self._method == SHA256:
            reply = await self._sha256_then_md5(request)
        else:
            reply = await self._md5_then_sha256(token, request)
        self._profile.remember(LOGIN, self._method)
        # From now on, one refusal is likelier to be a clash with another controller than a new
        # method, and the probe can lock an older device for 30 s.
        self._probe_after = 2
        return reply

    async def _md5_then_sha256(self, token: bytes, request: bytes) -> Reply:
        try:
            return await self._exchange(codec.md5_prefix(token, self._password), request)
        except BadPassword as refusal:
            if self._probe_after != 1:
                self._probe_after = max(self._probe_after - 1, 0)
                raise
            try:
                prefix = await self._sha256_prefix() if await self._connect() else b""
            except _NoChallenge:
                self._probe_after = 0
                raise refusal from None
            except Unreachable:
                raise refusal from None
        self._method = SHA256
        return await self._exchange(prefix, request)

    async def _sha256_then_md5(self, request: bytes) -> Reply:
        try:
            return await self._exchange(await self._sha256_prefix(), request)
        except _NoChallenge as err:
            silent = isinstance(err.__cause__, Unreachable)
        token = await self._connect()
        try:
            prefix = codec.md5_prefix(token, self._password) if token else b""
            reply = await self._exchange(prefix, request)
        except BadPassword:
            if silent:  # A lost challenge says nothing against the password.
                raise Unreachable("the projector did not answer the login") from None
            raise
        self._method = MD5
        return reply

    async def _sha256_prefix(self) -> bytes:
        try:
            line = await self._link.exchange(codec.SHA256_PROBE, codec.take_line, PROBE_TIMEOUT)
        except (Unreachable, Garbled) as err:
            raise _NoChallenge from err
        if (challenge := codec.parse_challenge(line)) is None:
            await self._link.close()
            raise _NoChallenge
        return codec.sha256_prefix(challenge, secrets.token_bytes(16), self._password)

    async def _connect(self) -> bytes:
        """Open a new connection, and return its greeting's token."""
        await self._link.open()
        try:
            token = await self._link.receive(codec.take_greeting, REPLY_TIMEOUT)
        except Garbled as err:
            raise WrongDevice("what answers does not greet as PJLink does") from err
        except NoReply as err:
            # No request has been sent, which `NoReply` would imply.
            if self._port != PORT:
                raise WrongDevice(f"no PJLink greeting on port {self._port}") from err
            raise Unreachable(f"no greeting ({err}); another controller may be connected") from err
        if token and not self._password:
            await self._link.close()
            raise PasswordRequired("the projector asks for a password")
        return token

    async def _exchange(self, prefix: bytes, request: bytes) -> Reply:
        parser = codec.ReplyParser(request)
        try:
            return await self._link.exchange(prefix + request, parser, REPLY_TIMEOUT)
        except NoReply as err:
            if parser.saw_noise:
                raise Garbled("the reply is not PJLink") from err
            raise
