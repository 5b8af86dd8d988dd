"""These tests use the package and the program in TRIVIUM_BUILD, or else in the usual build."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TRIVIUM_BUILD", ROOT / "build"))
sys.path[:0] = [str(BUILD / "python"), str(ROOT / "examples/frames")]


def run(*command, **options):
    options = {"capture_output": True, "encoding": "utf-8", "timeout": 300, **options}
    return subprocess.run(list(map(str, command)), check=False, **options)


@pytest.fixture(scope="session")
def program():
    return lambda *arguments, **options: run(BUILD / "bin/trivium", *arguments, **options)


@pytest.fixture(scope="session")
def python():
    """Runs a fresh interpreter, which must end cleanly, and gives its output."""

    def output(*arguments):
        result = run(sys.executable, *arguments, env={**os.environ, "PYTHONPATH": BUILD / "python"})
        assert result.returncode == 0, result.stderr
        return result.stdout

    return output
