"""Work that goes on in temporary files: it gives the same rows, and leaves nothing behind."""

import os
import random
import shutil
import signal
import stat
from pathlib import Path

import pytest
from stores import Store, attempt, finish, refusal, run, start

QUERIES = {
    "sort": "SELECT * { ?s :name ?name } ORDER BY DESC(?name) ?s",
    "sort with ties": "SELECT ?n { ?s :size ?n } ORDER BY ?n",
    "sort by a computed text": "SELECT ?s { ?s :name ?n } ORDER BY (UCASE(?n)) ?s LIMIT 2500",
    "distinct rows": "SELECT DISTINCT ?a ?b "
    "{ { ?a :knows ?b } UNION { ?a :size ?c BIND(?c + 1 AS ?b) } }",
    "distinct texts": "SELECT DISTINCT (CONCAT(?n, ' and a longer tail') AS ?t) { ?s :name ?n }",
    "count of distinct": "SELECT ?n (COUNT(DISTINCT ?b) AS ?c) "
    "{ ?a :size ?n; :knows ?b } GROUP BY ?n",
    "groups by a term": "SELECT ?a (SUM(?n) AS ?sum) (MIN(?name) AS ?first) "
    "{ ?a :knows ?b . ?b :size ?n; :name ?name } GROUP BY ?a",
    "groups by two terms": "SELECT ?a ?n (AVG(?m) AS ?mean) "
    "{ ?a :size ?m; :knows/:size ?n } GROUP BY ?a ?n",
    "groups by a computed text": "SELECT ?t (COUNT(*) AS ?c) (MAX(UCASE(?n)) AS ?last) "
    "(STRLEN(GROUP_CONCAT(?n)) AS ?length) { ?s :knows/:name ?n } GROUP BY (SUBSTR(?n, 2) AS ?t)",
    "index of a table": "SELECT * { { SELECT ?a ?n { ?a :knows/:size ?n } LIMIT 99999 } "
    "{ SELECT ?a ?n { ?a ^:knows/:size ?n } LIMIT 99999 } }",
    "index of all triples": "SELECT * { ?a ?p ?b . ?b ?q ?c . ?c ?r ?a }",
}
PROGRAM = """
.decl n(x: number)
n(x) :- x = range(0, 3000).
.decl pair(x: number, y: symbol)
pair(x, cat("number ", to_string(x * 7 % 1000))) :- n(x).
.decl alone(x: number, y: symbol)
.output alone(IO=stdout)
alone(x, y) :- pair(x, y), !pair(x + 2000, y).
"""


def triples(seed, nodes=3000):
    dice = random.Random(seed)
    return "".join(
        f':n{n} :name "person number {dice.randrange(2000)}"; :size {dice.randrange(90)}; '
        f":knows :n{dice.randrange(nodes)}, :n{dice.randrange(nodes)}, :n{dice.randrange(40)} .\n"
        for n in range(nodes)
    )


@pytest.fixture(scope="module")
def people(tmp_path_factory):
    return Store(tmp_path_factory.mktemp("people") / "db").load(triples(1))


@pytest.fixture
def scratch(tmp_path):
    (tmp_path / "scratch").mkdir()
    yield tmp_path / "scratch"
    assert not any((tmp_path / "scratch").iterdir())


def asking(store, name):
    return "query", "--store", store, "-e", f"PREFIX : <x:> {QUERIES[name]}"


def spilling_into(folder, threads=1):
    return "--force-spill", "--spill-dir", folder, "--threads", threads


def reservations(result):
    """The numbers of the calls that took room for a temporary file."""
    calls = [line for line in result.stderr.splitlines() if line.startswith("call: ")]
    found = [at for at, call in enumerate(calls, 1) if call.startswith("call: reserve")]
    assert found and result.returncode == 0, result.stderr
    return found


def some(numbers, count=6):
    return sorted({numbers[at * (len(numbers) - 1) // (count - 1)] for at in range(count)})


def require_full_disk(result):
    assert result.returncode == 3, result.stderr
    assert "temporary file" in result.stderr and "No space left" in result.stderr
    assert "--spill-dir" in result.stderr


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("name", QUERIES)
def test_the_rows_are_the_same(people, scratch, name, threads):
    expected = run(*asking(people, name)).splitlines()
    spilt = attempt(*asking(people, name), *spilling_into(scratch, threads), fault="none")
    reservations(spilt)
    arranged = list if "ORDER BY" in QUERIES[name] else sorted
    assert len(expected) > 10 and arranged(spilt.stdout.splitlines()) == arranged(expected)


@pytest.mark.parametrize("name", QUERIES)
def test_a_full_disk_is_an_error(people, scratch, name):
    words = *asking(people, name), *spilling_into(scratch)
    for at in some(reservations(attempt(*words, fault="none"))):
        require_full_disk(attempt(*words, fault="fail", at=at))


def test_the_relations_of_a_finished_stratum(scratch, tmp_path):
    (program := tmp_path / "p.dl").write_text(PROGRAM)
    words = "run", program, *spilling_into(scratch)
    spilt = attempt(*words, fault="none")
    assert sorted(spilt.stdout.splitlines()) == sorted(run("run", program).splitlines())
    assert spilt.stdout.count("number") == 2000
    for at in some(reservations(spilt)):
        require_full_disk(attempt(*words, fault="fail", at=at))


def test_a_load_and_a_full_merge_give_the_same_store(people, scratch, tmp_path):
    plain, spilt = Store(tmp_path / "plain"), Store(tmp_path / "spilt")
    for seed in (1, 2):
        plain.load(triples(seed))
        words = "load", spilt, spilt.file(triples(seed)), *spilling_into(scratch, 2)
        reservations(attempt(*words, fault="none"))
        assert run("dump", spilt, *spilling_into(scratch)) == run("dump", plain)
    assert len(spilt.names()) == len(people.names())
    run("info", spilt, "--verify")


def test_a_load_that_fills_the_disk_leaves_the_store_alone(people, tmp_path):
    store = Store(tmp_path / "db")
    words = "load", store, store.file(triples(2)), "--force-spill", "--threads", 1
    shutil.copytree(people.path, store.path)
    calls = reservations(attempt(*words, fault="none"))
    for at in some(calls, 10):
        shutil.rmtree(store.path)
        shutil.copytree(people.path, store.path)
        require_full_disk(attempt(*words, fault="fail", at=at))
        assert store.names() == people.names() and store.quads() == people.quads()


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_the_files_are_private_and_have_no_name(people, scratch, ending):
    words = *asking(people, "sort"), *spilling_into(scratch)
    process = start(*words, fault="stop", at=reservations(attempt(*words, fault="none"))[1])
    os.waitpid(process.pid, os.WUNTRACED)
    opened = Path(f"/proc/{process.pid}/fd").iterdir()
    files = [each.stat() for each in opened if str(each.readlink()).startswith(str(scratch))]
    process.send_signal(ending)
    process.send_signal(signal.SIGCONT)
    finish(process)
    assert {(stat.S_IMODE(file.st_mode), file.st_nlink) for file in files} == {(0o600, 0)}


@pytest.mark.uninstrumented
def test_a_sort_goes_on_at_the_limit_unless_that_is_forbidden(people, scratch):
    query = (
        "PREFIX : <x:> SELECT ?a ?b { ?a :size ?n . ?b :size ?m FILTER(?m < 60) } ORDER BY ?n ?a ?b"
    )
    words = "query", "--store", people, "-e", f"{query} OFFSET 5000000 LIMIT 3"
    limit = "--memory-limit", "40M", "--spill-dir", scratch
    assert len(run(*words).splitlines()) == 4 and run(*words, *limit) == run(*words)
    assert "memory limit of 40 MiB" in refusal(*words, *limit, "--no-spill", status=3)


@pytest.mark.uninstrumented
def test_a_recursion_that_does_not_fit_is_named(tmp_path):
    (program := tmp_path / "p.dl").write_text(
        ".decl grid(x: number, y: number, z: number) .printsize grid\n"
        "grid(0, 0, 0). grid(x + 1, y, z), grid(x, y + 1, z), grid(x, y, z + 1) :- grid(x, y, z)."
    )
    message = refusal("run", program, "--memory-limit", "60M", status=3)
    assert "`grid`" in message and "Spark" in message


def test_the_folder_must_exist(people, tmp_path):
    message = refusal(*asking(people, "sort"), "--spill-dir", tmp_path / "absent", status=2)
    assert "absent" in message
