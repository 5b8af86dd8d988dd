"""A pytest plug-in that gives the real program: the one in TRIVIUM, or else of the usual build."""

import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


class Program:
    path = os.environ.get("TRIVIUM", str(ROOT / "build" / "bin" / "trivium"))

    def run(self, *arguments, **options):
        command = [self.path, *map(str, arguments)]
        options = {"capture_output": True, "encoding": "utf-8", "timeout": 120, **options}
        return subprocess.run(command, check=False, **options)

    def output(self, *arguments, **options):
        """Of a run that must succeed."""
        result = self.run(*arguments, **options)
        assert result.returncode == 0, result.stderr
        return result.stdout


@pytest.fixture(scope="session")
def trivium():
    return Program()
