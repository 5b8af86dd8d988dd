"""Datalog programs whose facts change."""

import itertools

import pandas
import pytest
from datalog_generator import DOMAIN, Draw
from random_runs import check_seeds

import trivium

PATHS = """.decl edge, path(a: number, b: number) .input edge .output path
path(a, b) :- edge(a, b); path(a, c), edge(c, b)."""


def as_sets(tables):
    return {name: set(rows) for name, rows in tables.items() if rows}


def follow(program, facts, changes):
    """Compares with a fresh run after each change. True if an output has both gained and lost."""
    live, kinds = program.live(facts), set()
    before = {name: set(live.rows(name)) for name in live}
    for add, remove in changes:
        facts = {
            name: rows - remove.get(name, set()) | add.get(name, set())
            for name, rows in facts.items()
        }
        added, removed = live.change(add=add, remove=remove)
        fresh = program.run(facts)
        now = {name: set(fresh.rows(name)) for name in fresh}
        assert {name: sorted(live.rows(name)) for name in live} == {
            name: sorted(rows) for name, rows in now.items()
        }
        assert {name: live.size(name) for name in live} == {name: len(now[name]) for name in now}
        assert as_sets(added) == as_sets({name: now[name] - before[name] for name in now})
        assert as_sets(removed) == as_sets({name: before[name] - now[name] for name in now})
        before = now
        kinds |= {kind for kind, tables in (("+", added), ("-", removed)) if tables}
    return len(kinds) == 2


def random_changes(rng, widths, count, domain=DOMAIN):
    def rows():
        return {
            name: {tuple(rng.choices(domain, k=width)) for _ in range(rng.choice([1, 1, 6]))}
            for name, width in widths.items()
            if rng.random() < 0.4
        }

    return [(rows(), rows()) for _ in range(count)]


def test_random_programs_follow_random_changes():
    def check(rng):
        draw = Draw(rng.random())
        lines, widths = [f".decl n(c: number) n(range(0, {len(DOMAIN)}))."], {"n": 1}
        inputs = {}
        for stratum in range(4):
            own = {f"r{stratum}{letter}": draw.choice([0, 1, 2, 2, 2, 3]) for letter in "ab"}
            for name, width in own.items():
                lines.append(f".decl {name}({', '.join(f'c{i}: number' for i in range(width))})")
                if stratum == 0 or draw.random() < 0.3:
                    inputs[name] = width
                    lines.append(f".input {name}")
                if stratum == 3 or draw.random() < 0.7:
                    lines.append(f".output {name}")
                if width > 0 and draw.random() < 0.3:
                    lines.append(f"{name}({', '.join(map(str, draw.choices(DOMAIN, k=width)))}).")
            draw.counts = draw.random() < 0.2
            if stratum > 0:
                lines += [draw.rule(*head, widths, own)[0] for head in [*own.items()] * 2]
            widths |= own
        text = "\n".join(lines)
        facts = {
            name: {tuple(draw.choices(DOMAIN, k=width)) for _ in range(width * 2)}
            for name, width in inputs.items()
        }
        try:
            return follow(trivium.Datalog(text), facts, random_changes(draw, inputs, 10))
        except AssertionError as failure:
            raise AssertionError(f"{text}\n{failure}") from None

    check_seeds(check, 25, 0.7)


@pytest.mark.filterwarnings("ignore::trivium.TriviumWarning")
@pytest.mark.parametrize(
    "rules",
    [
        ".decl r(a: number, b: number) r(a, b) :- e(a, b); r(a, c), r(c, b).",
        ".decl r(a: number, b: number) eqrel r(a, b) :- e(a, b).",
        ".decl r(a: number, b: number) r(a, b) :- e(a, _), e(_, b), !e(a, b), !e(b, _).",
        ".decl r(a: number, n: number) r(a, sum b : e(a, b)) :- e(a, _).",
        ".decl r(a: number, n: number) r(0, 0). r(b, n + 1) :- r(a, n), e(a, b), n < 9."
        " r(a, m) <= r(a, n) :- n < m.",
        '.type P = [a: number, s: symbol] .decl r(p: P) r([a, cat("n", to_string(b))]) :- e(a, b).'
        " r([b, s]) :- r([a, s]), e(a, b).",
    ],
)
def test_each_kind_of_stratum(rules):
    program = trivium.Datalog(f".decl e(a: number, b: number) .input e .output r {rules}")
    changes = random_changes(Draw(1), {"e": 2}, 60, range(5))
    assert follow(program, {"e": {(0, 1), (1, 2)}}, changes)


def test_a_change_that_touches_most_rows():
    chain = set(itertools.pairwise(range(400)))
    middle, star = {"edge": {(200, 201)}}, {"edge": {(500, n) for n in range(501, 30000)}}
    changes = [
        ({}, middle),
        ({"edge": {(7, 450)}}, {}),
        (middle, {}),
        (star, {}),
        ({}, {"edge": {(398, 399)}}),
    ]
    assert follow(trivium.Datalog(PATHS), {"edge": chain}, changes)


def test_a_change_that_fails_changes_nothing():
    program = trivium.Datalog(
        """.decl n, total, share(x: number) .input n .output total, share
        total(sum x : n(x)). share(100 / t + x) :- total(t), n(x)."""
    )
    live = program.live({"n": [(2,), (3,)]})
    assert live.change(add={"n": [(5,)]}).added["total"] == [(10,)]
    with pytest.raises(trivium.QueryError, match="zero"):
        live.change(add={"n": [(-10,)]})
    with pytest.raises(trivium.DataError, match="index 0"):
        live.change(add={"n": [(1,)]}, remove={"n": [("x",)]})
    with pytest.raises(trivium.UsageError, match="no input"):
        live.change(add={"total": [(1,)]})
    assert (live.rows("total"), sorted(live.rows("share"))) == ([(10,)], [(12,), (13,), (15,)])
    live.change(remove={"n": pandas.DataFrame({"x": [5, 77]})})
    assert sorted(live["share"].x) == [22, 23]
