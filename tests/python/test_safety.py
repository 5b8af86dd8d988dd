"""Nothing that a caller does ends the interpreter. Each script runs in one of its own."""

import itertools
import textwrap
import warnings

import pytest

import trivium

START = """
import os, signal, threading, time, trivium
db = trivium.open([(f"x:{a}", "x:p", f"x:{b}") for a in range(12) for b in range(12)])
ENDLESS = "* :/<x:p>(+) .count()"
def raises(kind, work):
    try:
        work()
    except kind:
        return True
    return False
def in_child(work):
    if (child := os.fork()) == 0:
        os._exit(0 if work() else 1)
    return os.waitpid(child, 0)[1] == 0
def while_running(act):
    def wait():
        while not trivium._core.running_tasks():
            time.sleep(0.01)
        time.sleep(0.1)
        act()
    threading.Thread(target=wait).start()
"""
SCRIPTS = {
    "a result outlives its database": """
        result = db.query("SELECT * { ?s ?p ?o }")
        parts = db.stream("SELECT * { ?s ?p ?o }", rows=10)
        db.close()
        assert raises(trivium.UsageError, lambda: db.query("ASK {}"))
        del db
        assert len(set(result)) == 144 == sum(map(len, parts))
    """,
    "Ctrl-C, sent by a thread that needs the GIL": """
        signal.signal(signal.SIGINT, signal.default_int_handler)
        while_running(lambda: os.kill(os.getpid(), signal.SIGINT))
        assert raises(KeyboardInterrupt, lambda: db.query(ENDLESS))
        assert db.query("ASK { ?s ?p ?o }")
    """,
    "closing while a query runs": """
        while_running(db.close)
        assert raises(trivium.Interrupted, lambda: db.query(ENDLESS))
    """,
    "limits": """
        assert raises(trivium.LimitError, lambda: db.query(ENDLESS, timeout=0.1))
        small = trivium.open(db.query("SELECT * { ?s ?p ?o }"), memory_limit="300M")
        assert raises(trivium.LimitError, lambda: small.query("* :/<x:p>(+)"))
        assert len(small.query("SELECT * { ?s ?p ?o }")) == 144
    """,
    "an interrupted update changes nothing": """
        update = "INSERT DATA { <x:a> <x:q> 1 }; INSERT { <x:a> <x:q> ?n } WHERE { %s }"
        slow = "SELECT (SUM(RAND()) AS ?n) { %s }" % " ".join(f"?a{n} ?p ?b{n} ." for n in range(7))
        assert raises(trivium.LimitError, lambda: db.update(update % slow, timeout=0.2))
        assert len(db) == 144
    """,
    "a fork between queries": """
        count = lambda: len(db.query("SELECT * { ?a ?p ?b . ?b ?p ?c . ?c ?p ?d . ?d ?p ?e }"))
        assert count() == 12**5
        assert in_child(lambda: count() == 12**5)
    """,
    "a fork during a query": """
        parts = db.stream("* :/<x:p>(+)", rows=5)
        next(parts)
        assert in_child(lambda: raises(trivium.UsageError, lambda: db.query("ASK {}")))
        assert in_child(lambda: raises(trivium.UsageError, lambda: next(parts)))
        if (child := os.fork()) == 0:
            raise SystemExit
        assert os.waitpid(child, 0)[1] == 0
        assert len(next(parts)) == 5
    """,
    "exit while daemon threads query": """
        def ask(query):
            while not raises(trivium.Error, lambda: db.query(query)):
                pass
        for query in (ENDLESS, "ASK { ?s ?p ?o }"):
            threading.Thread(target=ask, args=[query], daemon=True).start()
        parts = db.stream("* :/<x:p>(+)")
        next(parts)
    """,
    "deep nesting, from a thread with a small stack": """
        threading.stack_size(1 << 17)
        for query in ("ASK " + "{" * 10**5 + "}" * 10**5, "ASK { FILTER" + "(" * 10**5):
            seen = []
            ask = lambda: seen.append(raises(trivium.Error, lambda: db.query(query)))
            thread = threading.Thread(target=ask)
            thread.start(), thread.join()
            assert seen == [True]
    """,
    "optional packages": """
        import sys, trivium.frames
        assert not {"numpy", "pandas", "pyarrow", "scipy"} & sys.modules.keys()
        sys.modules["pandas"] = None
        assert raises(ImportError, db.query("ASK {}").to_pandas)
    """,
}


@pytest.mark.parametrize("name", SCRIPTS)
def test_the_interpreter_survives(python, name):
    assert python("-c", START + textwrap.dedent(SCRIPTS[name]) + "\nprint('end')") == "end\n"


def test_wrong_types_raise(tmp_path):
    database = trivium.open([("x:a", "x:p", 1)])
    query = {"query": "ASK {}"}
    calls = [
        (trivium.open, {}, "threads memory_limit spill entail text"),
        (database.query, query, "query params language prefixes base entail timeout unknown"),
        (database.stream, query, "rows"),
        (database.explain, query, "stage format"),
        (database.load, {"data": [("x:a", "x:p", 2)]}, "data graph format strings"),
        (trivium.tensor.export, {"database": database, "folder": tmp_path}, "value blocks query"),
    ]
    odd = [object(), 3.5j, b"a", [[]], {1: 2}]
    for (call, usual, names), value in itertools.product(calls, odd):
        for name in names.split():
            with pytest.raises((TypeError, trivium.Error)):
                call(**{**usual, name: value})
    assert len(database) == 1


def test_native_objects_cannot_be_made_empty():
    for kind, use in [(trivium._core.Table, "contents"), (trivium._core.Task, "cancel")]:
        with pytest.raises(TypeError), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            getattr(kind.__new__(kind), use)()
