"""Programs on enough facts for trials, threads and chunks to take part."""

import itertools
import random
from collections import defaultdict

import pytest

# Values flow along edges of their own colour. One node has most of the edges.
FLOW = """
.decl start(node: number, colour: number, value: number) .input start
.decl edge(from: number, to: number) .input edge
.decl paint(node: number, colour: number) .input paint
.decl flow(node: number, colour: number, value: number) .output flow
.decl used(from: number, to: number) .output used
flow(n, c, v) :- start(n, c, v).
flow(b, c, v), used(a, b) :- {body}.
"""
ATOMS = ["flow(a, c, v)", "edge(a, b)", "paint(b, c)", "flow(b, c, _)"]


def write(path, rows):
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))


def read(path):
    return sorted(tuple(map(int, line.split("\t"))) for line in path.read_text().splitlines())


@pytest.fixture(scope="module")
def flows():
    dice = random.Random(3)
    edges = {(dice.choice([0, dice.randrange(900)]), dice.randrange(900)) for _ in range(6000)}
    paints = {(dice.randrange(900), dice.randrange(6)) for _ in range(4000)}
    starts = {(dice.randrange(900), dice.randrange(6), dice.randrange(40)) for _ in range(9000)}
    started = {(node, colour) for node, colour, _ in starts}
    targets = defaultdict(list)
    for a, b in edges:
        targets[a].append(b)
    flow, used, waiting = set(starts), set(), list(starts)
    while waiting:
        a, colour, value = waiting.pop()
        for b in targets[a]:
            if (b, colour) in paints and (b, colour) in started:
                used.add((a, b))
                if (b, colour, value) not in flow:
                    flow.add((b, colour, value))
                    waiting.append((b, colour, value))
    return {"edge": edges, "paint": paints, "start": starts}, sorted(flow), sorted(used)


@pytest.mark.parametrize("atoms", list(itertools.permutations(ATOMS))[::7])
@pytest.mark.parametrize("threads", [1, 3])
def test_the_order_of_atoms_changes_no_row(trivium, tmp_path, flows, atoms, threads):
    facts, flow, used = flows
    for name, rows in facts.items():
        write(tmp_path / f"{name}.facts", rows)
    (tmp_path / "p.dl").write_text(FLOW.format(body=", ".join(atoms)))
    trivium.output("run", "p.dl", "-j", str(threads), cwd=tmp_path)
    assert read(tmp_path / "flow.csv") == flow
    assert read(tmp_path / "used.csv") == used


COPY = """
.decl r(name: symbol, number: number) .input r(headers=true)
.decl out(name: symbol, number: number, id: number) .output out
out(name, number, ord(name)) :- r(name, number).
"""


@pytest.fixture(scope="module")
def many_rows():
    dice = random.Random(4)
    rows = [
        (f'"é\\{dice.randrange(40_000)}', dice.choice([1, -1, 5000]) * dice.randrange(50_000))
        for _ in range(250_000)
    ]
    # Longer than a chunk.
    rows[100_000] = ("x" * 500_000, 1)
    return rows


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_threads_give_facts_the_ids_that_one_would(trivium, tmp_path, many_rows, line_end):
    lines = ["name\tnumber", *(f"{name}\t{number}" for name, number in many_rows)]
    (tmp_path / "r.facts").write_bytes(line_end.join(lines).encode())
    (tmp_path / "p.dl").write_text(COPY)
    outputs = []
    for threads in "1", "2", "7":
        trivium.output("run", "p.dl", "-j", threads, cwd=tmp_path)
        outputs.append(sorted((tmp_path / "out.csv").read_text().splitlines()))
    assert {line.rpartition("\t")[0] for line in outputs[0]} == set(lines[1:])
    assert outputs[0] == outputs[1] == outputs[2]


@pytest.mark.parametrize("line", [3, 60_000, 249_000])
def test_the_first_mistake_of_a_large_file_is_named(trivium, tmp_path, many_rows, line):
    rows = [("name", "number"), *many_rows]
    rows[line - 1] = ("first", "one")
    rows[line + 900] = ("second", "two")
    write(tmp_path / "r.facts", rows)
    (tmp_path / "p.dl").write_text(COPY)
    result = trivium.run("run", "p.dl", "-j", "3", cwd=tmp_path)
    assert result.returncode == 1
    assert f"r.facts:{line}:7" in result.stderr
    assert "`one`" in result.stderr
