"""Starting Spark for the command line, with a clear message where that cannot work."""

from __future__ import annotations

import contextlib
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import urllib.parse
from collections.abc import Iterator

from pyspark.sql import SparkSession

from .. import _tasks
from ..errors import DataError, UsageError

_OLDEST_JAVA = 17
_OLDEST_SPARK, _NEXT_SPARK = (4, 1), (5, 0)
_LOOPBACK = ("localhost", "127.0.0.1")


def check_version(version: str) -> None:
    """Before 4.0, classes that are used here are missing. Other versions may happen to work."""
    number = tuple(map(int, re.findall(r"\d+", version)[:2]))
    if _OLDEST_SPARK <= number < _NEXT_SPARK:
        return
    text = (
        f"Trivium needs Spark 4.1 or a later 4.x, and this is {version}\n"
        "help: `pip install 'pyspark>=4.1,<5'`, in the version of the cluster"
    )
    if number < (4, 0):
        raise UsageError(f"error: {text}")
    _tasks.warn(f"warning: {text}")


def _require_java() -> None:
    home = os.environ.get("JAVA_HOME")
    java = shutil.which("java", path=f"{home}/bin" if home else None)
    banner = (
        subprocess.run([java, "-version"], capture_output=True, text=True, check=False).stderr
        if java
        else ""
    )
    version = re.search(r'version "(\d+)', banner)
    if not version or int(version[1]) < _OLDEST_JAVA:
        place = "JAVA_HOME" if home else "the PATH"
        raise DataError(
            f"error: Spark needs Java {_OLDEST_JAVA} or later, and {place} has none\n"
            "help: install it; on Debian, `apt-get install default-jre-headless`"
        )


def _silent_master(master: str) -> DataError:
    return DataError(
        f"error: the master {master} does not answer\n"
        "help: check that it runs, or leave out `--master` to run on this machine"
    )


def _require_master(master: str) -> list[str | None]:
    """Spark itself would try for a minute. Returns the hosts of a standalone cluster."""
    try:
        names = master.removeprefix("spark://").split(",")
        addresses = [
            (each.hostname, each.port or 7077)
            for each in (urllib.parse.urlsplit(f"//{name}") for name in names)
        ]
    except ValueError as error:
        raise UsageError(f"error: `--master {master}` is malformed: {error}") from None
    for address in addresses:
        with contextlib.suppress(OSError), socket.create_connection(address, timeout=5):
            return [host for host, _ in addresses]
    raise _silent_master(master)


@contextlib.contextmanager
def _without_output() -> Iterator[None]:
    """The JVM keeps the descriptors that it starts with, and writes stack traces to them."""
    saved = [os.dup(1), os.dup(2)]
    with open(os.environ.get("TRIVIUM_SPARK_LOG", os.devnull), "ab") as log:
        try:
            os.dup2(log.fileno(), 1)
            os.dup2(log.fileno(), 2)
            yield
        finally:
            for number, copy in enumerate(saved, 1):
                os.dup2(copy, number)
                os.close(copy)


@contextlib.contextmanager
def started(master: str, settings: dict[str, str], memory: int | None) -> Iterator[SparkSession]:
    _require_java()
    hosts = _require_master(master) if master.startswith("spark://") else [None]
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    with tempfile.TemporaryDirectory(prefix="trivium-", ignore_cleanup_errors=True) as folder:
        machine = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        defaults = {
            "spark.app.name": "Trivium",
            "spark.driver.memory": f"{max(512, (memory or machine // 2) >> 20)}m",
            "spark.sql.warehouse.dir": folder,
            "spark.sql.artifact.isolation.enabled": "false",
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
        }
        if master.startswith("local") or all(host in _LOOPBACK for host in hosts):
            defaults["spark.driver.host"] = defaults["spark.driver.bindAddress"] = "127.0.0.1"
        if path := os.environ.get("PYTHONPATH"):
            defaults["spark.executorEnv.PYTHONPATH"] = path
        try:
            with _without_output():
                session = (
                    SparkSession.builder.master(master)
                    .config(map={**defaults, **settings})
                    .getOrCreate()
                )
        except Exception as failure:
            if hosts[0] and "stopped" in str(failure):
                raise _silent_master(master) from None
            cause = (str(failure).partition("\n: ")[2] or str(failure)).partition("\n")[0]
            raise DataError(
                f"error: Spark cannot start with the master `{master}`: {cause}\n"
                "help: TRIVIUM_SPARK_LOG names a file for Spark's own log"
            ) from None
        try:
            yield session
        finally:
            session.stop()
