"""Joins on graphs large enough for marks, samples, sieves and arrays of counts to be chosen."""

import random
import re
from collections import Counter, defaultdict

import pytest

MODES = [
    "",
    "--join multiway --reduce off --threads 3",
    "--join multiway --reduce on --threads 1 --jit optimized --fixpoint lanes",
    "--join pairwise --reduce on --threads 4 --jit fast",
]
NODES = 2500
DICE = random.Random(11)


def hub():
    return int(DICE.random() ** 3 * NODES)


EDGES = {(hub(), hub()) for _ in range(14_000)}
LINKS = {(DICE.randrange(NODES), DICE.randrange(NODES)) for _ in range(40_000)}
# Few keys that lie far apart, so that their index is a hash table.
RARE = {(a, DICE.randrange(NODES)) for a in range(3, NODES, 97) for _ in range(3)}
# Short chains.
NEXT = {(a, a + 1) for a in range(NODES) if a % 5 != 4}


def successors(pairs):
    table = defaultdict(set)
    for a, b in pairs:
        table[a].add(b)
    return table


OUT = successors(EDGES)
IN = successors((b, a) for a, b in EDGES)
LINKED = successors(LINKS)
RARELY = successors(RARE)


def triangles():
    return [(a, b, c) for a, b in EDGES for c in OUT[a] & OUT[b]]


def walks(start, tables):
    """How many walks along the tables in turn end at each node."""
    ends = Counter(start)
    for table in tables:
        following = Counter()
        for node, count in ends.items():
            for end in table[node]:
                following[end] += count
        ends = following
    return ends


def cycles_through(a, before, after):
    there, back = walks([a], [OUT] * before), walks([a], [IN] * after)
    return sum(count * back[node] for node, count in there.items())


def reached(start):
    seen, fresh = set(), LINKED[start]
    while fresh:
        seen |= fresh
        fresh = set().union(*(LINKED[node] for node in fresh)) - seen
    return seen


def one(number):
    return [(number,)]


TRIANGLE = "?a :edge ?b, ?c . ?b :edge ?c ."
SQUARE = "?a :edge ?b . ?b :edge ?c . ?c :edge ?d . ?d :edge ?a ."
COUNT = "SELECT (COUNT(*) AS ?n)"
# The query, its rows, and what its plan does if nothing is forced.
CASES = {
    "listed triangles": (
        f"SELECT ?i ?j ?k {{ {TRIANGLE} ?a :id ?i . ?b :id ?j . ?c :id ?k FILTER(?i < ?k) }}",
        lambda: [(a, b, c) for a, b, c in triangles() if a < c],
        "a merge of",
    ),
    "cliques": (
        f"{COUNT} {{ {TRIANGLE} ?a :edge ?d . ?b :edge ?d . ?c :edge ?d }}",
        lambda: one(sum(len(OUT[a] & OUT[b] & OUT[c]) for a, b, c in triangles())),
        r"marked in bitmap.*marked in bitmap",
    ),
    "triangles with tails": (
        f"{COUNT} {{ {TRIANGLE} ?a :link ?x . ?c :link ?y }}",
        lambda: one(sum(len(LINKED[a]) * len(LINKED[c]) for a, _, c in triangles())),
        "the number of rows",
    ),
    "a sparse side": (
        f"{COUNT} {{ ?a :edge ?b . ?b :edge ?c . ?c :rare ?d . ?d :link ?a }}",
        lambda: one(sum(len(OUT[a] & IN[c]) for c, d in RARE for a in LINKED[d])),
        "a merge of",
    ),
    "any predicate": (
        f"{COUNT} {{ ?a :edge ?b . ?b :edge ?c . ?a ?p ?c }}",
        lambda: one(sum(len(OUT[a] & IN[c]) for s in (EDGES, LINKS, RARE, NEXT) for a, c in s)),
        "a merge of",
    ),
    "a closure in a cycle": (
        f"{COUNT} {{ ?a :edge ?b . ?b :edge ?c . ?a :next+ ?c }}",
        lambda: one(
            sum(len(OUT[a] & IN[c]) for a in range(NODES) for c in range(a + 1, a - a % 5 + 5))
        ),
        "a merge of",
    ),
    "squares by corner": (
        f"SELECT ?i (COUNT(*) AS ?n) {{ {SQUARE} ?a :id ?i }} GROUP BY ?i",
        lambda: [(a, n) for a in range(NODES) if (n := cycles_through(a, 2, 2))],
        "fill counts",
    ),
    "a sum over squares": (
        f"SELECT (SUM(?i) AS ?n) {{ {SQUARE} ?c :id ?i }}",
        lambda: one(sum(a * cycles_through(a, 2, 2) for a in range(NODES))),
        "fill counts",
    ),
    "squares that lead on to a closure": (
        f"SELECT (COUNT(*) AS ?n) (MAX(?i) AS ?m) {{ {SQUARE} ?a :next+ ?e . ?e :id ?i }}",
        lambda: [
            (
                sum(cycles_through(a, 2, 2) * (4 - a % 5) for a in range(NODES)),
                max(a - a % 5 + 4 for a in range(NODES) if a % 5 < 4 and cycles_through(a, 2, 2)),
            )
        ],
        "fill counts",
    ),
    "a closure that many rows share": (
        f"{COUNT} {{ SELECT * {{ ?a :link ?b . ?a :rare ?c . ?c :link+ ?d }} OFFSET 1 }}",
        lambda: one(sum(len(LINKED[a]) * len(reached(c)) for a, c in RARE) - 1),
        "a fixpoint",
    ),
    "a counted chain": (
        f"{COUNT} {{ ?a :link/:link/:link/:link ?b }}",
        lambda: one(walks(range(NODES), [LINKED] * 4).total()),
        "to counts",
    ),
    "a dangling chain": (
        f"{COUNT} {{ SELECT * {{ ?a :rare/:link/:link/:link/:link/:rare ?b }} OFFSET 1 }}",
        lambda: one(walks(range(NODES), [RARELY, *[LINKED] * 4, RARELY]).total() - 1),
        "bit vector",
    ),
    "many groups": (
        "SELECT (COUNT(*) AS ?g) (SUM(?n) AS ?all) "
        "{ SELECT (SUM(?i) AS ?n) { ?a :link ?b . ?b :link ?c ; :id ?i } GROUP BY ?a ?c }",
        lambda: [
            (
                len({(a, c) for a, b in LINKS for c in LINKED[b]}),
                sum(b * len(LINKED[b]) for _, b in LINKS),
            )
        ],
        "group by",
    ),
}


def turtle(**predicates):
    lines = [f":n{a} :{name} :n{b} ." for name, pairs in predicates.items() for a, b in pairs]
    return "@prefix : <http://e/> .\n" + "\n".join(lines) + "\n"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    path = tmp_path_factory.mktemp("joins") / "data.ttl"
    text = turtle(edge=EDGES, link=LINKS, rare=RARE, next=NEXT)
    path.write_text(text + "\n".join(f":n{a} :id {a} ." for a in range(NODES)))
    return path


def rows_of(trivium, data, query, *flags):
    text = trivium.output("query", "-d", data, "-e", query, "--format", "csv", *flags)
    return sorted(tuple(map(int, line.split(","))) for line in text.split()[1:])


@pytest.mark.parametrize("name", CASES)
def test_every_method_gives_the_answer(trivium, data, name):
    query, answer, method = CASES[name]
    expected = sorted(answer())
    for mode in MODES:
        assert rows_of(trivium, data, query, *mode.split()) == expected, mode
    assert re.search(method, trivium.output("explain", "-d", data, "-e", query))


def test_counts_beyond_64_bits_are_exact(trivium, data):
    query = f"{COUNT} {{ ?a {'/'.join([':link'] * 14)} ?b }}"
    expected = walks(range(NODES), [LINKED] * 14).total()
    assert expected > 2**64
    assert rows_of(trivium, data, query) == one(expected)


def test_a_count_that_outgrows_its_array_is_an_error(trivium, tmp_path):
    clique = tmp_path / "clique.ttl"
    clique.write_text(turtle(edge=[(a, b) for a in range(100) for b in range(100)]))

    def cycles_of(length):
        return f"{COUNT} {{ ?a {'/'.join([':edge'] * length)} ?a }}"

    assert rows_of(trivium, clique, cycles_of(14)) == one(100**14)
    result = trivium.run("query", "-d", clique, "-e", cycles_of(24))
    assert result.returncode == 3
    assert "more than 9,223,372,036,854,775,807 rows" in result.stderr


def test_no_sieve_is_made_where_nothing_dangles(trivium, data):
    query = "SELECT * { ?a :link/:link/:link/:id ?i }"
    assert "bit vector" not in trivium.output("explain", "-d", data, "-e", query)


def test_a_sample_is_drawn_once_though_it_starts_a_search(trivium):
    # Two threads that drew it twice could search from one term and look up another.
    query = "SELECT * { { SELECT (SAMPLE(?b) AS ?s) { ?a :p ?b } GROUP BY ?a } ?s :q+ ?c }"
    data = turtle(p=[(1, 2), (1, 3), (4, 3)], q=[(2, 6), (3, 7)])
    plan = trivium.output("explain", "-d", "-", "-e", query, "--reduce", "on", input=data)
    assert plan.count("sample") == 1


def test_a_forced_reduction_shows_what_is_left_of_each_pattern(trivium):
    data = turtle(p=[(1, 2), (1, 3), (4, 5)], q=[(2, 6), (3, 7), (8, 9)], r=[(6, 0), (9, 0)])
    query = "SELECT * { ?a :p ?b . ?b :q ?c . ?c :r ?d }"
    text = trivium.output(
        "explain", "-d", "-", "-e", query, "--analyze", "--reduce", "on", input=data
    )
    sweeps = re.findall(r"(\d+) +for each [^\n]* in (:\w) .*?(\d+) +add \S+ to bit", text, re.S)
    last = {pattern: (int(before), int(after)) for before, pattern, after in sweeps}
    assert last == {":p": (3, 1), ":q": (3, 1), ":r": (2, 1)}


@pytest.mark.parametrize(
    "cycle", ["?a :e ?b . ?b :e ?c . ?c :e ?a", "?c :e ?a . ?b :e ?c . ?a :e ?b"]
)
def test_a_star_has_no_triangles_and_is_not_searched_in_pairs(trivium, cycle):
    leaves = range(1, 300_001)
    star = turtle(e=[(0, i) for i in leaves] + [(i, 0) for i in leaves])
    # Pairwise loops would take 90 billion steps.
    for query in (f"SELECT ?a {{ {cycle} }}", f"SELECT ?a {{ {cycle} }} GROUP BY ?a"):
        assert trivium.output("query", "-d", "-", "-e", query, input=star).split() == ["?a"]
