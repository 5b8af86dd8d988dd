"""Runs a program of codegen/sql/program.h, given as JSON."""

from __future__ import annotations

import itertools
import re
import time
from collections.abc import Mapping
from typing import Any

import pyarrow as pa
from pyspark.sql import DataFrame, SparkSession

from .. import _core, _tasks
from ..errors import for_python
from . import search
from .datalog import inputs_of
from .jobs import Job
from .reading import Reader
from .scratch import Scratch
from .tables import Tables
from .writing import write_rows

Step = dict[str, Any]
# More tasks than cores, as some sources reach far more than others.
_TASKS_PER_CORE = 2


class Runner:
    def __init__(self, session: SparkSession, scratch: Scratch, reader: Reader, job: Job) -> None:
        self._session, self._scratch, self._reader, self._job = session, scratch, reader, job
        self._tables = Tables(session, scratch)
        self._tasks = _TASKS_PER_CORE * session.sparkContext.defaultParallelism
        self._constants: dict[str, object] = {
            "now": _core.call("now", [], 1)[0],
            "tasks": self._tasks,
        }
        self.round_seconds: list[float] = []
        self.searches = 0

    def run(self, program: Step) -> DataFrame:
        """The result is yet to be computed, from tables that stay until the scratch folder goes."""
        self._run_steps(program)
        return self._sql(program["result"])

    def run_datalog(
        self, program: _core.SqlDatalog, steps: Step, frames: Mapping[str, DataFrame]
    ) -> list[DataFrame]:
        """A table of terms for each output."""
        for key, parts in inputs_of(self._job, self._session, self._tables, program, frames):
            self._tables.assign(steps["inputs"][key], *parts)
        self._run_steps(steps)
        return [self._session.table(steps["outputs"][each.key]) for each in program.outputs()]

    def _run_steps(self, program: Step) -> None:
        self._constants |= program["constants"]
        for name, rows in program["tables"].items():
            columns = {
                f"c{i}": pa.array(cells, pa.string())
                for i, cells in enumerate(zip(*rows, strict=True))
            }
            self._session.createDataFrame(pa.table(columns)).createOrReplaceTempView(name)
        try:
            self._run(program["steps"])
        finally:
            self._tables.uncache()

    def _sql(self, statement: str) -> DataFrame:
        self._job.check()
        used = set(re.findall(r":(\w+)", statement)) & self._constants.keys()
        return self._session.sql(statement, {name: self._constants[name] for name in used})

    def _run(self, steps: list[Step]) -> None:
        for step in steps:
            getattr(self, "_" + step["step"])(step)

    def _store(self, step: Step) -> None:
        self._tables.assign(step["table"], self._tables.write(self._sql(step["sql"])))

    def _keep(self, step: Step) -> None:
        self._tables.keep(step["table"], self._sql(step["sql"]), step["keys"])

    def _rounds(self, step: Step) -> None:
        tables, members = self._tables, step["members"]
        for member in members:
            seed = tables.write(self._sql(member["seed"]))
            tables.assign(member["table"], seed)
            tables.assign(member["delta"], seed)
        for number in itertools.count():
            if number == step["max_rounds"]:
                deltas = (self._session.table(member["delta"]) for member in members)
                if step["warning"] and not all(delta.isEmpty() for delta in deltas):
                    _tasks.warn(for_python(step["warning"]))
                return
            start = time.monotonic()
            self._run(step["body"])
            gains = [
                tables.write(self._sql(member["step" if number else "first_step"]))
                for member in members
            ]
            has_rows = [not tables.read(gain).isEmpty() for gain in gains]
            for member, gain, is_new in zip(members, gains, has_rows, strict=True):
                tables.assign(member["delta"], gain)
                if is_new:
                    tables.append(member["table"], gain)
            self.round_seconds.append(time.monotonic() - start)
            if not any(has_rows):
                return

    def _passes(self, step: Step) -> None:
        tables = self._tables
        for each in step["carried"]:
            tables.assign(each["table"], tables.write(self._sql(each["initial"])))
        for number in itertools.count(1):
            self._run(step["body"])
            parts = {
                each["table"]: tables.write(self._sql(each["next"]))
                for each in step["carried"]
                if each["next"]
            }
            goes_on = number != step["max_passes"]
            if goes_on and step["goes_on"]:
                goes_on = not self._sql(step["goes_on"]).isEmpty()
            if goes_on and (watched := step["watched"]):
                old = self._session.table(watched)
                new = tables.read(parts[watched]) if watched in parts else old
                goes_on = not new.subtract(old).union(old.subtract(new)).isEmpty()
            for name, part in parts.items():
                tables.assign(name, part)
            if not goes_on:
                return

    def _search(self, step: Step) -> None:
        lines = self._sql("\nUNION ALL\n".join(step["shipped"]))
        place = self._scratch.fresh()
        write_rows(lines, place, "text")
        with search.shipped(self._session, self._reader, self._job, place, step) as package:
            place.delete()
            if package is None:
                self._run(step["otherwise"])
                return
            rows = search.rows_of(self._session, package, self._tasks, step["types"])
            self._tables.assign(step["table"], self._tables.write(rows))
            self.searches += 1
