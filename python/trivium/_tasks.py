"""Waiting for native work, and what becomes of it at a fork and at exit."""

from __future__ import annotations

import atexit
import contextlib
import os
import select
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator
from typing import Any, TypeVar

from . import _core
from .errors import TriviumWarning, UsageError, for_python

T = TypeVar("T")

# By task: the object for which it works.
_owners: dict[_core.Task[Any], object] = {}
_refusal: str | None = None
_starting = threading.RLock()
_tasks_of_parent = 0
_SECONDS_TO_STOP = 2
_PACKAGE = os.path.dirname(__file__) + os.sep


def warn(message: str) -> None:
    """On behalf of the first caller outside this package."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, TriviumWarning, stacklevel=level)


def may_start() -> bool:
    return _refusal is None


def products_of(
    start: Callable[[], _core.Task[T]], owner: object = None
) -> Generator[T, None, None]:
    """The task is cancelled if this is left early, as by KeyboardInterrupt."""
    with _starting:
        if _refusal:
            raise UsageError(_refusal)
        task, process = start(), os.getpid()
    try:
        _owners[task] = owner
        news = select.poll()
        news.register(task, select.POLLIN)
        has_ended = False
        while not has_ended:
            if os.getpid() != process:
                raise UsageError("this result is being read by the parent of this process")
            # A signal that another thread receives does not end the wait.
            news.poll(100)
            products, remarks, has_ended = task.news()
            for remark in remarks:
                warn(for_python(remark))
            yield from products
    finally:
        if os.getpid() == process:
            _owners.pop(task, None)
            _stop(task)


def _stop(task: _core.Task[Any]) -> None:
    """Waits a while, so that the caller finds the work either done or undone."""
    task.cancel()
    news = select.poll()
    news.register(task, select.POLLIN)
    deadline = time.monotonic() + _SECONDS_TO_STOP
    with contextlib.suppress(Exception):
        while not task.news()[2] and time.monotonic() < deadline:
            news.poll(100)


def run(start: Callable[[], _core.Task[T]], owner: object = None) -> list[T]:
    return list(products_of(start, owner))


def cancel_those_of(owner: object) -> None:
    for task, its_owner in _owners.copy().items():
        if its_owner is owner:
            task.cancel()


def _after_fork() -> None:
    global _refusal, _starting, _tasks_of_parent
    # The threads of the tasks are gone, and whatever locks they held stay locked.
    _tasks_of_parent = _core.running_tasks()
    _owners.clear()
    _starting = threading.RLock()
    if _tasks_of_parent:
        _refusal = (
            "this process was forked while Trivium was at work in another thread; fork between "
            'queries, or use multiprocessing.get_context("spawn")'
        )


def _at_exit() -> None:
    """No task may still run when the process takes its libraries apart."""
    global _refusal
    with _starting:
        _refusal = "the interpreter is exiting"
    while _core.running_tasks() > _tasks_of_parent:
        for task in _owners.copy():
            task.cancel()
        time.sleep(0.001)


os.register_at_fork(after_in_child=_after_fork)
atexit.register(_at_exit)
