"""Find the header, and what each of its columns means."""

from collections.abc import Sequence
from dataclasses import dataclass
import re
import unicodedata

from .model import Cell, Line

# The header is among the first so many rows that are not empty.
HEADER_WITHIN = 30
LONGEST_HEADING = 80

# Each column's names, surest first. Beside "IP address", "Address" is likely a street.
_NAMES = {
    "host": (
        "host, ip, ip address, ip addr, ipv4, ipv4 address, ipv6, ipv6 address, host ip, ip host,"
        " host address, host or ip, ip or host, hostname ip, ip hostname, hostname or ip,"
        " ip or hostname, ip address hostname, projector ip, projector ip address, device ip,"
        " network address, ip adresse, ipv4 adresse, netzwerkadresse, adresse ip, dirección ip,"
        " indirizzo ip, ip adres, ipアドレス, ホスト",
        "hostname, dns name, dns, fqdn, rechnername, ホスト名",
        "address, addr, adresse, アドレス, url, ip addresses, hosts",
    ),
    "name": (
        "name, 名前, 名称, nom, nombre, nome, naam",
        "projector name, device name, display name, friendly name, gerätename, projektorname,"
        " bezeichnung, プロジェクター名, 機器名, デバイス名",
        "projector, device, label, title, projektor, beamer, gerät, プロジェクター",
    ),
    "area": (
        "area, area name, bereich, エリア",
        "room, room name, classroom, raum, raumname, zimmer, klassenraum, 部屋, 部屋名, 教室,"
        " 教室名, salle, sala, aula",
        "room number, room no, raumnummer, raum nr",
        "location, place, zone, standort, ort, 場所, 設置場所",
    ),
    "password": (
        "password, passwd, pass, pwd, pw, passwort, kennwort, パスワード, mot de passe,"
        " contraseña, wachtwoord",
        "pjlink password, projector password, pjlink passwort, pjlink kennwort, pjlinkパスワード",
        "admin password, passcode, passphrase, secret, community",
    ),
    "username": (
        "username, user, user id, benutzername, benutzer, nutzername, ユーザー名, ユーザ名,"
        " ユーザー, utilisateur, usuario",
        "login, login name, account, anmeldename",
    ),
    "protocol": ("protocol, proto, control protocol, protokoll, プロトコル, protocole, protocolo",),
    "port": ("port, tcp port, port number, port no, control port, portnummer, ポート, ポート番号",),
    # An export has it for the projectors that have no host.
    "serial": ("serial port, com port, serieller anschluss, シリアルポート",),
}


def fold(text: str) -> str:
    """Return a name without its case, width, punctuation and any remark in brackets."""
    text = unicodedata.normalize("NFKC", text.strip()[:LONGEST_HEADING]).casefold()
    return re.sub(r"(?<=.)[(\[].*[)\]]|[\W_]", "", text)


_MEANINGS = {
    fold(name): (meaning, doubt)
    for meaning, tiers in _NAMES.items()
    for doubt, names in enumerate(tiers)
    for name in names.split(",")
}


@dataclass(frozen=True, slots=True)
class Header:
    """A header row."""

    number: int
    cells: Sequence[Cell]
    # For each meaning, the columns that have its surest name. Usually there is one.
    columns: dict[str, list[int]]
    # The columns that may give the address where that one is empty.
    other_hosts: list[int]


def find_header(lines: Sequence[Line]) -> Header | None:
    """Return the row that names a host column and the most others. A title may name one too."""
    headers = [header for line in lines if (header := _as_header(*line))]
    return max(headers, key=lambda header: len(header.columns), default=None)


def names_the_host(text: str) -> bool:
    """Whether a cell is a heading of the host column, as where a header is repeated."""
    return "." not in text and _MEANINGS.get(fold(text), ("",))[0] == "host"


def _as_header(number: int, cells: list[Cell]) -> Header | None:
    found: dict[str, dict[int, list[int]]] = {}
    for index, cell in enumerate(cells):
        if known := cell.text and _MEANINGS.get(fold(cell.text)):
            meaning, doubt = known
            found.setdefault(meaning, {}).setdefault(doubt, []).append(index)
    if "host" not in found:
        return None
    columns = {meaning: tiers[min(tiers)] for meaning, tiers in found.items()}
    return Header(number, cells, columns, found["host"].get(1, []))
