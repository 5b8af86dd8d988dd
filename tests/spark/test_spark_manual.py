"""The examples of docs/spark.md."""

from spark_support import ROOT, TRIVIUM

# isort: split
from manual import blocks_of, commands_of, run_commands

PAGE = ROOT / "docs/spark.md"


def test_the_commands_run(spark, tmp_path):
    assert "<http://example.org/Finn>" in run_commands(commands_of(PAGE), TRIVIUM, tmp_path)
    assert spark.read.parquet(str(tmp_path / "reached")).count() == 6


def test_the_python_example_runs(spark, tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    (code,) = blocks_of(PAGE, "python")
    # The JVM has a working folder of its own.
    exec(code.replace('"pairs"', repr(str(tmp_path / "pairs"))), {"spark": spark})
    assert spark.read.parquet(str(tmp_path / "pairs")).columns == ["a", "b"]
