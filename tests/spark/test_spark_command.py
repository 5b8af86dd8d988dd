import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pyarrow.parquet
import pyspark
import pytest
from spark_support import ROOT, TRIVIUM, native, run, wait_until, write_edges

PEOPLE = ROOT / "examples/people/data.ttl"
SPARK = ["--engine", "spark", "--memory-limit", "1G"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def test_load_then_query_to_the_terminal_and_to_a_folder(tmp_path):
    loaded = run("load", tmp_path / "saved", PEOPLE, *SPARK)
    triples = len(native("-d", PEOPLE, "-e", "SELECT * { ?s ?p ?o }")) - 1
    assert loaded.returncode == 0 and loaded.stderr.startswith(f"added {triples} triples in ")
    query = ["-e", "Ada :/knows(+) .shortest()", "--format", "json"]
    result = run("query", "--store", tmp_path / "saved", *query, *SPARK, "--stats")
    rows = [
        json.loads(each.stdout)["results"]["bindings"]
        for each in (result, run("query", "-d", PEOPLE, *query))
    ]
    assert sorted(map(str, rows[0])) == sorted(map(str, rows[1]))
    assert json.loads(result.stderr)["rows"] == len(rows[1])
    result = run(
        "query",
        "--store",
        tmp_path / "saved",
        "-e",
        "SELECT ?x { :Ada :knows ?x }",
        "-o",
        f"{tmp_path}/out/",
        *SPARK,
    )
    assert (result.returncode, result.stderr) == (0, "")
    found = pyarrow.parquet.read_table(tmp_path / "out")["x"].to_pylist()
    assert sorted(found) == ["<http://example.org/Bo>", "<http://example.org/Cleo>"]


def test_explain_needs_no_spark():
    plan = run(
        "explain", "-d", PEOPLE, "-e", "SELECT * { :Ada :knows+ ?x }", "--stage", "sql"
    ).stdout
    assert "fixpoint in SQL rounds, as no column is stable" in plan and "partitioned by" in plan


@pytest.mark.parametrize("lacking", ["java", "pyspark", "python", "master"])
def test_what_is_missing_gets_one_message(tmp_path, lacking):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path], check=True)
    environment, flags, fix = {
        "java": ({"JAVA_HOME": str(tmp_path)}, [], "default-jre-headless"),
        "pyspark": ({"TRIVIUM_PYTHON": f"{tmp_path}/bin/python"}, [], "[spark]"),
        "python": ({"TRIVIUM_PYTHON": f"{tmp_path}/none"}, [], "[spark]"),
        "master": ({}, ["--master", f"spark://127.0.0.1:{free_port()}"], "`--master`"),
    }[lacking]
    result = run("query", "-e", "ASK {}", *SPARK, *flags, env=os.environ | environment)
    error, advice = result.stderr.splitlines()
    assert result.returncode == 1 and error.startswith("error: ") and fix in advice


def test_ctrl_c_removes_temporary_data(tmp_path):
    data = write_edges(tmp_path / "data.nt", [(i, i + 1) for i in range(5000)])
    command = [
        TRIVIUM,
        "query",
        "-d",
        data,
        "-e",
        "SELECT * { <e:0> <e:p>+ ?x }",
        *SPARK,
        "--scratch",
        tmp_path / "scratch",
    ]
    with subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True) as process:
        wait_until(lambda: list(tmp_path.glob("scratch/*/*/1")))
        os.killpg(process.pid, signal.SIGINT)
        assert (process.wait(120), process.stderr.read()) == (130, b"")
    assert list(tmp_path.glob("scratch/*")) == []


@contextlib.contextmanager
def daemon(folder, kind, *arguments, launcher=()):
    """In a process group of its own, with any executors that it starts."""
    folder.mkdir()
    home = Path(pyspark.__file__).parent
    command = [
        *launcher,
        home / "bin/spark-class",
        f"org.apache.spark.deploy.{kind}",
        "--host",
        "127.0.0.1",
        "--webui-port",
        "0",
        *arguments,
    ]
    environment = {
        "SPARK_HOME": str(home),
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_LOCAL_DIRS": str(folder),
    }
    with (folder / "log").open("w") as log:
        process = subprocess.Popen(
            command, stdout=log, stderr=log, env=os.environ | environment, start_new_session=True
        )
    try:
        yield process
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def test_a_cluster_answers_though_a_worker_is_killed(tmp_path):
    port = free_port()
    master = f"spark://127.0.0.1:{port}"
    data = write_edges(tmp_path / "data.nt", [(i, i + step) for i in range(30) for step in (1, 3)])
    # The second closure has a stable column, and runs as compiled code.
    query = [
        "-d",
        data,
        "-e",
        "SELECT * { { <e:0> <e:p>+ ?y } UNION { ?x <e:p>+ ?y FILTER(STRLEN(STR(?y)) = 4) } }",
    ]
    with contextlib.ExitStack() as stack:
        stack.enter_context(daemon(tmp_path / "master", "master.Master", "--port", str(port)))
        wait_until(lambda: "ALIVE" in (tmp_path / "master/log").read_text())
        workers = [
            stack.enter_context(
                daemon(
                    tmp_path / name,
                    "worker.Worker",
                    "-c",
                    "1",
                    "-m",
                    "1g",
                    "-d",
                    tmp_path / name,
                    master,
                )
            )
            for name in ("one", "two")
        ]
        wait_until(lambda: (tmp_path / "master/log").read_text().count("Registering worker") == 2)
        command = [
            TRIVIUM,
            "query",
            *query,
            *SPARK,
            "--master",
            master,
            "--scratch",
            tmp_path / "scratch",
            "--stats",
        ]
        command += [
            "--spark-conf",
            "spark.shuffle.io.retryWait=1s",
            "--spark-conf",
            "spark.scheduler.minRegisteredResourcesRatio=1",
            "--spark-conf",
            "spark.cores.max=2",
        ]
        with subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        ) as process:
            wait_until(lambda: list(tmp_path.glob("scratch/*/*/4")) or process.poll() is not None)
            assert process.poll() is None, process.stderr.read()
            assert "Finished task" in next(tmp_path.glob("one/app-*/*/stderr")).read_text()
            os.killpg(workers[0].pid, signal.SIGKILL)
            output, remarks = process.communicate(timeout=900)
    assert process.returncode == 0, remarks
    assert sorted(output.splitlines()) == sorted(native(*query))
    assert json.loads(remarks)["searches"] == 1


# Runs in a process of its own, as one can have only one SparkContext.
ON_A_CLUSTER = """
import sys
import trivium
from trivium.spark import Graph, output, session
from trivium.spark.graph import Plan
from trivium._requests import Request

master, shared, private = sys.argv[1:]
CLOSURE = "SELECT * { <e:0> <e:p>+ ?y }"

def to_folder(graph, folder, format):
    request = Request("SELECT * { ?s ?p ?o }")
    def work(job):
        output.write_folder(job, graph.answer(job, request, Plan()), folder, format)
    graph.supervised(None, work)

def attempt(work):
    try:
        print(work())
    except trivium.DataError as error:
        print(str(error).replace("\\n", " "))

with session.started(master, {"spark.task.maxFailures": "1"}, 1 << 30) as spark:
    with Graph(spark, private).load(f"{shared}/data.nt") as graph:
        attempt(lambda: graph.query(CLOSURE).count())
        attempt(lambda: graph.save(f"{private}/saved"))
        attempt(lambda: to_folder(graph, f"{private}/out", "tsv"))
        attempt(lambda: to_folder(graph, f"{shared}/out", "tsv"))
        attempt(lambda: graph.load(f"{private}/data.nt"))
"""


def test_a_folder_that_a_worker_does_not_share_is_an_error(tmp_path):
    private = tmp_path / "private"
    private.mkdir()
    # In its own namespace, the worker has an empty file system at that path.
    hide = ["unshare", "--mount", "--map-root-user", "sh", "-c"]
    hide += ['mount -t tmpfs none "$0" && exec "$@"', private]
    if subprocess.run([*hide, "true"], capture_output=True, check=False).returncode != 0:
        pytest.skip("this system gives no private mount namespace")
    for folder in (tmp_path, private):
        write_edges(folder / "data.nt", [(0, 1), (1, 2)])
    port = free_port()
    master = f"spark://127.0.0.1:{port}"
    with daemon(tmp_path / "master", "master.Master", "--port", str(port)):
        wait_until(lambda: "ALIVE" in (tmp_path / "master/log").read_text())
        flags = ["-c", "1", "-m", "1g", "-d", tmp_path / "worker", master]
        with daemon(tmp_path / "worker", "worker.Worker", *flags, launcher=hide):
            command = [sys.executable, "-c", ON_A_CLUSTER, master, tmp_path, private]
            result = subprocess.run(
                command, capture_output=True, text=True, timeout=900, check=False
            )
    assert result.returncode == 0, result.stderr
    *writes, shared, read = result.stdout.splitlines()
    assert [("the driver finds 0 there" in line) for line in writes] == [True] * 3, writes
    assert shared == "None" and "an executor cannot find" in read
    assert [each.name for each in private.iterdir()] == ["data.nt"]


def test_another_version_of_spark_is_named():
    from trivium import TriviumWarning, UsageError
    from trivium.spark.session import check_version

    with pytest.raises(UsageError, match=r"needs Spark 4\.1 .* this is 3\.5\.1"):
        check_version("3.5.1")
    with pytest.warns(TriviumWarning, match=r"this is 5\.0"):
        check_version("5.0.0-preview1")


def test_tables_triple_terms_and_the_choices_of_a_run(tmp_path):
    (tmp_path / "sizes.csv").write_text("name,size\na,1\nb,4\nc,9\n")
    (tmp_path / "wanted.csv").write_text("s\n:a\n:b\n")
    (tmp_path / "said.nq").write_text(
        '_:n <e:name> "N"@ar--rtl <e:g> .\n'
        "<e:w> <e:says> <<( <e:a> <e:likes> _:n )>> <e:g> .\n"
        "<e:w> <e:says> <<( <e:b> <e:likes> _:n )>> .\n"
        "<e:w> <e:says> <<( <e:c> <e:likes> _:n )>> .\n"
    )
    query = """SELECT ?name (MEDIAN(?size) AS ?m) ?s
               (GROUP_CONCAT(?size ORDER BY DESC(?size)) AS ?all)
               { :w :says <<( ?s :likes ?n )>> . ?n :name ?name . ?s :size ?size
                 FILTER(math:sqrt(?size) < 5) } GROUP BY ?name ?s"""
    flags = ["-d", tmp_path / "sizes.csv", "-d", tmp_path / "said.nq", "--subject", "name"]
    flags += ["--prefix", ":=e:", "--union-default-graph", "--values", tmp_path / "wanted.csv"]
    expected = run("query", *flags, "-e", query).stdout.splitlines()
    assert len(expected) == 3
    result = run("query", *flags, "-e", query, *SPARK)
    assert sorted(result.stdout.splitlines()) == sorted(expected), result.stderr
