import json
import random
import signal
import subprocess
import threading
import urllib.parse

import pytest
from servers import TRIVIUM, Reply, answer, rows_of, run, wait_until

STRATEGIES = ["vanilla", "cache", "optimal"]
XSD = "http://www.w3.org/2001/XMLSchema#"


def last_part(target):
    return urllib.parse.unquote(target.rsplit("/", 1)[1])


def ask(api, pattern, *flags, select="*"):
    query = f"PREFIX : <http://e/> BASE <{api.origin}/> SELECT {select} {{ {pattern} }}"
    return ["query", "-e", query, *api.allowed, *flags]


def rows(api, pattern, *flags, **options):
    return answer(*ask(api, pattern, *flags, **options))[0]


@pytest.fixture
def products(turtle):
    """100 with 40 labels. Three of them, with two labels, are heavy."""
    heavy = (0, 1, 40)
    return turtle(
        " ".join(
            f':p{i} :label "l{i % 40}" ; :weight {900 if i in heavy else 100} .' for i in range(100)
        )
    )


FEATURES = """?p :label ?l . SERVICE <features/{l}> { ($.values[*]) AS (?f) }
              ?p :weight ?w . FILTER(?w > 500)"""
HEAVY_FEATURES = sorted(f'<p{i}>\t"l{i % 40}{x}"' for i in (0, 1, 40) for x in "ab")


def features(target):
    return {"values": [last_part(target) + x for x in "ab"]}


@pytest.mark.parametrize(("strategy", "count"), [("vanilla", 100), ("cache", 40), ("optimal", 2)])
@pytest.mark.parametrize("flags", [[], ["--no-optimize"]])
def test_strategies_make_their_numbers_of_requests(mock, products, strategy, count, flags):
    api = mock(features)
    flags = ["-d", products, "--service-strategy", strategy, *flags]
    found, stats = answer(*ask(api, FEATURES, *flags, select="?p ?f"))
    assert found == HEAVY_FEATURES
    assert len(api.targets) == stats["requests"] == count
    assert stats["cache_hits"] == {100: 0, 40: 60, 2: 1}[count]
    assert api.headers_seen[0]["Accept"] == "application/json"


def test_an_executable_and_the_ir_make_the_same_requests(mock, products, tmp_path):
    api = mock(features)
    query = ask(api, FEATURES, select="?p ?f")[1:3]
    assert run("compile", *query, "-o", tmp_path / "exe").returncode == 0
    (tmp_path / "q.tir").write_text(run("explain", *query, "--stage", "ir").stdout)
    refused = run("-d", products, program=tmp_path / "exe")
    assert (refused.returncode, api.targets) == (1, [])
    assert f"--allow-origin {api.origin}" in refused.stderr
    assert answer("-d", products, *api.allowed, program=tmp_path / "exe")[0] == HEAVY_FEATURES
    assert answer("query", tmp_path / "q.tir", "-d", products, *api.allowed)[0] == HEAVY_FEATURES
    assert len(api.targets) == 4


def test_the_repl_reads_a_template_as_one_token(mock):
    api = mock(lambda _: 7)
    call = f"SERVICE <{api.origin}/{{?x}};#part> {{ ($) AS (?v) }}"
    script = f"ASK {{ VALUES ?x {{ 1 }} {call} }};\nASK {{}};\n"
    command = [TRIVIUM, "repl", *api.allowed]
    assert subprocess.check_output(command, input=script, text=True) == "true\ntrue\n"


def test_python_reaches_allowed_origins(mock, products):
    import trivium

    api = mock(features)
    query = ask(api, FEATURES, select="?p ?f")[2]
    database = trivium.open(products)
    with pytest.raises(trivium.QueryError, match="not an origin"):
        database.query(query)
    assert len(list(database.query(query, allow_origins={api.origin: {"X-Key": "k"}}))) == 6
    assert api.headers_seen[0]["X-Key"] == "k"


DOCUMENT = """{"a": {"b": [1, 2.50, 3e0, -0, 12345678901234567890123]}, "s": "http://x", "t": true,
  "n": null, "twice": 1, "twice": 2, "mixed": [1, null], "nested": [[1], [2]], "a-b": "\\u00e9\\n",
  "o": {"x": 7, "y": {"z": 8}}}"""


@pytest.mark.parametrize(
    ("navigation", "expected"),
    [
        *((way, ["1"]) for way in ['["a"]["b"][0]', '["a"/"b"/0]', "$.a.b[0]", '$.["a"]["b"][0]']),
        *((way, ["1"]) for way in ["$['a'].b[0]", "$a.b[0]", "$.a.b[-5]", "$.a.b[:1]"]),
        ("$.a.b", ["-0", "1", "12345678901234567890123", "2.50", "3e0"]),
        ("$.a.b[1:-2]", ["2.50", "3e0"]),
        ("$.a.b[4:99999999999999999999]", ["12345678901234567890123"]),
        ("$.twice", ["2"]),
        ("$.a-b", ["é\\n"]),
        ("$.o.*", ["7"]),
        ("$.nested[*]", ["1", "2"]),
        ("$.mixed[*]", ["1"]),
        *((way, []) for way in ["$", "$.n", "$.mixed", "$.nested", "$.a.b[5]", "$.o[0]", "$.s.x"]),
    ],
)
def test_navigation(mock, navigation, expected):
    api = mock(lambda _: Reply(body=DOCUMENT))
    found = rows(api, f"SERVICE <d> {{ ({navigation}) AS (?v) }}", select="(STR(?v) AS ?s)")
    assert found == [f'"{text}"' for text in expected]


def test_values_get_their_types(mock):
    api = mock(lambda _: Reply(body=DOCUMENT))
    pattern = "SERVICE <d> { ($.a.b[0], $.a.b[1], $.a.b[2], $.s, $.t) AS (?a ?b, ?c ?d ?e) }"
    select = " ".join(f"(DATATYPE(?{name}) AS ?{name}t)" for name in "abcde")
    types = ["integer", "decimal", "double", "string", "boolean"]
    assert rows(api, pattern, select=select) == ["\t".join(f"<{XSD}{name}>" for name in types)]


@pytest.mark.parametrize(
    ("braces", "plain", "silent"),
    [
        ('(["t"/"now"]) AS (?c)', ['"L"\t22'], ['"B"\t', '"L"\t22']),
        (
            "($.t.now, $.t.days) AS (?c, ?f)",
            ['"L"\t22\t17', '"L"\t22\t18', '"L"\t22\t18'],
            ['"B"\t\t', '"L"\t22\t17', '"L"\t22\t18', '"L"\t22\t18'],
        ),
        ("($.t.now, $.wind) AS (?c, ?w)", [], ['"B"\t\t', '"L"\t22\t']),
    ],
)
def test_a_failed_call_drops_its_row_unless_silent(mock, braces, plain, silent):
    weather = {"t": {"now": 22, "days": [18, 17, 18]}}
    api = mock(lambda target: weather if target.endswith("L") else Reply(500))
    pattern = 'VALUES ?x {{ "L" "B" }} SERVICE {} <w?q={{?x}}> {{ {} }}'
    assert rows(api, pattern.format("", braces)) == plain
    assert rows(api, pattern.format("SILENT", braces)) == silent
    assert "warning: 1 SERVICE call failed" in run(*ask(api, pattern.format("", braces))).stderr


def test_a_bound_output_is_joined(mock):
    api = mock(lambda _: [1, 2])
    pattern = "VALUES ?v {{ 2 3 UNDEF }} SERVICE {} <d> {{ ({}) AS (?v) }}"
    assert rows(api, pattern.format("", "$")) == ["1", "2", "2"]
    assert rows(api, pattern.format("SILENT", "$.none")) == ["", "2", "3"]


def test_values_cannot_change_the_request(mock):
    api = mock(lambda _: 1)
    values = '"Ben Nevis"@en "a/b?c=d&e#é" :x "." ".." UNDEF'
    pattern = f"{{ VALUES ?x {{ {values} }} }} UNION {{ BIND(BNODE() AS ?x) }}"
    assert len(rows(api, pattern + " SERVICE <ü/{?x}/z?q={x}#part> { ($) AS (?v) }")) == 3
    encoded = ["Ben%20Nevis", "a%2Fb%3Fc%3Dd%26e%23%C3%A9", "http%3A%2F%2Fe%2Fx"]
    assert sorted(api.targets) == [f"/%C3%BC/{each}/z?q={each}" for each in encoded]


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("SERVICE <d> { ($.a, $.b) AS (?a) }", "2 navigations, but 1 variable"),
        ("SERVICE <d> { ($.a, $.b) AS (?a ?a) }", "has `?a` already"),
        ("?a :p ?b SERVICE <{a}> { ($) AS (?a) }", "has `?a` already"),
        ("SERVICE <{?a}> { ($) AS (?v) } ?a :p ?b", "`?a` is not in scope"),
        ("?a :p ?b { SERVICE <{?a}> { ($) AS (?v) } }", "`?a` is not in scope"),
        ("?a :p ?b MINUS { SERVICE <{?a}> { ($) AS (?v) } }", "`?a` is not in scope"),
        ("?a :p ?b SERVICE <http://{?a}/> { ($) AS (?v) }", "fixed host"),
        ("?a :p ?b SERVICE <http://localhost:{?a}/> { ($) AS (?v) }", "fixed host"),
        ("?a :p ?b SERVICE <{?a}://localhost/> { ($) AS (?v) }", "fixed host"),
        ("SERVICE <file:///d.json> { ($) AS (?v) }", "http or https"),
        ("SERVICE <{?}> { ($) AS (?v) }", "placeholder"),
        ("SERVICE <d> { ($..a) AS (?v) }", "expected a key"),
        ("SERVICE <d> { ($[1,2]) AS (?v) }", "expected `]`"),
    ],
)
def test_static_errors_name_service_and_their_place(mock, pattern, message):
    result = run(*ask(mock(lambda _: 1), pattern))
    assert result.returncode == 1
    first = result.stderr.splitlines()[0]
    assert first.startswith("<query>:1:") and message in first and "SERVICE" in first


@pytest.mark.parametrize("silent", ["", "SILENT"])
def test_another_origin_is_refused_before_anything_runs(mock, silent):
    allowed, other = mock(lambda _: 1), mock(lambda _: 1)
    pattern = f"""{{ SERVICE <d> {{ ($) AS (?v) }} }} UNION
                  {{ ?no :such ?thing SERVICE {silent} <{other.origin}/d> {{ ($) AS (?v) }} }}"""
    result = run(*ask(allowed, pattern))
    assert result.returncode == 1 and f"--allow-origin {other.origin}" in result.stderr
    assert allowed.targets == other.targets == []


def test_slow_failing_oversized_and_redirecting_answers(mock):
    other = mock(lambda _: 1)

    def respond(target):
        name = last_part(target)
        if name == "slow":
            api.is_closing.wait(60)
        if name.startswith("hops") and name != "hops0":
            return Reply(302, headers={"Location": f"hops{int(name[4:]) - 1}"})
        return {
            "failing": Reply(503, "1"),
            "oversized": "x" * 2000,
            "html": Reply(body="<html>"),
            "trailing": Reply(body="1 2"),
            "deep": Reply(body="[" * 500 + "]" * 500),
            "away": Reply(301, headers={"Location": f"{other.origin}/d"}),
        }.get(name, 1)

    api = mock(respond)
    flags = ["--service-timeout", "4", "--service-max-size", "1K", *other.allowed]
    flags += ["--service-retries", "0"]
    causes = {
        "slow": "no answer came within 4 s",
        "failing": "the status is 503",
        "oversized": "larger than 1024 bytes",
        "html": "not JSON",
        "trailing": "not JSON",
        "hops6": "more than 5 times",
        "away": "another origin",
    }
    for name, cause in causes.items():
        pattern = f'VALUES ?x {{ "{name}" "hops5" "deep" }} SERVICE <{{x}}> {{ ($) AS (?v) }}'
        result = run(*ask(api, pattern, *flags))
        assert (result.returncode, rows_of(result.stdout)) == (0, ['"hops5"\t1'])
        assert cause in result.stderr
    assert other.targets == []


def test_credentials_go_to_their_origin_and_nowhere_else(mock, tmp_path):
    api = mock(lambda _: Reply(401, "s3cret is wrong"))
    other = mock(lambda _: 1)
    (tmp_path / "headers").write_text("X-Key: s3cret\r\n")
    pattern = f"SERVICE <{other.origin}/> {{ ($) AS (?a) }} SERVICE <d> {{ ($) AS (?v) }}"
    for header in ("X-Key: s3cret", f"@{tmp_path}/headers"):
        words = ask(api, pattern, *other.allowed, "--origin-header", f"{api.origin}={header}")
        for result in (run(*words), run("explain", *words[1:], "--analyze")):
            assert "401" in result.stderr and "s3cret" not in result.stdout + result.stderr
    assert [each["X-Key"] for each in api.headers_seen] == ["s3cret"] * 4
    assert [each["X-Key"] for each in other.headers_seen] == [None] * 4
    for flag in (
        ["--origin-header", "s3cret"],
        ["--origin-header", f"{api.origin}=A: s3cret\r\nB: c"],
        ["--allow-origin", "http://me:s3cret@localhost"],
    ):
        result = run(*ask(api, pattern, *flag))
        assert result.returncode == 2 and "s3cret" not in result.stderr


@pytest.mark.parametrize(
    "pattern",
    [
        "SERVICE <{x}> { ($) AS (?v) }",
        "OPTIONAL { SERVICE <{x}> { ($) AS (?v) } }",
        "FILTER EXISTS { SERVICE <{x}> { ($) AS (?v) } }",
        "OPTIONAL { SERVICE <{x}> { ($) AS (?v) } OPTIONAL { ?x :p ?y } }",
    ],
)
def test_requests_go_out_together(mock, pattern):
    barrier = threading.Barrier(4, timeout=20)
    api = mock(lambda _: barrier.wait())
    assert len(rows(api, "VALUES ?x { 1 2 3 4 4 } " + pattern, "--threads", "1")) == 5
    assert len(api.targets) == 4 and not barrier.broken


@pytest.mark.parametrize(
    "pattern",
    [
        "GRAPH ?g { ?s :p ?x CALL }",
        "?s :p ?x OPTIONAL { ?s :p ?y OPTIONAL { ?s :p ?x CALL } }",
        "?s :p ?x OPTIONAL { BIND(?x AS ?unseen) CALL }",
        "?s :p ?x FILTER NOT EXISTS { { CALL FILTER(?v = 2) } UNION { ?s :none ?x } }",
        "?s :p ?x BIND(EXISTS { ?s :p ?y OPTIONAL { CALL } FILTER(?v > ?y) } AS ?e)",
        "?s :p ?y MINUS { ?s :p ?x CALL FILTER(?v = 3) }",
        "?s :p ?y { SELECT ?s (SUM(?v) AS ?n) { ?s :p ?x CALL } GROUP BY ?s }",
        "{ ?s :p ?x CALL } { ?t :p ?v }",
    ],
)
def test_a_call_stands_wherever_a_pattern_may(mock, turtle, pattern):
    api = mock(lambda target: int(last_part(target)) + 1)
    data = turtle(":a :p 1, 2 . :b :p 3 . :g { :a :p 1 } :h { :b :p 5 }", "data.trig")
    # The same function, as a table.
    table = "VALUES (?x ?v) { (1 2) (2 3) (3 4) (5 6) }"
    flags = ["-d", data]
    select = "?g ?s ?x ?y ?v ?e ?n ?t ?unseen"
    found = rows(
        api, pattern.replace("CALL", "SERVICE <{x}> { ($) AS (?v) }"), *flags, select=select
    )
    assert found == rows(api, pattern.replace("CALL", table), *flags, select=select) != []


def test_one_cache_serves_all_patterns_rounds_and_passes(mock):
    api = mock(lambda target: {"next": [(int(last_part(target)) + 1) % 5]})
    step = "SERVICE <{n}> { ($.next) AS (?m) }"
    recursive = f"""WITH RECURSIVE :g AS {{ CONSTRUCT {{ :s :p ?m }} WHERE {{
        {{ BIND(0 AS ?m) }} UNION {{ GRAPH :g {{ :s :p ?n }} {step} }} }} }} MAXRECURSION 50
        SELECT ?m {{ GRAPH :g {{ :s :p ?n }} {step} }}"""
    procedure = f"""LET t = (SELECT ?n {{ VALUES ?n {{ 0 1 2 3 4 }} }});
        DO ( LET t = (SELECT (?m AS ?n) {{ QVALUES(t) {step} }}); ) UNTIL (TIMES 7); RETURN(t);"""
    for text in (recursive, procedure):
        for method in ("auto", "search"):
            api.targets.clear()
            query = f"PREFIX : <http://e/> BASE <{api.origin}/> {text}"
            assert answer("query", "-e", query, "--fixpoint", method, *api.allowed)[0] == list(
                "01234"
            )
            assert len(api.targets) == 5


def test_a_waiting_query_can_be_interrupted(mock):
    api = mock(lambda _: api.is_closing.wait(60))
    pattern = "SERVICE <{}> {{ ($) AS (?v) }}"
    assert run(*ask(api, pattern.format("first"), "--timeout", "0.5")).returncode == 3
    with subprocess.Popen([TRIVIUM, *ask(api, pattern.format("second"))]) as process:
        wait_until(lambda: "/second" in api.targets)
        process.send_signal(signal.SIGTERM)
        assert process.wait(20) == 128 + signal.SIGTERM


def random_elements(rng, bound, depth=0):
    for _ in range(rng.randint(2, 4)):
        a, b = rng.sample("abcd", 2)
        kind = rng.random()
        if kind < 0.45 or not bound:
            yield "triple", a, rng.choice("pq"), b
            bound |= {a, b}
        elif kind < 0.8:
            a = rng.choice(sorted(bound))
            b = rng.choice([name for name in "abcd" if name != a])
            yield "call", a, rng.random() < 0.25, b
            bound.add(b)
        elif kind < 0.9 or depth > 0:
            yield "filter", a, b
        else:
            yield "optional", list(random_elements(rng, bound, depth + 1))


def text_of(elements):
    def one(kind, *parts):
        if kind == "triple":
            return "[ :{1}s ?{0} ; :{1}o ?{2} ] .".format(*parts)
        if kind == "call":
            return f"SERVICE {'SILENT' * parts[1]} <{{{parts[0]}}}> {{ ($) AS (?{parts[2]}) }}"
        return (
            "FILTER(?{} <= ?{})".format(*parts)
            if kind == "filter"
            else f"OPTIONAL {{ {text_of(parts[0])} }}"
        )

    return " ".join(one(*element) for element in elements)


def evaluate(elements, solutions, pairs, documents):
    def joined(solution, extensions):
        for more in extensions:
            if all(solution.get(name, value) == value for name, value in more.items()):
                yield solution | more

    def extend(solution, kind, *parts):
        if kind == "triple":
            return joined(solution, [{parts[0]: x, parts[2]: y} for x, y in pairs[parts[1]]])
        if kind == "optional":
            return evaluate(parts[0], [solution], pairs, documents) or [solution]
        values = documents.get(solution.get(parts[0]), [])
        return joined(solution, [{parts[2]: value} for value in values] or [{}] * parts[1])

    for element in elements:
        if element[0] != "filter":
            solutions = [new for old in solutions for new in extend(old, *element)]
    tests = [element[1:] for element in elements if element[0] == "filter"]
    return [s for s in solutions if all(a in s and b in s and s[a] <= s[b] for a, b in tests)]


@pytest.mark.parametrize("seed", range(60))
def test_strategies_agree_with_the_definition(mock, turtle, seed):
    rng = random.Random(seed)
    pairs = {name: [(rng.randrange(6), rng.randrange(6)) for _ in range(5)] for name in "pq"}
    documents = {n: [rng.randrange(7) for _ in range(rng.randrange(4))] for n in range(5)}
    data = turtle(" ".join(f"[ :{p}s {x} ; :{p}o {y} ] ." for p in pairs for x, y in pairs[p]))
    elements = list(random_elements(rng, set()))
    expected = evaluate(elements, [{}], pairs, documents)
    api = mock(lambda target: Reply(body=json.dumps(documents.get(int(last_part(target))))))
    counts = []
    for strategy in STRATEGIES:
        api.targets.clear()
        flags = ["-d", data, "--service-strategy", strategy]
        found = rows(api, text_of(elements), *flags, select="?a ?b ?c ?d")
        assert found == sorted("\t".join(str(s.get(name, "")) for name in "abcd") for s in expected)
        assert strategy == "vanilla" or len(api.targets) == len(set(api.targets))
        counts.append(len(api.targets))
    assert counts[2] <= counts[1]
