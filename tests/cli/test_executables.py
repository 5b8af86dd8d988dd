"""`trivium compile`, and what it makes."""

import gzip
import json
import os
import platform
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from cases import CASES, bag_of, data_of, entailments_of, expected_of
from executables import AsExecutable, run

FRIENDS = "SELECT ?friend { ?who :knows+ ?friend }"
PEOPLE = ":ada :knows :bo . :bo :knows :cy ; :age 7 . :g { :ada :likes :cy }"


def turtle(folder, name, text, namespace="http://e/"):
    path = folder / name
    path.write_text(f"@prefix : <{namespace}> .\n{text}")
    return path


def rows(result):
    assert result.returncode == 0, result.stderr
    return sorted(result.stdout.splitlines()[1:])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("executables")


@pytest.fixture(scope="module")
def people(folder):
    return turtle(folder, "people.trig", PEOPLE)


@pytest.fixture(scope="module")
def friends(trivium, folder):
    trivium.output("compile", "-e", FRIENDS, "--param", "who", "-o", folder / "friends")
    return folder / "friends"


@pytest.fixture
def compiled(trivium, tmp_path):
    def make(query, *flags):
        trivium.output("compile", "-e", query, *flags, "-o", tmp_path / "made")
        return tmp_path / "made"

    return make


@pytest.mark.parametrize("number", range(0, len(CASES), 4), ids=lambda number: CASES[number].name)
def test_a_sample_of_the_cases(trivium, tmp_path, number):
    case = CASES[number]
    executable = AsExecutable(trivium, tmp_path, with_sample=number % 8 == 0)
    entailment = entailments_of(case)[-1]
    result = executable.run("query", *data_of(case), *case.glob("query.*"), *entailment)
    if (case / "expected.tsv").exists():
        expected = expected_of(case)
        assert bag_of(result.stdout, case) == expected, result.stderr
    else:
        assert (result.returncode, result.stdout) == (1, "")
        for wanted in re.findall(r"`([^`]*)`", (case / "expected.error").read_text()):
            assert wanted in result.stderr


def test_it_is_small_and_needs_only_the_c_library(friends):
    assert friends.stat().st_size < 15e6
    needed = {Path(line.split()[0]).name for line in run("ldd", friends).stdout.splitlines()}
    assert "libc.so.6" in needed
    assert all(name.startswith(("libc.", "libm.", "ld-linux", "linux-vdso")) for name in needed)


def test_it_brings_its_own_turtle_parser(friends, people):
    result = run(friends, "-d", people, "--param", "who=:bo", env={"LD_DEBUG": "libs"})
    assert rows(result) == ["<http://e/cy>"]
    assert "calling init: /proc/self/fd/" in result.stderr
    assert "libserd" not in result.stderr


def test_it_reads_stores_pipes_and_compressed_files(trivium, friends, people, tmp_path):
    trivium.output("load", tmp_path / "store", people)
    more = tmp_path / "more.nt.gz"
    more.write_bytes(gzip.compress(b"<http://e/cy> <http://e/knows> <http://e/di> ."))
    piped = "<http://e/di> <http://e/knows> <http://e/ed> ."
    data = ["--store", tmp_path / "store", "-d", more, "-d", "-"]
    result = run(friends, *data, "--param", "who=:bo", "--stats", input=piped)
    assert rows(result) == ["<http://e/cy>", "<http://e/di>", "<http://e/ed>"]
    assert json.loads(result.stderr).items() >= {"rows": 3, "compile_s": 0}.items()


def test_help_shows_the_query_and_its_parameters(compiled):
    made = compiled("ASK { ?s ex:p ?o } # \x1b[2J", "--param", "s", "--param", "?o=7")
    text = run(made, "--help").stdout
    assert "ASK { ?s ex:p ?o }" in text
    assert "\x1b" not in text
    assert re.search(r"\n  o +Default: 7\n  s +Required\n", text)
    assert "--prefix:\n  ex:" in text


def test_a_default_gives_way_to_a_value(compiled, people):
    made = compiled("$start :/knows", "--param", "start=:ada")
    assert "<http://e/bo>" in run(made, "-d", people).stdout
    assert "<http://e/cy>" in run(made, "-d", people, "--param", "start=:bo").stdout


@pytest.mark.parametrize(
    ("query", "runs"),
    [
        ("ASK { ?a :knows* ?b }", ["a=:x b=:x", "a=:x b=:y", "a=1 b=1", "a=:ada b=:cy"]),
        ("SELECT * { VALUES (?a ?n) { (:x 1) (UNDEF 2) (:y 3) } }", ["a=:x", "a=7"]),
        ("SELECT (isIRI(?a) AS ?i) (?a = 7 AS ?e) {}", ["a=:x", "a=07", "a='x'"]),
        ("CONSTRUCT { ?a ?b 1 } {}", ["a=:x b=:y", "a=1 b=:y", "a=:x b=1"]),
        ("SELECT * FROM NAMED :h { GRAPH ?a {} }", ["a=:g", "a=:h"]),
        (
            "WITH RECURSIVE :t AS { CONSTRUCT { ?s :r ?o } { ?s :knows ?o } } "
            "SELECT * { GRAPH ?a { ?s ?p ?o } }",
            ["a=:t", "a=:g", "a=:none"],
        ),
        (
            "WITH RECURSIVE :t AS { CONSTRUCT { ?s ?a ?o . ?o :r ?s } { { ?s :knows ?o } UNION "
            "{ GRAPH :t { ?s :r ?x . ?x :r ?o } } } } SELECT * { GRAPH :t { ?s :r ?o } }",
            ["a=:r", "a=:other"],
        ),
        ("{ada, $a} :/{knows, $b}", ["a=:ada b=:knows", "a=:bo b=:age"]),
        ("* :/age[= $a]", ["a=7", "a=7.0", "a=8"]),
        ("* :/knows[suffix($a)]", ["a='bo'", "a=:cy"]),
        ("* :/age[= '7'^^t:integer]", [""]),
    ],
)
def test_parameters_mean_what_they_mean_to_query(trivium, compiled, people, query, runs):
    names = [word for each in runs[0].split() for word in ("--param", each[0])]
    made = compiled(query, *names)
    data = ["-d", people, "--prefix", "t:=http://www.w3.org/2001/XMLSchema#"]
    answers = set()
    for values in runs:
        flags = [*data, *(word for each in values.split() for word in ("--param", each))]
        expected = sorted(trivium.output("query", "-e", query, *flags).splitlines())
        assert sorted(run(made, *flags).stdout.splitlines()) == expected, values
        answers.add(tuple(expected))
    assert len(answers) > 1 or len(expected) > 1


def test_the_ir_takes_parameters(trivium, compiled, people):
    text = trivium.output("explain", "-d", people, "-e", "ada :/knows", "--stage", "ir")
    text = text.replace("<http://e/ada>", "$who")
    expected = trivium.output("query", "-d", people, "-e", "bo :/knows")
    flags = ["-d", people, "--param", "who=:bo"]
    assert trivium.output("query", "--lang", "ir", "-e", text, *flags) == expected
    assert run(compiled(text, "--lang", "ir"), *flags).stdout == expected


def test_a_value_uses_the_prefixes_of_the_query_first(trivium, compiled, people):
    query = "PREFIX : <own:> SELECT ?x {}"
    flags = ["-d", people, "--param", "x=:a"]
    assert rows(trivium.run("query", "-e", query, *flags)) == ["<own:a>"]
    assert rows(run(compiled(query, "--param", "x"), *flags)) == ["<own:a>"]


def test_a_prefix_comes_from_the_run_and_else_from_the_sample(compiled, people, tmp_path):
    made = compiled("SELECT ?x { :ada :likes ?x }", "-d", people)
    other = turtle(tmp_path, "other.ttl", ":ada :likes :di .", "other:")
    plain = "<http://e/ada> <http://e/likes> <http://e/ed> ."
    assert rows(run(made, "-d", other)) == ["<other:di>"]
    assert rows(run(made, "-d", "-", input=plain)) == ["<http://e/ed>"]
    assert rows(run(made, "-d", other, "--prefix", ":=http://e/")) == []


def test_two_spellings_of_one_iri_are_refused_unless_the_sample_shows_them(compiled, people):
    query = "ada :/{knows, <http://e/knows>}"
    refused = run(compiled(query), "-d", people)
    assert (refused.returncode, refused.stdout) == (1, "")
    assert "<query>:1:8: error: `knows` is <http://e/knows> here" in refused.stderr
    made = compiled(query, "-d", people)
    assert len(rows(run(made, "-d", people))) == 1
    assert "was compiled as <http://e/>" in run(made, "--prefix", ":=other:").stderr


def test_a_temporary_graph_starts_with_the_stored_one_of_its_name(compiled, people, tmp_path):
    made = compiled(
        """WITH RECURSIVE :t AS { CONSTRUCT { ?a :r ?c } {
             { ?a :knows ?c } UNION { ?a :knows ?b GRAPH :t { ?b :r ?c } } } }
           SELECT ?x { GRAPH :t { :bo :r ?x } }""",
        *("-d", people),
    )
    stored = turtle(tmp_path, "stored.trig", ":t { :cy :r :di }")
    assert rows(run(made, "-d", people)) == ["<http://e/cy>"]
    assert rows(run(made, "-d", people, "-d", stored)) == ["<http://e/cy>", "<http://e/di>"]


def test_formats_mean_what_they_mean_to_query(trivium, compiled, people, tmp_path):
    for query in ("ada :/knows", "ada :/knows .count()", "ASK {}"):
        made = compiled(query)
        for word in ("table", "csv", "json", "ttl", "nt", "dot"):
            flags = ["-d", people, "--format", word]
            actual, expected = run(made, *flags), trivium.run("query", "-e", query, *flags)
            assert actual.returncode == expected.returncode
            assert (actual.stdout, actual.stderr) == (expected.stdout, expected.stderr)
    run(made, "-o", tmp_path / "result.json")
    assert json.loads((tmp_path / "result.json").read_text())["boolean"]


def test_limits_stop_it(compiled, tmp_path):
    edges = "".join(f":n{a} :p :n{b} ." for a in range(60) for b in range(60))
    data = turtle(tmp_path, "clique.ttl", edges)
    made = compiled("SELECT * { ?a :p ?b . ?c :p ?d . ?e :p ?f } ORDER BY ?a")
    for flag, value in (("--timeout", "0.05"), ("--memory-limit", "64M")):
        result = run(made, "-d", data, flag, value, "--no-spill")
        assert result.returncode == 3
        assert flag in result.stderr


def test_a_failure_passes_through_generated_code(compiled, tmp_path):
    data = turtle(tmp_path, "clique.ttl", "".join(f":a :p {n} ." for n in range(400)))
    result = run(compiled("SELECT * { ?a :p ?b . ?c :p ?d }"), "-d", data, "-o", "/dev/full")
    assert result.returncode == 1
    assert "No space left" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ([], 1, "<query>:1:18: error: the parameter `?who` has no value"),
        (["--param", "wh=:a"], 2, "did you mean `who`?"),
        (["--param", "who=1", "--param", "friend=1"], 2, "compile the query with `--param friend`"),
        (["--param", "who=1 } UNION {"], 1, "--param who:1:3: error: "),
        (["--param", "who=1"], 1, "<query>:1:23: error: the prefix `:` of `:knows`"),
        (["--param", "who=1", "-d", "missing.ttl"], 1, "`missing.ttl`"),
        (["--param", "who=1", "-d", "-"], 1, ":1:1: error: "),
        (["data.ttl"], 2, "put `-d` before each data file"),
        (["--jit", "fast"], 2, "`friends` has no flag `--jit`"),
    ],
)
def test_a_mistake_in_a_run_says_what_to_do(friends, arguments, status, message):
    result = run(friends, *arguments, input="} no RDF")
    assert (result.returncode, result.stdout) == (status, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["-e", "ASK {}"], 2, "`-o EXE`"),
        (["-e", "ASK {", "-o", "x"], 1, "<query>:1:6: error: "),
        (["-e", "ASK {}", "-o", "x", "--cpu", "nativ"], 2, "did you mean `native`?"),
        (["-e", "ASK {}", "-o", "x", "--param", "a=b"], 1, "--param a:1:1: error: "),
        (["-e", "ASK {}", "-o", "."], 2, "not a plain file"),
        (["-e", "ASK {}", "-o", "no/x"], 1, "create its folder first"),
        (["-e", "ASK { FILTER(t:integer(1)) }", "-o", "x"], 1, "add `PREFIX t: <IRI>`"),
        (
            ["-e", "WITH RECURSIVE :t AS {CONSTRUCT {} {GRAPH ?g {}}} ASK {}", "--param=g", "-ox"],
            1,
            "`?g` names a graph inside WITH RECURSIVE",
        ),
    ],
)
def test_a_mistake_in_compiling_leaves_no_file(trivium, tmp_path, arguments, status, message):
    result = trivium.run("compile", *arguments, cwd=tmp_path)
    assert (result.returncode, list(tmp_path.iterdir())) == (status, [])
    assert message in result.stderr


def test_no_output_overwrites_an_input(trivium, friends, tmp_path):
    query = tmp_path / "query"
    query.write_text("ASK {}")
    data = turtle(tmp_path, "data", ":a :b :c .")
    unread = turtle(tmp_path, "unread.ttl", ":a :b :c .")
    (tmp_path / "link").symlink_to(data)
    before = {path: path.read_bytes() for path in (query, data, unread, friends)}
    for output in (query, data, tmp_path / "link", unread):
        assert trivium.run("compile", "-d", data, query, "-o", output).returncode == 2
    for output in (data, friends):
        assert run(friends, "-d", data, "--param", "who=:a", "-o", output).returncode == 2
    assert {path: path.read_bytes() for path in before} == before


def test_text_and_paths_stay_text(trivium, tmp_path):
    name = "-a $(b) `c` 'd';@e"
    text = '\\"; $(touch x) %s {} \\\\'
    trivium.output(
        "compile", "-e", f'SELECT ("{text}" AS ?x) {{}}', f"--output={name}", cwd=tmp_path
    )
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert rows(run(tmp_path / name)) == [f'"{text}"']


@pytest.mark.skipif(platform.machine() != "x86_64", reason="the CPU's names are those of x86")
def test_it_says_which_instructions_a_cpu_lacks(compiled):
    without_avx2 = {"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2"}
    assert run(compiled("ASK {}"), env=without_avx2).stdout == "true\n"
    assert run(compiled("ASK {}", "--cpu", "native")).stdout == "true\n"
    result = run(compiled("ASK {}", "--cpu", "x86-64-v3"), env=without_avx2)
    assert result.returncode == 1
    assert re.search(r"`x86-64-v3`, and this machine lacks .*avx2", result.stderr)


@pytest.mark.parametrize("linker", ["ld.lld-19", "ld.gold", "ld.bfd"])
def test_any_one_linker_is_enough(trivium, people, tmp_path, linker):
    if not shutil.which(linker):
        pytest.skip(f"{linker} is not installed")
    (tmp_path / linker).symlink_to(shutil.which(linker))
    made = tmp_path / "made"
    trivium.output("compile", "-e", "bo :/age .sum()", "-o", made, env={"PATH": str(tmp_path)})
    assert "7" in run(made, "-d", people).stdout
    assert run(made, "-d", "missing.ttl").returncode == 1


def test_a_missing_or_failing_linker_is_named(trivium, tmp_path):
    made = tmp_path / "made"
    made.write_text("the old one")
    arguments = ["compile", "-e", "ASK {}", "-o", made]
    missing = trivium.run(*arguments, env={"PATH": str(tmp_path)})
    assert missing.returncode == 1
    assert "install the package `lld` or `binutils`" in missing.stderr
    (tmp_path / "ld").write_text("#!/bin/sh\necho out of order >&2\nexit 1\n")
    (tmp_path / "ld").chmod(0o755)
    assert "ld` failed: out of order" in trivium.run(*arguments, env={"PATH": str(tmp_path)}).stderr
    assert sorted(os.listdir(tmp_path)) == ["ld", "made"]
    assert made.read_text() == "the old one"


def test_an_installation_works_wherever_it_is_moved(trivium, tmp_path):
    build = Path(trivium.path).resolve().parents[1]
    install = ["cmake", "--install", build, "--prefix", tmp_path / "first"]
    subprocess.run(install, check=True, capture_output=True)
    root = (tmp_path / "first").rename(tmp_path / "moved")
    for path in (
        "man/man1/trivium.1",
        "bash-completion/completions/trivium",
        "zsh/site-functions/_trivium",
    ):
        assert "compile" in (root / "share" / path).read_text()
    (tmp_path / "link").symlink_to(root / "bin" / "trivium")
    arguments = ["compile", "-e", "ASK {}", "-o", tmp_path / "made"]
    assert run(tmp_path / "link", *arguments).returncode == 0
    shutil.rmtree(root / "lib")
    assert run(tmp_path / "made").stdout == "true\n"
    assert "cannot read the runtime" in run(tmp_path / "link", *arguments).stderr
    shutil.rmtree(root)
