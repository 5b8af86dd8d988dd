from __future__ import annotations

import enum
import http.client
import json
import time
import urllib.error
import urllib.parse
import urllib.request
from typing import Any

from ... import _core, _requests
from ...errors import DataError, LimitError, UsageError
from ...result import Result
from .client import Client, format_named
from .paging import Pages

Cell = list[str] | None
_MOST_ROWS = 2**62


class HttpClientDataFormat(enum.StrEnum):
    PANDAS_DF = "PANDAS_DF"
    CSV = "CSV"
    JSON = "JSON"


def _cell_of(term: dict[str, str] | None) -> Cell:
    if term is None:
        return None
    if term["type"] not in ("uri", "bnode", "literal", "typed-literal"):
        raise ValueError(f"a term has the type {term['type']!r}")
    qualifier = f"@{term['xml:lang']}" if term.get("xml:lang") else term.get("datatype", "")
    return [term["type"], term["value"], qualifier]


class HttpClient(Client):
    """Runs frames on an endpoint of the SPARQL protocol. It connects only when a query runs."""

    def __init__(
        self,
        endpoint_url: str,
        port: int | None = 8890,
        return_format: str = HttpClientDataFormat.PANDAS_DF,
        timeout: float = 120,
        default_graph_uri: str = "",
        max_rows: int = 1_000_000,
    ) -> None:
        self.set_endpoint(endpoint_url)
        self.set_port(port)
        self.set_return_format(return_format)
        self.set_timeout(timeout)
        self.set_graph_uri(default_graph_uri)
        self.set_max_rows(max_rows)

    def set_endpoint(self, endpoint_url: str) -> None:
        parts = urllib.parse.urlsplit(_requests.text(endpoint_url, "the endpoint"))
        if "@" in parts.netloc:
            raise UsageError("a user and a password in the endpoint's URL are not supported")
        if parts.scheme not in ("http", "https") or not parts.hostname:
            raise UsageError(f"the endpoint {endpoint_url!r} is not an http or https URL")
        self.endpoint_url = endpoint_url

    def set_port(self, port: int | None) -> None:
        """It applies if the URL has none."""
        self.port = None if port is None else _requests.count(port, "the port", 65535)

    def set_return_format(self, return_format: str) -> None:
        self.return_format = format_named(return_format)

    def set_timeout(self, timeout: float) -> None:
        """For a query that comes without one of its own."""
        self.timeout = _requests.seconds_in(timeout)

    def set_graph_uri(self, graph_uri: str) -> None:
        self.default_graph_uri = _requests.text(graph_uri or "", "the graph's URI")

    def set_max_rows(self, max_rows: int) -> None:
        """Of a page."""
        self.max_rows = _requests.count(max_rows, "max_rows", _MOST_ROWS)

    @property
    def url(self) -> str:
        parts = urllib.parse.urlsplit(self.endpoint_url)
        if parts.port is None and self.port is not None:
            parts = parts._replace(netloc=f"{parts.netloc}:{self.port}")
        return parts.geturl()

    def result_of(self, query: str, timeout: float | None, page_size: int | None) -> Result:
        seconds = _requests.seconds_in(timeout) or self.timeout
        deadline = None if seconds is None else time.monotonic() + seconds
        size = min(self.max_rows, _requests.count(page_size or _MOST_ROWS, "limit", _MOST_ROWS))
        pages = Pages(query)
        rows: list[list[Cell]] = []
        try:
            while True:
                page = self._ask(pages.after(len(rows), size), deadline)
                names, bindings = page["head"]["vars"], page["results"]["bindings"]
                if not bindings:
                    return Result(_core.table_of(names, rows))
                rows += ([_cell_of(row.get(name)) for name in names] for row in bindings)
        except TimeoutError:
            raise LimitError(f"{self.url} did not finish within {seconds:g} s") from None
        except urllib.error.HTTPError as error:
            with error:
                reason = error.read(500).decode(errors="replace").strip()
            raise DataError(f"{self.url} answered {error.code}: {reason!r}") from None
        except (OSError, http.client.HTTPException) as error:
            raise DataError(f"cannot read from {self.url}: {error}") from error
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise DataError(f"{self.url} did not answer in SPARQL's JSON: {error!r}") from error

    def _ask(self, query: str, deadline: float | None) -> Any:
        def seconds_left() -> float | None:
            if deadline is not None and time.monotonic() >= deadline:
                raise TimeoutError
            return deadline and deadline - time.monotonic()

        form = {"query": query}
        if self.default_graph_uri:
            form["default-graph-uri"] = self.default_graph_uri
        request = urllib.request.Request(
            self.url,
            urllib.parse.urlencode(form).encode(),
            {"Accept": "application/sparql-results+json"},
        )
        body = bytearray()
        with urllib.request.urlopen(request, timeout=seconds_left()) as response:
            # Virtuoso answers 200 with what it has found when its own time is up.
            if state := response.headers.get("X-SQL-State"):
                raise DataError(f"{self.url} gave a partial result, with the state {state!r}")
            while piece := response.read1(1 << 20):
                body += piece
                seconds_left()
        return json.loads(body)
