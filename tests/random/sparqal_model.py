"""SPARQAL procedures, and an interpreter that has Oxigraph answer each of their queries."""

from __future__ import annotations

import re
from dataclasses import dataclass

import pyoxigraph
from numbers_model import Row, normal_row
from random_runs import TooLarge
from term_model import EX

PROLOGUE = f"PREFIX : <{EX}>\n"
MOST_ROWS = 150
MOST_PASSES = 8


@dataclass
class Let:
    table: str
    columns: list[str]
    query: str
    standard_query: str
    """The same, without giving a new value to a variable that is in scope."""


@dataclass
class Update:
    graph: str
    query: str
    spelling: str


@dataclass
class Loop:
    body: list[Statement]
    word: str
    condition: str


Statement = Let | Update | Loop


def text_of(statement: Statement) -> str:
    if isinstance(statement, Let):
        return f"LET {statement.table} = ( {statement.query} );\n"
    if isinstance(statement, Update):
        return f"{statement.spelling.format(statement.graph)} ( {statement.query} );\n"
    body = "".join(map(text_of, statement.body))
    return f"DO (\n{body}) {statement.word} ( {statement.condition} );\n"


class Interpreter:
    def __init__(self, data: str) -> None:
        self.store = pyoxigraph.Store()
        self.store.load(data, pyoxigraph.RdfFormat.TRIG)
        self.tables: dict[str, tuple[list[str], list[list[str]]]] = {}

    def rows_of(self, table: str) -> list[Row]:
        columns, rows = self.tables.get(table, ([], []))
        return [normal_row(zip(columns, row, strict=True)) for row in rows]

    def run(self, statement: Statement) -> None:
        if isinstance(statement, Let):
            self.assign(statement)
        elif isinstance(statement, Update):
            self.update(statement)
        else:
            self.repeat(statement)

    def with_tables(self, query: str) -> str:
        def values(read: re.Match[str]) -> str:
            columns, rows = self.tables[read[1]]
            written = (f"({' '.join(cell or 'UNDEF' for cell in row)})" for row in rows)
            return f"VALUES ({' '.join(columns)}) {{ {' '.join(written)} }}"

        return PROLOGUE + re.sub(r"QVALUES\((\w+)\)", values, query)

    def assign(self, let: Let) -> None:
        solutions = self.store.query(self.with_tables(let.standard_query))
        assert isinstance(solutions, pyoxigraph.QuerySolutions)
        rows = []
        for solution in solutions:
            cells = (solution[column[1:]] for column in let.columns)
            rows.append(["" if cell is None else str(cell) for cell in cells])
            if len(rows) > MOST_ROWS:
                raise TooLarge
        self.tables[let.table] = (let.columns, rows)

    def update(self, update: Update) -> None:
        triples = self.store.query(self.with_tables(update.query))
        assert isinstance(triples, pyoxigraph.QueryTriples)
        graph = pyoxigraph.NamedNode(EX + update.graph[1:])
        quads = [pyoxigraph.Quad(t.subject, t.predicate, t.object, graph) for t in triples]
        self.store.clear_graph(graph)
        self.store.add_graph(graph)
        self.store.extend(quads)

    def content_of(self, name: str) -> set[object]:
        if not name.startswith(":"):
            return set(self.rows_of(name))
        graph = pyoxigraph.NamedNode(EX + name[1:])
        return set(self.store.quads_for_pattern(None, None, None, graph))

    def repeat(self, loop: Loop) -> None:
        kind, argument = loop.condition.split(" ", 1)
        for done in range(1, MOST_PASSES + 1):
            before = self.content_of(argument) if kind == "FIXPOINT" else None
            for statement in loop.body:
                self.run(statement)
            if kind == "TIMES":
                ends = done == int(argument)
            elif kind == "FIXPOINT":
                ends = self.content_of(argument) == before
            else:
                holds = bool(self.store.query(self.with_tables(f"ASK {argument}"))) == (
                    kind == "ASK"
                )
                ends = holds == (loop.word == "UNTIL")
            if ends:
                return
        raise TooLarge
