"""load, dump, info and --store."""

import gzip
import os
import pty
import subprocess
import threading

import pytest
from stores import HERE, TRIVIUM, Store, attempt, chain, refusal, run

DATA = ':a :p :b, "é\\n"@fr ; a :C . :g { :a :p 1 . :b :q 01 }'


def test_standard_input_may_be_non_blocking(store):
    reading, writing = os.pipe()
    os.set_blocking(reading, False)
    with subprocess.Popen([TRIVIUM, "load", str(store), "-"], stdin=reading) as process:
        os.close(reading)
        with open(writing, "wb", buffering=0) as pipe:
            for number in range(20_000):
                pipe.write(f"<x:a> <x:p> <x:{number}> .\n".encode())
    assert process.returncode == 0
    assert store.info()["triples"] == "20000"


def test_a_store_keeps_graphs_lexical_forms_and_prefixes(store):
    store.load(DATA)
    assert store.rows("SELECT ?o { :a :p ?o }") == ['"é\\n"@fr', "b"]
    assert store.rows("SELECT ?g ?o { GRAPH ?g { ?s ?p ?o FILTER(?o = 1) } }") == ["g 01", "g 1"]
    info = store.info("--verify")
    assert (info["triples"], info["in the default graph"], info["named graphs"]) == ("5", "3", "1")
    assert int(info["bytes"]) == sum(path.stat().st_size for path in store.path.iterdir())


def test_loading_adds_and_blank_nodes_stay_apart(store):
    store.load("_:n :p :b . :a :p :b .").load("_:n :p :b . :a :p :b .")
    assert store.rows("SELECT (COUNT(*) AS ?n) { ?s :p :b }") == ["3"]


def test_files_beside_a_store_count_for_one_run(store):
    before = store.load(chain(3)).quads()
    extra = store.file(":n3 :next :far . :far :rank 99 . :n0 :next :n1 .", "extra.ttl")
    query = "SELECT ?n ?r { :n1 :next+ ?n . ?n :rank ?r FILTER(?r > 1) }"
    assert store.rows(query, "-d", extra) == ["far 99", "n2 2"]
    assert store.rows("SELECT ?o { :n0 :next ?o }", "-d", extra) == ["n1"]
    assert store.quads() == before


def test_empty_stores_and_graphs_are_valid(store):
    run("load", store)
    assert store.quads() == []
    run("load", store, "--named", f"x:g={store.file('')}")
    assert store.rows("SELECT ?g { GRAPH ?g {} }") == ["g"]


@pytest.mark.parametrize("ending", ["nq", "trig", "nt", "ttl"])
def test_a_dump_loads_back(store, tmp_path, ending):
    result = attempt("dump", store.load(DATA), "-o", tmp_path / f"dump.{ending}")
    run("load", copy := Store(tmp_path / "copy"), tmp_path / f"dump.{ending}")
    holds_graphs = ending in ("nq", "trig")
    assert copy.quads() == [q for q in store.quads() if holds_graphs or not q.endswith(" g")]
    assert ("left out the named graphs" in result.stderr) != holds_graphs


@pytest.mark.parametrize("name", ["notes.txt", "000001.segment", "trivium.manifest"])
def test_a_folder_that_is_no_store_is_left_alone(store, name):
    store.path.mkdir()
    (store.path / name).write_text("mine")
    assert str(store) in refusal("load", store, store.file(DATA))
    assert str(store) in refusal("update", store, "-e", "CLEAR ALL")
    assert store.names() == [name]
    assert (store.path / name).read_text() == "mine"


def test_what_is_missing_or_mistaken_is_named(store):
    assert "does not exist" in refusal("query", "--store", store, "-e", "ASK {}")
    assert "does not exist" in refusal("update", store, "-e", "CLEAR ALL")
    assert "it is a file" in refusal("load", store.file(DATA))
    assert "data.trig:2:7" in refusal("load", store, store.file(":a :b ."))
    assert not store.path.exists()


def test_threads_and_compression_do_not_change_the_result(store, tmp_path):
    text = "".join(f'<x:n{i % 997}> <x:p{i % 7}> "{i} {"." * 60}" .\n' for i in range(70_000))
    (tmp_path / "a.nt").write_text(text)
    (tmp_path / "a.nt.gz").write_bytes(gzip.compress(text.encode(), 1))
    run("load", store, tmp_path / "a.nt", "--threads", 1)
    run("load", tmp_path / "other", tmp_path / "a.nt.gz", "--threads", 4)
    assert run("dump", store) == run("dump", tmp_path / "other")
    assert sorted(run("dump", store).splitlines()) == sorted(text.splitlines())


def test_lenient_loading_reports_what_it_skips(store, tmp_path):
    data = tmp_path / "a.nt"
    data.write_text("".join(f"<x:a> <x:p> <x:{i}> .\n<x:a> <x:p> oops .\n" for i in range(8)))
    result = attempt("load", store, data, "--lenient")
    assert len(store.quads()) == 8
    assert "a.nt:10:13: warning" in result.stderr
    assert "a.nt:12:" not in result.stderr
    assert "skipped 8 bad statements" in result.stderr


def test_a_terminal_shows_progress(store):
    ours, theirs = pty.openpty()
    command = [TRIVIUM, "load", str(store), "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=theirs) as process:
        os.close(theirs)
        seen = threading.Event()

        def feed():
            while not seen.wait(0.01):
                process.stdin.write(b"<x:a> <x:p> <x:b> .\n" * 1000)
            process.stdin.close()

        feeder = threading.Thread(target=feed)
        feeder.start()
        try:
            line = os.read(ours, 1000).decode()
        finally:
            seen.set()
            feeder.join()
    os.close(ours)
    assert line.startswith("\rreading")
    assert "/s" in line
    assert store.quads() == ["a p b"]


def test_a_store_of_version_1_with_triple_terms_stays_readable_and_writable(tmp_path):
    kept = Store(HERE / "version1-triple-terms" / "store")
    assert kept.info("--verify")["segments"] == "1"
    assert kept.rows('SELECT ?y { ?w ?p <<( ?y ?p <<( :a :name "a"@ar--rtl )>> )>> }') == ["y"]
    copy = kept.copy_to(tmp_path / "db").update("INSERT DATA { << :a :road :c >> :km 7 }")
    assert copy.rows("SELECT ?o { << :a :road ?o >> :km ?km }") == ["b", "c"]


def test_a_store_of_version_1_stays_readable_and_writable(tmp_path):
    kept = Store(HERE / "version1" / "store")
    expected = (HERE / "version1" / "expected.nq").read_text(encoding="utf-8")
    assert sorted(run("dump", kept).splitlines()) == sorted(expected.splitlines())
    assert kept.info("--verify")["segments"] == "2"
    assert kept.rows("SELECT ?o { :n29 :sparse ?o }") == ["n0"]
    assert kept.rows("SELECT ?n { ?n :rank ?r FILTER(?r > 28) }") == ["added", "n29"]
    assert kept.rows("SELECT ?g { GRAPH ?g {} }") == ["empty", "g"]

    copy = kept.copy_to(tmp_path / "db").update("INSERT DATA { :n0 :rank -1 }")
    assert copy.quads() == sorted([*kept.quads(), "n0 rank -1"])
