"""Each strategy for fixpoints, on graphs large enough for it to change its data structures."""

import json
import random
from collections import defaultdict

import pytest
from random_runs import check_seeds

METHODS = ["auto", "rounds", "search", "lanes"]


def cyclic(rng, size):
    return {(rng.randrange(size), rng.randrange(size)) for _ in range(int(size * 1.3))}


def acyclic(rng, size):
    return {(a, a + 1 + int(rng.random() ** 2 * 40)) for a in range(size) for _ in range(2)}


def tree(rng, size):
    return {(a, rng.randrange(a // 2, a)) for a in range(1, size)}


def islands(rng, size):
    return {(a, a // 30 * 30 + rng.randrange(30)) for a in range(size) for _ in range(2)}


def chain(rng, size):
    return {(a, a + 1) for a in range(size)} | {(a + 3, a) for a in rng.sample(range(size), 20)}


SHAPES = [cyclic, acyclic, tree, islands, chain]


class Relation:
    """For each first number, the second ones as the bits of an integer."""

    def __init__(self, pairs=()):
        self.rows = defaultdict(int)
        for a, b in pairs:
            self.rows[a] |= 1 << b

    def pairs(self):
        return [(a, b) for a, bits in self.rows.items() for b in numbers_in(bits)]

    def then(self, other):
        result = Relation()
        for a, bits in self.rows.items():
            for b in numbers_in(bits):
                result.rows[a] |= other.rows.get(b, 0)
        return result

    def add(self, other):
        """Returns whether it grew."""
        new = {a: bits for a, bits in other.rows.items() if bits & ~self.rows.get(a, 0)}
        for a, bits in new.items():
            self.rows[a] |= bits
        return bool(new)


def numbers_in(bits):
    return [at for at, digit in enumerate(reversed(bin(bits))) if digit == "1"]


def solve(rules, edges):
    """A rule is its head and a sequence of names, of which those with `^` are read backwards."""
    relations = defaultdict(Relation, {name: Relation(pairs) for name, pairs in edges.items()})

    def read(name):
        if name.startswith("^"):
            return Relation((b, a) for a, b in relations[name[1:]].pairs())
        return relations[name]

    grew = True
    while grew:
        grew = False
        for head, body in rules:
            rows = read(body[-1])
            for name in reversed(body[:-1]):
                rows = read(name).then(rows)
            grew |= relations[head].add(rows)
    return relations


def sparql_for(rules, edges):
    def pattern(head, body):
        nodes = ["?x", *(f"?v{at}" for at in range(1, len(body))), "?y"]
        text = ""
        for name, *ends in zip(body, nodes, nodes[1:], strict=False):
            a, b = reversed(ends) if name.startswith("^") else ends
            triple = f"{a} :{name.lstrip('^')} {b} ."
            text += triple if name.lstrip("^") in edges else f" GRAPH :t {{ {triple} }} "
        return f"{{ {text} BIND(:{head} AS ?p) }}"

    def union(recursive):
        chosen = [r for r in rules if recursive == any(n.lstrip("^") not in edges for n in r[1])]
        return "{" + " UNION ".join(pattern(*rule) for rule in chosen) + "}"

    where = f"{union(False)} UNION {union(True)}"
    return f"WITH RECURSIVE :t AS {{ CONSTRUCT {{ ?x ?p ?y }} WHERE {{ {where} }} }} "


def turtle_for(edges, rng, gap):
    """With a `gap`, so many other terms lie between two nodes, which makes bitmaps too large."""
    nodes = sorted({node for pairs in edges.values() for pair in pairs for node in pair})
    if rng.random() < 0.5:
        rng.shuffle(nodes)
    lines = ["@prefix : <http://e/> ."]
    for node in nodes:
        notes = "".join(f"; :note '{node}.{each}'" for each in range(gap))
        lines.append(f":n{node} :id {node} {notes} .")
    lines += [f":n{a} :{name} :n{b} ." for name, pairs in edges.items() for a, b in pairs]
    return "\n".join(lines)


def summary_of(pairs):
    return [len(pairs), sum(a * b for a, b in pairs), sum(a for a, _ in pairs)]


SUMMARY = (
    "SELECT (COUNT(*) AS ?n) (SUM(?i * ?j) AS ?s) (SUM(?i) AS ?t) { %s ?x :id ?i . ?y :id ?j }"
)
PROGRAMS = [
    "r=e r=r,e",
    "r=f r=e,r",
    "r=e r=r,e,f",
    "r=e r=r,e r=r,^f",
    "r=f r=e,r,^e",
    "r=e r=^r r=r,f",
    "r=e r=r,r r=f,r,f",
    "r=e s=f r=s,r s=r,f",
    "r=e s=f r=^s,r s=^r,e",
]


def check_program(trivium, rng):
    rules = [(rule[0], rule[2:].split(",")) for rule in rng.choice(PROGRAMS).split()]
    size = (
        rng.choice([60, 200]) if len(rules) > 2 or len(rules[1][1]) > 2 else rng.choice([200, 600])
    )
    edges = {name: rng.choice(SHAPES)(rng, size) for name in "ef"}
    pairs = solve(rules, edges)["r"].pairs()
    pattern = "GRAPH :t { ?x :r ?y }"
    if rng.random() < 0.25:
        start = rng.choice(pairs)[0]
        pattern += f" FILTER(?x = :n{start})"
        pairs = [pair for pair in pairs if pair[0] == start]
    query = sparql_for(rules, edges) + SUMMARY % pattern
    data = turtle_for(edges, rng, rng.choice([0, 0, 8]))
    for method in METHODS:
        flags = ["--fixpoint", method, "--threads", rng.choice("123"), "--format", "csv"]
        result = trivium.output("query", "-d", "-", "-e", query, *flags, input=data)
        assert list(map(int, result.split()[1].split(","))) == summary_of(pairs), (query, flags)
    return True


def test_random_programs(trivium):
    check_seeds(lambda rng: check_program(trivium, rng), 12, 1)


def analysed(trivium, data, query, *flags):
    """The text of the report, which names what the run chose to do, and the answer."""
    arguments = ["-d", "-", "-e", query, *flags]
    report = trivium.output("explain", *arguments, "--analyze", "--format", "json", input=data)
    answer = trivium.output("query", *arguments, "--format", "csv", input=data)
    return json.dumps(json.loads(report)["tree"]), list(map(int, answer.split()[1].split(",")))


def test_overlapping_searches_turn_to_lanes_and_others_do_not(trivium):
    rng = random.Random(1)
    lanes_unused = '"searches in lanes": 0'
    for edges, overlap in (
        (cyclic(rng, 1500), True),
        ({(a, a + 1) for a in range(0, 60_000, 2)}, False),
    ):
        data = turtle_for({"e": edges}, rng, 0)
        report, answer = analysed(trivium, data, "SELECT (COUNT(*) AS ?n) { ?x :e+ ?y }")
        assert ("collapsed into cycles" in report) == overlap
        assert (lanes_unused in report or "lanes" not in report) != overlap
        reached = solve([("r", ["e"]), ("r", ["e", "r"])], {"e": edges})["r"] if overlap else None
        assert answer == [len(reached.pairs() if overlap else edges)]


@pytest.mark.parametrize("method", ["search", "lanes"])
@pytest.mark.parametrize(
    ("condition", "holds"),
    [
        ("?x != :n3 || ?y != :n7", lambda a, b: a != 3 or b != 7),
        ("!(?x = :n3 && ?y != :n7)", lambda a, b: a != 3 or b == 7),
        ("?x > 1 || ?y = :n7", lambda a, b: b == 7),
    ],
)
def test_a_search_is_counted_at_once_where_its_start_settles_a_filter(
    trivium, method, condition, holds
):
    edges = {"e": {(a, (a + 1) % 50) for a in range(50)}}
    query = f"SELECT (COUNT(*) AS ?n) {{ ?x :e+ ?y FILTER({condition}) }}"
    data = turtle_for(edges, random.Random(5), 0)
    report, answer = analysed(trivium, data, query, "--fixpoint", method)
    assert "one by one unless" in report
    assert answer == [sum(holds(a, b) for a in range(50) for b in range(50))]


def test_searches_of_a_giant_component_turn_to_lanes_after_one_sample(trivium):
    size = 5000
    lines = [f"<x:{a}> <x:e> <x:{(a + b) % size}> ." for a in range(size) for b in (1, 7)]
    lines += [f"<x:{a}> <x:is> <x:start> ." for a in range(40)]
    query = "SELECT (COUNT(*) AS ?n) { ?x <x:is> <x:start> ; <x:e>+ ?y }"
    report, answer = analysed(trivium, "\n".join(lines), query, "--threads", "1")
    assert '"searches in lanes": 39' in report
    assert answer == [40 * size]


@pytest.mark.parametrize(("gap", "form"), [(0, "unions of bitmaps"), (160, "sets as hash tables")])
def test_long_lists_get_a_table(trivium, gap, form):
    edges = {"e": {(a + 1, a) for a in range(450)}, "f": {(0, b) for b in range(450)}}
    rules = [("r", ["f"]), ("r", ["e", "r"])]
    # The second read asks for one pair at a time.
    pattern = "GRAPH :t { ?x :r ?y . ?y :r ?x }"
    data = turtle_for(edges, random.Random(2), gap)
    query = sparql_for(rules, edges) + SUMMARY % pattern
    report, answer = analysed(trivium, data, query, "--fixpoint", "rounds")
    assert form in report
    assert answer == summary_of([(a, b) for a in range(450) for b in range(450)])


def test_threads_share_one_large_search(trivium):
    rng = random.Random(3)
    edges = {(a, rng.randrange(120_000)) for a in range(120_000) for _ in range(3)}
    successors = defaultdict(list)
    for a, b in edges:
        successors[a].append(b)
    reached = frontier = set(successors[0])
    while frontier:
        frontier = {b for a in frontier for b in successors[a]} - reached
        reached = reached | frontier
    data = "\n".join(f"<x:{a}> <x:e> <x:{b}> ." for a, b in edges)
    query = "SELECT (COUNT(*) AS ?n) { <x:0> <x:e>+ ?y }"
    report, answer = analysed(trivium, data, query, "--threads", "3")
    assert '"rounds"' in report
    assert answer == [len(reached)]


def test_a_rule_has_several_join_orders_for_trials(trivium):
    edges = {(a, a // 60 * 60 + (a + step) % 60) for a in range(1800) for step in (1, 2, 5)}
    query = """WITH RECURSIVE :t AS { CONSTRUCT { ?x :r ?y } WHERE { { ?x :e ?y } UNION
        { GRAPH :t { ?x :r ?z . ?z :r ?y } ?z :e ?y } } }"""
    data = turtle_for({"e": edges}, random.Random(4), 0)
    report, answer = analysed(trivium, data, query + SUMMARY % "GRAPH :t { ?x :r ?y }")
    assert "if a trial shows it to be quicker" in report
    assert answer == summary_of(solve([("r", ["e"]), ("r", ["e", "r"])], {"e": edges})["r"].pairs())


def test_lanes_give_up_on_a_step_with_too_many_edges(trivium):
    size = 2500
    data = "\n".join(f"<x:{a}> <x:in> <x:club> ." for a in range(size))
    query = "SELECT (COUNT(*) AS ?n) { ?x (<x:in>/^<x:in>)+ ?y }"
    report, answer = analysed(trivium, data, query, "--fixpoint", "lanes")
    assert '"searches in lanes": 0' in report
    assert answer == [size * size]


def test_a_round_that_derives_each_pair_many_times(trivium):
    size = 130
    data = "\n".join(f"<x:{a}> <x:e> <x:{b}> ." for a in range(size) for b in range(size))
    query = """WITH RECURSIVE <x:t> AS { CONSTRUCT { ?x <x:r> ?y } WHERE {
        { ?m <x:e> ?y . ?y <x:e> ?n . ?n <x:e> ?x FILTER(?m IN (<x:0>, <x:1>)) } UNION
        { GRAPH <x:t> { ?y <x:r> ?x } } } }
        SELECT (COUNT(*) AS ?n) { GRAPH <x:t> { ?x <x:r> ?y } }"""
    assert analysed(trivium, data, query, "--threads", "1")[1] == [size * size]


def test_keys_settle_in_the_order_of_their_costs(trivium, tmp_path):
    """Each node has a dear shortcut, so in plain rounds it would improve once in each of them."""
    size = 2000
    lines = [f"<< :n{n} :p :n{n + 1} >> :km 1 . :n{n} :p :n{n + 1} ." for n in range(size)]
    lines += [f"<< :n0 :p :n{n} >> :km {3 * n} . :n0 :p :n{n} ." for n in range(2, size)]
    (tmp_path / "chain.ttl").write_text("PREFIX : <e:>\n" + "\n".join(lines))
    query = ["-d", tmp_path / "chain.ttl", "-e", "n0 :/p(+) .cheapest({| /km |}) .nodes()"]
    assert f'<e:n{size}>\t"{size}"' in trivium.run("query", *query).stdout

    def rows_of_rounds(items):
        for item in items:
            yield from (
                sum(c["values"]) for c in item.get("charts", []) if "cheapest" in c["title"]
            )
            yield from rows_of_rounds(item.get("children", []))

    plan = json.loads(trivium.run("explain", "--analyze", "--format", "json", *query).stdout)
    assert size <= max(rows_of_rounds(plan["tree"])) < 50 * size
