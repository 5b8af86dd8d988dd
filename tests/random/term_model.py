"""Terms as RDFPath and TriAL-QL define them. A term is held as its N-Triples text."""

import hashlib
import operator
import re
from datetime import UTC, datetime
from fractions import Fraction
from functools import cache

EX = "http://example.org/"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFP = "http://dbis.informatik.uni-freiburg.de/rdfpath#"
XSD = "http://www.w3.org/2001/XMLSchema#"
RDF_TYPE = f"<{RDF}type>"

OPERATORS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}

INTEGER_TYPES = ("integer", "int", "byte")
DECIMAL_FORM = r"[+-]?(\d+\.?\d*|\.\d+)"
FLOATING_FORM = rf"{DECIMAL_FORM}([eE][+-]?\d+)?|-?INF|NaN"


def iri(name):
    return f"<{EX}{name}>"


def typed(form, datatype):
    return f'"{form}"^^<{XSD}{datatype}>'


def is_iri(term):
    return term.startswith("<")


def is_literal(term):
    return term.startswith('"')


def is_blank(term):
    return term.startswith("_:")


@cache
def literal_parts(term):
    """The lexical form, the language tag and the datatype, without its namespace if that is XSD."""
    form, tag, datatype = re.fullmatch(r'"(.*)"(?:@(.+)|\^\^<(.+)>)?', term).groups("")
    return re.sub(r'\\(["\\])', r"\1", form), tag, datatype.removeprefix(XSD)


@cache
def kind_and_value(term):
    """Terms of one kind are ordered by their values. Those of kind None are not ordered."""
    if is_iri(term):
        return "iri", term[1:-1]
    if is_blank(term):
        return None, None
    form, tag, datatype = literal_parts(term)
    if datatype in INTEGER_TYPES and re.fullmatch(r"[+-]?\d+", form):
        return "number", int(form)
    if datatype == "decimal" and re.fullmatch(DECIMAL_FORM, form):
        return "number", Fraction(form)
    # The graphs hold only floats that are exact in binary, so promotion changes no value.
    if datatype in ("float", "double") and re.fullmatch(FLOATING_FORM, form):
        return "number", float(form)
    if datatype == "boolean" and form in ("true", "false", "1", "0"):
        return "boolean", form in ("true", "1")
    if datatype in ("date", "dateTime"):
        moment = datetime.fromisoformat(form)
        return datatype, moment.replace(tzinfo=moment.tzinfo or UTC)
    if not tag and not datatype:
        return "string", form
    return None, None


def compare(left, symbol, right):
    left_kind, left_value = kind_and_value(left)
    right_kind, right_value = kind_and_value(right)
    if left_kind and left_kind == right_kind:
        return OPERATORS[symbol](left_value, right_value)
    return symbol in ("=", "!=") and OPERATORS[symbol](left, right)


def sequence_literal(terms):
    return '"' + re.sub(r'["\\]', r"\\\g<0>", " ".join(terms)) + '"'


def sequence_hash(terms):
    return hashlib.sha256(" ".join(terms).encode()).hexdigest()[:32]


def sequence_triples(node, terms, properties):
    """What the mappings of paths and of provenance to RDF have in common."""
    return {
        (node, RDF_TYPE, f"<{RDFP}Path>"),
        (node, f"<{RDFP}length>", typed(len(terms), "integer")),
        *((node, f"<{RDFP}{name}>", term) for name, term in properties.items()),
        *((node, f"<{RDF}_{position}>", term) for position, term in enumerate(terms, 1)),
    }


def ntriples_lines(triples):
    """Leaves out the triples that RDF forbids."""
    return [f"{s} {p} {o} ." for s, p, o in sorted(triples) if not is_literal(s) and is_iri(p)]
