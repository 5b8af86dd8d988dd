"""Recursion under negations that cancel out, and what MAXRECURSION says when it cuts one short."""

import random

import pytest
from executables import AsExecutable

LINKS = 8
CHAIN = "@prefix : <x:> . " + " ".join(f":n{i} :next :n{i + 1} ." for i in range(LINKS))
GROWING = "was still growing when MAXRECURSION"
ALL_ALTERNATIVES_BROKEN = [
    "FILTER NOT EXISTS { ?need :by ?q FILTER NOT EXISTS { GRAPH :broken { ?q a :Broken } } }",
    "FILTER (!EXISTS { ?need :by ?q FILTER (!(false || EXISTS { GRAPH :broken { ?q a ?t } })) })",
    "MINUS { ?need :by ?q MINUS { GRAPH :broken { ?q a :Broken } } }",
    "FILTER NOT EXISTS { ?need :by ?q MINUS { GRAPH :broken { ?q a :Broken } } }",
]


def ask(program, data, query, *flags):
    arguments = ("-d", "-", "--data-format", "ttl", "-e", "PREFIX : <x:> " + query, *flags)
    result = program.run("query", *arguments, input=data)
    assert result.returncode == 0, result.stderr
    return result.stdout.split("\n")[1:-1], result.stderr


def depths(bound):
    return f"""WITH RECURSIVE :t AS {{ CONSTRUCT {{ ?y :depth ?d }} WHERE {{
        {{ :n0 :next ?y BIND(1 AS ?d) }}
        UNION {{ GRAPH :t {{ ?x :depth ?e }} ?x :next ?y BIND(?e + 1 AS ?d) }}
      }} }} MAXRECURSION {bound}
      SELECT (COUNT(*) AS ?n) (MAX(?d) AS ?most) {{ GRAPH :t {{ ?y :depth ?d }} }}"""


def what_breaks(condition, bound=""):
    return f"""WITH RECURSIVE :broken AS {{ CONSTRUCT {{ ?p a :Broken }} WHERE {{
        {{ VALUES ?p {{ :p0 }} }} UNION {{ ?p :needs ?need {condition} }}
      }} }} {bound} SELECT ?p {{ GRAPH :broken {{ ?p a :Broken }} }}"""


def turtle_of(needs):
    return "@prefix : <x:> . " + " ".join(
        f":p{package} :needs :need{number} . :need{number} :by :p{each} ."
        for number, (package, alternatives) in enumerate(needs)
        for each in alternatives
    )


@pytest.mark.parametrize("condition", ALL_ALTERNATIVES_BROKEN)
@pytest.mark.parametrize("flags", [[], ["--no-optimize"]])
def test_two_negations_need_no_bound(trivium, condition, flags):
    rng = random.Random(1)
    needs = [
        (package, {max(0, package - rng.randint(1, 6)) for _ in range(rng.randint(1, 2))})
        for package in range(1, 120)
        for _ in range(2)
    ]
    needs += [(200, {201}), (201, {200}), (202, {0, 201})]
    broken = {0}
    while more := {package for package, any_of in needs if any_of <= broken} - broken:
        broken |= more
    assert 30 < len(broken) <= 120
    rows, warnings = ask(trivium, turtle_of(needs), what_breaks(condition), *flags)
    assert sorted(rows) == sorted(f"<x:p{package}>" for package in broken)
    assert GROWING not in warnings


def test_a_bound_on_two_negations_can_go(trivium):
    data = turtle_of([(package + 1, {package}) for package in range(LINKS)])
    query = what_breaks(ALL_ALTERNATIVES_BROKEN[0], "MAXRECURSION 3")
    rows, warnings = ask(trivium, data, query)
    assert len(rows) == 3
    assert f"graph <x:broken> {GROWING} 3 ended it" in warnings
    assert "remove the bound" in warnings


@pytest.mark.parametrize("flags", [[], ["--no-optimize"], ["--fixpoint", "rounds"]])
@pytest.mark.parametrize("bound", [1, 2, LINKS, LINKS + 1, 100])
def test_a_needed_bound_warns_if_the_last_round_added_triples(trivium, bound, flags):
    rows, warnings = ask(trivium, CHAIN, depths(bound), *flags)
    assert rows[0].startswith(f'"{min(bound, LINKS)}"')
    assert warnings.count(f"graph <x:t> {GROWING} {bound} ended it") == (bound <= LINKS)


def test_an_executable_warns_too(trivium, tmp_path):
    program = AsExecutable(trivium, tmp_path, with_sample=False)
    assert GROWING in ask(program, CHAIN, depths(3))[1]


REACH = """WITH RECURSIVE :t AS { CONSTRUCT { ?x :to ?z } WHERE {
    { ?x :next ?z } UNION { GRAPH :t { ?x :to ?y } ?y :next ?z } } } MAXRECURSION 5
  SELECT ?z { GRAPH :t { :n0 :to ?z } }"""


def test_a_bound_by_choice_is_silent(trivium):
    rows, warnings = ask(trivium, CHAIN, REACH)
    assert (len(rows), warnings) == (5, "")


@pytest.mark.parametrize("flags", [[], ["--no-optimize"], ["--fixpoint", "rounds"]])
def test_explain_shows_the_bound_as_written(trivium, flags):
    data = ("-d", "-", "--data-format", "ttl")
    assert "at most 5 rounds" in trivium.output("explain", *data, "-e", REACH, *flags, input=CHAIN)
