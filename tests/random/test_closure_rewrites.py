"""The rewrites that change the form of a closure, on queries drawn to come close to them."""

from random_runs import Case, check_seeds, method_flags

PREFIX = "PREFIX : <http://e/> "
RESTRICTIONS = [
    "FILTER(?{} != :n1)",
    "FILTER(STR(?{}) < STR(?{}))",
    "?{} :q ?other .",
    "?{} :q ?{} .",
    "?other :p ?{} .",
]


def graph(rng):
    def triple():
        last = f":n{rng.randrange(7)}" if rng.random() < 0.9 else "1"
        return f":n{rng.randrange(7)} :{rng.choice('ppq')} {last} ."

    return " ".join(triple() for _ in range(rng.randrange(4, 14)))


def starred_join(rng):
    star = rng.choice([":p*", "(^:p)*", "(:p|:q)*", "(:p/:q)*", ":p{0,2}", ":p?"])
    patterns = [f"?m {star} ?y" if rng.random() < 0.5 else f"?y {star} ?m"]
    neighbours = [
        "?x :q ?m",
        "?m :p ?x",
        "?x ?m ?z",
        "?m :q ?m",
        "?y :q ?z",
        "?x :q ?y",
        "?m :q []",
    ]
    patterns += rng.sample(neighbours, rng.choice([1, 1, 2]))
    rng.shuffle(patterns)
    where = " . ".join(patterns)
    where = rng.choice([where, where, f"GRAPH :g {{ {where} }}", f"GRAPH ?g {{ {where} }}"])
    modifier, columns = rng.choice(["DISTINCT", ""]), rng.choice(["?x ?y", "?y", "?y ?m"])
    return f"SELECT {modifier} {columns} {{ {where} }}"


def restricted_doubling(rng):
    restrictions = [
        each.format(*rng.sample("xyz", 2)) for each in rng.sample(RESTRICTIONS, rng.choice([1, 2]))
    ]
    step = f"GRAPH :t {{ ?x :r ?z . ?z :r ?y }} {' '.join(restrictions)}"
    rule = f"CONSTRUCT {{ ?x :r ?y }} WHERE {{ {{ ?x :p ?y }} UNION {{ {step} }} }}"
    return f"WITH RECURSIVE :t AS {{ {rule} }} SELECT * {{ GRAPH :t {{ ?x :r ?y }} }}"


def test_rewritten_closures_keep_their_rows(trivium):
    def check(rng):
        query = PREFIX + rng.choice([starred_join, restricted_doubling])(rng)
        data = f"{PREFIX} {graph(rng)} :g {{ {graph(rng)} }}"
        expected = Case("sparql", query, data, ["--no-optimize"]).lines(trivium)
        case = Case("sparql", query, data, method_flags(rng))
        case.require_same_rows(case.lines(trivium), expected, "the query as it is written")
        return len(expected) > 1

    check_seeds(check, 120, 0.6)
