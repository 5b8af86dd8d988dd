"""Ways to write that a path leads from one term to another. All give the same bag of rows."""

from __future__ import annotations

from collections.abc import Iterable

from questions import Path
from style import Style


def variables_among(terms: Iterable[str]) -> str:
    return " ".join(term for term in dict.fromkeys(terms) if term.startswith("?"))


def union(arms: Iterable[str]) -> str:
    return " UNION ".join(f"{{ {arm} }}" for arm in arms)


class EdgeSpeller:
    def __init__(self, style: Style) -> None:
        self.style = style
        # The WITH RECURSIVE clauses that the patterns so far read.
        self.rules: list[str] = []
        self.names = 0

    def fresh(self, stem: str) -> str:
        self.names += 1
        return f"{stem}{self.names}"

    def pattern(self, place: str, start: str, path: Path, end: str) -> str:
        way = self.style.pick(place, "path", "inverse path", *self.ways_apart(path))
        if way == "path":
            return f"{start} {path} {end} ."
        if way == "inverse path":
            return f"{end} {Path('^', (path,))} {start} ."
        if way in ("predicate in VALUES", "predicate in FILTER"):
            return self.open_predicate(way, start, path, end)
        first, last, inner = path.parts[0], path.parts[-1], f"{place}/0"
        match way:
            case "swapped ends":
                return self.pattern(inner, end, first, start)
            case "join":
                middle = self.fresh("?m")
                second = self.pattern(f"{place}/1", middle, last, end)
                return f"{self.pattern(inner, start, first, middle)} {second}"
            case "UNION":
                second = self.pattern(f"{place}/1", start, last, end)
                return union([self.pattern(inner, start, first, end), second])
            case "optional plus":
                return f"{start} (({first})+)? {end} ."
            case "step and star" | "star and step":
                steps = [first, Path("*", (first,))][:: 1 if way == "step and star" else -1]
                both = self.pattern(f"{place}/steps", start, Path("/", tuple(steps)), end)
                return f"{{ SELECT DISTINCT {variables_among([start, end])} {{ {both} }} }}"
        return f"GRAPH {self.closure(way, inner, first)} {{ {start} :to {end} }}"

    @staticmethod
    def ways_apart(path: Path) -> list[str]:
        by_predicate = ["predicate in VALUES", "predicate in FILTER"]
        match path.operator:
            case "^":
                return ["swapped ends"]
            case "/":
                return ["join"]
            case "|":
                first, last = path.parts
                is_list = first != last and not first.parts and not last.parts
                return ["UNION", *(by_predicate if is_list else [])]
            case "+":
                # A star also pairs each literal with itself, which no rule's triple could hold.
                rules = [] if "*" in str(path) else ["left rule", "right rule", "doubling rule"]
                return ["step and star", "star and step", *rules]
            case "*":
                return ["optional plus"]
        return by_predicate

    def open_predicate(self, way: str, start: str, path: Path, end: str) -> str:
        name, predicates = self.fresh("?p"), [str(each) for each in path.parts or [path]]
        if way == "predicate in VALUES":
            return f"VALUES {name} {{ {' '.join(predicates)} }} {start} {name} {end} ."
        return f"{{ {start} {name} {end} FILTER({name} IN ({', '.join(predicates)})) }}"

    def closure(self, way: str, place: str, step: Path) -> str:
        """The name of a graph that holds it."""
        graph = self.fresh(":closure")
        if way == "left rule":
            longer = f"GRAPH {graph} {{ ?x :to ?y }} {self.pattern(place, '?y', step, '?z')}"
        elif way == "right rule":
            longer = f"{self.pattern(place, '?x', step, '?y')} GRAPH {graph} {{ ?y :to ?z }}"
        else:
            longer = f"GRAPH {graph} {{ ?x :to ?y . ?y :to ?z }}"
        body = union([self.pattern(place, "?x", step, "?z"), longer])
        self.rules.append(
            f"WITH RECURSIVE {graph} AS {{ CONSTRUCT {{ ?x :to ?z }} WHERE {{ {body} }} }}"
        )
        return graph
