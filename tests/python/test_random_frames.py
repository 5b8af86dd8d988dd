"""Random chains of operators, on three engines and by their definitions on lists of rows."""

import warnings
from collections import Counter
from dataclasses import dataclass

from frame_checks import Engines
from random_runs import check_seeds

from trivium.frames import JoinType, KnowledgeGraph, PredicateDirection

NODES = [f"<x:n{number}>" for number in range(5)]
# A column's name tells what it holds, so that joins and comparisons meet like with like.
NODE_COLUMNS, NUMBER_COLUMNS = "abcd", "xyz"
MOST_ROWS = 400


@dataclass
class Table:
    frame: object
    rows: list
    triples: set
    is_sorted: bool = False


def compatible(left, right):
    return all(right.get(name, value) == value for name, value in left.items())


def joined(left, right, keeps_left=False, keeps_right=False):
    rows = []
    for row in left:
        rows += [row | other for other in right if compatible(row, other)] or [row] * keeps_left
    lonely = [row for row in right if not any(compatible(row, other) for other in left)]
    return rows + lonely * keeps_right


def matches(triples, subject, predicate, object):
    pairs = [(s, o) for s, p, o in triples if p == predicate and (subject != object or s == o)]
    return [{subject: s, object: o} for s, o in pairs]


class Chains:
    def __init__(self, rng):
        self.rng = rng
        self.graphs = {name: self.triples() for name in (None, "x:g", "x:h")}
        self.choices = rng.choice([[()], [("x:g",)], [(), ("x:g",), ("x:h",), ("x:g", "x:h")]])

    def triples(self):
        objects = {"<x:p>": NODES, "<x:q>": NODES, "<x:v>": range(4)}
        pick = self.rng.choice
        return {(pick(NODES), p, pick(some)) for p, some in objects.items() for _ in range(5)}

    def trig(self):
        text = ""
        for name, triples in self.graphs.items():
            body = " ".join(f"{s} {p} {o} ." for s, p, o in sorted(triples, key=str))
            text += f"<{name}> {{ {body} }}\n" if name else f"{body}\n"
        return text

    def edge(self):
        if self.rng.random() < 0.3:
            return "<x:v>", self.rng.choice(NUMBER_COLUMNS)
        return self.rng.choice(["<x:p>", "<x:q>"]), self.rng.choice(NODE_COLUMNS)

    def chain(self, steps):
        uris, graph = self.rng.choice(self.choices), KnowledgeGraph()
        for uri in uris:
            graph.add_graph(graph_uri=uri)
        triples = set().union(*(self.graphs[uri] for uri in uris or [None]))
        pattern = (self.rng.choice(NODE_COLUMNS), *self.edge())
        table = Table(graph.seed(*pattern), matches(triples, *pattern), triples)
        operators = [self.expand, self.expand, self.filter, self.select, self.group, self.window]
        for _ in range(steps):
            if len(table.rows) > MOST_ROWS:
                break
            if self.rng.random() < 0.25:
                self.join(table, self.chain(steps // 2))
            else:
                self.rng.choice(operators)(table)
        return table

    def expand(self, table):
        sources = [name for name in table.frame.columns if name in NODE_COLUMNS]
        if not sources:
            return
        source, (predicate, new) = self.rng.choice(sources), self.edge()
        optional = self.rng.random() < 0.6
        incoming = new in NODE_COLUMNS and self.rng.random() < 0.3
        direction = PredicateDirection.INCOMING if incoming else PredicateDirection.OUTGOING
        table.frame.expand(source, [(predicate, new, optional, direction)])
        subject, object = (new, source) if incoming else (source, new)
        found = matches(table.triples, subject, predicate, object)
        table.rows, table.is_sorted = joined(table.rows, found, optional), False

    def filter(self, table):
        name = self.rng.choice(table.frame.columns)
        term = self.rng.choice(NODES if name in NODE_COLUMNS else range(4))
        condition, holds = self.rng.choice(
            [
                ("bound", lambda cell: cell is not None),
                (f"!bound(?{name})", lambda cell: cell is None),
                (f"!= {term}", lambda cell: cell not in (None, term)),
                (f"COALESCE(?{name}, {term}) = {term}", lambda cell: cell in (None, term)),
            ]
        )
        table.frame.filter({name: [condition]})
        table.rows = [row for row in table.rows if holds(row.get(name))]
        table.is_sorted = False

    def some_columns(self, table):
        return self.rng.sample(table.frame.columns, self.rng.randint(1, len(table.frame.columns)))

    def select(self, table):
        kept, distinct = self.some_columns(table), self.rng.random() < 0.5
        table.frame.select_cols(kept, distinct)
        rows = [tuple((name, row[name]) for name in kept if name in row) for row in table.rows]
        table.rows = list(map(dict, dict.fromkeys(rows) if distinct else rows))

    def group(self, table):
        keys = self.some_columns(table)[:2]
        others = [name for name in table.frame.columns if name not in keys]
        groups = {}
        for row in table.rows:
            groups.setdefault(tuple((k, row[k]) for k in keys if k in row), []).append(row)
        table.frame, table.is_sorted = table.frame.group_by(keys), False
        table.rows = list(map(dict, groups))
        for source in others:
            free = [name for name in NUMBER_COLUMNS if name not in table.frame.columns + others]
            if not free:
                break
            functions = {"count": len, "sum": sum, "min": min, "max": max}
            function = self.rng.choice(list(functions) if source in NUMBER_COLUMNS else ["count"])
            unique = [True] * (function == "count" and self.rng.random() < 0.5)
            getattr(table.frame, function)(source, free[0], *unique)
            for row, members in zip(table.rows, groups.values(), strict=True):
                values = (set if unique else list)(m[source] for m in members if source in m)
                if values or function in ("count", "sum"):
                    row[free[0]] = functions[function](values)

    def window(self, table):
        names = self.rng.sample(table.frame.columns, len(table.frame.columns))
        order = {name: self.rng.choice(["ASC", "DESC"]) for name in names}
        for name in reversed(names):
            table.rows.sort(
                key=lambda row, name=name: (name in row, row.get(name, 0)),
                reverse=order[name] == "DESC",
            )
        table.frame.sort(order)
        table.is_sorted = True
        if self.rng.random() < 0.4:
            self.select(table)
        if self.rng.random() < 0.7:
            offset, limit = self.rng.randrange(3), self.rng.randint(2, 8)
            table.frame.head(limit, offset)
            table.rows = table.rows[offset : offset + limit]

    def join(self, table, other):
        key = self.rng.choice(table.frame.columns)
        partners = [n for n in other.frame.columns if (n in NODE_COLUMNS) == (key in NODE_COLUMNS)]
        if not partners or len(other.rows) > MOST_ROWS:
            return
        partner = key if key in partners else self.rng.choice(partners)
        kind = self.rng.choice(list(JoinType))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            table.frame.join(other.frame, key, partner, join_type=kind)
        right = [{key if n == partner else n: v for n, v in row.items()} for row in other.rows]
        sides = (JoinType.LeftOuterJoin, JoinType.RightOuterJoin)
        keeps = [kind in (side, JoinType.OuterJoin) for side in sides]
        table.rows, table.is_sorted = joined(table.rows, right, *keeps), False


def check_chain(rng):
    chains = Chains(rng)
    table = chains.chain(rng.randint(1, 7))
    expected = [tuple(map(row.get, table.frame.columns)) for row in table.rows]
    found = Engines(chains.trig()).rows(table.frame, table.is_sorted)
    assert found == (expected if table.is_sorted else Counter(expected)), table.frame.to_sparql()
    return bool(expected)


def test_random_chains():
    check_seeds(check_chain, 300, 0.6)
