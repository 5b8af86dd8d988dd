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
    assert run("load", tmp_path / "saved", PEOPLE, *SPARK).returncode == 0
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
def daemon(folder, kind, *arguments):
    """In a process group of its own, with any executors that it starts."""
    folder.mkdir()
    home = Path(pyspark.__file__).parent
    command = [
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
