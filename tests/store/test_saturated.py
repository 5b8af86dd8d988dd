"""Stores that hold what RDFS entails. tests/random/test_random_rdfs.py has random updates."""

import struct

import pytest
from stores import HERE, Store, run

SCHEMA = """PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
:Cat rdfs:subClassOf :Animal . :owns rdfs:range :Pet ; rdfs:subPropertyOf :has .
"""
TYPES = "SELECT ?x ?c { ?x a ?c }"
STATED = ("--entail", "none")


@pytest.fixture
def pets(store):
    run("load", store, store.file(SCHEMA + ":tom a :Cat . :ann :owns :tom ."), "--entail", "rdfs")
    return store


def test_queries_see_the_saturation_and_all_else_the_stated_triples(pets):
    assert pets.rows(TYPES) == ["tom Animal", "tom Cat", "tom Pet"]
    assert pets.rows(TYPES, "--entail", "rdfs-reformulate") == pets.rows(TYPES)
    assert pets.rows(TYPES, *STATED) == ["tom Cat"]
    assert len(pets.quads()) == 5
    info = pets.info("--verify")
    assert (info["triples"], info["entailment"]) == ("5", "rdfs, saturated")
    assert int(info["entailed triples"]) == len(pets.rows("SELECT * { ?s ?p ?o }")) - 5
    assert "saturation: the store holds it" in run("explain", "--store", pets, "-e", TYPES)


@pytest.mark.parametrize("setting", ["none", "rdfs", "rdfs-reformulate"])
def test_printed_ir_reads_the_same_triples(pets, setting):
    ir = run("explain", "--store", pets, "-e", TYPES, "--entail", setting, "--stage", "optimized")
    assert pets.rows(ir, "--lang", "ir") == pets.rows(TYPES, "--entail", setting)


def test_only_stated_triples_are_deleted(pets):
    before = pets.rows(TYPES)
    assert pets.update("DELETE DATA { :tom a :Animal }").rows(TYPES) == before
    pets.update("INSERT DATA { :tom a :Pet }").update("DELETE DATA { :tom a :Pet }")
    assert pets.rows(TYPES) == before
    pets.update("INSERT DATA { :tom a :Animal } ; DELETE DATA { :tom a :Cat }")
    assert pets.rows(TYPES) == ["tom Animal", "tom Pet"]


def test_where_sees_what_earlier_operations_entail(pets):
    pets.update("INSERT DATA { :kit a :Cat } ; INSERT { ?x :is :alive } WHERE { ?x a :Animal }")
    assert pets.rows("SELECT ?x { ?x :is ?y }") == ["kit", "tom"]
    pets.update("INSERT { ?x :is :stated } WHERE { ?x a :Animal }", *STATED)
    assert pets.rows("SELECT ?x { ?x :is :stated }") == []


def test_a_cycle_does_not_keep_itself_alive(pets):
    pets.update("INSERT DATA { :Animal rdfs:subClassOf :Cat }").update(
        "DELETE DATA { :tom a :Cat }"
    )
    assert pets.rows(TYPES) == ["tom Pet"]


@pytest.mark.parametrize("setting", ["rdfs-saturate", "rdfs-reformulate"])
def test_entailment_for_one_run_leaves_a_plain_store_plain(store, setting):
    store.load(SCHEMA + ":tom a :Cat .")
    assert store.rows(TYPES, "--entail", setting) == ["tom Animal", "tom Cat"]
    store.update("INSERT { ?x :is :alive } WHERE { ?x a :Animal }", "--entail", setting)
    assert store.rows("SELECT ?x { ?x :is ?y }") == ["tom"]
    assert "entailment" not in store.info()
    assert not any(b"rdfs-" in path.read_bytes() for path in store.path.iterdir())


def test_any_store_can_become_saturated(tmp_path):
    old = Store(HERE / "version1" / "store")
    copy = old.copy_to(tmp_path / "db")
    run("load", copy, "--entail", "rdfs")
    assert copy.quads() == old.quads()
    everything = "SELECT * { ?s ?p ?o }"
    assert copy.rows(everything) == old.rows(everything, "--entail", "rdfs-reformulate")

    empty = Store(tmp_path / "empty")
    run("load", empty, "--entail", "rdfs")
    assert empty.load(SCHEMA + ":tom a :Cat .").rows(TYPES) == ["tom Animal", "tom Cat"]


def test_large_changes_are_derived_afresh_and_small_ones_stay_small(pets):
    count = "SELECT (COUNT(*) AS ?n) { ?x a :Animal }"
    pets.load("".join(f":o{i} :owns :p{i} .\n" for i in range(20000)))
    assert pets.rows(count) == ["1"]
    assert pets.update("INSERT DATA { :Pet rdfs:subClassOf :Animal }").rows(count) == ["20001"]
    before = int(pets.info()["bytes"])
    assert pets.update("DELETE DATA { :o7 :owns :p7 }").rows(count) == ["20000"]
    assert int(pets.info()["bytes"]) < 1.05 * before
    assert pets.update("DELETE DATA { :owns rdfs:range :Pet }").rows(count) == ["1"]
    assert pets.rows("SELECT (COUNT(*) AS ?n) { ?x :has ?y }") == ["20000"]


def test_an_older_program_may_read_but_not_write(pets):
    manifest = (pets.path / "trivium.manifest").read_bytes()
    segment = (pets.path / "000001.segment").read_bytes()
    for content, name in ((manifest, b"rdfs-saturated"), (segment, b"rdfs-pieces")):
        assert name.ljust(28, b"\0") + struct.pack("<I", 1) in content


def test_a_saturated_store_of_version_1_stays_readable_and_writable(tmp_path):
    folder = HERE / "version1-saturated"
    kept = Store(folder / "store")
    assert kept.info("--verify")["segments"] == "2"
    every_quad = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }"
    expected = (folder / "expected.tsv").read_text(encoding="utf-8")
    actual = run("query", "--store", kept, "-e", every_quad)
    assert sorted(actual.splitlines()) == sorted(expected.splitlines())
    assert kept.rows(every_quad) == kept.rows(every_quad, "--entail", "rdfs-reformulate")

    copy = kept.copy_to(tmp_path / "db").update("DELETE DATA { :tom a :Cat }")
    assert copy.rows("SELECT ?c { :tom a ?c }") == ["Pet"]
