"""Each folder includes only what the architecture lets it."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
ALLOWED = {
    "support": [],
    "contract": ["support/"],
    "ir": ["support/"],
    "plan": ["support/", "contract/", "ir/"],
    "frontend": ["support/", "ir/", "antlr"],
    "runtime": ["support/", "contract/"],
    "codegen": [
        *("support/", "contract/", "ir/", "llvm/"),
        *("plan/program.h", "runtime/exec/interface.h"),
    ],
    "driver": ["support/", "contract/", "ir/", "plan/", "frontend/", "runtime/", "codegen/"],
    "include": [],
    # The `main` of executables is no user of the library: it is linked without the compiler.
    "tools": ["support/", "driver/compile/executable.h"],
    "python": ["support/"],
}
GUARDED = (*(f"{folder}/" for folder in ALLOWED), "tests/", "llvm/", "antlr", "../")


def forbidden_includes(folder, text):
    included = re.findall(r'^\s*#\s*include\s*[<"]([^>"]+)', text, re.MULTILINE)
    allowed = (f"{folder}/", *ALLOWED[folder])
    return [name for name in included if name.startswith(GUARDED) and not name.startswith(allowed)]


@pytest.mark.parametrize("folder", ALLOWED)
def test_folder_keeps_to_its_layer(folder):
    files = [path for path in (ROOT / folder).rglob("*") if path.suffix in (".h", ".cpp")]
    assert files
    found = {str(path): forbidden_includes(folder, path.read_text()) for path in files}
    assert {path: names for path, names in found.items() if names} == {}


def test_each_part_of_the_runtime_builds_on_earlier_ones_only():
    parts = ["base", "terms", "values", "read", "write", "store", "net", "exec"]
    for at, part in enumerate(parts):
        texts = [path.read_text() for path in (ROOT / "runtime" / part).rglob("*.*")]
        included = set(re.findall(r'#include "runtime/(\w+)/', "".join(texts)))
        assert included <= set(parts[: at + 1]), part


# What a stage of the planner may include of plan/ and of the statistics, beside its own folder.
CHOOSING = ["cost/", "choose/", "joins/", "recursion/", "decisions.h", "options.h", "statistics.h"]
STAGES = {
    "cost": ["statistics.h"],
    "choose": CHOOSING,
    "joins": CHOOSING,
    "recursion": CHOOSING,
    "lower": ["decisions.h", "program.h", "registers.h"],
    "refine": ["options.h", "program.h", "registers.h", "statistics.h"],
}


@pytest.mark.parametrize("stage", STAGES)
def test_each_stage_of_the_planner_knows_only_its_own_inputs(stage):
    text = "".join(path.read_text() for path in (ROOT / "plan" / stage).iterdir())
    included = set(re.findall(r'#include "(?:plan/|ir/(?=statistics))([^"]+)', text))
    assert included
    assert {
        name for name in included if not name.startswith((f"{stage}/", *STAGES[stage]))
    } == set()


def test_a_crossing_include_is_found():
    text = '#include "ir/algebra.h"\n#include <llvm/IR/Module.h>\n#include "trivium/term.h"\n'
    assert forbidden_includes("runtime", text) == ["ir/algebra.h", "llvm/IR/Module.h"]
