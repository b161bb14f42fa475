"""The SNMP driver. It only reads, and the community is the password."""

from collections.abc import Sequence
import re

from ..driver import Driver, Query, Target, Tier
from ..errors import BadValue, Garbled, Unsupported
from ..model import Choice, Feature, Key, Kind, Value, Values
from ..profile import Profile
from ..traits import Login
from . import objects
from .client import Client
from .messages import NO_SUCH_NAME, Datum
from .privacy import PRIVACY

IDENTITY = Query("identity", frozenset(), Tier.IDENTITY)
# Asked until a family is found, in case a projector publishes its own objects only while on.
FAMILY = Query("family", frozenset(), Tier.COUNTER)
OID = re.compile(r" *\.?([01]\.[1-3]?[0-9](?:\.[0-9]{1,10}){0,126}) *")
INPUT_LIMIT = 32


class SnmpDriver(Driver):
    """A projector that has an SNMP agent."""

    protocol = "snmp"
    label = "SNMP"
    default_port = 161
    login = Login(exposed=True)
    privacy = PRIVACY

    def __init__(self, target: Target, profile: Profile | None = None) -> None:
        """Offer nothing: each reading waits for its first value."""
        super().__init__(target, profile)
        port = target.port or self.default_port
        self._client = Client(target.host or "", port, target.password, self.profile)
        self._adopt_family()

    def queries(self) -> Sequence[Query]:
        """Return the questions for this family."""
        return self._queries

    async def read(self, query: Query) -> Values:
        """Read one group of objects."""
        if query == FAMILY or "family" not in self.profile.memory:
            await self._find_family()
        if query == IDENTITY:
            await self._identify()
        if (group := self._groups.get(query.name)) is None:
            return {}
        data = await self._client.get(group.oids)
        values = group.decode(data)
        if not values and Key.POWER not in query.keys:
            if data:
                raise Garbled(f"the {query.name} objects cannot be read")
            raise Unsupported(f"the projector has no {query.name} objects")
        self.profile.offer(*(self._feature(key, value) for key, value in values.items()))
        return values

    async def write(self, key: str, value: Value) -> None:
        """Refuse."""
        raise Unsupported("SNMP only reads; add the projector with another protocol to control it")

    async def send_raw(self, command: str) -> str:
        """Read one object, by its numeric OID."""
        match = OID.fullmatch(command)
        arcs = [int(arc) for arc in match[1].split(".")] if match else []
        if not arcs or max(arcs) >= 2**32:
            raise BadValue(f"expected one numeric OID, such as {objects.DESCRIPTION}")
        oid = ".".join(map(str, arcs))
        reply = await self._client.exchange([oid])
        if reply.error not in (0, NO_SUCH_NAME):
            return reply.error_name
        return _show(reply.data[oid]) if oid in reply.data else "no such object"

    async def hang_up(self) -> None:
        """Do nothing, as no socket outlives its request."""

    async def _find_family(self) -> None:
        name = objects.family_of(await self._client.get(objects.MARKERS))
        found_late = name and "family" in self.profile.memory
        self.profile.remember("family", name or "other")
        self._adopt_family()
        if found_late:
            await self._identify()

    def _adopt_family(self) -> None:
        self._family = objects.FAMILIES.get(str(self.profile.memory.get("family")), objects.OTHER)
        self._groups = {group.query.name: group for group in (*self._family.groups, objects.SYSTEM)}
        power, *rest = (group.query for group in self._groups.values())
        search = [FAMILY] if self._family is objects.OTHER else []
        self._queries = (power, IDENTITY, *rest, *search)

    async def _identify(self) -> None:
        oids = [*objects.IDENTITY_OIDS, *(oid for _, oid in self._family.identity)]
        data = await self._client.get(oids)
        self.profile.identify(**objects.identity(data, self._family))
        if objects.text(data.get(objects.LOCATION)):  # It may have been filled in since set-up.
            self.profile.offer(Feature(Key.LOCATION, Kind.READING))
        if known := self.profile.features.get(Key.INPUT):
            self.profile.offer(self._inputs([choice.value for choice in known.choices]))

    def _feature(self, key: str, value: Value) -> Feature:
        if key != Key.INPUT:
            return Feature(key, Kind.READING)
        known = self.profile.features.get(key, Feature(key, Kind.READING))
        return self._inputs([*(choice.value for choice in known.choices), str(value)])

    def _inputs(self, seen: list[str]) -> Feature:
        """List the model's inputs and those seen in use, so that the owner can name them."""
        labels = objects.INPUT_LABELS.get(self.profile.identity.model or "", {})
        codes = list(dict.fromkeys([*labels, *seen]))[:INPUT_LIMIT]
        choices = tuple(Choice(code, labels.get(code, f"Input {code}")) for code in codes)
        return Feature(Key.INPUT, Kind.READING, choices)


def _show(datum: Datum) -> str:
    if not isinstance(datum, bytes):
        return str(datum)
    text = " ".join(datum.decode(errors="replace").splitlines())
    return text if text.isprintable() and "\ufffd" not in text else datum.hex(" ")
