import json
import os
import pty
import re
import resource
import signal
import subprocess
import time

import pytest

PREFIX = "@prefix : <http://e/> .\n"
ENDLESS = "* :/p(+).count()"


@pytest.fixture
def people(tmp_path):
    path = tmp_path / "people.ttl"
    path.write_text(PREFIX + ":ada :knows :bo . :bo :knows :cy . :cy :knows :ada, :di .")
    return path


@pytest.fixture
def clique(tmp_path):
    path = tmp_path / "clique.ttl"
    path.write_text(
        PREFIX + "".join(f":n{a} :p :n{b} ." for a in range(60) for b in range(60) if a != b)
    )
    return path


def on_terminal(trivium, *arguments):
    ours, theirs = pty.openpty()
    environment = {**os.environ, "NO_COLOR": "1"}
    subprocess.run(
        [trivium.path, *arguments], stdout=theirs, stderr=theirs, env=environment, check=True
    )
    os.close(theirs)
    with open(ours, "rb", buffering=0) as screen:
        return screen.read(1 << 16).decode()


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ([], 2, "a command is missing"),
        (["qeury"], 2, "did you mean `query`?"),
        (["query"], 2, "give a file, `-` for standard input, or `-e TEXT`"),
        (["query", "-e", "ASK {}", "--thread", "2"], 2, "`--thread`"),
        (["query", "-e", "ASK {}", "--formt=csv"], 2, "did you mean `--format`?"),
        (["query", "-e", "ASK {}", "--threads", "0"], 2, "give a number from 1"),
        (["query", "-e", "ASK {}", "--jit", "optimised"], 2, "did you mean `optimized`?"),
        (["query", "-e", "ASK {}", "--disable-pass", "push-filter"], 2, "`push-filters`"),
        (["query", "-e", "ASK {}", "--memory-limit", "lots"], 2, "as in `512M`"),
        (["query", "-e", "ASK {}", "--timeout", "-1"], 2, "seconds"),
        (["query", "-e", "ASK {}", "--param", "x"], 2, "lacks an `=`"),
        (["query", "-e", "ASK {}", "--param", "x=1 . ?s ?p ?o"], 1, "--param x:1:"),
        (["query", "-e", "ASK {}", "-d", "missing.ttl"], 1, "`missing.ttl`"),
        (["query", "missing.rq"], 1, "check the path"),
        (["query", "ASK {}"], 1, "put `-e` before"),
        (["query", "-e", "ASK { ?s foa:knows ?o }"], 1, "add `PREFIX foa: <IRI>`"),
        (["query", "-e", "ASK {}", "-o", "/dev/full"], 1, "No space left"),
        (["check", "-e", "SELECT ?x { ?x ?y }"], 1, "<query>:1:19: error: "),
    ],
)
def test_a_mistake_says_what_to_do(trivium, arguments, status, message):
    result = trivium.run(*arguments)
    assert (result.returncode, result.stdout) == (status, "")
    assert message in result.stderr


def test_one_closure_has_one_plan_however_it_is_spelt(trivium, people):
    def recursive(step):
        return f"""WITH RECURSIVE :t AS {{ CONSTRUCT {{ ?a :r ?b }}
                     WHERE {{ {{ ?a :knows ?b }} UNION {{ {step} }} }} }}
                   SELECT ?x ?y {{ GRAPH :t {{ ?x :r ?y }} }}"""

    spellings = [
        "SELECT ?x ?y { ?x :knows+ ?y }",
        recursive("GRAPH :t { ?a :r ?c } ?c :knows ?b"),
        recursive("?a :knows ?c GRAPH :t { ?c :r ?b }"),
        recursive("GRAPH :t { ?a :r ?c . ?c :r ?b }"),
    ]
    plans = {trivium.output("explain", "-d", people, "-e", query) for query in spellings}
    assert len(plans) == 1
    assert "breadth-first search with bitmap" in plans.pop()


def test_the_loops_of_a_search_call_nothing(trivium, people):
    query = "SELECT (COUNT(*) AS ?n) { ?x :knows+ ?y }"
    code = trivium.output("explain", "-d", people, "-e", query, "--stage", "llvm")
    search = next(function for function in code.split("\ndefine ") if "search.loop" in function)
    loops = search[search.index(".loop:") : search.index("\n}")]
    assert not re.search(r" call (?![^(]*@llvm\.)", loops)  # An intrinsic is an instruction.


def test_stats_are_the_last_line(trivium, people):
    result = trivium.run("query", "-d", people, "-e", "SELECT * { :ada :knows+ ?y }", "--stats")
    stats = json.loads(result.stderr.splitlines()[-1])
    assert stats["rows"] == 4
    assert stats.keys() >= {"load_s", "parse_s", "plan_s", "compile_s", "run_s", "peak_mib"}


def test_parameters_prefixes_and_named_graphs(trivium, people):
    flags = ["--named", f"http://e/g?a=b={people}", "--prefix", "x:=http://e/", "--param", "s=x:bo"]
    result = trivium.output("query", *flags, "-e", "SELECT ?g ?o { GRAPH ?g { ?s x:knows ?o } }")
    assert result == "?g\t?o\n<http://e/g?a=b>\t<http://e/cy>\n"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_query_file_as_editors_save_it(trivium, tmp_path, encoding):
    query = tmp_path / "my quéry.RQ"
    query.write_bytes('# comment\r\nSELECT ("é😀" AS ?x) {}'.encode(encoding))
    assert trivium.output("query", query) == '?x\n"é😀"\n'


def test_a_file_is_replaced_only_by_a_whole_result(trivium, clique, tmp_path):
    output = tmp_path / "out" / "result.csv"
    output.parent.mkdir()
    trivium.output("query", "-e", "SELECT (1 AS ?x) {}", "-o", output)
    assert trivium.run("query", "-e", "SELECT", "-o", output).returncode == 1
    assert (
        trivium.run(
            "query", "-d", clique, "-e", ENDLESS, "-o", output, "--timeout", "0.1"
        ).returncode
        == 3
    )
    assert [path.read_bytes() for path in output.parent.iterdir()] == [b"x\r\n1\r\n"]


def test_a_terminal_gets_a_table_and_hints(trivium, people):
    assert ":bo" in on_terminal(trivium, "query", "-d", people, "-e", "SELECT * { :ada :knows ?y }")
    screen = on_terminal(trivium, "query", "-d", people, "-e", "ada :/knws")
    assert "did you mean `<http://e/knows>`?" in screen


def test_a_closed_pipe_ends_an_endless_result_quietly(trivium, clique):
    command = [trivium.path, "query", "-d", clique, "-e", "* :/p(+)"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_paths_cost_only_what_is_seen(trivium, clique):
    assert trivium.output("query", "-d", clique, "-e", "* :/p(+).limit(10)").count("\n") == 11
    assert trivium.output("query", "-d", clique, "-e", "n0 :/p(+).shortest()").count("\n") == 61


def test_an_interrupt_leaves_no_file(trivium, clique, tmp_path):
    folder = tmp_path / "out"
    folder.mkdir()
    command = [trivium.path, "query", "-d", clique, "-e", ENDLESS, "-o", folder / "result.tsv"]
    with subprocess.Popen(
        command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        while not any(folder.iterdir()) and process.poll() is None:
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    assert not any(folder.iterdir())


def test_the_time_limit_stops_an_endless_query(trivium, clique):
    result = trivium.run("query", "-d", clique, "-e", ENDLESS, "--timeout", "0.2")
    assert result.returncode == 3
    assert "time limit of 0.2 s" in result.stderr
    assert "--timeout" in result.stderr


def test_the_memory_limit_names_what_grew(trivium, clique):
    query = "SELECT * { ?a :p ?b . ?c :p ?d . ?e :p ?f } ORDER BY ?a"
    result = trivium.run("query", "-d", clique, "-e", query, "--memory-limit", "64M", "--no-spill")
    assert result.returncode == 3
    assert "memory limit of 64 MiB was reached while sorting" in result.stderr


@pytest.mark.parametrize(
    ("language", "parts"),
    [
        ("sparql", ("ASK ", "{", "", "}")),
        ("sparql", ("SELECT * {} ORDER BY ", "(", "1", ")")),
        ("rdfpath", ("* :", "(", "/<http://e/p>", ")")),
        ("trial", ("SELECT s1, p1, o1 FROM g FILTER ", "(", "s1 = o1", ")")),
    ],
)
def test_deep_nesting_is_refused(trivium, language, parts):
    start, opening, middle, closing = parts
    query = start + opening * 200_000 + middle + closing * 200_000
    result = trivium.run("query", "--lang", language, "--memory-limit", "1G", "-", input=query)
    assert result.returncode == 3
    assert "256" in result.stderr


@pytest.mark.uninstrumented
def test_a_thread_that_the_system_refuses_is_a_limit(trivium):
    def leave_no_room_for_a_stack():
        resource.setrlimit(resource.RLIMIT_STACK, (2**36, resource.RLIM_INFINITY))
        resource.setrlimit(resource.RLIMIT_AS, (2**34, 2**34))

    result = trivium.run("query", "-e", "ASK {}", preexec_fn=leave_no_room_for_a_stack)
    assert result.returncode == 3 and "cannot start another thread" in result.stderr


def test_no_file_takes_the_place_of_a_closed_stream(trivium, tmp_path):
    data, output = tmp_path / "data.nt", tmp_path / "out.tsv"
    data.write_text("<e:a> <e:b> <e:c> .\nbad\n")
    query = ("query", "-d", data, "--lenient", "--stats", "-e", "SELECT ?o { ?s ?p ?o }")
    trivium.output(*query, "-o", output, preexec_fn=lambda: os.close(2))
    assert output.read_text() == "?o\n<e:c>\n"
    unwritten = trivium.run(*query, preexec_fn=lambda: os.close(1))
    assert unwritten.returncode == 1 and "standard output" in unwritten.stderr
