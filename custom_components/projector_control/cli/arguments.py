"""What the command line takes."""

import argparse
from collections.abc import Callable, Sequence
from math import inf
from typing import NoReturn

from ..projector.registry import DRIVERS
from .output import PASSWORD_VARIABLE, PROGRAM

# Longer than the controller holds or repeats any command.
TIMEOUT = 900.0
WATCH_INTERVAL = 3.0

_TARGET = "a host, host:port, or a serial device or its URL"


class UsageError(Exception):
    """The arguments make no sense."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message}; see {self.prog} --help")


def parse(arguments: Sequence[str]) -> argparse.Namespace:
    """Read the arguments, or raise `UsageError`."""
    # argparse would repeat an unknown argument, and with it the password.
    if any(argument.startswith(("--pass", "-p")) for argument in arguments):
        raise UsageError(f"a password is never an argument; set {PASSWORD_VARIABLE}")
    options = _parser().parse_args(arguments)
    if options.command == "status" and not options.targets and options.list is None:
        raise UsageError(f"status needs a TARGET or --list FILE; see {PROGRAM} status --help")
    return options


def _parser() -> _Parser:
    link = _Parser(add_help=False)
    link.add_argument(
        "--protocol",
        type=str.casefold,
        choices=["auto", *DRIVERS],
        metavar="NAME",
        help=f"one of {', '.join(DRIVERS)}; by default it is detected",
    )
    link.add_argument("--username", metavar="NAME", help="for a login that has one")
    link.add_argument(
        "--baud-rate",
        type=_number(int, 50, 4_000_000),
        metavar="RATE",
        help="of a serial line; by default each is tried",
    )
    link.add_argument(
        "--control-id",
        type=_number(int, 0, 65535),
        metavar="ID",
        help="which of several projectors on one line",
    )
    link.add_argument("--family", help="of the model, where a serial line does not tell it")
    as_json = _Parser(add_help=False)
    as_json.add_argument("--json", action="store_true", help="print one object a line")
    waiting = _Parser(add_help=False)
    waiting.add_argument(
        "--timeout",
        type=_number(float, 1),
        default=TIMEOUT,
        metavar="SECONDS",
        help="wait no longer than this",
    )

    parser = _Parser(
        prog=PROGRAM,
        description="Find, read and switch projectors.",
        epilog=f"The password comes from {PASSWORD_VARIABLE}, or from a prompt.",
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def add(name: str, text: str, *parents: _Parser) -> _Parser:
        command = commands.add_parser(name, help=text, description=text, parents=parents)
        if name not in ("find", "status"):
            command.add_argument("target", metavar="TARGET", help=_TARGET)
        return command

    find = add("find", "search the network, or scan a subnet", as_json)
    find.add_argument("subnet", nargs="?", metavar="SUBNET", help="such as 192.168.1.0/24")
    status = add("status", "show the state of projectors", link, as_json)
    status.add_argument("targets", nargs="*", metavar="TARGET", help=_TARGET)
    status.add_argument(
        "--list", metavar="FILE", help="a CSV or xlsx list of projectors; - for standard input"
    )
    status.add_argument("--all", action="store_true", help="list every key, and what it takes")
    add("on", "switch on, and wait until it has warmed up", link, waiting)
    add("off", "switch off, and wait until it has cooled down", link, waiting)
    change = add("set", "change a setting, and wait until it is so", link, waiting)
    change.add_argument("key", metavar="KEY", help="such as input; status --all lists them")
    change.add_argument("value", nargs="*", metavar="VALUE", help="such as HDMI 2, on, or 50")
    watch = add("watch", "print changes as they come", link, as_json)
    watch.add_argument(
        "--interval",
        type=_number(float, 1),
        default=WATCH_INTERVAL,
        metavar="SECONDS",
        help=f"between polls; by default {WATCH_INTERVAL:g}",
    )
    add("report", "read everything, change nothing, and print a report to post", link)
    return parser


def _number(
    kind: Callable[[str], float], least: float, most: float = inf
) -> Callable[[str], float]:
    def read(text: str) -> float:
        try:
            if least <= (number := kind(text)) <= most and number < inf:
                return number
        except ValueError:
            pass
        limits = f"from {least} to {most}" if most < inf else f"of {least} or more"
        raise argparse.ArgumentTypeError(f"{text} is not a number {limits}")

    return read
