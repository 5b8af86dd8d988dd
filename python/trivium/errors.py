"""What can go wrong. `str` of an error is the whole diagnostic, with its line and caret."""

from __future__ import annotations

import re

# The engine's advice names flags of the command line.
_ADVICE = {
    r"pass --param (\S+)=TERM": r'pass params={"\1": …}',
    r"pass --prefix (\S*):=IRI": r'pass prefixes={"\1": …}',
    r"`--timeout SECONDS`": "`timeout=`",
    r"`--memory-limit SIZE`": "`memory_limit=`",
    r"`--spill-dir DIR`": "`spill=`",
    r"`--lenient`": "`lenient=True`",
    r"`--encoding( \S+)?`": "`encoding=`",
    r"`--data-format( \S+)?`": "`format=`",
    r"`--format`": "`format=`",
    r"`--stage`": "`stage=`",
    r"`--allow-origin (\S+)`": r'`allow_origins=["\1"]`',
    r"`--service-(timeout|parallel|retries)( \S+)?`": r"`service_\1=`",
    r"`--service-max-size SIZE`": "`service_max_size=`",
    r"`--ca-file FILE`": "`ca_file=`",
    r"add `-d FILE` or `--store DIR`": "call `load`",
    r"give the folder of the facts with `-F`": "pass its rows to `run`, or give `fact_dir=`",
    r"--threads": "`threads=`",
}


class Error(Exception):
    """`file`, `line` and `column` are None if it has no place. Lines and columns count from 1."""

    #: From `explain(analyze=True)` at a limit or an interrupt: the plan with its figures so far.
    partial_plan: str | None = None

    def __init__(
        self, text: str, message: str | None = None, place: tuple[str, int, int] | None = None
    ) -> None:
        super().__init__(text)
        self.message = message or text
        self.file: str | None
        self.line: int | None
        self.column: int | None
        self.file, self.line, self.column = place or (None, None, None)


class QueryError(Error):
    """A mistake in a query or an update, or something in it that is not supported."""


class DataError(Error):
    """A file, a store or an endpoint that cannot be read or written."""


class UsageError(Error, ValueError):
    """An argument that makes no sense, or a database that cannot be used any more."""


class LimitError(Error):
    """A limit of time, memory, size or nesting."""


class Interrupted(Error):
    """Another thread called `Database.interrupt` or `Database.close`."""


class TriviumWarning(UserWarning):
    """The work goes on, but may not be what was meant. Every warning of Trivium's is one."""


def keep_advice_of_command_line() -> None:
    """For a process that the command line has started."""
    _ADVICE.clear()


def for_python(rendered: str) -> str:
    lines = rendered.rstrip("\n").split("\n")
    for number, line in enumerate(lines):
        if line.startswith("help: "):
            for flag, argument in _ADVICE.items():
                lines[number] = re.sub(flag, argument, lines[number])
    return "\n".join(lines)


def error_of(kind: str, rendered: str, message: str, place: tuple[str, int, int] | None) -> Error:
    """The native module calls this."""
    classes = {"query": QueryError, "data": DataError, "usage": UsageError, "limit": LimitError}
    return classes.get(kind, Interrupted)(for_python(rendered), message, place)
