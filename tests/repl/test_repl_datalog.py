"""Datalog in the REPL, on a pipe and on a terminal."""

import re
from pathlib import Path

import pytest
from terminal import ENTER, PROMPT, TAB, Terminal, ctrl

ROOT = Path(__file__).resolve().parents[2]
PATHS = """.decl edge, path(x: number, y: number)
edge(1, 2). edge(2, 3).
path(x, y) :- edge(x, y);
              path(x, z), edge(z, y).
"""
ENDLESS = ".type L = [rest: L]\n.decl list(l: L)\nlist(nil). list([l]) :- list(l).\n"


@pytest.fixture
def run(trivium, tmp_path):
    return lambda script, *flags: trivium.run("repl", *flags, input=script, cwd=tmp_path)


@pytest.fixture
def answers(run):
    def answers(script, *flags):
        result = run(script, "--format", "csv", *flags)
        assert (result.returncode, result.stderr) == (0, "")
        return result.stdout.splitlines()

    return answers


@pytest.mark.parametrize(
    ("question", "header", "rows"),
    [
        ("?- path(1, y).", "y", ["2", "3"]),
        ("path(x, 3)?", "x", ["1", "2"]),
        ("?- path(x, _), !edge(_, x)", "x", ["1"]),
        ("?- edge(x, 2);\n   edge(2, x).", "x", ["1", "3"]),
        ("?- edge(?x, _), n = count : path(?x, y).", "x,n", ["1,2", "2,1"]),
        ('?- s = cat("a.", ";"), f = 1.5 / 2, u = 7u.', "s,f,u", ["a.;,0.75,7"]),
        (".type P = [a: number] .decl r(p: P) r([1]). ?- r(p).", "p", ["[1]"]),
        ("?- edge(x, ?x), x < 2.", "x,?x", ["1,2"]),
        ("?- path(1, 3).", "true", []),
        ("?- path(3, 1).", "false", []),
        (".printsize path, edge", "path\t3", ["edge\t2"]),
    ],
)
def test_questions(answers, question, header, rows):
    first, *rest = answers(PATHS + question)
    assert (first, sorted(rest)) == (header, rows)


@pytest.mark.parametrize(
    "text",
    [
        "// it's {\n/* a\n\n.quit\n*/ .decl r(x: number) // (\nr(1).",
        ".decl r(\n  x: number\n)\n  choice-domain x\nr(x) :-\n\n  x = 1. // 1.",
        ".type T = A {}\n  | B {}\n.decl r(x: number);\nr(1) :- $B() != $A().",
        ".comp C\n{\n.decl count_(x: number)\n.output count_\n\ncount_(1).\n}\n.init c = C\n"
        ".decl r(x: number) r(x) :-\n c.count_(x).",
        ".comp G { .decl nodes(x: number) }\n.init g = G\ng.nodes(1).\n"
        ".decl r(x: number)\r\nr(x) :- g.nodes(x).\r\n.plan 0: (1)\r",
    ],
)
def test_where_a_statement_ends(answers, text):
    assert answers(f"{text}\n?- r(x).\nASK {{}};") == ["x", "1", "true"]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("edge(3, 4", "<stdin>:5:10: error"),
        ('edge(3, "a").', "<stdin>:5:9: error"),
        ("edge(x, 9) :- path(x, _), !path(9, x).", "<stdin>:5:"),
        (".decl path(x: number)", "1 | .decl edge, path("),
        (".input edge", "edge.facts` does not exist"),
        (".input edge(IO=stdin)", "standard input"),
        (".output path", "`.output` takes a file"),
        (".printsize pth", "<stdin>:5:12: error"),
        (".load bad.dl", "bad.dl:2:"),
        (".load bad.dl data.ttl", "apart from RDF"),
        ("?- pth(1, y).", "did you mean `path`?"),
        ("?- edge(x, y); edge(x, _).", "`y` is not in every alternative"),
        ('?- x = 1; x = "a".', "another type"),
        ("?- edge(x, _), y = 1 / (x - 1).", "division by zero"),
        (".compile out ?- edge(x, _).", "trivium compile"),
    ],
)
def test_a_bad_line_changes_nothing(run, tmp_path, line, message):
    (tmp_path / "bad.dl").write_text("edge(3, 4).\nedge(4).")
    result = run(f"{PATHS}{line}\n\n.printsize path\n.datalog")
    assert (result.stderr.count("error:"), message in result.stderr) == (1, True), result.stderr
    assert result.stdout.split() == ["path", "3", *PATHS.split()]
    assert [path.name for path in tmp_path.iterdir()] == ["bad.dl"]


def test_parts_can_be_forgotten(answers):
    script = f"{PATHS}edge(3, 4).\n.printsize path\n.datalog drop\n.printsize path\n"
    lines = answers(f"{script}.datalog clear\n.decl path()\n.printsize path")
    assert lines == ["path\t6", "path\t3", "path\t0"]


def test_a_file_is_loaded_once_and_writes_nothing(answers, tmp_path):
    (tmp_path / "facts").mkdir()
    (tmp_path / "facts/edge.facts").write_text("3\t4\n")
    (tmp_path / "p.dl").write_text(f"{PATHS}.input edge .output path edge(0, FIRST).")
    script = ".load p.dl\nedge(4, 5).\n.read ./p.dl\n?- path(0, y), y > 4."
    assert answers(script, "-F", "facts", "-M", "FIRST=1") == ["y", "5"]
    assert not (tmp_path / "path.csv").exists()


def test_a_question_is_analysed(answers):
    lines = answers(f"{PATHS}?- path(x, y).\n.analyze\n.explain ir ?- edge(x, 2); edge(2, x).")
    assert any(re.search(r"<stdin>:3 +path\(x, y\) :- ", line) for line in lines)
    assert any(line.startswith("stratum ") for line in lines)


def test_a_limit_ends_only_the_question(run):
    result = run(f"{ENDLESS}?- list(l).\nASK {{}};", "--memory-limit", "300M")
    assert (result.returncode, result.stdout) == (3, "true\n")


@pytest.fixture
def repl(trivium, tmp_path):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    terminal = Terminal([trivium.path, "repl", "-F", "examples/datalog"], tmp_path, rows=50)
    yield terminal
    terminal.close()


def test_the_documented_transcript_is_real(repl):
    page = (ROOT / "docs" / "repl.md").read_text("utf-8")
    shown = re.search(r"\$ trivium repl -F examples/datalog\n(.*?)\n```", page, re.DOTALL)[1]
    for typed in re.findall(rf"^{PROMPT} (.*(?:\n +\.\.\. .*)*)", shown, re.MULTILINE):
        repl.submit(re.sub(r"\n +\.\.\. ", ENTER, typed) + ENTER)
    assert repl.lines[:-1] == shown.split("\n")


def test_completion_and_colours(repl):
    assert repl.ask(".decl distance(x: number)") == ""
    for typed, completed in [
        (".dec", ".decl"),
        ("dista", "distance("),
        ("?- dist", "?- distance("),
        (".analyze ?- dist", ".analyze ?- distance("),
        (".input dist", ".input distance"),
        ("distance(to_n", "distance(to_number("),
        (".decl r(s: sym", ".decl r(s: symbol"),
    ]:
        repl.type(ctrl("U") + typed + TAB, [f"{PROMPT} {completed}"])
    repl.type(ctrl("U") + ctrl("L") + '?- r(7, "a", nil) // b', ['trivium> ?- r(7, "a", nil) // b'])
    colours = [repl.colour_at(0, column) for column in (12, 14, 17, 22)]
    assert colours == ["default", "magenta", "green", "blue"]


@pytest.mark.interrupts_a_query
def test_ctrl_c_ends_a_question(repl):
    for line in ENDLESS.splitlines():
        repl.ask(line)
    repl.type("?- list(l)." + ENTER, "running")
    assert repl.submit(ctrl("C"))[-1] == "interrupted"
    assert repl.ask("?- 1 < 2.") == "true"
