"""Help, completion in real shells, the manual page, and the progress line."""

import os
import re
import subprocess

import pytest
from shell_terminal import Terminal

COMMANDS = [
    "query",
    "explain",
    "compile",
    "repl",
    "check",
    "load",
    "update",
    "dump",
    "info",
    "serve",
    "tensor",
    "generate",
]
# What is typed before the tab key, and the line that results.
COMPLETIONS = {
    "trivium comp": "trivium compile",
    "trivium query --mem": "trivium query --memory-limit",
    "trivium query --format js": "trivium query --format json",
    "trivium explain --stage=opt": "trivium explain --stage=optimized",
    "trivium query --disable-pass push-f": "trivium query --disable-pass push-filters",
    "trivium compile --cpu nat": "trivium compile --cpu native",
    "trivium query -d my": r"trivium query -d my\ data.ttl",
    "trivium query --stats fri": "trivium query --stats friends.rq",
    "trivium repl --store peo": "trivium repl --store people.db",
    "trivium info peo": "trivium info people.db",
    "trivium tensor mar": "trivium tensor marginal",
    "trivium generate z": "trivium generate zsh",
}


def flags_in(text):
    return set(re.findall(r"(?<![\w-])--[a-z][a-z-]*", text)) - {"--help"}


def test_the_version(trivium):
    assert re.fullmatch(r"trivium \d+\.\d+\.\d+\n", trivium.output("--version"))


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example_with_flags_that_exist(trivium, command):
    assert f"\n  {command} " in trivium.output("--help")
    flags, examples = re.split(r"\nExamples?:\n", trivium.output(command, "--help"))
    assert f"trivium {command} " in examples
    assert flags_in(examples) <= flags_in(flags)


def test_the_manual_page_renders_and_has_every_flag(trivium):
    result = subprocess.run(
        ["man", "--warnings=all", "-l", "-"],
        input=trivium.output("generate", "man"),
        env={**os.environ, "MANWIDTH": "120", "LC_ALL": "C.UTF-8"},
        capture_output=True,
        encoding="utf-8",
        check=True,
    )
    assert result.stderr == ""
    for command in COMMANDS:
        section = re.search(rf"\n   trivium {command}\n(.*?)\n {{0,3}}\w", result.stdout, re.DOTALL)
        assert flags_in(section[1]) == flags_in(trivium.output(command, "--help"))


@pytest.mark.parametrize(
    ("shell", "setup"),
    [
        ("bash --norc", "source _trivium"),
        ("zsh -f", "fpath=($PWD $fpath); autoload compinit; compinit -u -D"),
        ("zsh -f", "autoload compinit; compinit -u -D; source ./_trivium"),
    ],
)
def test_completion(trivium, tmp_path, shell, setup):
    (tmp_path / "_trivium").write_text(trivium.output("generate", shell.split()[0]))
    (tmp_path / "people.db").mkdir()
    for name in ("my data.ttl", "friends.rq", "people.ttl"):
        (tmp_path / name).touch()
    with Terminal(*shell.split(), HISTFILE="") as terminal:
        terminal.type(f"cd {tmp_path}; {setup}; bindkey -e; echo RE''ADY\n")
        terminal.read_until("READY")
        for typed, completed in COMPLETIONS.items():
            # The line becomes an argument of printf, which shows it between markers.
            terminal.type(f"{typed}\t\x01printf '<%s>' '\x05'; echo E''ND\n")
            line = re.findall(r"<(trivium[^<>]*)>END", terminal.read_until(">END"))[-1]
            assert line.rstrip(" /=") == completed


@pytest.mark.parametrize("command", ["query", "executable"])
@pytest.mark.interrupts_a_query
def test_a_long_query_shows_progress_and_leaves_none_behind(trivium, tmp_path, command):
    data = tmp_path / "clique.nt"
    data.write_text("".join(f"<e:{a}> <e:p> <e:{b}> .\n" for a in range(60) for b in range(60)))
    words = [trivium.path, "query", "-e", "* :/<e:p>(+).count()"]
    if command == "executable":
        trivium.output("compile", *words[2:], "-o", tmp_path / "endless")
        words = [tmp_path / "endless"]
    with Terminal(*words, "-d", data, "--threads", "1") as terminal:
        assert re.search(r"\rrunning +[\d.]+ s +\d+ MiB", terminal.read_until("MiB"))
        terminal.type("\x03")
        terminal.read_until("\r\x1b[K")
