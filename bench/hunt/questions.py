"""Random questions about the network: what is asked, apart from how it is written."""

from __future__ import annotations

import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, get_args

from network import LINKS, NAMED_NODES, SIZES


@dataclass(frozen=True)
class Path:
    """A predicate's name without parts, or else one of the operators `^ / | + *`."""

    operator: str
    parts: tuple[Path, ...] = ()

    def __str__(self) -> str:
        if not self.parts:
            return f":{self.operator}"
        parts = [f"({part})" if part.parts else str(part) for part in self.parts]
        if self.operator == "^":
            return f"^{parts[0]}"
        return self.operator.join(parts) if len(parts) > 1 else parts[0] + self.operator


CLUBMATE = Path("/", (Path("club"), Path("^", (Path("club"),))))


@dataclass(frozen=True)
class Edge:
    start: str
    path: Path
    end: str


@dataclass(frozen=True)
class Condition:
    """An edge that must, must not or may be there. Its ends need not be the question's."""

    kind: Literal["has", "lacks", "may"]
    edge: Edge
    # A bound on the size of the edge's end.
    below: int | None = None


Head = Literal["count", "count by key", "distinct", "count distinct", "any", "least", "graph"]


@dataclass(frozen=True)
class Question:
    head: Head
    # The variables that the head looks at.
    shown: tuple[str, ...]
    edges: tuple[Edge, ...]
    # The nodes that ?a may be; if there are none, any.
    starts: tuple[int, ...]
    # A variable, and a bound on its size.
    small: tuple[str, int] | None
    conditions: tuple[Condition, ...]

    @property
    def counts_repeats(self) -> bool:
        return self.head in ("count", "count by key")

    @property
    def variables(self) -> list[str]:
        return sorted({name for edge in self.edges for name in (edge.start, edge.end)})


def random_path(rng: random.Random, depth: int = 2) -> Path:
    operator = rng.choice(("", "", "", "", "^", "/", "|", "+", "+", "*", "hub")) if depth else ""
    if operator == "hub":
        return CLUBMATE
    if not operator:
        return Path(rng.choice(LINKS))
    parts = 2 if operator in "/|" else 1
    return Path(operator, tuple(random_path(rng, depth - 1) for _ in range(parts)))


def random_edge(rng: random.Random, one: str, other: str) -> Edge:
    start, end = (one, other) if rng.random() < 0.7 else (other, one)
    return Edge(start, random_path(rng), end)


def random_condition(rng: random.Random, variables: list[str], number: int) -> Condition:
    kind: Literal["has", "lacks", "may"] = rng.choice(("has", "has", "lacks", "lacks", "may"))
    own, shape = f"?w{number}", rng.random()
    if kind != "may" and shape < 0.2 and len(variables) > 1:
        return Condition(kind, random_edge(rng, *rng.sample(variables, 2)))
    start = f"?u{number}" if kind == "has" and shape > 0.9 else rng.choice(variables)
    below = rng.choice((None, None, 2, SIZES // 2))
    return Condition(kind, Edge(start, random_path(rng), own), below)


def random_question(rng: random.Random) -> Question:
    variables, edges = ["?a"], []
    for name in ("?b", "?c", "?d")[: rng.choice((1, 1, 2, 2, 3))]:
        edges.append(random_edge(rng, rng.choice(variables), name))
        variables.append(name)
    if len(variables) > 2 and rng.random() < 0.15:
        edges.append(random_edge(rng, *rng.sample(variables, 2)))
    starts = tuple(rng.sample(range(NAMED_NODES), rng.choice((0, 0, 1, 1, 3))))
    # A spelling may put a constant in the place of ?a.
    free = variables[1:] if starts else variables
    return Question(
        head=rng.choice(get_args(Head)),
        shown=tuple(rng.sample(free, min(len(free), rng.choice((1, 1, 2))))),
        edges=tuple(edges),
        starts=starts,
        small=(rng.choice(free), rng.choice((1, SIZES // 2))) if rng.random() < 0.25 else None,
        conditions=tuple(random_condition(rng, free, n) for n in range(rng.choice((0, 1, 1, 2)))),
    )


def simpler_questions(question: Question) -> Iterator[Question]:
    """Each lacks one part. Those that stay keep their variables, and so their spelling."""
    conditions, edges = question.conditions, question.edges
    for at in range(len(conditions)):
        yield replace(question, conditions=conditions[:at] + conditions[at + 1 :])
    if question.small:
        yield replace(question, small=None)
    shorter = replace(question, edges=edges[:-1])
    used = {*question.shown, *(question.small or ())[:1]}
    used |= {name for each in conditions for name in (each.edge.start, each.edge.end)}
    if shorter.edges and used.isdisjoint({*question.variables} - {*shorter.variables}):
        yield shorter
    for at, edge in enumerate(edges):
        for part in edge.path.parts:
            if edge.path != CLUBMATE:
                changed = (*edges[:at], replace(edge, path=part), *edges[at + 1 :])
                yield replace(question, edges=changed)
