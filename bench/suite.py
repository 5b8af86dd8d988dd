"""The workloads by kind, and their data."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

BENCH = Path(__file__).resolve().parent
BUILD = BENCH.parent / "build"
PROGRAM = BUILD / "bin" / "trivium"

# These ask the question of tc-deep, of other graphs.
SHAPES = ["tc-tree", "tc-grid", "tc-chain", "tc-islands"]
GROUPS = {
    "recursion": [
        *("tc-dense", "tc-deep", "tc-ladder", "reach", "same-generation", "andersen"),
        *("same-operator", "social-path", "wordnet-closure", "wordnet-same-generation"),
    ],
    "joins": ["triangles", "four-cycles", "snowflake", "linear-chain"],
    "shapes": SHAPES,
}
NAMES = [name for group in GROUPS.values() for name in group]


def queries_of(name: str) -> Path:
    return BENCH / "workloads" / ("tc-deep" if name in SHAPES else name)


def data_of(name: str, scale: float = 1, seed: int = 1) -> Path:
    folder = BUILD / "bench" / f"{name}-{scale:g}-{seed}"
    if not (folder / "complete").exists():
        flags = ["--out", str(folder), "--scale", str(scale), "--seed", str(seed)]
        subprocess.run([sys.executable, BENCH / "generate.py", name, *flags], check=True)
        (folder / "complete").touch()
    return folder


def print_row(cells: list[str]) -> None:
    print(f"| {cells[0]:<26} |", " | ".join(f"{cell:>11}" for cell in cells[1:]), "|", flush=True)


def print_head(cells: list[str]) -> None:
    print_row(cells)
    print_row(["---", *["--:"] * (len(cells) - 1)])
