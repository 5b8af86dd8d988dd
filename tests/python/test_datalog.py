"""Datalog programs, with tables in and out."""

import math
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy
import pandas
import pyarrow
import pytest

import trivium

PATHS = """.decl edge, path(a: symbol, b: symbol) .input edge .output path
path(a, b) :- edge(a, b); path(a, c), edge(c, b)."""
COLUMNS = "n: number, u: unsigned, f: float, s: symbol, p: Pair"
ROWS = [(-(2**31), 2**32 - 1, 0.5, 'a\tb\n"é\\', "[1, x y]"), (7, 0, -math.inf, "", "nil")]
ENDLESS = ".type L = [rest: L] .decl r(l: L) .output r r(nil). r([l]) :- r(l)."


def copying(columns):
    types = ".type Pair = [n: number, s: symbol]"
    return trivium.Datalog(f"{types} .decl r({columns}) .input r .output r")


def frame(rows):
    return pandas.DataFrame(rows, columns=list("nufsp"))


@pytest.mark.parametrize(
    "table",
    [
        ROWS,
        iter(ROWS * 2),
        frame(ROWS),
        frame(ROWS).astype(object),
        frame(ROWS).convert_dtypes(),
        frame(ROWS).convert_dtypes(dtype_backend="pyarrow"),
        frame(ROWS).astype({"s": "category", "n": "category", "u": "uint64"}),
        frame(ROWS).assign(extra=None).iloc[::-1, ::-1],
        frame(ROWS).set_axis(range(5), axis=1),
        pyarrow.table(frame(ROWS)),
        pyarrow.concat_tables([pyarrow.table(frame([row])) for row in ROWS]),
        pyarrow.record_batch(frame(ROWS).astype({"s": "category"})),
    ],
)
def test_every_kind_of_table_goes_in(table):
    assert sorted(copying(COLUMNS).run({"r": table}).rows("r")) == ROWS


@pytest.mark.parametrize("rows", [ROWS, []])
def test_columns_come_out_with_their_types(rows):
    model = copying(COLUMNS).run({"r": rows})
    types = {"n": "int32", "u": "uint32", "f": "float32", "s": "str", "p": "str"}
    found = model["r"].sort_values("n", ignore_index=True)
    pandas.testing.assert_frame_equal(found, frame(rows).astype(types))
    table = model.to_arrow("r").sort_by("n")
    assert list(map(str, table.schema.types)) == ["int32", "uint32", "float", *["large_string"] * 2]
    assert [tuple(row.values()) for row in table.to_pylist()] == rows


def test_a_program_runs_on_one_table_after_another():
    program = trivium.Datalog(PATHS)
    assert (program.inputs, list(program.outputs)) == (
        {"edge": {"a": "symbol", "b": "symbol"}},
        ["path"],
    )
    chains = [[(str(n), str(n + 1)) for n in range(length)] for length in range(8)]
    with ThreadPoolExecutor(3) as pool:
        models = list(pool.map(program.run, [{"edge": edges} for edges in chains]))
    del program
    assert [len(model["path"]) for model in models] == [n * (n + 1) // 2 for n in range(8)]
    assert (list(models[2]), models[2].size("path"), "edge" in models[2]) == (["path"], 3, False)
    with pytest.raises(KeyError, match="did you mean `path`"):
        models[0]["paths"]


def test_a_file_includes_and_reads_files_but_writes_none(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {"paths.dl": PATHS, "p.dl": '#include "paths.dl"\nedge(TO, "a").', "edge.facts": "a\tb"}
    (tmp_path / "in").mkdir()
    for name, text in files.items():
        (tmp_path / "in" / name).write_text(text)
    program = trivium.Datalog(tmp_path / "in/p.dl", fact_dir="in", macros={"TO": '"z"'})
    assert sorted(program.run().rows("path")) == [("a", "b"), ("z", "a"), ("z", "b")]
    assert program.run({"edge": []}).rows("path") == [("z", "a")]
    assert os.listdir() == ["in"]


def test_odd_shapes_and_bytes():
    assert sorted(copying("n: number").run({"r": numpy.arange(2)}).rows("r")) == [(0,), (1,)]
    assert copying("n: number").run({"r": pandas.DataFrame()}).rows("r") == []
    assert copying("f: float").run({"r": pandas.DataFrame([math.nan])})["r"].f.isna().all()
    true = copying("").run({"r": [(), ()]})
    assert (true.rows("r"), true["r"].shape, true.to_arrow("r").shape) == ([()], (1, 0), (1, 0))
    halves = trivium.Datalog('.decl r(s: symbol) .output r r(substr("é", range(0, 2), 1)).').run()
    assert sorted(halves["r"].s) == ["\udca9", "\udcc3"]
    assert sorted(halves.to_arrow("r")["s"].to_pylist()) == [b"\xa9", b"\xc3"]
    assert copying("s: symbol").run(halves).size("r") == 2


@pytest.mark.parametrize(
    ("column", "table", "message"),
    [
        ("number", [1, 2**31], "index 1 has 2147483648"),
        ("number", [10**400], "index 0 has a number that is far too large"),
        ("number", pandas.DataFrame([1.0, 1.5]), "index 1 has 1.5"),
        ("number", pandas.DataFrame([1.0, math.nan]), "index 1 has no value"),
        ("number", pandas.DataFrame(["1"]), "index 0 has the text `1`"),
        ("number", pandas.DataFrame([True]), "index 0 has True"),
        ("unsigned", pyarrow.table({"x": [-1]}), "index 0 has -1"),
        ("float", [1e39], r"index 0 has 1e\+39"),
        ("float", pyarrow.table({"x": [1.0, None]}), "index 1 has no value"),
        ("symbol", ["a", None], "index 1 has None"),
        ("symbol", pandas.DataFrame([7]), "index 0 has the number 7"),
        ("Pair", ["[1; a]"], "expected `,`"),
        ("number", [(1,), (2, 3)], "index 1 has 2"),
        ("number", pandas.DataFrame({"a": [1], "b": [2]}), r"its table has \(a, b\)"),
    ],
)
def test_a_cell_that_does_not_fit_is_named(column, table, message):
    with pytest.raises(trivium.DataError, match=message):
        copying(f"x: {column}").run({"r": table})


def test_mistakes_are_the_packages_exceptions():
    with pytest.raises(trivium.QueryError) as caught:
        trivium.Datalog(".decl r(x: number)\nr(y).")
    assert (caught.value.file, caught.value.line, caught.value.column) == ("<program>", 2, 3)
    with pytest.raises(trivium.QueryError, match="division by zero"):
        trivium.Datalog(".decl r(x: number) .input r .output r r(1 / x) :- r(x).").run({"r": [0]})
    with pytest.raises(trivium.UsageError, match="`path` is no input"):
        trivium.Datalog(PATHS).run({"path": []})
    with pytest.raises(trivium.DataError, match="pass its rows to `run`"):
        trivium.Datalog(PATHS).run()
    with pytest.raises(TypeError, match="not str"):
        trivium.Datalog(PATHS).run({"edge": "edge.facts"})
    with pytest.warns(trivium.TriviumWarning, match="is ignored"):
        trivium.Datalog(".decl r() .input r(delimeter=x)")


def test_limits_and_interrupts_end_a_run():
    program = trivium.Datalog(ENDLESS)
    with pytest.raises(trivium.LimitError):
        program.run(timeout=0.1)
    with pytest.raises(trivium.LimitError, match="memory"):
        trivium.Datalog(ENDLESS, memory_limit="1M").run()
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
        program.run()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(program.run)
        while not running.done():
            program.interrupt()
        assert isinstance(running.exception(), trivium.Interrupted)
