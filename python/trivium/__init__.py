"""Recursive queries on RDF graphs, compiled to native code.

>>> import trivium
>>> db = trivium.open("people.ttl")
>>> db.query("SELECT ?friend { ?who :knows+ ?friend }").to_pandas()
"""

from . import _core, tensor
from .database import ChangeCounts, Database, check, open, open_store
from .errors import (
    DataError,
    Error,
    Interrupted,
    LimitError,
    QueryError,
    TriviumWarning,
    UsageError,
)
from .proof import Proof, why
from .result import Result, Row
from .terms import IRI, BlankNode, Literal, NamedNode, Term

__version__ = _core.version

__all__ = [
    "IRI",
    "BlankNode",
    "ChangeCounts",
    "DataError",
    "Database",
    "Error",
    "Interrupted",
    "LimitError",
    "Literal",
    "NamedNode",
    "Proof",
    "QueryError",
    "Result",
    "Row",
    "Term",
    "TriviumWarning",
    "UsageError",
    "check",
    "open",
    "open_store",
    "tensor",
    "why",
]
