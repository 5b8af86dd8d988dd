"""Drives the `trivium` program on stores."""

import os
import shutil
import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent
BUILD = HERE.parent.parent / "build"
TRIVIUM = os.environ.get("TRIVIUM", str(BUILD / "bin" / "trivium"))
FAULTS = os.environ.get("TRIVIUM_FAULTS", str(BUILD / "tests" / "store" / "libtrivium_faults.so"))


def start(*words, fault=None, at=0):
    """With a `fault`, the calls on the store's files are counted and listed: see faults.cpp."""
    disturbed = {"LD_PRELOAD": FAULTS, "FAULT": fault, "FAULT_AT": str(at)} if fault else {}
    return subprocess.Popen(
        [TRIVIUM, *map(str, words)],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        env=os.environ | disturbed,
    )


def finish(process):
    output, errors = process.communicate()
    return subprocess.CompletedProcess(process.args, process.returncode, output, errors)


def attempt(*words, **disturbance):
    return finish(start(*words, **disturbance))


def run(*words):
    result = attempt(*words)
    assert result.returncode == 0, result.stderr
    return result.stdout


def refusal(*words, status=1):
    result = attempt(*words)
    assert result.returncode == status, result.stderr
    return result.stderr


def short(text):
    """`<x:a>` as `a`, and `"1"^^xsd:integer` as `1`."""
    words = text.replace('"^^<http://www.w3.org/2001/XMLSchema#integer>', "#").split()
    return " ".join(
        word[3:-1] if word.startswith("<x:") else word[1:-1] if word.endswith("#") else word
        for word in words
    )


class Store:
    def __init__(self, path):
        self.path = path

    def __str__(self):
        return str(self.path)

    def file(self, text, name="data.trig"):
        path = self.path.parent / name
        path.write_text(f"PREFIX : <x:>\n{text}", encoding="utf-8")
        return path

    def load(self, text):
        run("load", self, self.file(text))
        return self

    def update(self, text, *flags):
        run("update", self, "-e", text, *flags)
        return self

    def rows(self, query, *flags):
        lines = run("query", "--store", self, "-e", query, *flags).splitlines()
        return sorted(map(short, lines[1:]))

    def quads(self):
        return sorted(short(line.removesuffix(" .")) for line in run("dump", self).splitlines())

    def info(self, *flags):
        lines = run("info", self, *flags).splitlines()
        return {line[:21].strip(): line[22:] for line in lines}

    def names(self):
        return sorted(path.name for path in self.path.iterdir())

    def copy_to(self, path):
        shutil.rmtree(path, ignore_errors=True)
        if self.path.exists():
            shutil.copytree(self.path, path)
        return Store(path)


def chain(length):
    return "".join(f":n{i} :next :n{i + 1} ; :rank {i} .\n" for i in range(length))
