"""Spark is real here: in local mode, and as a standalone cluster on loopback."""

import os
import sys

import pytest
from spark_support import BUILD

os.environ["PYTHONPATH"] = str(BUILD / "python")
os.environ["PYSPARK_PYTHON"] = sys.executable
# No run here lasts long enough to gain from the JVM's optimising compiler.
os.environ["JAVA_TOOL_OPTIONS"] = "-XX:TieredStopAtLevel=1"


def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "spark":
            # PySpark leaves sockets to the collector, and warns of its own use of pandas.
            item.add_marker(pytest.mark.filterwarnings("ignore"))


@pytest.fixture(scope="session")
def spark():
    from trivium.spark import session

    with session.started("local[2]", {"spark.sql.shuffle.partitions": "2"}, 2 << 30) as started:
        yield started


@pytest.fixture
def graph(spark, tmp_path):
    from trivium.spark import Graph

    with Graph(spark, tmp_path / "scratch") as made:
        yield made
    assert list(tmp_path.glob("scratch/*")) == []
