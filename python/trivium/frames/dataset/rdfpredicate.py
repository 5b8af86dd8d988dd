import enum
from typing import NamedTuple


class PredicateDirection(enum.Enum):
    OUTGOING = "outgoing"
    INCOMING = "incoming"


class RDFPredicate(NamedTuple):
    uri: str
    column: str
    optional: bool = False
    direction: PredicateDirection = PredicateDirection.OUTGOING
