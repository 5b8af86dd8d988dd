"""Work on Spark that a time limit or Ctrl-C can end, and what its failures are called."""

from __future__ import annotations

import contextlib
import json
import re
import threading
import time
import uuid
from collections.abc import Callable, Iterator
from typing import TypeVar

from py4j.protocol import Py4JError, Py4JJavaError
from pyspark import InheritableThread, SparkContext
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

from ..errors import DataError, Error, Interrupted, LimitError
from .scratch import Location
from .writing import SHARE_THE_FOLDERS

T = TypeVar("T")
_SECONDS_TO_STOP = 20
_MOST_JOBS_AT_ONCE = 32


class Job:
    """All that Spark does for one call of ours."""

    def __init__(self, context: SparkContext) -> None:
        self.group = f"trivium-{uuid.uuid4().hex}"
        self.is_cancelled = threading.Event()
        self._context = context

    def check(self) -> None:
        if self.is_cancelled.is_set():
            raise Interrupted("interrupted")

    @contextlib.contextmanager
    def writing_to(self, place: Location) -> Iterator[None]:
        """If the work fails, nothing of it stays there."""
        try:
            yield
        except BaseException:
            with contextlib.suppress(Py4JError):
                self._await_tasks()
            place.delete()
            raise

    def _await_tasks(self) -> None:
        """Tasks outlive a job that has failed, and would write again what is deleted under them."""
        tracker, deadline = self._context.statusTracker(), time.monotonic() + _SECONDS_TO_STOP
        self._context._jsc.sc().listenerBus().waitUntilEmpty()
        latest = sorted(tracker.getJobIdsForGroup(self.group))[-_MOST_JOBS_AT_ONCE:]
        stages = [stage for job in map(tracker.getJobInfo, latest) if job for stage in job.stageIds]
        while time.monotonic() < deadline and any(
            stage and stage.numActiveTasks for stage in map(tracker.getStageInfo, stages)
        ):
            time.sleep(0.1)


class BadLine(DataError):
    """Executors do not know the numbers of their lines."""

    def __init__(self, file: str, line: str, column: int, message: str) -> None:
        super().__init__(f"{file}: error: {message}\n  | {line}", message)
        self.path, self.text, self.place = file, line, column


class FailedRule(DataError):
    """Only the program knows the line that the number of a place stands for."""

    def __init__(self, place: int, message: str) -> None:
        super().__init__(f"error: {message}", message)
        self.place = place


def reported(**facts: object) -> RuntimeError:
    """An exception on an executor reaches the driver as text, in which this can be found."""
    return RuntimeError(f"TRIVIUM<{json.dumps(facts).encode().hex()}>")


def _explained(failure: Exception) -> Error:
    text = str(failure)
    if found := re.search(r"TRIVIUM<([0-9a-f]+)>", text):
        facts = json.loads(bytes.fromhex(found[1]))
        return BadLine(**facts) if "line" in facts else DataError(facts["message"])
    if found := re.search(r'TRIVIUM_ENSURE (\d+) "([^"]*)"', text):
        return FailedRule(int(found[1]), found[2])
    if found := re.search(r"trivium\.errors\.LimitError: (.*)", text):
        return LimitError(found[1])
    if found := re.search(r"No module named '(trivium|pyarrow)", text):
        return DataError(
            f"error: Spark's executors lack the Python package {found[1]}\n"
            "help: install Trivium with its extra `spark` on each machine, or name a Python that "
            "has it in PYSPARK_PYTHON"
        )
    if found := re.search(r"FILE_NOT_EXIST\] Encountered error while reading file (\S+)\.", text):
        return DataError(f"error: an executor cannot find `{found[1]}`\n{SHARE_THE_FOLDERS}")
    if "OutOfMemoryError" in text:
        return LimitError(
            "error: Spark has run out of memory\n"
            "help: raise `spark.executor.memory`, or for a local run `--memory-limit SIZE`"
        )
    if isinstance(failure, Py4JJavaError):
        text = text.partition("\n: ")[2] or text
    return DataError(f"error: Spark has failed: {text.strip().partition(chr(10))[0][:500]}")


def supervised(
    session: SparkSession,
    seconds: float | None,
    work: Callable[[Job], T],
    start: float | None = None,
) -> T:
    """Waits on this thread, which a signal can wake, while another does the work."""
    context = session.sparkContext
    job = Job(context)
    results: list[T] = []
    failures: list[BaseException] = []
    is_done = threading.Event()

    def attempt() -> None:
        try:
            context.setJobGroup(job.group, "Trivium", interruptOnCancel=True)
            results.append(work(job))
        except (Py4JError, PySparkException) as failure:
            failures.append(_explained(failure))
            failures[0].__cause__ = failure
        except BaseException as failure:
            failures.append(failure)
        finally:
            is_done.set()

    InheritableThread(attempt, session=session, daemon=True).start()
    try:
        spent = time.monotonic() - start if start else 0
        if not is_done.wait(seconds and max(0, seconds - spent)):
            raise LimitError(f"error: the time limit of {seconds:g} s was reached")
    finally:
        job.is_cancelled.set()
        # It may have been about to start a further job, or be writing to a reader who is asleep.
        deadline = time.monotonic() + 2 * _SECONDS_TO_STOP
        while not is_done.is_set() and time.monotonic() < deadline:
            context.cancelJobGroup(job.group)
            is_done.wait(0.2)
    if failures:
        raise failures[0]
    return results[0]
