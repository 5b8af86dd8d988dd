"""The rewrites that keep best values, or start from what has changed, change no answer."""

from random_runs import Case, check_seeds, method_flags
from term_model import EX

PREFIX = f"PREFIX : <{EX}>\n"
ODD_NUMBERS = ["1.5", "0.25", "-1", "2.5e0", '"x"', ":n0", '"NaN"^^xsd:double', '"INF"^^xsd:double']


def draw_data(rng, odd_numbers):
    """Each edge is a node with its two ends and its weight."""
    size = rng.choice([4, 8, 40])
    numbers = [*map(str, range(1, 9)), *odd_numbers]
    lines = [PREFIX, "PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>"]
    for _ in range(3 * size):
        start, end = rng.randrange(size), rng.randrange(size)
        lines.append(f"[] :from :n{start} ; :to :n{end} ; :weight {rng.choice(numbers)} .")
        lines.append(f":n{start} :link :n{end} .")
    return "\n".join(lines)


def agrees_without(trivium, rng, name, language, query, data):
    """Returns whether there were rows, and the pass changed the plan."""
    case = Case(language, PREFIX + query, data, method_flags(rng))
    plain = Case(language, case.query, data, ["--disable-pass", name])
    rows = case.lines(trivium)[1:]
    case.require_same_rows(rows, plain.lines(trivium)[1:], f"the plan without {name}")
    flags = ["-d", "-", "--data-format", "trig", "--lang", language, "--passes"]
    return rows and name in trivium.run("explain", *flags, "-e", case.query, input=data).stdout


def draw_bounded_recursion(rng):
    best = rng.choice(["MIN", "MAX"])
    start = rng.choice(["BIND(:cost AS ?by) ?e :from :n0", "?e :from ?by"])
    total = rng.choice(["?c + ?w"] * 4 + ["?w + ?c + 1", "?c - ?w", "?w - ?c", "?c * ?w"])
    test = rng.choice([""] * 4 + ["FILTER(?t < 12)", "FILTER(?c >= 3)", "FILTER(?w != 2)"])
    asked = rng.choice(
        [f"SELECT ?by ?to ({best}(?t) AS ?best) {{ ROWS }} GROUP BY ?by ?to"] * 3
        + [
            f"SELECT ({best}(?t) AS ?best) (COUNT(DISTINCT ?to) AS ?n) {{ ROWS ?to :link [] }}",
            f"SELECT ?to ({best}(?t) AS ?best) (COUNT(*) AS ?n) {{ ROWS }} GROUP BY ?to",
            f"SELECT ?to ({best}(?t) AS ?best) {{ ROWS FILTER(?t > 4) }} GROUP BY ?to",
            "SELECT ?to (MIN(?t) AS ?least) (MAX(?t) AS ?most) { ROWS } GROUP BY ?to",
        ]
    )
    return f"""WITH RECURSIVE :g AS {{ CONSTRUCT {{ ?to ?by ?t }} WHERE {{
        {{ {start} ; :to ?to ; :weight ?t }} UNION {{
          GRAPH :g {{ ?via ?by ?c }} [] :from ?via ; :to ?to ; :weight ?w
          BIND({total} AS ?t) {test} }}
      }} }} MAXRECURSION {rng.randrange(1, 5)}
      {asked.replace("ROWS", "GRAPH :g { ?to ?by ?t }")}"""


def test_a_bounded_recursion_keeps_the_best(trivium):
    def check(rng):
        data = draw_data(rng, rng.choice([[], ODD_NUMBERS]))
        query = draw_bounded_recursion(rng)
        return agrees_without(trivium, rng, "keep-best-values", "sparql", query, data)

    check_seeds(check, 60, 0.25)


EDGE = "[] :from ?at ; :to ?x ; :weight ?w"
EARLIER = "{ SELECT (?x AS ?at) (?y AS ?old) { QVALUES(t) } }"


def draw_loop(rng):
    initial = rng.choice(
        [
            "SELECT (:n0 AS ?x) (0 AS ?y) {}",
            "SELECT ?x ?y { [] :to ?x ; :weight ?y }",
            "SELECT ?x ?y { VALUES (?x ?y) { (:n0 UNDEF) (:n1 2) (:n1 2) (UNDEF 1) } }",
        ]
    )
    # Whether the values stay among finitely many, and whether they only get greater.
    offer, is_finite, rises = rng.choice(
        [
            (f"{EARLIER} {EDGE} BIND(?old + ?w AS ?y)", False, True),
            (f"{EARLIER} {EDGE} BIND(?old + ?w AS ?y) FILTER(?y < 9)", True, True),
            (f"{EARLIER} {EDGE} BIND(?old AS ?y)", True, True),
            (f"{EARLIER} {EDGE} BIND(IF(?old = 2, 1, ?w) AS ?y)", True, False),
            (f'{EARLIER} {EDGE} BIND(CONCAT(STR(?w), "!") AS ?y)', True, False),
            (f"{EARLIER} {EDGE} BIND(?at AS ?y)", True, False),
            (f"{EARLIER} {EDGE} {{ SELECT (?y AS ?w) (?x AS ?y) {{ QVALUES(t) }} }}", True, False),
            (
                f"{EARLIER} {EDGE} BIND(?w AS ?y) MINUS {{ SELECT ?x {{ QVALUES(t) }} }}",
                True,
                False,
            ),
            (f"{EARLIER} {EDGE} OPTIONAL {{ ?e :weight ?old ; :to ?y }}", True, False),
        ]
    )
    own = rng.choice(["{ QVALUES(t) } UNION"] * 5 + [f"{{ {initial} }} UNION", ""])
    kept = rng.choice(["DISTINCT ?x ?y", "?x (MIN(?y) AS ?y)", "?x (MAX(?y) AS ?y)"])
    grouped = "" if "DISTINCT" in kept else "GROUP BY ?x"
    ends = "QVALUES" in own and (is_finite or (rises and "MIN" in kept))
    condition = "FIXPOINT(t)" if ends and rng.random() < 0.7 else f"TIMES {rng.randrange(1, 4)}"
    return f"""LET t = ({initial});
      DO (LET t = (SELECT {kept} {{ {own} {{ {offer} }} }} {grouped});) UNTIL ({condition});
      RETURN(t);"""


def test_a_loop_starts_from_what_has_changed(trivium):
    def check(rng):
        data = draw_data(rng, rng.choice([[], ["1.5", "0.25"]]))
        return agrees_without(trivium, rng, "loops-to-fixpoints", "sparqal", draw_loop(rng), data)

    check_seeds(check, 80, 0.5)


def test_the_best_come_first_with_any_weights(trivium, tmp_path):
    def check(rng):
        size, least_weight = rng.choice([30, 3000]), rng.choice([0, 1, -20])
        sign, best = rng.choice([("<=", min), (">=", max)])
        ends = {tuple(sorted(rng.sample(range(size), 2))) for _ in range(4 * size)}
        edges = [(a, b, rng.randrange(least_weight, 100)) for a, b in sorted(ends | {(0, 1)})]
        expected = {0: 0}
        for a, b, weight in edges:
            if a in expected:
                expected[b] = best(expected.get(b, expected[a] + weight), expected[a] + weight)
        (tmp_path / "edge.facts").write_text("".join("{}\t{}\t{}\n".format(*e) for e in edges))
        (tmp_path / "best.dl").write_text(f"""
            .decl edge(a: number, b: number, w: number) .input edge
            .decl best(a: number, c: number) .output best
            best(0, 0).  best(b, c + w) :- best(a, c), edge(a, b, w).
            best(a, c) <= best(a, k) :- k {sign} c.""")
        folders = ["-F", tmp_path, "-D", tmp_path, "-j", rng.choice(["1", "3"])]
        assert trivium.run("run", tmp_path / "best.dl", *folders).returncode == 0
        lines = (tmp_path / "best.csv").read_text().splitlines()
        assert sorted(lines) == sorted(f"{node}\t{cost}" for node, cost in expected.items())
        return True

    check_seeds(check, 12, 1)
