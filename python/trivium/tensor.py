"""Graphs and results as sparse tensors.

Without a query, or with one that returns a graph, the axes are s, p and o. Otherwise each column is
an axis, and an entry is the number of equal rows, or the sum of the column `value`.
"""

from __future__ import annotations

import json
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from . import _requests
from ._optional import require
from ._requests import PathLike, QueryOptions, QueryText
from .database import Database, Params
from .errors import DataError, UsageError
from .result import Result
from .terms import term_of

if TYPE_CHECKING:
    from numpy.typing import NDArray

Share = str | Sequence[str] | Sequence[Sequence[str]] | None


@dataclass(frozen=True, eq=False, repr=False)
class Tensor:
    """`coords` has a row for each axis. `terms[axis][index]` is a term in N-Triples syntax."""

    axes: list[str]
    coords: NDArray[Any]
    values: NDArray[Any]
    shape: tuple[int, ...]
    terms: list[list[str]]
    skipped: int

    @property
    def nnz(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        axes = ", ".join(f"{a}: {n}" for a, n in zip(self.axes, self.shape, strict=True))
        return f"Tensor({axes}; {self.nnz} entries)"

    def index(self, axis: str, term: object) -> int:
        """Of a term, or of a string with its N-Triples form or a bare IRI."""
        terms = self.terms[self._position_of(axis)]
        spellings = [term, f"<{term}>"] if type(term) is str else []
        for spelling in [*spellings, str(term_of(term))]:
            if spelling in terms:
                return terms.index(spelling)
        raise UsageError(f"the axis {axis} has no term {term}")

    def _position_of(self, axis: str) -> int:
        if axis not in self.axes:
            raise UsageError(f"the tensor has no axis {axis!r}, but {self.axes}")
        return self.axes.index(axis)

    def to_scipy(self, /, **fixed: object) -> Any:
        """A `scipy.sparse.coo_matrix` of the slice at these terms. Two axes must remain."""
        chosen = require("numpy").ones(self.nnz, bool)
        for axis, term in fixed.items():
            chosen &= self.coords[self._position_of(axis)] == self.index(axis, term)
        free = [at for at, axis in enumerate(self.axes) if axis not in fixed]
        if len(free) != 2:
            names = [self.axes[at] for at in free]
            raise UsageError(f"a matrix has two axes, and these remain: {names}")
        return require("scipy.sparse").coo_matrix(
            (self.values[chosen], tuple(self.coords[at][chosen] for at in free)),
            shape=tuple(self.shape[at] for at in free),
        )

    def to_torch(self) -> Any:
        torch = require("torch")
        return torch.sparse_coo_tensor(
            self.coords, self.values, self.shape, is_coalesced=True, check_invariants=True
        )


def load(folder: PathLike, *, block: int | None = None) -> Tensor:
    """Reads an export: all of it, or one block, which has the shape of the whole."""
    root = Path(_requests.path(folder, "the folder"))
    try:
        return _read(root, block)
    except UsageError:
        raise
    except (OSError, EOFError, ValueError, KeyError, TypeError) as error:
        raise DataError(f"cannot read a tensor from `{root}`: {error!r}") from error


def _read(root: Path, block: int | None) -> Tensor:
    numpy = require("numpy")

    def file(name: str) -> Path:
        if Path(name).name != name:
            raise ValueError(f"{name} lies outside the folder")
        return root / name

    about = json.loads(file("tensor.json").read_text("utf-8"))
    blocks = about["blocks"]
    if block is not None and block not in range(len(blocks)):
        raise UsageError(f"the tensor has no block {block}, but {len(blocks)} from 0 on")
    blocks = blocks if block is None else [blocks[block]]
    names = [axis["terms"] for axis in about["axes"]]
    # A literal may hold other line separators than the one that ends it.
    lines = {name: file(name).read_bytes().decode().split("\n")[:-1] for name in set(names)}
    tensor = Tensor(
        axes=[axis["name"] for axis in about["axes"]],
        coords=numpy.concatenate([numpy.load(file(each["coords"])) for each in blocks], axis=1),
        values=numpy.concatenate([numpy.load(file(each["values"])) for each in blocks]),
        shape=tuple(about["shape"]),
        terms=[lines[name] for name in names],
        skipped=about["skipped"],
    )
    entries = sum(each["nnz"] for each in blocks)
    found = (tuple(map(len, tensor.terms)), tensor.coords.shape, tensor.values.shape)
    if found != (tensor.shape, (len(names), entries), (entries,)):
        raise ValueError("its files do not have the sizes that tensor.json gives")
    return tensor


def _names(names: str | Iterable[str], what: str) -> list[str]:
    listed = names.split(",") if isinstance(names, str) else names
    return [_requests.text(name, what).strip() for name in listed]


def groups_in(share: Share) -> list[list[str]]:
    """One group, as "a,b" or ["a", "b"], or a list of groups."""
    if not share:
        return []
    if isinstance(share, str) or all(isinstance(name, str) and "," not in name for name in share):
        return [_names(share, "an axis to share")]  # type: ignore[arg-type]
    return [_names(group, "an axis to share") for group in share]


def export(
    database: Database,
    folder: PathLike,
    query: QueryText | None = None,
    params: Params = None,
    *,
    entities_only: bool = False,
    value: str | None = None,
    share: Share = None,
    blocks: int | None = None,
    **options: Unpack[QueryOptions],
) -> None:
    """Writes what `trivium tensor export` does, into a folder that is new or empty."""
    request = database._request("" if query is None else query, params, options)
    wanted = _requests.Export(
        folder=_requests.path(folder, "the folder"),
        has_query=query is not None,
        entities_only=bool(entities_only),
        value=_requests.optional_text(value, "value"),
        share=groups_in(share),
        blocks=None if blocks is None else _requests.count(blocks, "blocks", 2**31),
    )
    database._run(lambda native: native.export(request, wanted))


def of(
    database: Database, query: QueryText | None = None, params: Params = None, **options: Any
) -> Tensor:
    """The tensor that `export` would write, in memory."""
    with tempfile.TemporaryDirectory() as folder:
        export(database, folder, query, params, **options)
        return load(folder)


def marginal(
    database: Database,
    query: QueryText | None = None,
    params: Params = None,
    *,
    keep: str | Sequence[str],
    fix: Mapping[str, object] | None = None,
    value: str | None = None,
    **options: Unpack[QueryOptions],
) -> Result:
    """The kept axes and `value`: the slice at the fixed terms, summed over all other axes."""
    request = database._request("" if query is None else query, params, options)
    wanted = _requests.Marginal(
        has_query=query is not None,
        keep=_names(keep, "an axis to keep"),
        fix=_requests.spelt_terms(fix, "fix"),
        value=_requests.optional_text(value, "value"),
    )
    return Result(database._run(lambda native: native.marginal(request, wanted))[0])
