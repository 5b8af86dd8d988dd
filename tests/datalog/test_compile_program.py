"""What is particular to the executable of a program. Its answers are in the other files."""

import json

import executables
import pytest

PROGRAM = """.decl edge, path(x: number, y: number) .input edge
path(x, y) :- edge(x, y); path(x, z), edge(z, y).
.decl far(x: number) .output far
far(60 / y) :- path(START, y), !edge(START, y).
"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "p.dl").write_text(PROGRAM)
    for name, facts in {"empty": "", "one": "1\t2\n2\t3\n", "other": "1\t5\n5\t6\n6\t4\n"}.items():
        (tmp_path / name).mkdir()
        (tmp_path / name / "edge.facts").write_text(facts)
    return tmp_path


@pytest.fixture
def compile_it(trivium, folder):
    return lambda *flags: trivium.run("compile", "p.dl", "-M", "START=1", *flags, cwd=folder)


@pytest.mark.parametrize("sample", ["empty", "one"])
def test_no_fact_of_the_sample_is_compiled_in(compile_it, folder, sample):
    assert compile_it("-F", sample, "-o", "p").stderr == ""
    (folder / "p.dl").unlink()
    result = executables.run(folder / "p", "-F", "other", "--stats", cwd=folder, env={})
    assert json.loads(result.stderr)["rows"] == 2
    assert sorted((folder / "far.csv").read_text().split()) == ["10", "15"]
    assert "`./edge.facts` does not exist" in executables.run(folder / "p", cwd=folder).stderr


def test_pragmas_give_the_folders(compile_it, folder):
    (folder / "p.dl").write_text(
        f'.pragma "fact-dir" "one" .pragma "output-dir" "empty"\n{PROGRAM}'
    )
    compile_it("-o", "p")
    assert executables.run(folder / "p", cwd=folder).returncode == 0
    assert (folder / "empty/far.csv").read_text() == "20\n"


def test_help_names_the_files(compile_it, folder):
    compile_it("-o", "p")
    text = executables.run(folder / "p", "--help").stdout
    assert "Reads:\n  edge.facts\n\nWrites:\n  far.csv" in text
    assert executables.run(folder / "p", "-d", "data.ttl").returncode == 2


def test_a_sample_leaves_standard_input_alone(trivium, tmp_path):
    program = ".decl r(x: number) .input r(IO=stdin) .printsize r"
    (tmp_path / "p.dl").write_text(program)
    trivium.output("compile", "p.dl", "-F", ".", "-o", "p", cwd=tmp_path, input="no number")
    assert executables.run(tmp_path / "p", input="1\n2\n").stdout == "r\t2\n"


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        (["-o", "p.dl"], 2, "would overwrite"),
        (["-o", "one/edge.facts"], 2, "is a data file"),
        (["-o", "p", "--param", "x"], 2, "no parameters"),
        (["-o", "p", "-F", "."], 1, "edge.facts` does not exist"),
        (["-o", "gone/p"], 1, "cannot write"),
    ],
)
def test_a_mistake_replaces_nothing(compile_it, folder, flags, status, message):
    (folder / "p").write_text("old")
    before = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    result = compile_it(*flags)
    assert (result.returncode, message in result.stderr) == (status, True), result.stderr
    assert {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()} == before
