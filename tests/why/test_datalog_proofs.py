"""Each feature of the dialect in a proof, and what is refused."""

import re
import shutil
import subprocess
from pathlib import Path
from textwrap import dedent

import pytest
from cases import MODES
from program import Program
from proofs import steps_of

PATHS = """.decl edge, path(a: number, b: number)
path(a, b) :- edge(a, b).
path(a, c) :- path(a, b), path(b, c).
edge(1, 2). edge(2, 3). edge(3, 4). edge(4, 5). edge(5, 1).
"""
# By name: a program, a fact, and its proof.
CASES = {
    "the flattest of several": (
        PATHS,
        "path(1, 5)",
        """
        path(1, 5)  [p.dl:3]
        ├─ path(1, 3)  [p.dl:3]
        │  ├─ path(1, 2)  [p.dl:2]
        │  │  └─ edge(1, 2)  [stated]
        │  └─ path(2, 3)  [p.dl:2]
        │     └─ edge(2, 3)  [stated]
        └─ path(3, 5)  [p.dl:3]
           ├─ path(3, 4)  [p.dl:2]
           │  └─ edge(3, 4)  [stated]
           └─ path(4, 5)  [p.dl:2]
              └─ edge(4, 5)  [stated]
        """,
    ),
    "stated and also derived": (PATHS + "path(1, 3).", "path(1, 3).", "path(1, 3)  [stated]\n"),
    "leaves": (
        """.decl n(x: number) .decl e(x: number, y: number) .decl r(x: number, s: number)
        n(1). n(-2). e(-2, 3). e(-2, 4).
        r(x * 2, s) :- n(x), !e(_, x), x < 0, s = sum y : { e(x, y) }.""",
        "r(-4, 7)",
        """
        r(-4, 7)  [p.dl:3]
        ├─ n(-2)  [stated]
        ├─ !e(_, -2)  [negation]
        ├─ -2 < 0  [constraint]
        └─ 7 = sum y : { e(-2, y) }  [aggregate]
        """,
    ),
    "records and branches": (
        """.type List = [head: symbol, tail: List] .type Tree = Leaf {} | Node {l: List, f: float}
        .decl list(l: List) .decl tree(t: Tree, u: unsigned) list(["a\\"b", ["c", nil]]).
        list(tail) :- list([_, tail]).
        tree($Node(l, 1.5), 7) :- list(l).""",
        'tree($Node(["c", nil], 1.5), 7)',
        """
        tree($Node(["c", nil], 1.5), 7)  [p.dl:4]
        └─ list(["c", nil])  [p.dl:3]
           └─ list(["a\\"b", ["c", nil]])  [stated]
        """,
    ),
    "equivalence": (
        """.decl e(a: number, b: number) e(2, 1). e(2, 3).
        .decl same(a: number, b: number) eqrel
        same(a, b) :- e(a, b).""",
        "same(1, 3)",
        """
        same(1, 3)  [eqrel transitivity, p.dl:2]
        ├─ same(1, 2)  [eqrel symmetry, p.dl:2]
        │  └─ same(2, 1)  [p.dl:3]
        │     └─ e(2, 1)  [stated]
        └─ same(2, 3)  [p.dl:3]
           └─ e(2, 3)  [stated]
        """,
    ),
    **{
        f"a premise that {kind} deletes": (
            f""".decl best(k: number, n: number) best(1, 9).
            best(2, 0) :- best(1, 9).
            best(1, 5) :- best(2, _).
            best(k, far) <= best(k, near) :- near < far{more}.""",
            "best(1, 5)",
            """
            best(1, 5)  [p.dl:3]
            └─ best(2, 0)  [p.dl:2]
               └─ best(1, 9)  [stated; subsumed later]
            """,
        )
        for kind, more in (("an order", ""), ("any subsumption", ", near > 0"))
    },
    "a later stratum sees no deleted row": (
        """.decl best(k: number, n: number) .decl has(k: number) best(1, 9).
        best(1, 5) :- best(1, 9).
        best(k, far) <= best(k, near) :- near < far.
        has(k) :- best(k, _).""",
        "has(1)",
        """
        has(1)  [p.dl:4]
        └─ best(1, 5)  [p.dl:2]
           └─ best(1, 9)  [stated; subsumed later]
        """,
    ),
    "only chosen rows": (
        """.decl pick(k: number, v: number) choice-domain k .decl done() pick(1, 1).
        pick(2, 2) :- pick(1, 1).
        pick(1, 3) :- pick(1, 1).
        pick(3, 3) :- pick(2, 2).
        done() :- pick(_, 3).""",
        "done()",
        """
        done()  [p.dl:5]
        └─ pick(3, 3)  [p.dl:4]
           └─ pick(2, 2)  [p.dl:2]
              └─ pick(1, 1)  [stated]
        """,
    ),
    "inline, with rows of its own and without": (
        """.decl n, r(x: number) .decl odd, small(x: number) inline n(3).
        odd(x) :- n(x), x % 2 != 0.
        small(x) :- x < 5.
        r(x) :- odd(x), small(x).""",
        "r(3)",
        """
        r(3)  [p.dl:4]
        ├─ odd(3)  [p.dl:2]
        │  ├─ n(3)  [stated]
        │  └─ (3 % 2) != 0  [constraint]
        └─ 3 < 5  [constraint]
        """,
    ),
    "components, heads and alternatives": (
        """.comp C { .decl a, b, c, d(x: number)
          c(x), d(x) :- a(x) ; b(x). }
        .init i = C
        i.b(x) :- x = range(0, 3).""",
        "i.d(2)",
        """
        i.d(2)  [p.dl:2]
        └─ i.b(2)  [p.dl:4]
           └─ 2 = range(0, 3)  [constraint]
        """,
    ),
    "a shared step": (
        """.decl a, b, c, d() a().
        b() :- a().
        c() :- b().
        d() :- b(), c().""",
        "d()",
        """
        d()  [p.dl:4]
        ├─ b()  [p.dl:2] #1
        │  └─ a()  [stated]
        └─ c()  [p.dl:3]
           └─ b()  [see #1 above]
        """,
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_proof_in_every_mode(trivium: Program, tmp_path: Path, name: str) -> None:
    program, fact, proof = CASES[name]
    (tmp_path / "p.dl").write_text(program)
    for mode in MODES:
        text = trivium.output("why", "p.dl", "-e", fact, *mode.split(), cwd=tmp_path)
        assert text == dedent(proof).lstrip("\n"), mode


def test_fact_files_includes_and_macros(trivium: Program, tmp_path: Path) -> None:
    (tmp_path / "e.facts").write_text("a b\n")
    (tmp_path / "rules.dl").write_text("\n\nr(x, N) :- e(x).")
    program = """.decl e(x: symbol) .decl r(x: symbol, n: number) .input e .output r
        .decl unread(x: number) .input unread
        #include "rules.dl"
        """
    flags = ["-", "-F", tmp_path, "-I", tmp_path, "-M", "N=7"]
    top, leaf = steps_of(trivium, 'r("a b", N)', *flags, input=program, cwd=tmp_path)
    assert (top["text"], top["values"]) == ('r("a b", 7)', ['"a b"', "7"])
    assert (Path(top["rule"]["file"]).name, top["rule"]["line"]) == ("rules.dl", 3)
    assert (leaf["kind"], list(tmp_path.glob("*.csv"))) == ("stated", [])


@pytest.mark.parametrize("step", ["at(y) :- at(x), next(x, y).", "at(x + 1) :- at(x), x < 20000."])
def test_a_deep_proof_is_drawn_in_shallow_parts(trivium: Program, step: str) -> None:
    program = f""".decl at(x: number) .decl next(x: number, y: number) at(0).
        next(x, x + 1) :- x = range(0, 20000). {step}"""
    text = trivium.output("why", "-", "-e", "at(20000)", input=program)
    assert max(map(len, text.splitlines())) < 120
    assert len(set(re.findall(r"at\(\d+\)", text))) == 20001
    assert set(re.findall(r"see (#\d+) below", text)) == set(re.findall(r"\] (#\d+)", text))


@pytest.mark.parametrize("format", ["text", "json", "dot"])
def test_a_proof_with_two_to_the_hundred_leaves_is_short(trivium: Program, format: str) -> None:
    program = """.decl a, b(x: number) a(0). b(0).
        a(x + 1), b(x + 1) :- a(x), b(x), x < 100."""
    text = trivium.output("why", "-", "-e", "a(100)", "--format", format, input=program)
    assert "b(0)" in text and len(text.splitlines()) < 1500


@pytest.mark.parametrize("closure", ["r(a, c) :- r(a, b), r(b, c).", "eqrel"])
def test_a_closure_has_too_many_instances_to_hold(trivium: Program, closure: str) -> None:
    program = f".decl r(a: number, b: number) {closure} r(x, x + 1) :- x = range(0, 129)."
    steps = steps_of(trivium, "r(0, 129)", "-", "--memory-limit", "150M", input=program)
    assert steps[0]["height"] == 1 + 8


def test_open_columns_are_not_multiplied(trivium: Program) -> None:
    program = """.decl n(x: number) .decl some() n(0). n(x + 1) :- n(x), x < 1000.
        some() :- n(_), n(_), n(a), n(b), n(_), n(1)."""
    steps = steps_of(trivium, "some()", "-", "--memory-limit", "500M", input=program)
    assert [step["text"] for step in steps if "values" in step] == ["some()", "n(1)", "n(0)"]


def test_symbols_stay_text(trivium: Program) -> None:
    symbol = r'"\"]; x [label=\"&lt;\\N\n' + '\x1b"'
    program = f".decl s, t(x: symbol) s({symbol}). t(x) :- s(x)."
    assert steps_of(trivium, f"t({symbol})", "-", input=program)[0]["values"] == [symbol]
    text, dot = (
        trivium.output("why", "-", "-e", f"t({symbol})", "--format", format, input=program)
        for format in ("text", "dot")
    )
    assert "\x1b" not in text + dot and len(text.splitlines()) == 2
    assert "label=" not in re.sub(r'label="(?:[^"\\]|\\.)*"', "", dot) and "&amp;lt;" in dot
    if shutil.which("dot"):
        drawn = subprocess.run(
            ["dot", "-Tsvg"], input=dot, capture_output=True, text=True, check=True
        )
        assert drawn.stdout.count('class="node"') == 2


def test_in_the_repl(trivium: Program) -> None:
    result = trivium.run("repl", input=PATHS + ".why path(1, 2)\n.why path(1, x)\n")
    assert result.stdout == "path(1, 2)  [<stdin>:2]\n└─ edge(1, 2)  [stated]\n"
    assert result.stderr.startswith("<stdin>:6:14: error: `x` is not a constant")


def test_a_fact_that_does_not_hold(trivium: Program) -> None:
    result = trivium.run("why", "-", "-e", "path(1,9)", input=PATHS)
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr == "error: `path(1, 9)` does not hold\n"
    subsumed = CASES["a premise that an order deletes"][0]
    assert steps_of(trivium, "best(1, 9)", "-", input=subsumed) == []


@pytest.mark.parametrize(
    ("more", "fact", "place", "message"),
    [
        ("", "path(1, x)", "<fact>:1:9", "`x` is not a constant"),
        ("", "path(_, 1)", "<fact>:1:6", "`_` is not a constant"),
        ("", "pth(1, 2)", "<fact>:1:1", "did you mean `path`?"),
        ("", "path(1)", "<fact>:1:", "2"),
        ("", 'path(1, "a")', "<fact>:1:9", "number"),
        ("", "edge(1, 9). path(1, 9)", "<fact>:1:1", "expected one fact"),
        ("", "path(1, 9) :- edge(1, 2)", "<fact>:1:1", "expected one fact"),
        ("", "", "<fact>:1:1", "expected"),
        ("path(1, 9) :-", "path(1, 2)", "<stdin>:5:", "expected"),
        (".decl f(x: number) inline f(x) :- x < 5.", "f(1)", "<fact>:1:1", "is inline"),
        ("path(0, autoinc()) :- edge(1, _).", "path(0, 0)", "<stdin>:5:1", "`autoinc()`"),
        ("path(0, 1 / (x - 1)) :- edge(x, _).", "path(1, 2)", "<stdin>:5:", "division by zero"),
    ],
)
def test_mistakes(trivium: Program, more: str, fact: str, place: str, message: str) -> None:
    result = trivium.run("why", "-", "-e", fact, input=PATHS + more)
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr.startswith(place) and message in result.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("p.dl", "a fact is missing"),
        ("p.dl -e a() --entail rdfs", "do not apply to a Datalog program"),
        ("p.dl -e a() -d data.ttl", "names its own data"),
        ("data.ttl -e a()", "put `-d` before each data file"),
        ("rules.srl -e a()", "with `--rules`"),
        ("-F facts -e a()", "but no program"),
    ],
)
def test_flags_that_do_not_fit(trivium: Program, flags: str, message: str) -> None:
    result = trivium.run("why", *flags.split())
    assert result.returncode == 2 and message in result.stderr
