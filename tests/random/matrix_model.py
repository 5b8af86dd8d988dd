"""Draws SPARQL queries on large, skewed graphs, and answers them with sparse matrices and merges.

A node is its number, and an integer its value plus INTEGER. Patterns join only on variables that
are certainly bound; unbound ones are the business of the tests on small graphs.
"""

from dataclasses import dataclass

import numpy
import pandas
from random_runs import TooLarge
from scipy import sparse

INTEGER = 1 << 40
UNBOUND = -1
MOST_ROWS = 600_000


def edges_of(rng, size):
    """The pairs of one predicate, in one of the shapes that lead the planner to other choices."""
    dice = numpy.random.default_rng(rng.randrange(1 << 30))
    count = int(size * rng.choice([0.6, 1, 1.5, 3, 8]))
    anywhere, nodes = dice.integers(size, size=count), numpy.arange(size)

    def skewed(power):
        return (dice.random(count) ** power * size).astype(int)

    block = rng.choice([4, 30, 200])
    start = anywhere // block * block
    shapes = [
        lambda: (anywhere, dice.integers(size, size=count)),
        lambda: (skewed(3), skewed(3)),
        lambda: (anywhere, skewed(8)),
        lambda: (nodes[1:], (nodes[1:] * dice.uniform(0.3, 0.9, size - 1)).astype(int)),
        lambda: (nodes[nodes % block != 0], nodes[nodes % block != 0] - 1),
        lambda: (anywhere, start + dice.integers(block, size=count)),
        lambda: (anywhere, start + (dice.random(count) * (anywhere - start)).astype(int)),
        lambda: (anywhere[: size // 50] // 97 * 97, skewed(1)[: size // 50]),
    ]
    pairs = [ends % size for ends in rng.choice(shapes)()]
    rng.shuffle(pairs)
    return as_set(sparse.csr_array((numpy.ones(len(pairs[0])), pairs), shape=(size, size)))


def as_set(matrix):
    return (matrix > 0).astype(numpy.int64)


def product(first, second):
    if numpy.diff(second.indptr)[first.indices].sum() > 20 * MOST_ROWS:
        raise TooLarge
    return first @ second


def least_fixpoint(seed, step):
    """`step` is linear."""
    whole = new = seed
    while new.nnz:
        new = as_set(as_set(step(new)) - whole)
        whole = whole + new
        if whole.nnz > MOST_ROWS:
            raise TooLarge
    return whole


class Graph:
    def __init__(self, rng):
        self.size = rng.choice([300, 2000, 6000, 20_000])
        self.edges = {f":{name}": edges_of(rng, self.size) for name in "pqrs"}
        self.values = numpy.array([rng.randrange(100) for _ in range(self.size)])

    def statements(self):
        lines = [f":n{node} :value {value} ." for node, value in enumerate(self.values)]
        for name, matrix in self.edges.items():
            lines += [f":n{a} {name} :n{b} ." for a, b in zip(*matrix.nonzero(), strict=True)]
        return lines

    def identity(self, nodes):
        nodes = numpy.unique(nodes)
        ones = numpy.ones(len(nodes), numpy.int64)
        return sparse.csr_array((ones, (nodes, nodes)), shape=(self.size, self.size))


@dataclass
class Pattern:
    text: str
    rows: pandas.DataFrame
    nodes: list
    """The variables that are certainly bound to nodes."""
    numbers: list


def joined(left, right, how="inner"):
    keys = [name for name in left if name in right]
    sizes = right.groupby(keys).size().rename("size").reset_index()
    if left[keys].merge(sizes)["size"].sum() > MOST_ROWS:
        raise TooLarge
    return left.merge(right, how=how, on=keys).fillna(UNBOUND).astype(numpy.int64)


class Generator:
    def __init__(self, rng, graph):
        self.rng, self.graph = rng, graph
        self.clauses = []
        self.variables = 0

    def fresh(self):
        self.variables += 1
        return f"?v{self.variables}"

    def path(self, depth):
        """Its text, and a function from some starts to the number of matches from each to each."""
        if depth == 0:
            name, matrix = self.rng.choice(list(self.graph.edges.items()))
            if self.rng.random() < 0.3:
                name, matrix = f"^{name}", matrix.T.tocsr()
            return name, lambda starts: self.graph.identity(starts) @ matrix
        (one, first), (other, second) = self.path(depth - 1), self.path(self.rng.randrange(depth))

        def sequence(starts):
            half = first(starts)
            return product(half, second(half.indices))

        def closure(starts):
            step = as_set(first(numpy.arange(self.graph.size)))
            return least_fixpoint(as_set(first(starts)), lambda new: product(new, step))

        def or_itself(path):
            return lambda starts: as_set(path(starts) + self.graph.identity(starts))

        return self.rng.choice(
            [
                (f"({one}/{other})", sequence),
                (f"({one}|{other})", lambda starts: first(starts) + second(starts)),
                *[(f"({one})+", closure)] * 3,
                (f"({one})*", or_itself(closure)),
                (f"({one})?", or_itself(first)),
            ]
        )

    def recursion(self):
        """The name of a new temporary graph, and its pairs."""
        name = f":t{len(self.clauses)}"
        (p, up), (q, down) = self.rng.choices(list(self.graph.edges.items()), k=2)
        low = self.graph.identity(numpy.flatnonzero(self.graph.values < 70))
        body, step = self.rng.choice(
            [
                (f"@ {{ ?x :to ?a }} ?a {q} ?y", lambda new: product(new, down)),
                (f"?x {q} ?a . @ {{ ?a :to ?y }}", lambda new: product(down, new)),
                ("@ { ?x :to ?a . ?a :to ?y }", lambda new: product(new, up)),
                (
                    f"?x {p} ?a . @ {{ ?a :to ?b }} ?b {q} ?y",
                    lambda new: product(product(up, new), down),
                ),
                (
                    f"@ {{ ?x :to ?a }} ?a {q} ?y ; :value ?v FILTER(?v < 70)",
                    lambda new: product(new @ low, down),
                ),
                (f"@ {{ ?a :to ?x }} ?a {q} ?y", lambda new: product(new.T.tocsr(), down)),
            ]
        )
        self.clauses.append(
            f"WITH RECURSIVE {name} AS {{ CONSTRUCT {{ ?x :to ?y }} WHERE "
            f"{{ {{ ?x {p} ?y }} UNION {{ {body.replace('@', f'GRAPH {name}')} }} }} }}"
        )
        return name, least_fixpoint(up, step)

    def link(self, source, starts, target):
        """The text and the rows of a pattern from a variable or a constant to a variable."""
        if self.rng.random() < 0.1:
            name, matrix = self.recursion()
            text = f"GRAPH {name} {{ {source} :to {target} }}"
            pairs = (self.graph.identity(starts) @ matrix).tocoo()
        else:
            path, matches = self.path(self.rng.choice([0, 0, 0, 0, 1, 1, 2]))
            text, pairs = f"{source} {path} {target} .", matches(starts).tocoo()
        if pairs.data.sum() > MOST_ROWS:
            raise TooLarge
        ends = {source: pairs.row, target: pairs.col}
        columns = {name: nodes.repeat(pairs.data) for name, nodes in ends.items() if "?" in name}
        return text, pandas.DataFrame(columns, dtype=numpy.int64)

    def start(self, source):
        """It binds `source` to nodes, so no later path of length zero meets a literal."""
        if self.rng.random() < 0.2:
            node = int(self.rng.random() ** 3 * self.graph.size)
            return Pattern(*self.link(f":n{node}", [node], source), [source], [])
        if self.rng.random() < 0.3:
            nodes = self.rng.choices(range(self.graph.size), k=self.rng.choice([3, 40, 250]))
            text = f"VALUES {source} {{ {' '.join(f':n{node}' for node in nodes)} }}"
            return Pattern(text, pandas.DataFrame({source: nodes}), [source], [])
        name, matrix = self.rng.choice(list(self.graph.edges.items()))
        other = self.fresh()
        rows = pandas.DataFrame(dict(zip([source, other], matrix.nonzero(), strict=True)))
        return Pattern(f"{source} {name} {other} .", rows.astype(numpy.int64), [source, other], [])

    def extended(self, pattern, depth):
        rng, rows = self.rng, pattern.rows
        source = rng.choice(pattern.nodes)
        kinds = ["link"] * 4 + ["cycle"] * 2 + ["value", "value", "differ", "union"]
        kind = rng.choice(kinds + ["optional", "minus", "exists", "count"] * (depth > 0))
        others = [name for name in pattern.nodes if name != source]
        nodes, numbers = list(pattern.nodes), list(pattern.numbers)
        if kind == "differ" and others:
            other = rng.choice(others)
            text, rows = f"FILTER({source} != {other})", rows[rows[source] != rows[other]]
        elif kind == "value":
            numbers.append(value := self.fresh())
            limit = rng.choice([2, 20, 60, 100])
            text = f"{source} :value {value} FILTER({value} < {limit})"
            rows = rows.assign(**{value: self.graph.values[rows[source]] + INTEGER})
            rows = rows[rows[value] < limit + INTEGER]
        elif kind in ("optional", "minus", "exists", "count"):
            inner = self.group(source, depth - 1)
            is_matched = rows[source].isin(inner.rows[source])
            if kind == "optional":
                text, rows = f"OPTIONAL {{ {inner.text} }}", joined(rows, inner.rows, "left")
            elif kind == "count":
                numbers.append(count := self.fresh())
                text = f"{{ SELECT {source} (COUNT(*) AS {count}) {{ {inner.text} }}"
                text += f" GROUP BY {source} }}"
                counts = inner.rows.groupby(source).size() + INTEGER
                rows = joined(rows, counts.rename(count).reset_index())
            elif kind == "exists":
                text, rows = f"FILTER EXISTS {{ {inner.text} }}", rows[is_matched]
            else:
                text = f"{rng.choice(['MINUS', 'FILTER NOT EXISTS'])} {{ {inner.text} }}"
                rows = rows[~is_matched]
        else:
            target = rng.choice(others) if kind == "cycle" and others else self.fresh()
            nodes += [target] * (target not in nodes)
            text, pairs = self.link(source, rows[source], target)
            if kind == "union":
                other, more = self.link(source, rows[source], target)
                text, pairs = f"{{ {text} }} UNION {{ {other} }}", pandas.concat([pairs, more])
            rows = joined(rows, pairs)
        return Pattern(f"{pattern.text} {text}", rows, nodes, numbers)

    def group(self, source, depth):
        pattern = self.start(source)
        for _ in range(self.rng.randint(1, 4) if depth > 0 else self.rng.randint(0, 2)):
            clauses = len(self.clauses)
            try:
                longer = self.extended(pattern, depth)
            except TooLarge:
                longer = None
            if longer and len(longer.rows):
                pattern = longer
            else:
                del self.clauses[clauses:]
        return pattern

    def aggregated(self, pattern, keys):
        """The selected expressions, and the rows."""
        groups = pattern.rows.assign(all=0).groupby(keys or ["all"])
        counted = self.rng.choice(list(pattern.rows))
        has_null = groups[counted].min() == UNBOUND
        options = {
            "COUNT(*)": groups.size,
            "COUNT( *)": groups.size,
            f"COUNT(DISTINCT {counted})": lambda: groups[counted].nunique() - has_null,
        }
        for number in pattern.numbers[:1]:
            values = groups[number]
            options[f"SUM({number})"] = lambda v=values: v.sum() - INTEGER * v.size()
            options[f"MAX({number})"] = lambda v=values: v.max() - INTEGER
        chosen = {self.fresh(): text for text in self.rng.sample(list(options), 2)}
        chosen = dict(list(chosen.items())[: self.rng.choice([1, 1, 2])])
        rows = pandas.DataFrame({name: options[text]() + INTEGER for name, text in chosen.items()})
        selected = [*keys, *(f"({text} AS {name})" for name, text in chosen.items())]
        return selected, rows.reset_index(drop=not keys)

    def query(self):
        """The text, and the lines of its result as CSV."""
        pattern = self.group(self.fresh(), depth=1)
        if pattern.rows.empty:
            raise TooLarge
        names = list(pattern.rows)
        selected = self.rng.sample(names, min(len(names), self.rng.randint(0, 2)))
        if not selected or self.rng.random() < 0.5:
            ending = f"GROUP BY {' '.join(selected)}" if selected else ""
            selected, rows = self.aggregated(pattern, selected)
        else:
            ending, rows = "", pattern.rows[selected]
            if len(rows) > MOST_ROWS // 10 or self.rng.random() < 0.5:
                selected, rows = ["DISTINCT", *selected], rows.drop_duplicates()
        text = f"{' '.join(self.clauses)} SELECT {' '.join(selected)} {{ {pattern.text} }} {ending}"
        return text, [",".join(map(spelt, row)) or '""' for row in rows.to_numpy().tolist()]


def spelt(cell):
    if cell == UNBOUND:
        return ""
    return str(cell - INTEGER) if cell >= INTEGER else f"http://e/n{cell}"
