import os
import re
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TRIVIUM_BUILD", ROOT / "build"))
TRIVIUM = BUILD / "bin/trivium"
sys.path.insert(0, str(BUILD / "python"))

LONG_DOUBLE = re.compile(r'"(-?\d\.\d{9,}E-?\d+)"')


def run(*arguments, **options):
    command = list(map(str, [TRIVIUM, *arguments]))
    return subprocess.run(
        command, capture_output=True, text=True, timeout=900, check=False, **options
    )


def comparable(lines):
    """Labels of blank nodes differ, and doubles are added up in any order."""
    lines = (LONG_DOUBLE.sub(lambda number: f"{float(number[1]):.9g}", line) for line in lines)
    return [re.sub(r"_:[\w.-]+", "_:", line) for line in lines]


def native(*arguments):
    result = run("query", *arguments, "--format", "tsv")
    assert result.returncode == 0, result.stderr
    return result.stdout.split("\n")[:-1]


def as_tsv(frame):
    def text(cell):
        if isinstance(cell, bool):
            return str(cell).lower()
        if isinstance(cell, list):
            return '"' + re.sub(r'(["\\])', r"\\\1", " ".join(cell)) + '"'
        return cell or ""

    rows = ["\t".join(map(text, row)) for row in frame.collect()]
    is_boolean = frame.dtypes == [("result", "boolean")]
    return rows if is_boolean else ["\t".join(f"?{name}" for name in frame.columns), *rows]


def assert_same(frame, lines, is_ordered=False):
    found, expected = comparable(as_tsv(frame)), comparable(lines)
    assert found == expected if is_ordered else Counter(found) == Counter(expected)


def write_edges(path, edges):
    path.write_text("".join(f"<e:{a}> <e:p> <e:{b}> .\n" for a, b in edges))
    return path


def wait_until(condition):
    deadline = time.monotonic() + 600
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result
