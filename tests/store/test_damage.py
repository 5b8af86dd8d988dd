"""Stores that are cut or have flipped bits. A query answers rightly or says so."""

import random

import pytest
from stores import attempt, chain, refusal, run

BLOCK = 4096
QUERIES = [
    "SELECT * { :n200 ?p ?o }",
    """SELECT ?s ?r { { :n0 :next+ ?s . ?s :rank ?r FILTER(?r * 2 > 9) }
       UNION { GRAPH ?r { ?s ?p ?o } } }""",
]


@pytest.fixture
def layered(store):
    store.load(chain(400) + ":g { :a :b :c }")
    store.update("DELETE DATA { :n200 :rank 200 } ; INSERT DATA { :n200 :rank 1000 }")
    assert len(store.names()) == 3
    return store


def answer(store, query):
    result = attempt("query", "--store", store, "-e", query)
    if result.returncode == 0:
        return sorted(result.stdout.splitlines())
    assert result.returncode == 1
    assert "is damaged" in result.stderr
    return None


def test_a_flipped_bit_in_any_block(layered):
    chance = random.Random(1)
    right = [answer(layered, query) for query in QUERIES]
    assert [len(lines) for lines in right] == [3, 397]
    unnoticed = 0
    for path in sorted(layered.path.iterdir()):
        whole = path.read_bytes()
        for block in range(0, len(whole), BLOCK):
            used = len(whole[block : block + BLOCK].rstrip(b"\0"))
            damaged = bytearray(whole)
            damaged[block + chance.randrange(max(used, 1))] ^= 1 << chance.randrange(8)
            path.write_bytes(damaged)
            assert "is damaged" in refusal("info", layered, "--verify")
            answers = [answer(layered, query) for query in QUERIES]
            assert all(got in (None, wanted) for got, wanted in zip(answers, right, strict=True))
            unnoticed += answers[0] is not None
        path.write_bytes(whole)
    # A look-up checks only what it reads.
    assert unnoticed > 0


def test_a_file_that_is_cut_grown_or_missing(layered):
    for path in sorted(layered.path.iterdir()):
        whole = path.read_bytes()
        for damaged in (b"", whole[:7], whole[: len(whole) // 2], whole[:-1], whole + b"\0", None):
            path.unlink() if damaged is None else path.write_bytes(damaged)
            assert answer(layered, QUERIES[0]) is None
            assert "is damaged" in refusal("update", layered, "-e", "INSERT DATA { :a :b :c }")
        path.write_bytes(whole)
    assert layered.info("--verify")["triples"] == "801"


def test_a_segment_from_another_store(layered, tmp_path):
    other = layered.copy_to(tmp_path / "other")
    layered.update("INSERT DATA { :a :b 1 }")
    other.update("INSERT DATA { :a :b 2 }")
    (other.path / "000003.segment").replace(layered.path / "000003.segment")
    assert answer(layered, QUERIES[0]) is None


def test_damage_is_neither_dumped_nor_copied_into_a_new_segment(layered):
    path = layered.path / "000001.segment"
    path.write_bytes(path.read_bytes().replace(b"<x:n333>", b"<x:n999>"))
    result = attempt("dump", layered)
    assert (result.returncode, result.stdout) == (1, "")
    assert "is damaged" in refusal("update", layered, "-e", "COPY SILENT DEFAULT TO :copy")
    assert run("info", layered).count("801") == 1


def test_damage_that_is_read_ahead_is_reported_by_the_run(store, tmp_path):
    data = tmp_path / "large.nt"
    data.write_text("".join(f'<x:n{n}> <x:name> "name {n}" .\n' for n in range(100_000)))
    run("load", store, data)
    path = store.path / "000001.segment"
    path.write_bytes(path.read_bytes().replace(b'"name 7000"', b'"name 9999"'))
    query = "SELECT ?s { ?s <x:name> ?n FILTER(%s) }"
    assert answer(store, query % "CONTAINS(?n, 'e 7000')") is None
    # This one reads no text.
    assert answer(store, query % "STRSTARTS(?n, 'other')") == ["?s"]
