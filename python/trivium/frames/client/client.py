from __future__ import annotations

import abc
import dataclasses
from pathlib import Path
from typing import Any

from ... import _requests, tensor
from ..._drafts import replacing
from ...database import Database
from ...errors import DataError, UsageError
from ...result import Result
from ...terms import IRI
from ..query.names import column_of, variable_of

_FORMATS = {"df": "df", "pandas_df": "df", "dataframe": "df", "csv": "csv", "json": "json"}


def format_named(name: object) -> str:
    if str(name).lower() not in _FORMATS:
        raise UsageError(f"the return format cannot be {name!r}; use 'df', 'csv' or 'json'")
    return _FORMATS[str(name).lower()]


class Client(abc.ABC):
    """Runs the queries of frames. A failure raises, so a result is always whole."""

    return_format = "df"
    dates = False
    """As for `Result.to_pandas`."""
    _entail: str | None = None

    @abc.abstractmethod
    def result_of(self, query: str, timeout: float | None, page_size: int | None) -> Result: ...

    def execute_query(
        self,
        query: str,
        timeout: float | None = None,
        limit: int | None = None,
        return_format: str | None = None,
        output_file: _requests.PathLike | None = None,
    ) -> Any:
        wanted = format_named(return_format or self.return_format)
        result = self.result_of(_requests.text(query, "the query"), timeout, limit)
        result.columns = list(map(column_of, result.columns))
        text = None if wanted == "df" else result.serialize(wanted)
        if output_file is not None:
            _write(Path(output_file), result.serialize("csv") if text is None else text)
        return result.to_pandas(dates=self.dates) if text is None else text

    def tensor_of(self, query: str, value: str | None, share: list[list[str]]) -> tensor.Tensor:
        database, local_query = self._locally(query)
        made = tensor.of(
            database,
            local_query,
            language="sparql",
            entail=self._entail,
            value=value and variable_of(value),
            share=[list(map(variable_of, group)) for group in share],
        )
        return dataclasses.replace(made, axes=list(map(column_of, made.axes)))

    def _locally(self, query: str) -> tuple[Database, str]:
        """A database and a query for the same rows. Here each cell becomes a triple."""
        result = self.result_of(query, None, None)
        columns = [variable_of(column_of(name)) for name in result.columns]
        places = [IRI(f"column:{number}") for number in range(len(columns))]
        triples = [
            (IRI(f"row:{number}"), place, cell)
            for number, row in enumerate(result)
            for place, cell in [(IRI("is:a"), IRI("a:row")), *zip(places, row, strict=True)]
            if cell is not None
        ]
        # Otherwise a column of nulls would be warned of, as a predicate that the data lacks.
        triples += [(IRI("a:row"), place, IRI("a:column")) for place in (IRI("is:a"), *places)]
        row = "?" + "_".join(["row", *columns])
        cells = (f"OPTIONAL {{ {row} {p} ?{c} }}" for p, c in zip(places, columns, strict=True))
        selected = " ".join(f"?{name}" for name in columns)
        return Database().load(
            triples
        ), f"SELECT {selected} {{ {row} <is:a> <a:row> {' '.join(cells)} }}"


def _write(file: Path, text: str) -> None:
    try:
        with replacing(file) as stream:
            stream.write(text.encode())
    except OSError as error:
        raise DataError(f"cannot write `{file}`: {error.strerror}") from error
