"""Draws SPARQAL procedures. The table `passes` counts the passes of all loops, so that they show.

A pattern is drawn as its text and its in-scope variables.
"""

import random

from sparqal_model import PROLOGUE, Let, Loop, Statement, Update

NODES = [":n1", ":n2", ":n3", ":n4"]
VARIABLES = ["?a", "?b", "?c"]
TABLES = ["t", "u", "graph", "count"]
GRAPHS = [":stored", ":fresh"]
Pattern = tuple[str, list[str]]


class Generator:
    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        # Equal numbers of two datatypes would tie in MIN and in ORDER BY.
        self.mixes_numbers = rng.random() < 0.4
        self.numbers = ["1", "2", "3", *(["0.5", "1.5", "2.5E-1"] if self.mixes_numbers else [])]
        self.columns: dict[str, list[str]] = {}
        self.updated: set[str] = set()

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def data(self) -> str:
        def triples(predicate: str, objects: list[str], count: int) -> str:
            pairs = ((self.rng.choice(NODES), self.rng.choice(objects)) for _ in range(count))
            return " ".join(f"{s} {predicate} {o} ." for s, o in pairs)

        default = triples(":p", NODES, 5) + triples(":r", self.numbers, 4)
        return f"{PROLOGUE}{default} :stored {{ {triples(':p', NODES, 3)} }}"

    def procedure(self) -> tuple[list[Statement], str]:
        """The statements, and the table to return."""
        start = "SELECT (0 AS ?n) { }"
        statements: list[Statement] = [Let("passes", ["?n"], start, start), self.let({})]
        statements += self.statements({}, depth=2)
        statements.append(self.loop(depth=2))
        statements += self.statements({}, depth=0) if self.chance(0.3) else []
        if self.chance(0.3):
            return statements, self.rng.choice(sorted(self.columns))
        parts = [
            f"{{ QVALUES({t}) BIND('{t}' AS ?in) }}" for t in ["passes", *sorted(self.columns)]
        ]
        parts.append("{ GRAPH ?in { ?a ?c ?b } }")
        columns = [*VARIABLES, "?n", "?in"]
        everything = f"SELECT {' '.join(columns)} {{ {' UNION '.join(parts)} }}"
        return [*statements, Let("all", columns, everything, everything)], "all"

    def statements(self, fixed: dict[str, list[str]], depth: int) -> list[Statement]:
        """The tables of `fixed` must keep their columns."""
        drawn: list[Statement] = []
        for _ in range(self.rng.randint(1, 3)):
            if depth > 0 and self.chance(0.25):
                drawn.append(self.loop(depth))
            else:
                drawn.append(self.update() if self.chance(0.25) else self.let(fixed))
        return drawn

    def loop(self, depth: int) -> Loop:
        count = Let(
            "passes",
            ["?n"],
            "SELECT (?n + 1 AS ?n) { QVALUES(passes) }",
            "SELECT (?m AS ?n) { SELECT (?n + 1 AS ?m) { QVALUES(passes) } }",
        )
        body = [count, *self.statements(dict(self.columns), depth - 1)]
        assigned = [each.table for each in body[1:] if isinstance(each, Let)]
        watched = self.rng.choice([*assigned * 3, *sorted(self.columns), *sorted(self.updated)])
        question = self.pattern(1)[0]
        if self.chance(0.5):
            question += f" QVALUES(passes) FILTER(?n < {self.rng.randint(2, 5)})"
        condition = self.rng.choice(
            [
                f"TIMES {self.rng.randint(1, 3)}",
                *[f"FIXPOINT {watched}"] * 2,
                f"{self.rng.choice(['ASK', '!ASK'])} {{ {question} }}",
            ]
        )
        return Loop(body, self.rng.choice(["UNTIL", "WHILE"]), condition)

    def update(self) -> Update:
        graph = self.rng.choice(GRAPHS)
        pattern, scope = self.pattern(1)
        template = " . ".join(
            f"{self.rng.choice([*scope, ':n1'])} :p {self.rng.choice(scope)}"
            for _ in range(self.rng.randint(1, 2))
        )
        self.updated.add(graph)
        spelling = self.rng.choice(["LET GRAPH {} =", "{} <-", "{}←"])
        return Update(graph, f"CONSTRUCT {{ {template} }} WHERE {{ {pattern} }}", spelling)

    def let(self, fixed: dict[str, list[str]]) -> Let:
        table = self.rng.choice(TABLES)
        columns = list(fixed.get(table) or self.rng.sample(VARIABLES, self.rng.randint(1, 3)))
        self.rng.shuffle(columns)
        pattern, scope = self.pattern(2)
        if self.chance(0.25):
            key = self.rng.choice(scope)
            values = [key, *(self.aggregate(scope) for _ in columns[1:])]
            where = f"{{ {pattern} }} GROUP BY {key}"
        else:
            values = [self.expression(column, scope) for column in columns]
            where = f"{{ {pattern} }}"
        select = "SELECT DISTINCT" if self.chance(0.5) else "SELECT"
        modifiers = ""
        if not self.mixes_numbers and self.chance(0.2):
            keys = " ".join(self.rng.choice([column, f"DESC({column})"]) for column in columns)
            modifiers = f" ORDER BY {keys}" + self.rng.choice(["", " LIMIT 3", " OFFSET 1"])
        pairs = list(zip(values, columns, strict=True))
        ours = " ".join(c if v == c else f"({v} AS {c})" for v, c in pairs)
        inner = " ".join(f"({value} AS {column}2)" for value, column in pairs)
        outer = " ".join(f"({column}2 AS {column})" for column in columns)
        self.columns[table] = columns
        return Let(
            table,
            columns,
            f"{select} {ours} {where}{modifiers}",
            f"{select} {outer} {{ SELECT {inner} {where} }}{modifiers}",
        )

    def aggregate(self, scope: list[str]) -> str:
        value = self.rng.choice(scope)
        # Oxigraph lets an unbound value spoil all aggregates but COUNT.
        extremes = [f"{name}(COALESCE({value}, 0))" for name in ("MIN", "MAX")]
        others = ["COUNT(*)", f"COUNT({value})", f"SUM(COALESCE({value}, 0))"]
        return self.rng.choice(others if self.mixes_numbers else others + extremes)

    def expression(self, column: str, scope: list[str]) -> str:
        if column in scope and self.chance(0.55):
            return column
        value, number = self.rng.choice(scope), self.rng.choice(self.numbers)
        return self.rng.choice(
            [
                *[value] * 4,
                number,
                f"{value} + {number}",
                f"COALESCE({value} * 2, {number})",
                f"IF({value} < 4, {value} + 1, {value})",
            ]
        )

    def leaf(self) -> Pattern:
        if self.columns and self.chance(0.6):
            table = self.rng.choice(sorted(self.columns))
            return f"QVALUES({table})", sorted(self.columns[table])
        s, o = self.rng.sample(VARIABLES, 2)
        if self.chance(0.35):
            return f"GRAPH {self.rng.choice(GRAPHS)} {{ {s} :p {o} }}", [s, o]
        return f"{s} {self.rng.choice([':p', ':r'])} {o} .", [s, o]

    def pattern(self, depth: int) -> Pattern:
        if depth == 0 or self.chance(0.25):
            return self.leaf()
        (left, ours), (right, theirs) = self.pattern(depth - 1), self.leaf()
        both = sorted({*ours, *theirs})
        return self.rng.choice(
            [
                (f"{left} {right}", both),
                *[(f"{{ {left} }} UNION {{ {right} }}", both)] * 3,
                (f"{left} OPTIONAL {{ {right} }}", both),
                (f"{left} MINUS {{ {right} }}", ours),
                (f"{{ {left} FILTER {self.rng.choice(['', 'NOT '])}EXISTS {{ {right} }} }}", ours),
                (f"{{ {left} FILTER(BOUND({self.rng.choice(ours)})) }}", ours),
            ]
        )
