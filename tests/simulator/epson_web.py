"""An Epson's web server: the Web API and the CGI path, behind a Digest login."""

from hashlib import md5
from http import HTTPStatus
import json
import re
from urllib.parse import unquote, unquote_plus

API = "/api/v01/control/escvp21"
QUERY, SEND = "/cgi-bin/json_query", "/cgi-bin/directsend"


class WebServer:
    """`ask(command)` returns the projector's reply line, or None for silence."""

    def __init__(self, model, ask, password):
        self._model = model
        self._ask = ask
        self.password = password
        self.realm = "Web Control"
        self.nonce = "5f1c07a2"
        # It asks for the login before it looks at the path.
        self.guards_everything = True
        # The Web API answers `01` in place of `PWR=01`.
        self.bare_values = False
        # The menu has the Web API switched off.
        self.api_off = False
        self.failed_logins = 0
        # Each request's target, and whether it carried a login.
        self.seen = []

    async def respond(self, head):
        """Return the response to a request's head, or None for silence."""
        first, *lines = head.decode("latin-1").strip().split("\r\n")
        headers = {name.lower(): text for name, _, text in (s.partition(": ") for s in lines)}
        if not (request := re.fullmatch(r"GET (\S+) HTTP/1\.[01]", first)):
            return response(400)
        target, login = request[1], headers.get("authorization")
        self.seen.append((target, bool(login)))
        path, _, query = target.partition("?")
        exists = {API: "api", QUERY: "cgi", SEND: "cgi"}.get(path) in self._model.web
        if (exists or self.guards_everything) and not self._admits(target, login):
            challenge = f'Digest realm="{self.realm}", nonce="{self.nonce}", qop="auth"'
            return response(401, headers=[f"WWW-Authenticate: {challenge}"])
        if not exists:
            return response(404, "<html>Not Found</html>")
        if path == API:
            return response(403) if self.api_off else await self._api(query)
        if not headers.get("referer", "").endswith("/cgi-bin/webconf"):
            return response(403)
        return await self._cgi(path, query)

    async def _api(self, query):
        if (line := await self._ask(unquote_plus(query.removeprefix("cmd=")))) is None:
            return None
        return response(200, line.rpartition("=")[2] if self.bare_values else line)

    async def _cgi(self, path, query):
        name, _, value = (unquote(part) for part in query.partition("="))
        command = value if path == QUERY else f"{name} {value}".strip()
        if re.split("[ ?]", command)[0] in self._model.web_forbids:
            return response(403)
        if (line := await self._ask(command)) is None:
            return None
        if path == SEND:
            return response(200)
        feature = {"name": "esc/vp21", "query": command, "reply": line.rpartition("=")[2]}
        return response(
            200, json.dumps({"projector": {"feature": {**feature, "error": line == "ERR"}}})
        )

    def _admits(self, target, login):
        if self.password is None:
            return True
        given = {k: a or b for k, a, b in re.findall(r'(\w+)=(?:"([^"]*)"|([^,]*))', login or "")}
        if given.get("nonce") != self.nonce:
            return False
        secret = _hash("EPSONWEB", self.realm, self.password)
        counted = (given.get(part, "") for part in ("nonce", "nc", "cnonce", "qop"))
        right = given.get("response") == _hash(secret, *counted, _hash("GET", target))
        self.failed_logins += not right
        return right


def response(status, body="", headers=()):
    data = body.encode()
    lines = [
        f"HTTP/1.1 {status} {HTTPStatus(status).phrase}",
        f"Content-Length: {len(data)}",
        "Connection: close",
        *headers,
    ]
    return "\r\n".join(lines).encode() + b"\r\n\r\n" + data


def _hash(*parts):
    return md5(":".join(parts).encode()).hexdigest()
