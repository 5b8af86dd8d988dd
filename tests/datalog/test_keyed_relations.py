"""Relations with one row for each key, on graphs large enough for several threads."""

import heapq
import random

import pytest

NODES = 6000
HEAD = ".decl edge(a: number, b: number, cost: number) .input edge\n"


@pytest.fixture(scope="module")
def edges():
    dice = random.Random(5)
    return {
        (dice.randrange(NODES), dice.randrange(NODES), dice.randrange(50)) for _ in range(20000)
    }


@pytest.fixture(params=["-j 1", "-j 3", "-j 2 --no-optimize"])
def rows_of(request, trivium, tmp_path, edges):
    def run(program):
        (tmp_path / "edge.facts").write_text("".join(f"{a}\t{b}\t{c}\n" for a, b, c in edges))
        (tmp_path / "p.dl").write_text(HEAD + program + " .output r")
        assert "keyed" in trivium.output("explain", "p.dl", "--stage", "ir", cwd=tmp_path)
        trivium.output("run", "p.dl", *request.param.split(), cwd=tmp_path)
        lines = (tmp_path / "r.csv").read_text().splitlines()
        return sorted(tuple(map(int, line.split("\t"))) for line in lines)

    return run


def distances(edges, start):
    steps = {}
    for a, b, cost in edges:
        steps.setdefault(a, []).append((b, cost))
    settled, waiting = {}, [(0, start)]
    while waiting:
        total, node = heapq.heappop(waiting)
        if node not in settled:
            settled[node] = total
            for b, cost in steps.get(node, []):
                heapq.heappush(waiting, (total + cost, b))
    return settled


def test_least_costs_from_several_starts(rows_of, edges):
    found = rows_of("""
        .decl r(cost: number, a: number, b: number)
        r(0, a, a) :- a = range(0, 4).
        r(n + c, a, z) :- r(n, a, b), edge(b, z, c).
        r(far, a, b) <= r(near, a, b) :- near < far.""")
    assert found == sorted((n, a, b) for a in range(4) for b, n in distances(edges, a).items())
    assert len(found) > NODES


def test_least_costs_by_doubling(rows_of, edges):
    near = {edge for edge in edges if max(edge[:2]) < 1500}
    found = rows_of("""
        .decl r(a: number, b: number, cost: number)
        r(a, b, c) :- edge(a, b, c), a < 1500, b < 1500.
        r(a, z, n + m) :- r(a, b, n), r(b, z, m).
        r(a, b, far) <= r(a, b, near) :- near <= far.""")
    best = {}
    for a, b, cost in near:
        for z, rest in distances(near, b).items():
            best[a, z] = min(best.get((a, z), cost + rest), cost + rest)
    assert found == sorted((a, b, cost) for (a, b), cost in best.items())
    assert len(found) > 2 * len(near)


def test_the_greatest_node_that_leads_to_each(rows_of, edges):
    found = rows_of("""
        .decl r(node: number, label: number)
        r(a, a) :- edge(a, _, _).
        r(b, label) :- r(a, label), edge(a, b, _).
        r(a, low) <= r(a, high) :- high > low.""")
    labels = {a: a for a, _, _ in edges}
    while better := [(b, labels[a]) for a, b, _ in edges if labels[a] > labels.get(b, -1)]:
        for node, label in better:
            labels[node] = max(label, labels.get(node, -1))
    assert found == sorted(labels.items())


def test_a_choice_of_parents_is_a_spanning_tree(rows_of, edges):
    found = rows_of("""
        .decl r(parent: number, child: number) choice-domain child
        r(-1, 0).
        r(a, b) :- r(_, a), edge(a, b, _).""")
    tree = [(a, b, 1) for a, b in found if a >= 0]
    assert sorted(child for _, child in found) == sorted(distances(edges, 0))
    assert {(a, b) for a, b, _ in tree} <= {(a, b) for a, b, _ in edges}
    assert len(distances(tree, 0)) == len(found) > NODES / 2
