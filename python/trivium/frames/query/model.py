"""The query model: one SELECT, into which operators go for as long as that keeps their meaning.

Variables are written with their question mark. Two things that are not meant to join never have the
same variable, so hiding a column takes no nesting.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field


def block(lines: Iterable[str], keyword: str = "") -> str:
    body = "\n".join(lines)
    is_short = "\n" not in body and len(body) < 80
    indented = "  " + body.replace("\n", "\n  ")
    return f"{keyword} ".lstrip() + (f"{{ {body} }}" if is_short else f"{{\n{indented}\n}}")


@dataclass
class Model:
    visible: list[str]
    """The variables of the frame's columns, in their order."""
    elements: list[str] = field(default_factory=list)
    filters: list[str] = field(default_factory=list)

    mentioned: set[str] = field(default_factory=set)
    certain: set[str] = field(default_factory=set)
    """Bound in every row."""
    certain_at_first_optional: set[str] | None = None
    tested_unbound: set[str] = field(default_factory=set)
    """Those that a filter reads while they may be unbound. Binding one would change its answer."""

    keys: list[str] | None = None
    aggregates: dict[str, str] = field(default_factory=dict)
    having: list[str] = field(default_factory=list)
    is_distinct: bool = False
    order: list[tuple[str, bool]] = field(default_factory=list)
    offset: int = 0
    limit: int | None = None

    @property
    def has_window(self) -> bool:
        return self.offset > 0 or self.limit is not None

    @property
    def is_flat(self) -> bool:
        return self.keys is None and not self.is_distinct and not self.has_window

    def group_lines(self) -> list[str]:
        return self.elements + [f"FILTER({condition})" for condition in self.filters]

    def select(self, variables: Sequence[str], dataset: str = "") -> str:
        def shown(variable: str) -> str:
            computed = self.aggregates.get(variable)
            return f"({computed} AS {variable})" if computed else variable

        def sorted_by(variable: str, descends: bool) -> str:
            key = variable if variable in variables else self.aggregates.get(variable, variable)
            return f"{'DESC' if descends else 'ASC'}({key})"

        clauses = {
            "SELECT DISTINCT" if self.is_distinct else "SELECT": " ".join(map(shown, variables)),
            "FROM": dataset,
            "WHERE": block(self.group_lines()),
            "GROUP BY": " ".join(self.keys or []),
            "HAVING": " ".join(f"({condition})" for condition in self.having),
            "ORDER BY": " ".join(sorted_by(*key) for key in self.order),
            "LIMIT": "" if self.limit is None else str(self.limit),
            "OFFSET": str(self.offset or ""),
        }
        return "\n".join(f"{keyword} {text}" for keyword, text in clauses.items() if text)

    def nested(self) -> Model:
        """A flat model with this one as its subquery. It sorts again, as a join keeps no order."""
        passed = list(self.visible)
        if not self.is_distinct:
            passed += [variable for variable, _ in self.order if variable not in passed]
        order = self.order if all(variable in passed for variable, _ in self.order) else []
        if order and not self.has_window:
            self.order = []
        return Model(
            visible=self.visible,
            elements=[block([self.select(passed)])],
            mentioned=set(passed),
            certain=self.certain & set(passed),
            order=order,
        )

    def flattened(self) -> Model:
        return self if self.is_flat else self.nested()

    def unordered(self) -> Model:
        """For an operator that keeps no order. A window still needs it."""
        if not self.has_window:
            self.order = []
        flat = self.flattened()
        flat.order = []
        return flat

    def add(self, element: str, mentioned: set[str], certain: set[str]) -> None:
        """A filter holds for its whole group, so those that the element could sway are shut in."""
        if self.tested_unbound & mentioned:
            self.elements, self.filters = [block(self.group_lines())], []
            self.tested_unbound, self.certain_at_first_optional = set(), None
        self.elements.append(element)
        self.mentioned |= mentioned
        self.certain |= certain

    def add_filter(self, condition: str, variables: set[str]) -> None:
        self.filters.append(condition)
        self.tested_unbound |= variables - self.certain

    def join(self, other: Model) -> None:
        """Both are flat."""
        shared = self.mentioned & other.mentioned
        settled = other.certain_at_first_optional
        if other.tested_unbound & shared or (settled is not None and not shared <= settled):
            self.add(block(other.group_lines()), other.mentioned, other.certain)
            return
        self.add("\n".join(other.elements), other.mentioned, set())
        if self.certain_at_first_optional is None and settled is not None:
            self.certain_at_first_optional = self.certain | settled
        self.certain |= other.certain
        self.filters += other.filters
        self.tested_unbound |= other.tested_unbound

    def join_optionally(self, other: Model) -> None:
        """Both are flat. The filters of an OPTIONAL would see the variables outside it."""
        if other.tested_unbound & self.mentioned:
            other = other.nested()
        self.add(block(other.group_lines(), "OPTIONAL"), other.mentioned, set())
        if self.certain_at_first_optional is None:
            self.certain_at_first_optional = set(self.certain)

    def narrow(self, offset: int, limit: int | None) -> None:
        left = None if self.limit is None else max(0, self.limit - offset)
        self.offset += offset
        self.limit = min((each for each in (left, limit) if each is not None), default=None)
