"""`trivium … --engine spark`, from the point where tools/trivium/spark_command.cpp hands over."""

from __future__ import annotations

import contextlib
import json
import logging
import os
import resource
import signal
import sys
import time
import warnings
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from .. import _core, errors
from .._drafts import replacing
from .._requests import Request, Source
from ..errors import Error, LimitError, TriviumWarning, UsageError
from . import datalog, output, session
from .graph import Graph, Plan
from .jobs import Job

_RDF_FORMATS = ("ttl", "turtle", "nt", "ntriples", "nq", "nquads", "rdf", "jsonld")


def _destination(path: str | None) -> contextlib.AbstractContextManager[BinaryIO]:
    return contextlib.nullcontext(sys.stdout.buffer) if path is None else replacing(Path(path))


def _peak_mebibytes() -> float:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def _work(order: dict[str, Any], graph: Graph, job: Job) -> dict[str, Any]:
    action, format, target = order["action"], order["format"], order["output"]
    start = time.monotonic()
    if target and output.is_folder(target):
        output.check_folder(graph.location(target), format)
    graph.add(
        job,
        [Source(**each) for each in order["files"]],
        None if action == "load" else order["store"],
    )
    if action == "load":
        added = graph.write(job, order["store"], order["extvp"])
        seconds = time.monotonic() - start
        if not order["quiet"]:
            print(f"added {added} triple{'s' * (added != 1)} in {seconds:.1f} s", file=sys.stderr)
        return {"run_s": seconds, "added": added, "removed": 0, "peak_mib": _peak_mebibytes()}
    loaded, request = time.monotonic(), Request(**order["query"])
    shown = format if action == "explain" else "json"
    plan = Plan(
        order["chain"], order["ship_rows"], format in _RDF_FORMATS, order["optimize"], shown
    )
    if action == "explain":
        sys.stdout.write(graph.program(request, plan))
        return {}
    answer, rows = graph.answer(job, request, plan), None
    if target and output.is_folder(target):
        output.write_folder(job, answer, target, format)
    else:
        with _destination(target) as file:
            rows = output.stream(job, answer, file, format, order["width"], order["colour"])
    return _statistics(graph, start, loaded, rows)


def _derive(
    order: dict[str, Any], program: _core.SqlDatalog, graph: Graph, job: Job
) -> dict[str, Any]:
    start = time.monotonic()
    outputs = graph.derive(job, program, Plan(order["chain"], order["ship_rows"]), {})
    return _statistics(graph, start, start, datalog.write(job, program, outputs, sys.stdout.buffer))


def _statistics(graph: Graph, start: float, loaded: float, rows: int | None) -> dict[str, Any]:
    planning = graph.statistics.pop("plan_seconds")
    return {
        "load_s": loaded - start,
        "parse_s": 0,
        "plan_s": planning,
        "compile_s": 0,
        "run_s": time.monotonic() - loaded - planning,
        "rows": rows,
        "peak_mib": _peak_mebibytes(),
        **graph.statistics,
    }


def _run(order: dict[str, Any]) -> None:
    start = time.monotonic()
    master = order["master"] or f"local[{order['threads'] or '*'}]"
    program = order["datalog"] and _core.sql_datalog(datalog.Program(**order["datalog"]))
    with (
        session.started(master, order["settings"], order["bytes"]) as spark,
        Graph(spark, order["scratch"], order["program"]) as graph,
    ):
        # PySpark's own handler would cancel jobs from within the signal.
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(number, signal.default_int_handler)
        work = partial(_derive, order, program, graph) if program else partial(_work, order, graph)
        statistics = graph.supervised(order["seconds"], work, start, program)
    if order["stats"] and statistics:
        print(json.dumps(statistics), file=sys.stderr)


def main(descriptor: int) -> int:
    with open(descriptor, "rb") as file:
        file.seek(0)
        order = json.load(file)
    warnings.simplefilter("ignore")
    warnings.simplefilter("always" if order["warns"] else "ignore", TriviumWarning)
    warnings.showwarning = lambda message, *_, **__: print(message, file=sys.stderr)
    logging.disable()
    errors.keep_advice_of_command_line()
    try:
        _run(order)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except Error as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, UsageError) else 3 if isinstance(error, LimitError) else 1
    return 0
