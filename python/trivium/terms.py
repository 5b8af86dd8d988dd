"""RDF terms. `str` of one is its N-Triples form, and `value` what stands between the delimiters."""

from __future__ import annotations

import datetime
import decimal
import math
import numbers
import re
import sys
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ._times import time_form_of, timedelta_of
from .errors import UsageError

XSD = "http://www.w3.org/2001/XMLSchema#"
LANG_STRING = "http://www.w3.org/1999/02/22-rdf-syntax-ns#langString"
DIR_LANG_STRING = "http://www.w3.org/1999/02/22-rdf-syntax-ns#dirLangString"

_NOT_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_LANGUAGE = re.compile(r"[A-Za-z]+(-[A-Za-z0-9]+)*")
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t"})
_INTEGER_TYPES = re.compile(
    r"(non)?([pP]ositive|[nN]egative)Integer|integer|long|int|short|byte|unsigned[A-Z]\w+"
)


def _require_text(value: object, what: str) -> None:
    if not isinstance(value, str):
        raise TypeError(f"{what} must be a string, not {type(value).__name__}")


@dataclass(frozen=True, slots=True)
class IRI:
    value: str

    def __post_init__(self) -> None:
        _require_text(self.value, "an IRI")
        if forbidden := _NOT_IN_IRI.search(self.value):
            raise UsageError(f"the IRI {self.value!r} holds {forbidden[0]!r}; percent-encode it")
        if not _SCHEME.match(self.value):
            raise UsageError(f"the IRI {self.value!r} is not absolute")
        object.__setattr__(self, "value", str.__str__(self.value))

    def __str__(self) -> str:
        return "<" + _NOT_IN_IRI.sub(lambda c: f"\\u{ord(c[0]):04X}", self.value) + ">"

    def __repr__(self) -> str:
        return f"IRI({self.value!r})"


NamedNode = IRI


@dataclass(frozen=True, slots=True)
class BlankNode:
    value: str

    def __post_init__(self) -> None:
        _require_text(self.value, "a label")

    def __str__(self) -> str:
        return f"_:{self.value}"

    def __repr__(self) -> str:
        return f"BlankNode({self.value!r})"


@dataclass(frozen=True, slots=True, init=False)
class Literal:
    """Of a string, which may have a language or a datatype, or of a number, a truth or a time."""

    value: str
    datatype: IRI
    language: str | None
    direction: str | None
    """`ltr` or `rtl`, beside a language."""

    def __init__(
        self,
        value: object,
        *,
        datatype: IRI | str | None = None,
        language: str | None = None,
        direction: str | None = None,
    ) -> None:
        lexical, implied = _lexical_form_of(value)
        if direction is not None and (language is None or direction not in ("ltr", "rtl")):
            raise UsageError('a direction is "ltr" or "rtl", and needs a language')
        if language is not None:
            _require_text(language, "a language")
            if not _LANGUAGE.fullmatch(language):
                raise UsageError(f"{language!r} is not a language tag")
            tagged = DIR_LANG_STRING if direction else LANG_STRING
            if datatype not in (None, tagged, IRI(tagged)):
                raise UsageError("a literal has a language or a datatype, not both")
            datatype, language = tagged, language.lower()
        datatype = datatype or XSD + implied
        object.__setattr__(self, "value", lexical)
        object.__setattr__(self, "language", language)
        object.__setattr__(self, "direction", direction)
        object.__setattr__(
            self, "datatype", datatype if isinstance(datatype, IRI) else IRI(datatype)
        )

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> None:
            """A pickled literal may lack a direction."""
            if name != "direction":
                raise AttributeError(f"'Literal' object has no attribute {name!r}")

    def __str__(self) -> str:
        quoted = '"' + self.value.translate(_ESCAPES) + '"'
        if self.language:
            return f"{quoted}@{self.language}" + (f"--{self.direction}" if self.direction else "")
        return quoted if self.datatype.value == XSD + "string" else f"{quoted}^^{self.datatype}"

    def __repr__(self) -> str:
        if self.language:
            direction = f", direction={self.direction!r}" if self.direction else ""
            return f"Literal({self.value!r}, language={self.language!r}{direction})"
        if self.datatype.value == XSD + "string":
            return f"Literal({self.value!r})"
        return f"Literal({self.value!r}, datatype={self.datatype.value!r})"

    def to_python(self) -> Any:
        """A number, a bool, a date, a time or a timedelta where one fits, and otherwise `value`."""
        name = self.datatype.value.removeprefix(XSD)
        readers: dict[str, Any] = {
            "double": float,
            "float": float,
            "decimal": decimal.Decimal,
            "boolean": {"true": True, "1": True, "false": False, "0": False}.__getitem__,
            "dateTime": datetime.datetime.fromisoformat,
            "date": datetime.date.fromisoformat,
            "dateTimeStamp": datetime.datetime.fromisoformat,
            "time": datetime.time.fromisoformat,
            "dayTimeDuration": timedelta_of,
        }
        read = int if _INTEGER_TYPES.fullmatch(name) else readers.get(name, str)
        try:
            return self.value if "_" in self.value else read(self.value)
        except (ValueError, KeyError, OverflowError, decimal.InvalidOperation):
            return self.value


@dataclass(frozen=True, slots=True, init=False)
class Triple:
    """A triple term of RDF 1.2. Its `value` is its whole text."""

    subject: IRI | BlankNode
    predicate: IRI
    object: Term

    def __init__(self, subject: Any, predicate: Any, value: Any, /) -> None:
        parts = [term_of(each) for each in (subject, predicate, value)]
        if not isinstance(parts[0], IRI | BlankNode) or not isinstance(parts[1], IRI):
            raise UsageError(
                "a triple's subject is an IRI or a BlankNode, and its predicate an IRI"
            )
        for name, part in zip(("subject", "predicate", "object"), parts, strict=True):
            object.__setattr__(self, name, part)

    @property
    def value(self) -> str:
        return str(self)

    def __str__(self) -> str:
        return f"<<( {self.subject} {self.predicate} {self.object} )>>"

    def __repr__(self) -> str:
        return f"Triple({self.subject!r}, {self.predicate!r}, {self.object!r})"


Term = IRI | BlankNode | Literal | Triple


def _lexical_form_of(value: object) -> tuple[str, str]:
    numpy = sys.modules.get("numpy")
    if isinstance(value, str):
        return str.__str__(value), "string"
    if isinstance(value, bool) or (numpy and isinstance(value, numpy.bool_)):
        return "true" if value else "false", "boolean"
    # Before the integers, to which NumPy's timedelta belongs.
    if form := time_form_of(value):
        return form
    if isinstance(value, numbers.Integral):
        return str(int(value)), "integer"
    if isinstance(value, decimal.Decimal) and value.is_finite():
        return f"{value:f}", "decimal"
    if isinstance(value, numbers.Real):
        real = float(value)
        return "NaN" if math.isnan(real) else repr(real).replace("inf", "INF"), "double"
    raise TypeError(f"{type(value).__name__} has no form as an RDF term")


def term_of(value: Any) -> Term:
    """Also takes the terms of rdflib and pyoxigraph. A string is a literal."""
    if isinstance(value, Term):
        return value
    for kind in type(value).__mro__:
        match kind.__module__.partition(".")[0], kind.__name__:
            case "rdflib", "URIRef":
                return IRI(str(value))
            case "rdflib", "BNode":
                return BlankNode(str(value))
            case "rdflib", "Literal":
                datatype = value.datatype and str(value.datatype)
                return Literal(str(value), datatype=datatype, language=value.language)
            case "pyoxigraph", "NamedNode":
                return IRI(value.value)
            case "pyoxigraph", "BlankNode":
                return BlankNode(value.value)
            case "pyoxigraph", "Literal":
                direction = getattr(value, "direction", None)
                return Literal(
                    value.value,
                    datatype=value.datatype.value,
                    language=value.language,
                    direction=None if direction is None else str(direction),
                )
            case "pyoxigraph", "Triple":
                return Triple(value.subject, value.predicate, value.object)
    return Literal(value)
