import json
import random
from collections import Counter

import numpy
import pytest
from conftest import ROOT

import trivium
from trivium import IRI, tensor

DICE = random.Random(1)
OBJECTS = [*(f"<x:n{n}>" for n in range(40)), '"a\\nb\u2028"@en', '"é"', '"z"']
TRIPLES = {
    (f"<x:n{int(DICE.random() ** 2 * 50)}>", f"<x:p{DICE.randrange(4)}>", DICE.choice(OBJECTS))
    for _ in range(900)
}
SALES = """SELECT * { VALUES (?shop ?rival ?amount) {
    (<x:a> <x:b> 1) (<x:a> <x:b> 2.5) (<x:c> <x:a> 4) (<x:c> <x:b> -4) (UNDEF <x:a> 1) %s } }"""


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    file = tmp_path_factory.mktemp("tensor") / "data.nt"
    file.write_text("".join(" ".join(triple) + " .\n" for triple in TRIPLES))
    return file


def entries(made):
    axes = zip(made.terms, made.coords.tolist(), strict=True)
    cells = [[terms[at] for at in row] for terms, row in axes]
    return dict(zip(zip(*cells, strict=True), made.values.tolist(), strict=True))


def exported(program, folder, *flags):
    result = program("tensor", "export", "-o", folder, *flags)
    assert result.returncode == 0, result.stderr
    return tensor.load(folder)


def marginal(program, *flags):
    result = program("tensor", "marginal", *flags)
    assert result.returncode == 0, result.stderr
    rows = [line.split("\t") for line in result.stdout.split("\n")[1:-1]]
    sums = {tuple(row[:-1]): float(row[-1].split('"')[1]) for row in rows}
    assert len(sums) == len(rows)
    return sums


def test_an_export_decodes_to_its_graph(program, data, tmp_path):
    made = exported(program, tmp_path / "t", "-d", data)
    assert entries(made) == dict.fromkeys(TRIPLES, 1)
    assert (made.axes, made.coords.dtype, made.values.dtype) == (["s", "p", "o"], "int64", "int64")
    nodes = {term for s, _, o in TRIPLES for term in (s, o)}
    assert made.terms[0] == made.terms[2] == sorted(nodes, key=str.encode)
    assert made.coords.T.tolist() == sorted(made.coords.T.tolist())
    assert len(list((tmp_path / "t").iterdir())) == 5

    graph = ["-e", "CONSTRUCT WHERE { ?a ?b ?c }", "--entities-only"]
    assert set(entries(exported(program, tmp_path / "e.ttl", "-d", data, *graph))) == {
        triple for triple in TRIPLES if triple[2][0] == "<"
    }


@pytest.mark.parametrize("blocks", [1, 4, 70])
def test_blocks_add_up_to_the_whole(program, data, tmp_path, blocks):
    whole = exported(program, tmp_path, "-d", data, "--blocks", blocks)
    parts = [tensor.load(tmp_path, block=number) for number in range(blocks)]
    assert entries(whole) == dict.fromkeys(TRIPLES, 1)
    assert sum(len(set(part.coords[0])) for part in parts) == len(set(whole.coords[0]))
    slices = [part.to_scipy(p="x:p1") for part in parts]
    assert (sum(slices) != whole.to_scipy(p=IRI("x:p1"))).nnz == 0
    if blocks == 4:
        assert max(part.nnz for part in parts) < 1.3 * whole.nnz / 4


def test_scipy_reads_a_slice(data):
    made = tensor.of(trivium.open(data))
    matrix = made.to_scipy(p="<x:p2>")
    pairs = zip(matrix.row, matrix.col, strict=True)
    assert matrix.shape == (made.shape[0],) * 2
    assert {(made.terms[0][s], "<x:p2>", made.terms[2][o]) for s, o in pairs} == {
        triple for triple in TRIPLES if triple[1] == "<x:p2>"
    }
    for fixed in ({}, {"q": "x:p2"}, {"p": "x:none"}):
        with pytest.raises(trivium.UsageError):
            made.to_scipy(**fixed)


def test_solutions_with_a_value_and_shared_axes(program, tmp_path):
    flags = ["-e", SALES % "(<x:d> <x:d> UNDEF)", "--value", "amount", "--share", "shop,rival"]
    made = exported(program, tmp_path, *flags)
    assert entries(made) == {("<x:a>", "<x:b>"): 3.5, ("<x:c>", "<x:a>"): 4, ("<x:c>", "<x:b>"): -4}
    assert (made.shape, made.skipped, made.values.dtype) == ((3, 3), 2, numpy.float64)
    assert marginal(program, *flags[:4], "--keep", "shop") == {("<x:a>",): 3.5}
    counted = tensor.of(trivium.open(), "SELECT ?x { VALUES ?x { 1 1 2 } }")
    assert counted.values.tolist() == [2, 1]
    assert tensor.of(trivium.open()).coords.shape == (3, 0)


def test_a_cube_and_entailment():
    cubes = ROOT / "examples/cubes"
    database = trivium.open(cubes / "data.ttl")
    cells = database.query(cubes / "loans.cube")
    made = tensor.of(database, cubes / "loans.cube", value=cells.columns[-1])
    whole = [row for row in cells if None not in row]
    assert entries(made) == {tuple(map(str, row[:-1])): float(row[-1].value) for row in whole}
    assert made.skipped == len(cells) - len(whole)
    database = trivium.open(ROOT / "examples/rdfs/data.ttl")
    entailed = database.query("SELECT * { ?s ?p ?o }", entail="rdfs")
    assert tensor.of(database, entail="rdfs").nnz == len(entailed) > len(database)


@pytest.mark.parametrize(
    ("flags", "status", "message"),
    [
        (["-e", SALES % "(<x:a> <x:a> 'many')", "--value", "amount"], 1, '"many", which is not a'),
        (["-e", "ASK {}"], 2, "a tensor needs columns"),
        (["--value", "q"], 2, "no axis `q`"),
    ],
)
def test_bad_requests_leave_nothing(program, tmp_path, flags, status, message):
    for action in (["export", "-o", tmp_path / "t"], ["marginal", "-o", tmp_path / "m.tsv"]):
        result = program("tensor", *action, *flags)
        assert (result.returncode, message in result.stderr) == (status, True), result.stderr
    assert not list(tmp_path.iterdir())


def test_a_folder_with_files_is_refused(program, tmp_path):
    (tmp_path / "mine").write_text("kept")
    assert "is not empty" in program("tensor", "export", "-o", tmp_path).stderr
    assert [file.read_text() for file in tmp_path.iterdir()] == ["kept"]


def test_a_damaged_export_is_refused(data, tmp_path):
    tensor.export(trivium.open(data), tmp_path)
    about = json.loads((tmp_path / "tensor.json").read_text())
    (tmp_path / about["axes"][1]["terms"]).write_text("<x:p0>\n")
    with pytest.raises(trivium.DataError, match="sizes"):
        tensor.load(tmp_path)


def sums_of(triples, keep, fix):
    for axis, term in fix.items():
        triples = [triple for triple in triples if triple["spo".index(axis)] == term]
    places = ["spo".index(axis) for axis in keep]
    return Counter(tuple([triple[at] for at in places]) for triple in triples)


MARGINALS = [
    *((keep, {}) for keep in ("s", "p", "o", "so", "op", "")),
    ("o", {"s": "<x:n0>"}),
    ("s", {"p": "<x:p1>"}),
    ("sp", {"o": "<x:n3>"}),
    ("p", {"o": "<x:n3>"}),
]


def flags_for(keep, fix):
    return ["--keep", ",".join(keep), *(f"--fix={axis}={term}" for axis, term in fix.items())]


@pytest.mark.parametrize(("keep", "fix"), MARGINALS)
def test_marginals(program, data, keep, fix):
    expected = sums_of(TRIPLES, keep, fix)
    assert marginal(program, "-d", data, *flags_for(keep, fix)) == expected
    terms = {axis: IRI(term[1:-1]) for axis, term in fix.items()}
    rows = tensor.marginal(trivium.open(data), keep=list(keep), fix=terms)
    assert {tuple(map(str, row[:-1])): row.value.to_python() for row in rows} == expected


@pytest.fixture(scope="module")
def large(tmp_path_factory, program):
    folder = tmp_path_factory.mktemp("large") / "db"
    dice = random.Random(2)

    def node():
        return f"<x:n{int(dice.random() ** 2 * 400_000)}>"

    triples = {(node(), f"<x:p{int(dice.random() ** 2 * 5)}>", node()) for _ in range(600_000)}
    program("load", folder, "-", input="".join(" ".join(each) + " .\n" for each in sorted(triples)))
    # An update leaves pieces that add and remove.
    update = "DELETE { ?s <x:p0> <x:n3> } INSERT { ?s <x:p1> <x:n3> } WHERE { ?s <x:p0> <x:n3> }"
    assert program("update", folder, "-e", update).returncode == 0
    triples = {(s, "<x:p1>" if (p, o) == ("<x:p0>", "<x:n3>") else p, o) for s, p, o in triples}
    tenth = sum(file.stat().st_size for file in folder.iterdir()) // 10
    return triples, ["--store", folder, "--threads", 2, "--memory-limit", tenth]


@pytest.mark.parametrize(("keep", "fix"), MARGINALS)
@pytest.mark.uninstrumented
def test_marginals_within_a_tenth_of_the_store(program, large, keep, fix):
    triples, flags = large
    assert marginal(program, *flags, *flags_for(keep, fix)) == sums_of(triples, keep, fix)


@pytest.mark.uninstrumented
def test_an_export_within_a_tenth_of_the_store(program, large, tmp_path):
    triples, flags = large
    assert entries(exported(program, tmp_path, *flags)) == dict.fromkeys(triples, 1)
    unsplit = program("query", *flags, "--no-spill", "-e", "SELECT * { ?s ?p ?o } ORDER BY ?o")
    assert (unsplit.returncode, "memory limit" in unsplit.stderr) == (3, True)
