"""The records that the native module reads, and the checks of what goes into them."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypedDict, TypeVar

from . import _core
from ._statements import value_rows
from .errors import QueryError, UsageError
from .terms import IRI, BlankNode, term_of

T = TypeVar("T")
PathLike = str | os.PathLike[str]
QueryText = PathLike
Rules = QueryText | Iterable[QueryText]

_MOST_REQUESTS = 256
_MOST_RETRIES = 100


class QueryOptions(TypedDict, total=False):
    language: str | None
    prefixes: Mapping[str, str] | None
    base: str | None
    entail: str | None
    timeout: float | None
    allow_origins: Iterable[str] | Mapping[str, Mapping[str, str]] | None
    service_timeout: float | None
    service_max_size: int | str | None
    service_parallel: int | None
    service_retries: int | None
    user_agent: str | None
    ca_file: PathLike | None
    rules: Rules | None
    graphs: str | IRI | Iterable[str | IRI] | None
    union_default_graph: bool
    values: Any


@dataclass(frozen=True)
class Network:
    """What is None has the engine's default."""

    origins: dict[str, list[str]] = field(default_factory=dict, repr=False)
    seconds: float | None = None
    bytes: int | None = None
    parallel: int | None = None
    retries: int | None = None
    user_agent: str = ""
    ca_file: str = ""


@dataclass(frozen=True)
class Limits:
    seconds: float | None = None
    bytes: int | None = None
    spills: bool = True
    spill_dir: str = ""

    def lasting(self, timeout: float | None) -> Limits:
        return replace(self, seconds=seconds_in(timeout))


@dataclass(frozen=True)
class Request:
    text: str
    name: str = "<query>"
    is_from_file: bool = False
    language: str | None = None
    base: str = ""
    prefixes: dict[str, str] = field(default_factory=dict)
    parameters: dict[str, str] = field(default_factory=dict)
    entail: str | None = None
    limits: Limits = Limits()
    network: Network = field(default_factory=Network)
    rules: list[tuple[str, str, bool]] = field(default_factory=list)
    """Each with its name, its text, and whether the name is the path of its file."""
    may_import: bool = False
    graphs: list[str] = field(default_factory=list)
    union_default_graph: bool = False
    values: tuple[list[str], list[list[str]]] | None = None
    """The variables, and rows of terms as a query spells them. An empty one is UNDEF."""


@dataclass(frozen=True)
class Column:
    """Of a table to load. See DataColumn."""

    name: str
    datatype: str | None
    texts: list[str]
    cells: bytes


@dataclass(frozen=True)
class Source:
    path: str
    format: str
    graph: str | None
    encoding: str
    lenient: bool
    content: str | None = None
    subjects: list[str] = field(default_factory=list)
    nodes: list[str] = field(default_factory=list)
    prefix: str | None = None
    columns: list[Column] = field(default_factory=list)
    network: Network = field(default_factory=Network)


@dataclass(frozen=True)
class Program:
    """In Datalog."""

    name: str
    text: str
    fact_folder: str | None
    include_folders: list[str]
    macros: list[str]
    legacy: bool
    threads: int | None


@dataclass(frozen=True)
class Explanation:
    stage: str
    analyze: bool
    format: str


@dataclass(frozen=True)
class Export:
    folder: str
    has_query: bool
    entities_only: bool
    value: str | None
    share: list[list[str]]
    blocks: int | None


@dataclass(frozen=True)
class Marginal:
    has_query: bool
    keep: list[str]
    fix: dict[str, str]
    value: str | None


def text(value: object, what: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{what} must be a string, not {type(value).__name__}")
    try:
        value.encode()
    except UnicodeEncodeError as error:
        raise UsageError(f"{what} has a lone surrogate at position {error.start}") from None
    return str.__str__(value)


def optional_text(value: object, what: str) -> str | None:
    return None if value is None else text(value, what)


def path(value: object, what: str) -> str:
    name = text(os.fspath(value) if isinstance(value, os.PathLike) else value, what)
    if not name or "\0" in name:
        raise UsageError(f"{what} cannot be {name!r}")
    return name


def count(value: object, what: str, most: int, least: int = 1) -> int:
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{what} must be an integer, not {type(value).__name__}")
    number: int = value.__index__()
    if not least <= number <= most:
        raise UsageError(f"{what} must be from {least} to {most}, not {number}")
    return number


def mapping(value: Mapping[str, T] | None, what: str) -> dict[str, T]:
    if value is not None and not isinstance(value, Mapping):
        raise TypeError(f"{what} must be a mapping, not {type(value).__name__}")
    return {text(name, f"a name in {what}"): each for name, each in (value or {}).items()}


def texts(value: Any, what: str) -> list[str]:
    """One, or several. An IRI counts as its text."""
    several = [] if value is None else [value] if isinstance(value, str | IRI) else value
    if not isinstance(several, Iterable):
        raise TypeError(f"{what} must be a string or a list of them, not {type(value).__name__}")
    return [text(each.value if isinstance(each, IRI) else each, what) for each in several]


def seconds_in(timeout: object, what: str = "timeout") -> float | None:
    if timeout is None:
        return None
    if not isinstance(timeout, int | float):
        raise TypeError(f"{what} must be a number of seconds, not {type(timeout).__name__}")
    if not timeout > 0:
        raise UsageError(f"{what} must be above 0, not {timeout}")
    return float(timeout)


def bytes_in(size: int | str | None, what: str = "memory_limit") -> int | None:
    if isinstance(size, str):
        parts = re.fullmatch(r"([0-9]+(?:\.[0-9]+)?) ?([KMGT]?)(?:I?B)?", size.upper())
        if not parts:
            raise UsageError(f'{what} cannot be {size!r}; write it as in "4G"')
        size = int(float(parts[1]) * 1024 ** " KMGT".index(parts[2] or " "))
    return None if size is None else count(size, what, 2**62)


def spelt_terms(values: Mapping[str, object] | None, what: str) -> dict[str, str]:
    spelt = {}
    for name, value in mapping(values, what).items():
        term = term_of(value)
        if isinstance(term, BlankNode):
            raise UsageError(f"`{name}` in {what} is a blank node, which no query can name")
        spelt[name.lstrip("?$")] = text(str(term), f"`{name}` in {what}")
    return spelt


def _read_query(file: Path, what: str = "query") -> str:
    try:
        return _core.query_file_as_utf8(file.read_bytes()).decode()
    except (OSError, UnicodeDecodeError) as error:
        raise QueryError(f"cannot read the {what} file `{file}`: {error}") from error


def program_text(program: QueryText) -> tuple[str, str]:
    """Its name, and the text."""
    if not isinstance(program, os.PathLike):
        return "<program>", text(program, "the program")
    file = Path(path(program, "the program's path"))
    return str(file), _read_query(file, "program")


def rule_list(rules: Rules | None) -> list[QueryText]:
    if rules is None:
        return []
    return [rules] if isinstance(rules, str | os.PathLike) else list(rules)


def _rule_text(rules: QueryText) -> tuple[str, str, bool]:
    if not isinstance(rules, os.PathLike):
        return "<rules>", text(rules, "rules"), False
    file = Path(path(rules, "the path of rules"))
    return str(file), _read_query(file, "rule"), True


def _origins_in(allowed: object) -> dict[str, list[str]]:
    if allowed is None:
        return {}
    if isinstance(allowed, str) or not isinstance(allowed, Iterable):
        raise TypeError("allow_origins must be a list of URLs, or map each to its headers")
    headers = allowed if isinstance(allowed, Mapping) else dict.fromkeys(allowed)
    return {
        text(origin, "an origin"): [
            f"{name}: {text(value, 'a header')}" for name, value in mapping(own, "headers").items()
        ]
        for origin, own in headers.items()
    }


def retries_in(value: object, what: str) -> int:
    return count(value, what, _MOST_RETRIES, least=0)


def user_agent_in(value: object) -> str:
    line = optional_text(value, "user_agent") or ""
    if not line.isprintable():
        raise UsageError("user_agent must be one line")
    return line


def network_in(options: QueryOptions) -> Network:
    parallel, retries = options.get("service_parallel"), options.get("service_retries")
    ca_file = options.get("ca_file")
    return Network(
        _origins_in(options.get("allow_origins")),
        seconds_in(options.get("service_timeout"), "service_timeout"),
        bytes_in(options.get("service_max_size"), "service_max_size"),
        None if parallel is None else count(parallel, "service_parallel", _MOST_REQUESTS),
        None if retries is None else retries_in(retries, "service_retries"),
        user_agent_in(options.get("user_agent")),
        "" if ca_file is None else path(ca_file, "ca_file"),
    )


def memory_in(memory_limit: int | str | None, spill: bool | PathLike) -> Limits:
    """`spill` is whether work may go on in temporary files, or the folder for them."""
    folder = "" if isinstance(spill, bool) else path(spill, "spill")
    if folder and not os.path.isdir(folder):
        raise UsageError(f"spill needs a folder, and {folder!r} is none")
    return Limits(
        None, bytes_in(memory_limit), spill is not False, folder and os.path.abspath(folder)
    )


def request(
    query: QueryText,
    params: Mapping[str, object] | None,
    options: QueryOptions,
    memory: Limits | None = None,
) -> Request:
    for name in options.keys() - QueryOptions.__annotations__.keys():
        known = ", ".join(QueryOptions.__annotations__)
        raise TypeError(f"unexpected keyword argument {name!r}; a query takes params, {known}")
    file = Path(path(query, "the query's path")) if isinstance(query, os.PathLike) else None
    own_base = file.absolute().as_uri() if file else Path.cwd().as_uri().rstrip("/") + "/"
    prefixes = mapping(options.get("prefixes"), "prefixes")
    return Request(
        text=_read_query(file) if file else text(query, "the query"),
        name=str(file) if file else "<query>",
        is_from_file=file is not None,
        language=optional_text(options.get("language"), "language"),
        base=optional_text(options.get("base"), "base") or own_base,
        prefixes={name.rstrip(":"): text(iri, "a prefix") for name, iri in prefixes.items()},
        parameters=spelt_terms(params, "params"),
        entail=optional_text(options.get("entail"), "entail"),
        limits=(memory or Limits()).lasting(options.get("timeout")),
        network=network_in(options),
        rules=[_rule_text(each) for each in rule_list(options.get("rules"))],
        graphs=texts(options.get("graphs"), "graphs"),
        union_default_graph=bool(options.get("union_default_graph")),
        values=None if options.get("values") is None else value_rows(options["values"]),
    )
