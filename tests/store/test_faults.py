"""Writers that are killed, fail or meet others. The store holds the old state or the new."""

import os
import signal

import pytest
from stores import attempt, chain, finish, run, start

WRITES = ["first load", "small update", "rewrite", "new rules", "small update under rules"]


def prepare(store, write):
    """Brings the store into its old state, and gives the command that changes it."""
    if write == "first load":
        return lambda target: ("load", target, store.file(chain(3)))
    store.load(chain(40)).update("INSERT DATA { :a :b :c }")
    rules = store.file("RULE { ?a a :Ranked } WHERE { ?a :rank ?r }", "ranked.srl")
    if write == "new rules":
        return lambda target: ("load", target, "--rules", rules)
    if write.endswith("under rules"):
        run("load", store, "--rules", rules)
    where = "DATA { :n1 :rank 1 }" if write.startswith("small") else "WHERE { ?s :rank ?r }"
    return lambda target: ("update", target, "-e", f"DELETE {where} ; INSERT DATA {{ :x :y :z }}")


def state(store):
    result = attempt(
        "query", "--store", store, "-e", "CONSTRUCT WHERE { ?s ?p ?o }", "--format", "nt"
    )
    if result.returncode == 0:
        return sorted(result.stdout.splitlines())
    assert "is not a store" in result.stderr
    return None


def calls_of(words):
    result = attempt(*words, fault="none")
    assert result.returncode == 0, result.stderr
    lines = result.stderr.splitlines()
    return [line.removeprefix("call: ") for line in lines if line.startswith("call: ")]


def stopped_at(call, words):
    process = start(*words, fault="stop", at=call)
    assert os.WIFSTOPPED(os.waitpid(process.pid, os.WUNTRACED)[1])
    return process


def resume(process):
    process.send_signal(signal.SIGCONT)
    return finish(process)


@pytest.mark.parametrize("fault", ["kill", "fail"])
@pytest.mark.parametrize("write", WRITES)
def test_a_fault_at_each_call(store, tmp_path, write, fault):
    command = prepare(store, write)
    calls = calls_of(command(done := store.copy_to(tmp_path / "done")))
    old, new = state(store), state(done)
    assert old != new
    commit = calls.index("rename trivium.manifest") + 1

    for at, call in enumerate(calls, 1):
        copy = store.copy_to(tmp_path / "copy")
        result = attempt(*command(copy), fault=fault, at=at)
        assert state(copy) == (new if at > commit else old), call
        if fault == "kill":
            assert result.returncode == -signal.SIGKILL
        elif at <= commit + 1:
            assert result.returncode == 1, call
            assert "no space left on device" in result.stderr
        if fault == "fail" and at <= commit:
            assert copy.names() == store.names() if old else not copy.path.exists()
        # No lock stays behind, and the next writer clears up.
        calls_of(command(copy))
        assert state(copy) == new, call
        assert len(copy.names()) == len(done.names()), call


@pytest.mark.parametrize("write", WRITES)
def test_everything_is_synced_before_it_counts(store, write):
    calls = calls_of(prepare(store, write)(store))
    commit = calls.index("rename trivium.manifest")
    for at, call in enumerate(calls):
        verb, name = call.split()
        if verb == "write":
            assert f"sync {name}" in calls[at:commit]
        elif verb == "create":
            assert "sync db" in calls[at:commit]
        elif verb == "unlink":
            assert "sync db" in calls[commit:at]
    assert calls[commit + 1] == "sync db"


def test_old_segments_stay_if_the_new_manifest_may_not_be_on_the_disk(store, tmp_path):
    command = prepare(store, "rewrite")
    calls = calls_of(command(store.copy_to(tmp_path / "done")))
    before = store.names()
    result = attempt(*command(store), fault="fail", at=calls.index("rename trivium.manifest") + 2)
    assert "a loss of power could still undo it" in result.stderr
    assert set(before) < set(store.names())


def test_a_file_system_need_not_sync_folders(store):
    result = attempt("load", store, store.file(":a :p 1 ."), fault="no-folder-sync")
    assert result.returncode == 0, result.stderr
    assert store.quads() == ["a p 1"]


def test_readers_see_a_whole_state_at_each_step_of_a_writer(store, tmp_path):
    command = prepare(store, "rewrite")
    calls = calls_of(command(done := store.copy_to(tmp_path / "done")))
    old, new = state(store), state(done)
    for at in range(1, len(calls) + 1):
        writer = stopped_at(at, command(copy := store.copy_to(tmp_path / "copy")))
        try:
            assert state(copy) == (new if "rename trivium.manifest" in calls[: at - 1] else old)
        finally:
            assert resume(writer).returncode == 0


@pytest.mark.parametrize("segment", [1, 2])
def test_a_reader_starts_over_if_a_segment_goes_before_it_is_open(store, segment):
    command = prepare(store, "rewrite")
    reader = stopped_at(segment, ("dump", store))
    run(*command(store))
    assert sorted(resume(reader).stdout.splitlines()) == state(store)


def test_a_reader_keeps_its_snapshot(store):
    store.load(chain(20_000))
    reader = start("query", "--store", store, "-e", "SELECT * { ?s :rank ?r }")
    # It has begun to answer, and now waits for room in the pipe.
    assert reader.stdout.readline() == "?s\t?r\n"
    assert store.update("DROP ALL").names() == ["000002.segment", "trivium.manifest"]
    assert len(set(reader.stdout)) == 20_000
    assert finish(reader).returncode == 0


def test_a_second_writer_waits_for_the_first(store):
    store.load(":c :is 0 .")
    count = "DELETE { :c :is ?n } INSERT { :c :is ?m } WHERE { :c :is ?n BIND(?n + 1 AS ?m) }"
    first = stopped_at(3, ("update", store, "-e", count))
    second = start("update", store, "-e", count)
    assert "waiting for another writer" in second.stderr.readline()
    assert (resume(first).returncode, finish(second).returncode) == (0, 0)
    assert store.quads() == ["c is 2"]


def test_writers_may_race_to_create_a_store(store):
    writers = [start("load", store, store.file(f":a :p {i} .", f"{i}.ttl")) for i in range(6)]
    assert [finish(writer).returncode for writer in writers] == [0] * 6
    assert store.quads() == [f"a p {i}" for i in range(6)]
