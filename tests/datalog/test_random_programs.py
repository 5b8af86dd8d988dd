"""Random programs against a naive evaluation."""

import random

import pytest
from cases import MODES
from datalog_generator import DOMAIN, Draw


def program_with_rows(seed):
    draw = Draw(seed)
    lines, widths = [f".decl n(c: number) n(range(0, {len(DOMAIN)}))."], {"n": 1}
    known = {"n": {(value,) for value in DOMAIN}}
    for stratum in range(3):
        own = {f"r{stratum}{letter}": draw.randint(0, 3) for letter in "ab"}
        for name, width in own.items():
            columns = ", ".join(f"c{i}: number" for i in range(width))
            facts = range(draw.randint(0, width * width))
            known[name] = {tuple(draw.choices(DOMAIN, k=width)) for _ in facts}
            lines.append(f".decl {name}({columns}) .output {name}")
            lines += [f"{name}({', '.join(map(str, row))})." for row in known[name]]
            # A limit that is never reached changes the strategy and not the rows.
            if draw.random() < 0.2:
                lines.append(f".limitsize {name}(n=1000)")
        rules = [draw.rule(*head, widths, own) for head in [*own.items()] * 2]
        lines += [text for text, _, _ in rules]
        while new := {(name, row) for _, name, of in rules for row in set(of(known)) - known[name]}:
            for name, row in new:
                known[name].add(row)
        widths |= own
    del known["n"]
    return "\n".join(lines), known


@pytest.mark.parametrize("seed", range(60))
def test_rows_are_those_of_naive_evaluation(trivium, tmp_path, seed):
    program, expected = program_with_rows(seed)
    trivium.output("run", "-", "-D", tmp_path, *MODES[seed % len(MODES)].split(), input=program)
    for name, rows in expected.items():
        lines = sorted("\t".join(map(str, row)) or "()" for row in rows)
        assert sorted((tmp_path / f"{name}.csv").read_text().splitlines()) == lines, program


@pytest.mark.parametrize("seed", range(14))
def test_best_rows_are_those_that_deleting_leaves(trivium, seed):
    draw = random.Random(seed)
    key, other, sign = draw.choice(["x", "_"]), draw.choice(["y", "y", "_"]), draw.choice("<>")
    edges = [draw.choices(range(6), k=3) for _ in range(12)]
    program = f"""
        .decl e, r(x: number, y: number, n: number) .decl seen(y: number, n: number) .output r, seen
        {" ".join(f"e({x}, {y}, {n})." for x, y, n in edges)}
        r(x, y, n) :- e(x, y, n).
        r(x, z, m + n) :- r(x, y, m), {draw.choice("er")}(y, z, n), seen(y, _), m + n < 20.
        seen(y, n) :- r(_, y, n).
        r({key}, {other}, m) <= r({key}, {other}, n) :- m {sign} n"""
    flags = ["run", "-", "-D", "-", *MODES[seed % len(MODES)].split()]
    # With a second condition the rule is no longer known to be an order.
    quick, general = (
        sorted(trivium.output(*flags, input=program + end).splitlines())
        for end in (".", ", n >= 0.")
    )
    assert quick == general
    assert any(line[0].isdigit() for line in quick)
