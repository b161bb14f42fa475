"""What a request and its reply hold, in plain Python."""

from dataclasses import dataclass
from enum import IntEnum

# Numbers of every kind are `int`, strings are `bytes`, and OIDs and addresses are dotted `str`.
type Datum = int | bytes | str
# By OID. An object that the agent lacks is absent.
type Data = dict[str, Datum]

NO_SUCH_NAME = 2
AUTHORIZATION_ERROR = 16


class Version(IntEnum):
    """The versions, numbered as on the wire."""

    V1 = 0
    V2C = 1


@dataclass(frozen=True, slots=True)
class Reply:
    """An agent's response."""

    version: Version
    request_id: int
    # Zero for success.
    error: int
    error_name: str
    # Which of the objects the error is about, from 1. Zero if none in particular.
    error_index: int
    data: Data
