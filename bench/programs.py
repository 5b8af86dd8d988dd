"""Time a folder of Datalog programs beside peers' executables. See docs/performance.md."""

from __future__ import annotations

import argparse
import hashlib
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from suite import PROGRAM, print_head, print_row

# A run this long hardly varies, and is not repeated.
LONG_RUN_SECONDS = 4

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_mib: float
    answer: str


def answer_of(printed: Path, outputs: Path) -> str:
    """Return a digest of all lines, in which their order does not count."""
    digest = hashlib.sha256()
    for file in [printed, *sorted(outputs.iterdir())]:
        with file.open("rb") as lines:
            total = sum(int.from_bytes(hashlib.sha256(line).digest()) for line in lines)
        digest.update(f"{file.name} {total}".encode())
    return digest.hexdigest()


def run_once(command: Command, facts: Path, threads: int, limit: float) -> Run | None:
    """Return None if it takes longer than `limit`."""
    with tempfile.TemporaryDirectory() as name, tempfile.TemporaryFile("w+") as errors:
        printed, outputs = Path(name, "printed"), Path(name, "outputs")
        outputs.mkdir()
        with printed.open("w") as output:
            start = time.perf_counter()
            process = subprocess.Popen(
                [*command, "-F", facts, "-D", outputs, "-j", str(threads)],
                stdout=output,
                stderr=errors,
            )
            timer = threading.Timer(limit, process.kill)
            timer.start()
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            process.returncode = os.waitstatus_to_exitcode(status)
            timer.cancel()
        if seconds >= limit:
            return None
        if process.returncode != 0:
            errors.seek(0)
            sys.exit(f"{command[0]} failed with status {process.returncode}:\n{errors.read()}")
        return Run(seconds, usage.ru_maxrss / 1024, answer_of(printed, outputs))


def best_of(commands: list[Command], facts: Path, arguments: argparse.Namespace) -> list[Run]:
    """Return all runs, the fastest first. None may take longer than the fastest before it."""
    runs: list[Run] = []
    for command in commands:
        for _ in range(arguments.runs):
            limit = min((run.seconds for run in runs), default=arguments.limit)
            run = run_once(command, facts, arguments.threads, max(limit, LONG_RUN_SECONDS))
            runs += [run] if run else []
            if not run or run.seconds > LONG_RUN_SECONDS:
                break
    return sorted(runs, key=lambda run: run.seconds)


def compiled(folder: Path, arguments: argparse.Namespace) -> tuple[float, list[Run]]:
    """Return the time of `trivium compile`, which sees no facts, and the executable's runs."""
    with tempfile.TemporaryDirectory() as name:
        executable = Path(name, folder.name)
        start = time.perf_counter()
        command = [arguments.trivium, "compile", folder / "program.dl", "-o", executable]
        subprocess.run(command, check=True, capture_output=True)
        return time.perf_counter() - start, best_of([[executable]], folder / "facts", arguments)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="has NAME/program.dl and NAME/facts for each")
    parser.add_argument("names", nargs="*", help="default: all")
    parser.add_argument(
        "--peer",
        type=Path,
        action="append",
        default=[],
        help="a folder with an executable for each NAME, which takes -F, -D and -j (repeats)",
    )
    parser.add_argument("--compile", action="store_true", help="time our executables too")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--runs", type=int, default=3, help="the best one counts; default: 3")
    parser.add_argument("--limit", type=float, default=300, help="seconds for a run; default: 300")
    parser.add_argument("--trivium", type=Path, default=PROGRAM)
    arguments = parser.parse_intermixed_args()
    found = sorted(path.parent.name for path in arguments.folder.glob("*/program.dl"))
    for unknown in set(arguments.names) - set(found):
        parser.error(f"there is no {arguments.folder / unknown / 'program.dl'}")
    if not found:
        parser.error(f"no folder in {arguments.folder} has a program.dl")
    arguments.names = arguments.names or found
    return arguments


def main() -> int:
    arguments = parse_arguments()
    headers = ["Program", "Ratio", "Trivium s", "Peer s", "Trivium MiB", "Peer MiB"]
    print_head([*headers, *(["Compiling s", "Executable s"] if arguments.compile else [])])
    ratios, faults = [], []
    for name in arguments.names:
        folder = arguments.folder / name
        facts = folder / "facts"
        ours = best_of([[arguments.trivium, "run", folder / "program.dl"]], facts, arguments)
        executables = [peer / name for peer in arguments.peer if (peer / name).exists()]
        theirs = best_of([[each.resolve()] for each in executables], facts, arguments)
        both = [ours, theirs]
        cells = [f"{runs[0].seconds:.2f}" if runs else "-" for runs in both]
        cells += [f"{runs[0].peak_mib:.0f}" if runs else "-" for runs in both]
        if arguments.compile:
            seconds, runs = compiled(folder, arguments)
            cells += [f"{seconds:.1f}", f"{runs[0].seconds:.2f}" if runs else "-"]
            both.append(runs)
        if ours and theirs:
            ratios.append(theirs[0].seconds / ours[0].seconds)
        print_row([name, f"{ratios[-1]:.1f}" if ours and theirs else "-", *cells])
        if not ours:
            faults.append(f"Trivium did not finish {name}.")
        if len({run.answer for runs in both for run in runs}) > 1:
            faults.append(f"The answers to {name} differ.")
    if ratios:
        print(f"\nGeometric mean of {len(ratios)} ratios: {statistics.geometric_mean(ratios):.3g}")
    print("\n".join(faults) or ("All answers agree." if ratios else ""))
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
