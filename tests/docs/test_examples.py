"""The examples give their expected results, and the tutorials show what the program prints."""

import re
import shlex
from pathlib import Path

import pytest
from cases import rounded

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
ENDINGS = ("rq", "rdfpath", "trial", "sparqal", "cube")
QUERIES = sorted(query for ending in ENDINGS for query in EXAMPLES.glob(f"*/*.{ending}"))
TUTORIALS = [ROOT / "docs" / f"tutorial-{name}.md" for name in ("sparql", "rdfpath", "trial-ql")]
TUTORIALS += [ROOT / "docs" / f"{name}.md" for name in ("sparqal", "rdfs", "cubes", "rules", "owl")]
TUTORIALS += [ROOT / "docs" / f"{name}.md" for name in ("tables", "cookbook")]
TUTORIALS += [ROOT / "README.md"]


def assert_same_result(actual, expected, query):
    actual, expected = (rounded(text).splitlines() for text in (actual, expected))
    assert actual[:1] == expected[:1], query
    if "ORDER BY" in query:
        assert actual == expected, query
    else:
        assert sorted(actual) == sorted(expected), query


def run_example(trivium, query):
    """A query that needs flags names them in a comment."""
    flags = " ".join(re.findall(r"^# Run with (.*)", query.read_text("utf-8"), re.MULTILINE))
    result = trivium.run("query", "-d", query.parent / "data.ttl", query, *shlex.split(flags))
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def shown_commands(page):
    """The arguments and the output of each `$` command. A quoted argument may span lines."""
    for block in re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        for entry in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command, output = re.fullmatch(r"((?:[^'\n]|'[^']*')*)\n(.*)", entry, re.S).groups()
            yield shlex.split(command), output


@pytest.mark.parametrize("query", QUERIES, ids=lambda query: f"{query.parent.name}/{query.name}")
def test_example_gives_its_expected_result(trivium, query):
    expected = (query.parent / "expected" / f"{query.name}.tsv").read_text("utf-8")
    assert_same_result(run_example(trivium, query), expected, query.read_text("utf-8"))


def test_readme_links_to_every_example():
    readme = (EXAMPLES / "README.md").read_text("utf-8")
    assert sorted(EXAMPLES / link for link in re.findall(r"\]\((\w.*?)\)", readme)) == QUERIES


def test_three_languages_answer_one_question_alike(trivium):
    readme = (EXAMPLES / "README.md").read_text("utf-8")
    answers = []
    for query in EXAMPLES.glob("people/reach.*"):
        _comment, _prefix, body = query.read_text("utf-8").split("\n", 2)
        assert body in readme
        rows = run_example(trivium, query).splitlines()[1:]
        answers.append(sorted(row.split("\t")[-1] for row in rows))
    assert answers == [answers[0]] * 3


@pytest.mark.parametrize("name", ["explain", "walkthrough"])
def test_manual_shows_real_plans(trivium, name):
    commands = list(shown_commands(ROOT / "docs" / f"{name}.md"))
    assert commands
    for (_, command, *arguments), shown in commands:
        flags = ["--format", "table"] if command == "query" else []
        assert trivium.output(command, *arguments, *flags, cwd=ROOT) == shown


@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.stem)
def test_tutorial_shows_real_output(trivium, page):
    commands = list(shown_commands(page))
    assert commands
    for (program, *arguments), shown in commands:
        if program == "cat":
            assert shown == (ROOT / arguments[0]).read_text("utf-8")
            continue
        assert program == "trivium"
        # The pages show what a terminal gets.
        actual = trivium.output(*arguments, "--format", "table", cwd=ROOT)
        files = [ROOT / argument for argument in arguments if argument.endswith(ENDINGS)]
        query = files[0].read_text("utf-8") if files else shlex.join(arguments)
        assert_same_result(actual, shown, query)


def test_manual_shows_real_proofs(trivium):
    commands = list(shown_commands(ROOT / "docs" / "why.md"))
    assert commands
    for (_, *arguments), shown in commands:
        assert trivium.output(*arguments, cwd=ROOT) == shown


def test_datalog_tutorial_shows_real_output(trivium):
    commands = list(shown_commands(ROOT / "docs" / "datalog.md"))
    assert commands
    for (program, *arguments), shown in commands:
        if program == "cat":
            assert shown == (ROOT / arguments[0]).read_text("utf-8")
        else:
            actual = trivium.output(*arguments, cwd=ROOT)
            assert sorted(actual.splitlines()) == sorted(shown.splitlines())
