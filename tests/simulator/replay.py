"""Serves a report as the projector that it came from, on loopback or a pseudo-terminal.

    python -m tests.simulator.replay FILE

Each request gets the reply, the silence or the nonsense that it got last time, and as late. What
the report does not hold is refused in the protocol's own way.
"""

import argparse
import asyncio
from contextlib import AsyncExitStack, suppress
import signal

from .base import Simulator, free_address
from .replay_dialects import DIALECTS, Dialect
from .replay_messages import Http, Snmp
from .report_file import BadReport, Report, load
from .serial_line import RATES, SerialLine

_POWER_COMMANDS = {"power=True": "on", "power=False": "standby"}


class Replay:
    """`async with Replay(load(path)) as replay`, and then add it with `step` and `answers`.

    A serial report is served on a pseudo-terminal, or with `bridge`, over TCP as by a raw bridge.
    """

    def __init__(self, report: Report, *, bridge: bool = False) -> None:
        self.report = report
        self.host = free_address()
        self.port = self.device = None
        # Set this to one of `powers` to have the projector as it last was in that state.
        self.power = None
        self.powers = {e.power for link in report.links for e in link.exchanges if e.reply}
        self._bridge = bridge
        self._stack = AsyncExitStack()
        first = report.links[0]
        self.step = "serial" if first.kind == "serial" else "network"
        self.options = first.options
        dialects = [_dialect(link) for link in report.links if link.login]
        # A set-up has one password, and an SDCP community has to be four letters.
        self.password = dialects[0].password if dialects else None
        self.username = next((kind.username for kind in dialects if kind.username), None)

    @property
    def answers(self):
        """What to enter in the set-up dialog."""
        links, protocol = self.report.links, self.report.protocol
        if not protocol and len({link.protocol for link in links}) == 1:
            protocol = links[0].protocol
        # A companion is looked for only where no protocol is named.
        is_pair = len({link.protocol for link in links}) > 1
        answers = {"protocol": protocol if protocol and not is_pair else "auto"}
        if self.device:
            return {"device": self.device, **answers}
        one_port = self.report.protocol or len({link.number for link in links}) == 1
        answers["host"] = f"{self.host}:{self.port}" if one_port else self.host
        login = {"password": self.password, "username": self.username}
        return answers | {name: value for name, value in login.items() if value}

    async def __aenter__(self):
        ports = {}
        for link in self.report.links:
            ports.setdefault(None if link.kind == "serial" else link.number, []).append(link)
        async with AsyncExitStack() as stack:
            for links in ports.values():
                await self._start(stack, links)
            self._stack = stack.pop_all()
        return self

    async def __aexit__(self, *_exc):
        await self._stack.aclose()

    async def _start(self, stack, links):
        # Of several tries at one port or line, the one that got furthest speaks for it.
        link = max(links, key=lambda link: sum(bool(e.reply) for e in link.exchanges))
        player = _Player(self, link)
        if link.kind == "serial" and not self._bridge:
            line = SerialLine(player.serve, link.number if link.number in RATES else None)
            self.device = (await stack.enter_async_context(line)).path
            return
        port = 0 if link.kind == "serial" else link.number
        if link.kind != "network":  # That one was closed, and stays so.
            try:
                port = await player.listen(stack, self.host, port)
            except OSError:  # Only root can have a port below 1024.
                port = await player.listen(stack, self.host, 0)
        if link.kind == "serial":
            self.device = f"socket://{self.host}:{port}"
        self.port = self.port or port


def _dialect(link):
    return {"http": Http, "udp": Snmp}.get(link.kind) or DIALECTS.get(link.protocol, Dialect)


class _Player(asyncio.DatagramProtocol):
    """One link of a replay."""

    def __init__(self, replay, link):
        self._replay = replay
        self._link = link
        self._transport = None
        dialect = self._connect()
        # Each exchange's request. Of several that were sent as one, the last has the reply.
        self._keys = {
            id(exchange): dialect.key(requests[-1])
            for exchange in link.exchanges
            if exchange.request and (requests := dialect.split(exchange.request)[0])
        }

    async def listen(self, stack, host, port):
        if self._link.kind == "udp":
            self._transport, _ = await asyncio.get_running_loop().create_datagram_endpoint(
                lambda: self, local_addr=(host, port)
            )
            stack.callback(self._transport.close)
            return self._transport.get_extra_info("sockname")[1]
        server = Simulator(host=host, port=port)
        server.serve = self.serve
        return (await stack.enter_async_context(server)).port

    def datagram_received(self, data, addr):
        if reply := self._respond(self._connect(), data)[0]:
            self._transport.sendto(reply, addr)

    async def serve(self, reader, writer):
        dialect, buffer = self._connect(), b""
        is_line = self._link.kind == "serial"
        greeting = None if is_line else self._choose(lambda exchange: exchange.request is None)
        if greeting:
            await self._say(writer, dialect, greeting.reply, greeting)
            if greeting.closes:
                return
        while data := await reader.read(4096):
            requests, buffer = dialect.split((buffer + data)[-4096:])
            for request in requests:
                reply, exchange = self._respond(dialect, request)
                await self._say(writer, dialect, reply, exchange)
                if not is_line and (exchange.closes if exchange else False):
                    return

    def _connect(self):
        dialect = _dialect(self._link)(self._link)
        dialect.password = self._replay.password or dialect.password
        return dialect

    @staticmethod
    async def _say(writer, dialect, reply, exchange):
        await asyncio.sleep(exchange.seconds if exchange else 0)
        dialect.said = (dialect.said + reply)[:1024]
        writer.write(reply)

    def _respond(self, dialect, request):
        if (refusal := dialect.challenge(request)) is not None:
            return refusal, None
        key = dialect.key(request)
        exchange = self._choose(lambda exchange: self._keys.get(id(exchange)) == key)
        reply = dialect.answer(request, exchange, self._history())
        power = exchange and _POWER_COMMANDS.get(exchange.name)
        asked = (e for e in self._link.exchanges if e.role == "question")
        if power in self._replay.powers and key not in {self._keys.get(id(e)) for e in asked}:
            self._replay.power = power
        return reply, exchange

    def _history(self):
        """Return the exchanges, with the latest word last."""
        exchanges = self._link.exchanges
        # Silence to the very end is a projector that has gone, and not its answer to anything.
        answered = [at for at, exchange in enumerate(exchanges, 1) if exchange.reply]
        gone = exchanges[answered[-1] :] if answered else []
        exchanges = gone + exchanges[: len(exchanges) - len(gone)]
        return sorted(exchanges, key=lambda exchange: exchange.power == self._replay.power)

    def _choose(self, fits):
        found = [e for e in self._history() if fits(e) and (e.reply or e.role != "interrupted")]
        return found[-1] if found else None


async def _serve_until_signalled(report, bridge):
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    async with Replay(report, bridge=bridge) as replay:
        lines = [f"{name:<10}{value}" for name, value in replay.answers.items()]
        print(*lines, "Ctrl-C stops it.", sep="\n", flush=True)  # noqa: T201
        await stop.wait()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("file")
    parser.add_argument("--bridge", action="store_true", help="serve a serial report over TCP")
    arguments = parser.parse_args()
    try:
        report = load(arguments.file)
    except BadReport as err:
        parser.exit(1, f"{err}\n")
    with suppress(KeyboardInterrupt):
        asyncio.run(_serve_until_signalled(report, arguments.bridge))


if __name__ == "__main__":
    main()
