from __future__ import annotations

import enum
import http.client
import json
import urllib.error
import urllib.parse
from typing import Any

from ... import _core, _requests
from ...errors import DataError, LimitError, UsageError
from ...result import Result
from .client import Client, format_named
from .paging import Pages
from .transport import Answer, Transport

Cell = list[str] | None
_MOST_ROWS = 2**62
_WHOLE, _PARTIAL = (200, 203), 206


class HttpClientDataFormat(enum.StrEnum):
    PANDAS_DF = "PANDAS_DF"
    CSV = "CSV"
    JSON = "JSON"
    # As in RDFFrames.
    DEFAULT = CSV


def _cell_of(term: dict[str, Any] | None) -> Cell:
    return None if term is None else _parts_of(term)


def _parts_of(term: dict[str, Any]) -> list[str]:
    if term["type"] == "triple":
        s, p, o = (term["value"][place] for place in ("subject", "predicate", "object"))
        if s["type"] not in ("uri", "bnode") or p["type"] != "uri":
            raise ValueError("a triple term is no triple of RDF")
        return _parts_of(s) + _parts_of(p) + _parts_of(o)
    if term["type"] not in ("uri", "bnode", "literal", "typed-literal"):
        raise ValueError(f"a term has the type {term['type']!r}")
    qualifier = f"@{term['xml:lang']}" if term.get("xml:lang") else term.get("datatype", "")
    if term.get("xml:lang") and term.get("its:dir") in ("ltr", "rtl"):
        qualifier += f"--{term['its:dir']}"
    return [term["type"], term["value"], qualifier]


class HttpClient(Client):
    """Runs frames on an endpoint of the SPARQL protocol. It connects only when a query runs."""

    def __init__(
        self,
        endpoint_url: str,
        port: int | None = 8890,
        return_format: str = HttpClientDataFormat.PANDAS_DF,
        timeout: float = 1000,
        default_graph_uri: str = "",
        max_rows: int = 1_000_000,
        *,
        retries: int = 4,
        user_agent: str = "",
        ca_file: _requests.PathLike | None = None,
        dates: bool = False,
    ) -> None:
        self.retries = _requests.retries_in(retries, "retries")
        self.user_agent = _requests.user_agent_in(user_agent)
        self.ca_file = None if ca_file is None else _requests.path(ca_file, "ca_file")
        self.dates = dates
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
        """For all requests of a query that comes without one of its own."""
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
        transport = Transport(seconds, self.retries, self.user_agent, self.ca_file)
        size = min(self.max_rows, _requests.count(page_size or _MOST_ROWS, "limit", _MOST_ROWS))
        try:
            return self._all_pages(transport, Pages(query), size)
        except (OSError, http.client.HTTPException) as error:
            cause = error.reason if isinstance(error, urllib.error.URLError) else error
            if isinstance(cause, TimeoutError) and seconds:
                raise LimitError(f"{self.url} did not finish within {seconds:g} s") from None
            raise DataError(f"cannot read from {self.url}: {cause}") from error
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise DataError(f"{self.url} did not answer in SPARQL's JSON: {error!r}") from error

    def _all_pages(self, transport: Transport, pages: Pages, size: int) -> Result:
        graph = {"default-graph-uri": self.default_graph_uri} if self.default_graph_uri else {}
        rows: list[list[Cell]] = []
        sorts_inside = False
        while True:
            query = pages.after(len(rows), size, sorts_inside)
            answer = transport.post(self.url, {"query": query, **graph})
            if answer.status >= 400 and answer.body.startswith(b"Virtuoso") and not sorts_inside:
                sorts_inside, rows = True, []
                continue
            page = self._page_in(answer)
            names, bindings = page["head"]["vars"], page["results"]["bindings"]
            if answer.status == _PARTIAL:
                # They need not be the first rows, so it is asked for a page that it can give whole.
                if not 0 < len(bindings) < size:
                    raise DataError(f"{self.url} gave a partial result, with the status 206")
                size = len(bindings)
                continue
            rows += ([_cell_of(row.get(name)) for name in names] for row in bindings)
            if not bindings or pages.are_all(len(rows)):
                return Result(_core.table_of(names, rows))

    def _page_in(self, answer: Answer) -> Any:
        if answer.status not in (*_WHOLE, _PARTIAL):
            reason = answer.body[:500].decode(errors="replace").strip()
            raise DataError(f"{self.url} answered {answer.status}: {reason!r}")
        # Virtuoso answers 200 with what it has found when its own time is up.
        if (state := answer.headers.get("X-SQL-State")) and state != "00000":
            raise DataError(f"{self.url} gave a partial result, with the state {state!r}")
        return json.loads(answer.body)
