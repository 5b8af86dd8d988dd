"""Recursive queries on RDF graphs, compiled to native code.

>>> import trivium
>>> db = trivium.open("people.ttl")
>>> db.query("SELECT ?friend { ?who :knows+ ?friend }").to_pandas()
"""

from . import _core, tensor
from .database import ChangeCounts, Database, Kept, check, open, open_store
from .datalog import Changes, Datalog, LiveModel, Model
from .errors import (
    DataError,
    Error,
    Interrupted,
    LimitError,
    QueryError,
    TriviumWarning,
    UsageError,
)
from .proof import Proof
from .result import Result, Row
from .terms import IRI, BlankNode, Literal, NamedNode, Term, Triple

__version__ = _core.version

__all__ = [
    "IRI",
    "BlankNode",
    "ChangeCounts",
    "Changes",
    "DataError",
    "Database",
    "Datalog",
    "Error",
    "Interrupted",
    "Kept",
    "LimitError",
    "Literal",
    "LiveModel",
    "Model",
    "NamedNode",
    "Proof",
    "QueryError",
    "Result",
    "Row",
    "Term",
    "Triple",
    "TriviumWarning",
    "UsageError",
    "check",
    "open",
    "open_store",
    "tensor",
]
