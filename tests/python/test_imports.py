"""The package's modules form no circle, not even through imports in functions or for types."""

import ast
import graphlib
import importlib
import importlib.util

import pytest
from conftest import ROOT


def imports_in(folder):
    files = {
        ".".join(file.relative_to(folder.parent).with_suffix("").parts): file
        for file in folder.rglob("*.py")
    }
    modules = {name.removesuffix(".__init__") for name in files} | {f"{folder.name}._core"}
    found = {}
    for name, file in files.items():
        used = found[name.removesuffix(".__init__")] = set()
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                used.update(each.name for each in node.names)
            elif isinstance(node, ast.ImportFrom):
                relative = "." * node.level + (node.module or "")
                source = importlib.util.resolve_name(relative, name.rpartition(".")[0])
                parts = (f"{source}.{each.name}" for each in node.names)
                used.update(part if part in modules else source for part in parts)
    return found


def test_there_is_no_circle():
    graphlib.TopologicalSorter(imports_in(ROOT / "python/trivium")).prepare()


def test_a_circle_would_be_found(tmp_path):
    (tmp_path / "a.py").write_text("from . import b")
    (tmp_path / "b.py").write_text("def late():\n    from .a import thing")
    with pytest.raises(graphlib.CycleError):
        graphlib.TopologicalSorter(imports_in(tmp_path)).prepare()


@pytest.mark.parametrize(
    "path",
    [
        "frames.dataset.dataset.Dataset",
        "frames.dataset.expandable_dataset.ExpandableDataset",
        "frames.dataset.grouped_dataset.GroupedDataset",
        "frames.knowledge_graph.KnowledgeGraph",
        "result.Cell",
        "result.Row",
    ],
)
def test_a_released_name_keeps_its_module(path):
    module, _, name = f"trivium.{path}".rpartition(".")
    assert hasattr(importlib.import_module(module), name)
