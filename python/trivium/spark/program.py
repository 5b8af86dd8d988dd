"""The `trivium` program, which converts data and compiles searches on the driver's machine."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

from .. import _core
from ..errors import DataError, LimitError, UsageError
from .jobs import Job


def find() -> str:
    """Where the wheel puts it, or the build folder has it, or else on the PATH."""
    folders = [sysconfig.get_path("scripts"), str(Path(_core.__file__).parents[2] / "bin")]
    found = shutil.which("trivium", path=os.pathsep.join([*folders, os.environ.get("PATH", "")]))
    if not found:
        raise UsageError("the program `trivium`, which comes with this package, is not on the PATH")
    return found


def run(job: Job, *command: str | Path, reads_input: bool = False) -> str:
    pipe = subprocess.PIPE
    source = None if reads_input else subprocess.DEVNULL
    with subprocess.Popen(command, stdin=source, stdout=pipe, stderr=pipe, text=True) as process:
        try:
            while True:
                job.check()
                try:
                    output, remarks = process.communicate(timeout=0.1)
                    break
                except subprocess.TimeoutExpired:
                    continue
        finally:
            process.kill()
    if process.returncode != 0:
        job.check()
        raise {2: UsageError, 3: LimitError}.get(process.returncode, DataError)(remarks.rstrip())
    sys.stderr.write(remarks)
    return output
