"""Analytical schemas and cubes, evaluated by their definition. Terms are written as in a query."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction

from numbers_model import Row, normal_row
from rdfs_model import TYPE, saturation
from term_model import EX

Triple = tuple[str, str, str]
Solution = dict[str, str]
FACT = "?x"


@dataclass(frozen=True)
class Step:
    """A triple pattern."""

    triple: Triple
    is_optional: bool = False

    def __str__(self) -> str:
        text = " ".join(self.triple)
        return f"OPTIONAL {{ {text} }}" if self.is_optional else f"{text} ."


def braced(pattern: list[Step]) -> str:
    return f"{{ {' '.join(map(str, pattern))} }}"


def extended(solution: Solution, pattern: Triple, triple: Triple) -> Solution | None:
    result = dict(solution)
    for wanted, term in zip(pattern, triple, strict=True):
        if (result.setdefault(wanted, term) if wanted.startswith("?") else wanted) != term:
            return None
    return result


def solutions_of(pattern: list[Step], graph: set[Triple]) -> list[Solution]:
    solutions: list[Solution] = [{}]
    for step in pattern:
        previous, solutions = solutions, []
        for solution in previous:
            matches = (extended(solution, step.triple, triple) for triple in graph)
            found = [match for match in matches if match is not None]
            solutions += found or ([solution] if step.is_optional else [])
    return solutions


@dataclass
class View:
    head: Triple
    pattern: list[Step]

    def __str__(self) -> str:
        kind = "NODE" if self.head[1] == "a" else "EDGE"
        return f"{kind} {' '.join(self.head)} {braced(self.pattern)}"


def saturated(data: set[Triple]) -> set[Triple]:
    written = {full(term): term for triple in data for term in triple}
    triples = saturation(tuple(map(full, triple)) for triple in data)
    return {tuple(written.get(term, term) for term in triple) for triple in triples}


def instance_of(views: list[View], data: set[Triple]) -> set[Triple]:
    triples = set()
    for view in views:
        for solution in solutions_of(view.pattern, data):
            s, p, o = (solution.get(term, term) for term in view.head)
            if not s.startswith("?") and not o.startswith("?"):
                triples.add((s, p, o))
    return triples


@dataclass
class Measure:
    function: str
    is_distinct: bool
    each: list[str]
    pattern: list[Step]
    """Binds ?v. Empty for COUNT(*)."""

    def text(self, name: str) -> str:
        if not self.pattern:
            return f"MEASURE COUNT(*) AS {name}"
        argument = "DISTINCT ?v" if self.is_distinct else "?v"
        each = f" EACH {' '.join(self.each)}" if self.each else ""
        return f"MEASURE {self.function}({argument}) AS {name}{each} {braced(self.pattern)}"

    def value(self, facts: set[str], graph: set[Triple]) -> str:
        if not self.pattern:
            return str(len(facts))
        tuples = {
            (solution["?v"], solution[FACT], *map(solution.get, self.each))
            for solution in solutions_of(self.pattern, graph)
            if "?v" in solution and solution.get(FACT) in facts
        }
        bag = [str(each[0]) for each in tuples]
        return aggregate(self.function, list(set(bag)) if self.is_distinct else bag)


def aggregate(function: str, bag: list[str]) -> str:
    """The terms are IRIs and numbers, no two of which have the same value."""
    numbers = [Fraction(term) for term in bag if term[0].isdigit()]
    if function == "COUNT":
        return str(len(bag))
    if function in ("MIN", "MAX"):
        ordered = sorted(
            bag, key=lambda t: (1, float(t), "") if t[0].isdigit() else (0, 0, full(t))
        )
        return ordered[0 if function == "MIN" else -1] if bag else ""
    if len(numbers) < len(bag) or (function == "AVG" and not bag):
        return ""
    if function == "AVG":
        return str(float(sum(numbers) / len(bag)))
    return str(float(sum(numbers)) if any("." in term for term in bag) else sum(numbers))


def full(term: str) -> str:
    if term == "a":
        return TYPE
    return f"<{EX}{term[1:]}>" if term.startswith(":") else term


@dataclass
class Dimension:
    variable: str
    pattern: list[Step]
    beneath: Dimension | None = None
    allowed: list[str] | None = None


@dataclass
class Cube:
    facts: list[Step]
    measures: list[Measure]
    columns: list[Dimension] = field(default_factory=list)
    levels: list[Dimension] = field(default_factory=list)
    """Those whose patterns are in the classifier, in its order."""

    def drill_in(self, dimension: Dimension) -> None:
        self.columns.append(dimension)
        self.levels.append(dimension)

    def drill_out(self, column: int) -> None:
        level: Dimension | None = self.columns.pop(column)
        while level:
            self.levels.remove(level)
            level = level.beneath

    def roll_up(self, column: int, parent: str, via: str) -> None:
        child = self.columns[column]
        child.allowed = None
        self.columns[column] = Dimension(parent, [Step((child.variable, via, parent))], child)
        self.levels.append(self.columns[column])

    def drill_down(self, column: int, removes_pattern: bool) -> None:
        parent = self.columns[column]
        assert parent.beneath
        self.columns[column] = parent.beneath
        if removes_pattern:
            self.levels.remove(parent)

    def rows(self, graph: set[Triple]) -> list[Row]:
        classifier = self.facts + [step for level in self.levels for step in level.pattern]
        cells = defaultdict(set)
        for solution in solutions_of(classifier, graph):
            if all(not d.allowed or solution.get(d.variable) in d.allowed for d in self.columns):
                cells[tuple(solution.get(d.variable, "") for d in self.columns)].add(solution[FACT])
        names = [d.variable for d in self.columns] + [f"?m{i}" for i in range(len(self.measures))]
        rows = (
            [*cell, *(m.value(facts, graph) for m in self.measures)]
            for cell, facts in cells.items()
        )
        return [normal_row(zip(names, map(full, row), strict=True)) for row in rows]
