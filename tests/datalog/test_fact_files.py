"""What `trivium run` and executables read and write, their flags, and how they fail."""

import gzip
import json

import executables
import pytest

TYPES = ".type Pair = [n: number, s: symbol]\n.type Shape = Dot {} | Box {side: float, s: symbol}\n"
only_on_the_jit = pytest.mark.parametrize("run", ["jit"], indirect=True)


@pytest.fixture(params=["jit", "executable"])
def run(request, trivium, tmp_path, tmp_path_factory):
    """Runs a program in a folder with these files."""

    def run(program, *flags, files=None, **options):
        for name, content in {"p.dl": program, **(files or {})}.items():
            data = content if isinstance(content, bytes) else content.encode()
            (tmp_path / name).write_bytes(data)
        if request.param == "jit":
            return trivium.run("run", "p.dl", *flags, cwd=tmp_path, **options)
        path = tmp_path_factory.mktemp("compiled") / "p"
        trivium.output("compile", "p.dl", "-o", path, cwd=tmp_path)
        return executables.run(path, *flags, cwd=tmp_path, **options)

    return run


def copying(columns, reading="", writing=""):
    return f"{TYPES}.decl r({columns})\n.input r({reading})\n.output r({writing})\n"


@pytest.mark.parametrize(
    ("columns", "reading", "writing", "facts", "expected"),
    [
        ("s: symbol, n: number", "", "", '"a\\ b\t -3\tmore\r\n"a\\ b\t-3', '"a\\ b\t-3\n'),
        ("s: symbol", "", "", "\n", "\n"),
        ("u: unsigned, f: float", "", "", "0xFFFFFFFF\t1e3\n", "4294967295\t1000\n"),
        ("a: number, b: number", 'columns="2:0",headers=true', "", "h\n1\t2\t3\n", "3\t1\n"),
        ("p: Pair, q: Pair", 'delimiter=", "', "", '[1, "a,\\""], nil\n', '[1, a,"]\tnil\n'),
        ("a: Shape, b: Shape", "", "", "$Box(0.5,x y)\t$Dot()\n", "$Box(0.5, x y)\t$Dot\n"),
        ("s: symbol, n: number", "rfc4180=true", "", '"a,""\nb","7"\n', 'a,"\nb\t7\n'),
        ("s: symbol, p: Pair", "", "rfc4180=true", 'a"\t[1, b]\n', '"a\\""","[1, ""b""]"\n'),
        ("a: number, b: number", "", 'headers=true,delimiter="::"', "1\t2\n", "a::b\n1::2\n"),
        ("", "", "", "()\n", "()\n"),
        ("n: number", "", "", "", ""),
    ],
)
def test_delimited_files(run, tmp_path, columns, reading, writing, facts, expected):
    assert run(copying(columns, reading, writing), files={"r.facts": facts}).stderr == ""
    assert (tmp_path / "r.csv").read_text() == expected


def test_files_longer_than_a_buffer_with_gzip(run, tmp_path):
    lines = [f"{number}\t{'x' * (number % 90)}" for number in range(9000)] + ["-1\t" + "y" * 200000]
    files = {"r.facts": gzip.compress("\n".join(lines).encode())}
    run(copying("n: number, s: symbol", "", "compress=true"), files=files)
    written = gzip.decompress((tmp_path / "r.csv.gz").read_bytes()).decode()
    assert sorted(written.splitlines()) == sorted(lines)


def test_json(run):
    facts = '[["a\\n\\u00e9", [1, "\\""]],\n {"p": null, "s": "b"}]'
    program = copying("s: symbol, p: Pair", "IO=jsonfile", "IO=json,format=object")
    rows = json.loads(run(program, files={"r.json": facts}).stdout)
    assert sorted(rows, key=lambda row: row["s"]) == [
        {"s": "a\né", "p": {"n": 1, "s": '"'}},
        {"s": "b", "p": None},
    ]


@pytest.mark.parametrize("source", ["data.ttl", "store"])
def test_triples(run, trivium, tmp_path, source):
    (tmp_path / "data.ttl").write_text('<urn:a> <urn:p> "x"@en .')
    trivium.output("load", tmp_path / "store", tmp_path / "data.ttl")
    run(copying("s: symbol, p: symbol, o: symbol", f'IO=rdf,filename="{source}"'))
    assert (tmp_path / "r.csv").read_text() == '<urn:a>\t<urn:p>\t"x"@en\n'


def test_standard_streams(run):
    result = run(copying("n: number", "IO=stdin") + ".printsize r", "-D", "-", input="4\n4\n")
    assert result.stdout == f"{'-' * 15}\nr\nn\n{'=' * 15}\n4\n{'=' * 15}\nr\t1\n"


def test_rows_of_a_file_escape_choice(run):
    program = (
        ".decl r(k: number, v: number) choice-domain k .input r .printsize r r(1, 3). r(2, 3)."
    )
    assert run(program, files={"r.facts": "1\t1\n1\t2\n"}).stdout == "r\t3\n"


@only_on_the_jit
def test_flags_win_over_pragmas(run, tmp_path):
    for folder in ("in", "out"):
        (tmp_path / folder).mkdir()
    program = '.pragma "fact-dir" "in"\n.pragma "output-dir" "gone"\n#include "r.dl"\nr(N).'
    files = {"in/r.facts": "1\n", "in/r.dl": copying("n: number")}
    flags = ["-D", "out", "-I", "in", "-M", "N=2 OTHER", "-j", "auto", "-c", "--stats"]
    assert json.loads(run(program, *flags, files=files).stderr)["rows"] == 2
    assert sorted((tmp_path / "out/r.csv").read_text().split()) == ["1", "2"]
    assert "the output folder `gone` does not exist" in run(program, *flags[2:]).stderr


@pytest.mark.parametrize(
    ("columns", "reading", "facts", "message"),
    [
        ("a: number, b: number", "", "1\t2\n3\n", "2:2: error: `r` needs 2 columns"),
        ("a: number", "", "1\n\n", "2:1: error: expected a value of type `number`"),
        ("a: number", "", "1 \n", "1:1: error: expected only a value"),
        ("a: number", "", "2147483648\n", "1:1: error: `2147483648` does not fit"),
        ("a: unsigned", "", "-1\n", "1:1: error: `-1` does not fit"),
        ("a: number", "headers=true", "a\r1\r2\r", "1:2: error: a line ends in CR alone"),
        ("a: symbol, b: symbol", "", "a\tb\rc\td\r", "1:4: error: a line ends in CR alone"),
        ("a: number", "", "1,200\n", "1:1: error: `1,200` is no `number`"),
        ("a: float", "", "1,5\n", "1:1: error: `1,5` is no `float`"),
        ("p: Pair", "", "[1; a]\n", "1:3: error: expected `,`"),
        ("p: Pair", 'delimiter=","', "[1, a\n", "1:1: error: this `[` has no `]`"),
        ("s: Shape", "", "$Ball\n", "1:2: error: `Shape` has no branch `Ball`"),
        ("s: symbol", "rfc4180=true", '"a\nb"\n"c\n', "3:1: error: this quote is never closed"),
        ("s: symbol", 'IO=jsonfile,filename="r.facts"', '[["a"],\n [1]]', "2:3: error: expected"),
    ],
)
def test_bad_facts(run, columns, reading, facts, message):
    result = run(copying(columns, reading), files={"r.facts": facts})
    assert (result.returncode, f"r.facts:{message}" in result.stderr) == (1, True), result.stderr


@only_on_the_jit
@pytest.mark.parametrize(
    ("reading", "facts", "advice"),
    [
        ("", "a\t1\n\n", "a blank line"),
        ("", '"a"\t"1"\n', "`rfc4180=true`"),
        ("", "s\tn\na\t1\n", "`headers=true`"),
        ("rfc4180=true", "a;1\n", "separated by `,`"),
    ],
)
def test_the_advice_names_the_cause(run, reading, facts, advice):
    assert advice in run(copying("s: symbol, n: number", reading), files={"r.facts": facts}).stderr


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ("r(1 / x) :- n(x).", "division by zero"),
        ("r((x - 2147483647 - 1) / -1) :- n(x).", "does not fit"),
        ('r(to_number(cat("ab", to_string(x)))) :- n(x).', "starts with no `number`"),
        ("r(strlen(as(x + 99999, symbol))) :- n(x).", "stands for no `symbol`"),
        (".input r", "r.facts` does not exist"),
        ('.output r(filename="gone/r.csv")', None),
    ],
)
def test_a_failed_run_leaves_earlier_outputs_whole(run, tmp_path, rule, message):
    result = run(f".decl n, r(x: number) .output n, r n(0).\n{rule}", files={"n.csv": "old\n"})
    assert result.returncode == 1
    assert result.stderr.startswith("p.dl:2:" if message else "error: cannot write")
    assert (message or "gone/r.csv") in result.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["n.csv", "p.dl"]
    assert (tmp_path / "n.csv").read_text() == "old\n"


def test_a_limit_ends_an_endless_program(run):
    program = ".type L = [rest: L] .decl r(l: L) .output r r(nil). r([l]) :- r(l)."
    assert run(program, "--timeout", "0.2").returncode == 3


@only_on_the_jit
def test_what_is_refused(run, trivium, tmp_path):
    assert "provenance" in run("", "-t", "explain").stderr
    assert "cannot be written as JSON" in run(copying("s: Shape", "", "IO=json")).stderr
    assert trivium.run("check", "p.dl", cwd=tmp_path).returncode == 1
    assert "use `trivium run p.dl`" in trivium.run("query", "p.dl", cwd=tmp_path).stderr
