"""Every protocol and link: its bench, and whether it is a serial line."""

from tests.kits import kits

from . import machine_benches

LINKS = machine_benches.LINKS | {
    name: row for kit in kits().values() for name, row in kit.LINKS.items()
}
