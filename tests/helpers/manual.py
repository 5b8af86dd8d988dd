"""The examples in the pages of the manual."""

import os
import re
import subprocess
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", ROOT / "examples/README.md", *sorted(ROOT.glob("docs/*.md"))]
BUILDS = ("make ", "pip ", "scripts/", "build/venv/")


def blocks_of(page, language):
    found = re.findall(rf"^ *```{language}\n(.*?)^ *```", page.read_text("utf-8"), re.M | re.S)
    return [textwrap.dedent(block) for block in found]


def commands_of(page):
    """All but those that build, install or measure."""
    lines = "".join(blocks_of(page, "sh")).splitlines()
    return [line for line in lines if not line.startswith(BUILDS)]


def run_commands(commands, program, folder):
    """As in a checkout. Each must succeed, and none may warn."""
    if not (folder / "examples").exists():
        (folder / "examples").symlink_to(ROOT / "examples")
        (folder / "build").symlink_to(Path(program).parent.parent)
    result = subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", "\n".join(commands)],
        cwd=folder,
        env={**os.environ, "PATH": f"{Path(program).parent}:{os.environ['PATH']}"},
        capture_output=True,
        encoding="utf-8",
        timeout=900,
        check=False,
    )
    remarks = re.sub(r"(?m)^added \d+ triple.*\n", "", result.stderr)
    assert (result.returncode, remarks) == (0, "")
    return result.stdout
