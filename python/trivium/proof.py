"""Why a fact holds."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass, field

from . import _core
from .terms import term_of


@dataclass(frozen=True)
class Rule:
    file: str
    line: int
    name: str | None = None


@dataclass(frozen=True, eq=False)
class Step:
    kind: str
    """One of "stated", "derived", "negation", "constraint" and "aggregate"."""
    text: str
    values: tuple[str, ...]
    """Of a fact: the terms of a triple as in N-Triples, or the values of a row as in a program."""
    height: int
    rule: Rule | None
    subsumed: bool
    premises: tuple[Step, ...] = field(repr=False)


class Proof:
    """How rules derive a fact, in as few levels as there can be. It is true if the fact holds.

    `steps` starts with the fact, and has each step before its premises. `str` draws them as a tree.
    """

    def __init__(self, native: _core.Proof) -> None:
        self._native = native
        whole = json.loads(native.json())
        self.fact: str = whole["fact"]
        made: dict[int, Step] = {}
        for each in reversed(whole["steps"]):
            made[each["id"]] = Step(
                each["kind"],
                each["text"],
                tuple(each.get("values", ())),
                each["height"],
                Rule(**each["rule"]) if "rule" in each else None,
                each.get("subsumed", False),
                tuple(made[premise] for premise in each["premises"]),
            )
        self.steps = tuple(reversed(made.values()))

    @property
    def holds(self) -> bool:
        return bool(self.steps)

    def __bool__(self) -> bool:
        return self.holds

    def __str__(self) -> str:
        return self._native.text().rstrip("\n")

    def __repr__(self) -> str:
        return str(self)

    def to_json(self) -> str:
        return self._native.json()

    def to_dot(self) -> str:
        return self._native.dot()


def triple_text(triple: str | Iterable[object]) -> str:
    if isinstance(triple, str):
        return triple
    terms = [str(term_of(each)) for each in triple]
    if len(terms) != len("spo"):
        raise TypeError(f"a triple has three terms, not {len(terms)}")
    return " ".join(terms)
