"""A simulated Sony projector that offers the PJ Control API, as Sony's manual describes it."""

import asyncio
from http import HTTPStatus
import json
from typing import Any

from .base import Simulator


class ApiSimulator(Simulator):
    """`ApiSimulator(password="sony1234", port=0)`. Only root can have the real port, 80."""

    default_port = 80

    def __init__(self, *, password: str | None = None, **options: Any) -> None:
        super().__init__(**options)
        self.password = password
        self.enabled = True
        # The manual's projector tells its power state to anyone.
        self.key_for_reading = False
        self.failed_logins = 0
        # Each request's `X-Auth-PSK`, or None. `requests` holds each one's path and parsed body.
        self.keys_seen = []
        # More methods, as {(service, method): result}.
        self.methods = {}
        self._script = []

    @property
    def commands(self):
        """The `status` of each `setPowerStatus` that arrived."""
        calls = [call for _, call in self.requests if call["method"] == "setPowerStatus"]
        return [call["params"][0]["status"] for call in calls]

    def fail(self, code, *, status=200, method=None, times=1):
        """Answer the next requests, or those for one method, with one of the API's errors."""
        error = {"error": [code, "Error"]}
        self._script += [(method, lambda call: _json(status, {**error, "id": call["id"]}))] * times

    def reply(self, status, body=b"", *, headers=(), method=None, times=1):
        """Answer with any HTTP response."""
        self._script += [(method, lambda _call: _http(status, body, headers=headers))] * times

    def send(self, data):
        """Answer the next request with any bytes, and close."""
        self._script.append((None, lambda _call: data))

    async def serve(self, reader, writer):
        head = (await reader.readuntil(b"\r\n\r\n")).decode()
        first, *lines = head.strip().split("\r\n")
        headers = {name.lower(): text for name, _, text in (s.partition(": ") for s in lines)}
        body = await reader.readexactly(int(headers.get("content-length", 0)))
        verb, path, _ = first.split()
        response = self._respond(verb, path, headers.get("x-auth-psk"), body)
        await asyncio.sleep(self.delay)
        writer.write(response)
        await writer.drain()

    def _respond(self, verb, path, key, body):
        if not self.enabled:
            return _http(503, b"<html><body>Service Not Available</body></html>")
        if verb != "POST":
            return _json(501, {"error": [501, "Not Implemented"]})
        if len(body) > 1024:
            return _json(413, {"error": [413, "Request Entity Too Large"]})
        try:
            call = json.loads(body)
        except ValueError:
            return _http(400, b"JSON Format Error", "text/plain; charset=UTF-8")
        if not isinstance(call.get("id"), int) or not 0 < call["id"] < 2**31:
            return _json(400, {"error": [5, "Illegal JSON"]})
        self.requests.append((path, call))
        self.keys_seen.append(key)
        for step in self._script:
            if step[0] in (None, call["method"]):
                self._script.remove(step)
                return step[1](call)
        status, reply = self._call(path.removeprefix("/sony/"), call, key)
        return _json(status, {**reply, "id": call["id"]})

    def _call(self, service, call, key):
        name = (service, call["method"])
        reading = name == ("system", "getPowerStatus")
        if self.password not in (None, key) and (self.key_for_reading or not reading):
            self.failed_logins += key is not None
            return 403, {"error": [403, "Forbidden"]}
        if name in self.methods:
            return 200, {"result": self.methods[name]}
        if not reading and name != ("system", "setPowerStatus"):
            return 200, {"error": [12, call["method"]]}
        if call.get("version") != "1.0":
            return 200, {"error": [14, "Unsupported Version"]}
        if reading:
            # Sony shows only "active". The other word is this simulator's choice.
            return 200, {
                "result": [{"status": "active" if self.power.state == "on" else "standby"}]
            }
        match call["params"]:
            case [{"status": bool(on)}]:
                if self.power.state in ("warming", "cooling"):
                    return 200, {"error": [7, "Illegal State"]}
                (self.power.turn_on if on else self.power.turn_off)()
                return 200, {"result": []}
        return 200, {"error": [3, "Illegal Argument"]}


def _json(status, reply):
    return _http(status, json.dumps(reply).encode(), "application/json; charset=UTF-8")


def _http(status, body, kind="text/html", headers=()):
    lines = [
        f"HTTP/1.1 {status} {HTTPStatus(status).phrase}",
        f"Content-Type: {kind}",
        f"Content-Length: {len(body)}",
        "Connection: close",
        *headers,
    ]
    return "\r\n".join(lines).encode() + b"\r\n\r\n" + body
