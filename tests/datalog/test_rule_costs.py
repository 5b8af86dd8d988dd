"""What `explain --analyze` says of each rule."""

import json
import re

import pytest

PROGRAM = """.decl n(x: number) .decl e, p, q(x: number, y: number) .printsize p, q
n(range(0, 40)).
e(x, x + 1) :- n(x).
q(x, y) :- n(x), n(y), x < y.
q(x, c) :- n(x), x < 7, c = count : e(_, x).
#include "more.dl"
p(x, y) :- e(x, y).
p(x, z) :- p(x, y), p(y, z).
"""
MORE = """.decl none(x: number)
q(x, x) :- none(x).
q(y, x) :- e(x, y), (x < 2; x > 36).
"""


@pytest.fixture
def analyze(trivium, tmp_path):
    def analyze(*flags, program=PROGRAM):
        (tmp_path / "p.dl").write_text(program)
        (tmp_path / "more.dl").write_text(MORE)
        return trivium.run("explain", "p.dl", "--analyze", *flags, cwd=tmp_path)

    return analyze


def by_place(result):
    return {(rule["file"], rule["line"]): rule for rule in json.loads(result.stdout)["rules"]}


@pytest.mark.parametrize("flags", [[], ["--no-optimize"], ["--join", "multiway", "--threads", "1"]])
def test_each_rule_has_its_rows(analyze, flags):
    rules = by_place(analyze("--format", "json", *flags))
    rows = {place: rule["rows"] for place, rule in rules.items() if rule["relation"] != "p"}
    assert rows == {
        ("p.dl", 2): 40,
        ("p.dl", 3): 40,
        ("p.dl", 4): 780,
        ("p.dl", 5): 7,
        ("more.dl", 2): 0,
        ("more.dl", 3): 5,
    }
    assert rules["p.dl", 3]["text"] == "e(x, x + 1) :- n(x)."
    times = [rule["seconds"] for rule in rules.values()]
    assert times == sorted(times, reverse=True)
    assert next(iter(rules.values()))["costliest"]


@pytest.mark.parametrize("flags", [[], ["--fixpoint", "rounds"]])
def test_a_closure_is_charged_to_its_recursive_rule(analyze, flags):
    rules = by_place(analyze("--format", "json", *flags))
    base, step = rules["p.dl", 7], rules["p.dl", 8]
    assert base["rows"] + step["rows"] == 40 * 41 // 2
    assert base["rows"] <= 40
    assert [host["line"] for host in base["runs_within"]] == [8]


def test_the_table_follows_the_plans(analyze):
    plans, table = analyze().stdout.split("# rules, the costliest first\n")
    assert "# stratum of q\n" in plans
    assert re.search(r"ms +780  p\.dl:4 +q\(x, y\) :- n\(x\), n\(y\), x < y\.", table)
    assert re.search(r"more\.dl:2 .*no code of its own", table)
    assert "% of the time" in table.splitlines()[1]


def test_an_endless_rule_is_named(analyze):
    program = """.decl n, r(x: number) .output r n(range(0, 9000)).
        r((a * b + c * d) band 7) :- n(a), n(b), n(c), n(d)."""
    result = analyze("--timeout", "2", "--format", "json", program=program)
    assert (result.returncode, json.loads(result.stdout)["partial"]) == (3, True)
    assert by_place(result)["p.dl", 2]["costliest"]
