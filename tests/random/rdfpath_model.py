"""RDFPath, evaluated straight from its definition. A path is a tuple of terms."""

import math
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from random_runs import TooLarge
from term_model import (
    compare,
    is_blank,
    is_iri,
    is_literal,
    kind_and_value,
    literal_parts,
    sequence_hash,
    sequence_literal,
    sequence_triples,
    typed,
)

MOST_EXTENSIONS = 3000


class PathWalk:
    """Builds whole paths under the cycle rule."""

    def __init__(self, triples):
        self.triples = triples
        self.extensions = 0

    def extend(self, path, terms):
        self.extensions += 1
        if self.extensions > MOST_EXTENSIONS:
            raise TooLarge
        neighbours = list(pairwise(path + terms))
        return {path + terms} if len(set(neighbours)) == len(neighbours) else set()


class EndWalk:
    """Keeps only last terms, and has no cycle rule: the walk of conditions."""

    def __init__(self, triples):
        self.triples = triples

    def extend(self, path, terms):
        return {terms[-1:]}


def follow(expression, walk, paths):
    return {longer for path in paths for longer in expression.apply(walk, path)}


def ends(expression, triples, term):
    return {path[-1] for path in expression.apply(EndWalk(triples), (term,))}


@dataclass
class Step:
    predicates: list | None  # None is the wildcard.
    inverse: bool
    stops_at_predicate: bool

    def apply(self, walk, path):
        paths = set()
        for s, p, o in walk.triples:
            near, far = (o, s) if self.inverse else (s, o)
            if near == path[-1] and (self.predicates is None or p in self.predicates):
                paths |= walk.extend(path, (p,) if self.stops_at_predicate else (p, far))
        return paths


@dataclass
class Sequence:
    parts: list

    def apply(self, walk, path):
        paths = {path}
        for part in self.parts:
            paths = follow(part, walk, paths)
        return paths


@dataclass
class Branches:
    branches: list

    def apply(self, walk, path):
        return {longer for branch in self.branches for longer in branch.apply(walk, path)}


@dataclass
class OptionalPart:
    inner: object

    def apply(self, walk, path):
        return self.inner.apply(walk, path) or {path}


@dataclass
class Repetition:
    inner: object
    low: int
    high: float

    def apply(self, walk, path):
        paths, level, count = set(), {path}, 0
        while count <= self.high:
            if count >= self.low:
                if level <= paths:
                    break
                paths |= level
            level, count = follow(self.inner, walk, level), count + 1
        return paths


@dataclass
class Filtered:
    inner: object
    condition: object

    def apply(self, walk, path):
        paths = self.inner.apply(walk, path)
        passing = {end for end in last_terms(paths) if self.condition.holds(walk.triples, end)}
        return {longer for longer in paths if longer[-1] in passing}


@dataclass
class AnyOfAll:
    """`a && b || c` is [[a, b], [c]]."""

    alternatives: list

    def holds(self, triples, term):
        return any(all(part.holds(triples, term) for part in parts) for parts in self.alternatives)


@dataclass
class Comparison:
    symbol: str
    constant: str

    def holds(self, triples, term):
        return compare(term, self.symbol, self.constant)


@dataclass
class Reaches:
    path: object
    tests: AnyOfAll | None

    def holds(self, triples, term):
        reached = ends(self.path, triples, term)
        return any(self.tests is None or self.tests.holds(triples, end) for end in reached)


@dataclass
class EndsCompare:
    left: object
    symbol: str
    right: object

    def holds(self, triples, term):
        lefts, rights = ends(self.left, triples, term), ends(self.right, triples, term)
        return any(compare(left, self.symbol, right) for left in lefts for right in rights)


def on_text(test):
    def function(term, argument):
        if is_blank(term):
            return False
        return test(term[1:-1] if is_iri(term) else literal_parts(term)[0], argument)

    return function


def has_language(term, wanted):
    tag = literal_parts(term)[1] if is_literal(term) else ""
    return bool(tag) and f"{tag}-".startswith(f"{wanted.lower()}-")


KIND_FUNCTIONS = {
    "isIRI": is_iri,
    "isURI": is_iri,
    "isBlank": is_blank,
    "isLiteral": is_literal,
    "isInt": lambda term: type(kind_and_value(term)[1]) is int,
    "isNumeric": lambda term: kind_and_value(term)[0] == "number",
    "isString": lambda term: is_literal(term) and not literal_parts(term)[2],
}
TEXT_FUNCTIONS = {
    "prefix": on_text(str.startswith),
    "suffix": on_text(str.endswith),
    "contains": on_text(str.__contains__),
    "lang": has_language,
}


@dataclass
class Call:
    name: str
    arguments: list
    negated: bool

    def holds(self, triples, term):
        return (KIND_FUNCTIONS | TEXT_FUNCTIONS)[self.name](term, *self.arguments) != self.negated


def paths_of(expression, triples, starts):
    paths = follow(expression, PathWalk(triples), {(start,) for start in starts})
    return {path for path in paths if len(path) > 1}


def last_terms(paths):
    return {path[-1] for path in paths}


def shortest(paths):
    best = {}
    for path in sorted(paths, key=lambda path: (len(path), " ".join(path))):
        best.setdefault((path[0], path[-1]), path)
    return set(best.values())


def as_rdf(paths):
    triples = set()
    for path in paths:
        node = f"<urn:rdfp:path:{sequence_hash(path)}>"
        triples.add((path[0], node, path[-1]))
        triples |= sequence_triples(node, path, {"first": path[0], "last": path[-1]})
    return triples


def table(paths, function, positions):
    """The column names and the set of rows. The function "" stands for none."""
    match function:
        case "":
            return ["first", "last", "path"], {(p[0], p[-1], sequence_literal(p)) for p in paths}
        case "triple":
            return ["s", "p", "o"], {(p[0], p[1], p[-1]) for p in paths}
        case "quad":
            rows = {(p[0], p[1], p[-1], sequence_literal(p)) for p in paths}
            return ["s", "p", "o", "path"], rows
        case "nodes":
            return ["node"], {(term,) for term in last_terms(paths)}
        case "rdfs":
            return ["s", "p", "o"], as_rdf(paths)
        case "project":
            rows = {tuple(p[i - 1] if i <= len(p) else "" for i in positions) for p in paths}
            return [f"c{i + 1}" for i in range(len(positions))], set(filter(any, rows))


def numeric_ends(paths):
    """The value and the term of each path's end that the numeric aggregates read."""
    numbers = [(kind_and_value(path[-1]), path[-1]) for path in paths]
    return [(v, term) for (kind, v), term in numbers if kind == "number" and not math.isnan(v)]


def extreme(paths, function):
    sign = 1 if function == "min" else -1
    return [term for _, term in sorted((sign * v, term) for v, term in numeric_ends(paths))[:1]]


def total(paths, function):
    """The sum or the mean as a list of one number or none, of the type that the result has."""
    values = sorted(value for value, _ in numeric_ends(paths))
    if function == "sum":
        return [sum(values)]
    return [sum(values) / Fraction(len(values))] if values else []


def count(rows):
    return typed(len(rows), "integer")
