"""Ways to write a whole question in SPARQL. All give the same answer."""

from __future__ import annotations

from edge_spellings import EdgeSpeller, union, variables_among
from questions import Condition, Edge, Question
from style import Style


def spell(question: Question, style: Style) -> str:
    return " ".join(QuerySpeller(question, style).query().split())


class QuerySpeller:
    def __init__(self, question: Question, style: Style) -> None:
        self.question = question
        self.pick = style.pick
        self.edges = EdgeSpeller(style)
        self.fresh = self.edges.fresh
        # What stands in the place of a variable.
        self.constants: dict[str, str] = {}

    def query(self) -> str:
        text = self.with_head(self.body())
        return " ".join([*self.edges.rules, text])

    def body(self) -> str:
        question = self.question
        before, after = self.starts()
        parts = [self.edge(edge) for edge in question.edges]
        if question.small:
            parts.append(self.small(*question.small))
        order = self.pick("order", "as asked", "reversed", "rotated")
        parts = {"as asked": parts, "reversed": parts[::-1], "rotated": parts[1:] + parts[:1]}[
            order
        ]
        text = self.nested("joined", " ".join(parts), question.variables)
        text = f"{before} {text}"
        is_late = self.pick("starts' place", "before the conditions", "last") == "last"
        text += "" if is_late else f" {after}"
        for condition in question.conditions:
            text = self.with_condition(text, condition)
        return f"{text} {after}" if is_late else text

    def starts(self) -> tuple[str, str]:
        """What goes before and after the edges."""
        nodes = [f":n{number}" for number in self.question.starts]
        codes = [f'"K{number}"' for number in self.question.starts]
        if not nodes:
            return "", ""
        values = f"VALUES ?a {{ {' '.join(nodes)} }}"
        by_code = f"?a :code ?code FILTER(?code IN ({', '.join(codes)}))"
        ways = {
            "VALUES first": (values, ""),
            "VALUES last": ("", values),
            "BIND": (union(f"BIND({node} AS ?a)" for node in nodes), ""),
            "FILTER =": ("", f"FILTER({' || '.join(f'?a = {node}' for node in nodes)})"),
            "sameTerm": ("", f"FILTER({' || '.join(f'sameTerm({node}, ?a)' for node in nodes)})"),
            "IN": ("", f"FILTER(?a IN ({', '.join(nodes)}))"),
            "by code": ("", union(f"?a :code {code}" for code in codes)),
            "by filtered code": ("", by_code),
            "by code in EXISTS": ("", f"FILTER EXISTS {{ {by_code} }}"),
            "by code in a subquery": (f"{{ SELECT DISTINCT ?a {{ {by_code} }} }}", ""),
        }
        if len(nodes) == 1:
            ways = {"constant": ("", ""), **ways}
        way = self.pick("starts", *ways)
        if way == "constant":
            self.constants["?a"] = nodes[0]
        return ways[way]

    def nested(self, place: str, pattern: str, variables: list[str]) -> str:
        names = variables_among(self.constants.get(name, name) for name in variables)
        ways = {
            "in line": pattern,
            "group": f"{{ {pattern} }}",
            "subquery": f"{{ SELECT {names} {{ {pattern} }} }}",
        }
        if not self.question.counts_repeats:
            ways["DISTINCT subquery"] = f"{{ SELECT DISTINCT {names} {{ {pattern} }} }}"
            ways["grouped subquery"] = f"{{ SELECT {names} {{ {pattern} }} GROUP BY {names} }}"
        return ways[self.pick(f"{place} nesting", *ways)]

    def edge(self, edge: Edge) -> str:
        place = f"{edge.start}{edge.end}"
        start, end = (self.constants.get(name, name) for name in (edge.start, edge.end))
        earlier = self.question.edges[: self.question.edges.index(edge)]
        test = ""
        # The first edge that has a variable binds it under its own name.
        if any(start in (each.start, each.end) for each in earlier):
            alias = self.fresh("?same")
            ways = {
                "joined by name": (start, ""),
                "joined by =": (alias, f"FILTER({alias} = {start})"),
                "joined by sameTerm": (alias, f"FILTER sameTerm({alias}, {start})"),
            }
            start, test = ways[self.pick(f"{place} link", *ways)]
        pattern = self.edges.pattern(place, start, edge.path, end)
        return f"{self.nested(place, pattern, [start, end])} {test}"

    def small(self, name: str, bound: int) -> str:
        size = self.fresh("?size")
        pattern = f"{name} :size {size} ."
        ways = {
            "FILTER": f"{pattern} FILTER({size} < {bound})",
            "FILTER in a group": f"{{ {pattern} FILTER({size} < {bound}) }}",
            "FILTER of a BIND": f"{pattern} BIND({size} < {bound} AS {size}ok) FILTER({size}ok)",
            "FILTER in EXISTS": f"FILTER EXISTS {{ {pattern} FILTER({size} < {bound}) }}",
        }
        return ways[self.pick(f"size of {name}", *ways)]

    def with_condition(self, text: str, condition: Condition) -> str:
        edge = condition.edge
        place = f"{condition.kind} {edge.start}{edge.end}"
        pattern = self.edges.pattern(f"{place} path", edge.start, edge.path, edge.end)
        if condition.below is not None:
            pattern += " " + self.small(edge.end, condition.below)
        shared = " ".join(n for n in (edge.start, edge.end) if n in self.question.variables)
        mark = self.fresh("?found")
        marked = f"{text} OPTIONAL {{ {pattern} BIND(1 AS {mark}) }}"
        if edge.end not in self.question.variables:
            marked, witness = f"{text} OPTIONAL {{ {pattern} }}", edge.end
        else:
            witness = mark
        bound = f"{text} BIND(EXISTS {{ {pattern} }} AS {mark})"
        lacking = f"{text} FILTER NOT EXISTS {{ {pattern} }}"

        if condition.kind == "may":
            ways = {
                "OPTIONAL": f"{text} OPTIONAL {{ {pattern} }}",
                "OPTIONAL subquery": f"{text} OPTIONAL {{ SELECT * {{ {pattern} }} }}",
                "with UNION without": union([f"{text} {{ {pattern} }}", lacking]),
            }
        elif condition.kind == "lacks":
            ways = {
                "NOT EXISTS": lacking,
                "MINUS": f"{text} MINUS {{ {pattern} }}",
                "OPTIONAL and !BOUND": f"{marked} FILTER(!BOUND({witness}))",
                "negated BIND of EXISTS": f"{bound} FILTER(!{mark})",
            }
        else:
            ways = {
                "EXISTS": f"{text} FILTER EXISTS {{ {pattern} }}",
                "BIND of EXISTS": f"{bound} FILTER({mark})",
            }
            if shared:
                ways["DISTINCT join"] = f"{text} {{ SELECT DISTINCT {shared} {{ {pattern} }} }}"
                ways["grouped join"] = (
                    f"{text} {{ SELECT {shared} {{ {pattern} }} GROUP BY {shared} }}"
                )
            else:
                ways["join with LIMIT 1"] = f"{text} {{ SELECT * {{ {pattern} }} LIMIT 1 }}"
            if not self.question.counts_repeats:
                ways["plain join"] = f"{text} {{ {pattern} }}"
                ways["OPTIONAL and BOUND"] = f"{marked} FILTER(BOUND({witness}))"
        return ways[self.pick(place, *ways)]

    def with_head(self, body: str) -> str:
        key, last = self.question.shown[0], self.question.shown[-1]
        shown, where = " ".join(self.question.shown), f"{{ {body} }}"
        match self.question.head:
            case "count":
                groups = f"SELECT (COUNT(*) AS ?each) {where} GROUP BY {key}"
                ways = {
                    "COUNT(*)": f"SELECT (COUNT(*) AS ?n) {where}",
                    "COUNT of a variable": f"SELECT (COUNT({key}) AS ?n) {where}",
                    "SUM of counts": f"SELECT (SUM(?each) AS ?n) {{ {groups} }}",
                }
            case "count by key":
                rows = f"{{ SELECT {key} {where} }}"
                ways = {
                    "GROUP BY": f"SELECT {key} (COUNT(*) AS ?n) {where} GROUP BY {key}",
                    "GROUP BY a subquery": f"SELECT {key} (COUNT(*) AS ?n) {rows} GROUP BY {key}",
                }
            case "distinct":
                ways = {
                    "DISTINCT": f"SELECT DISTINCT {shown} {where}",
                    "GROUP BY alone": f"SELECT {shown} {where} GROUP BY {shown}",
                    "DISTINCT in order": f"SELECT DISTINCT {shown} {where} ORDER BY {key}",
                }
            case "count distinct":
                count = "SELECT (COUNT(*) AS ?n)"
                ways = {
                    "COUNT(DISTINCT)": f"SELECT (COUNT(DISTINCT {key}) AS ?n) {where}",
                    "COUNT of DISTINCT": f"{count} {{ SELECT DISTINCT {key} {where} }}",
                    "COUNT of groups": f"{count} {{ SELECT {key} {where} GROUP BY {key} }}",
                }
            case "any":
                ways = {
                    "ASK": f"ASK {where}",
                    "LIMIT 1": f"SELECT (true AS ?any) {where} LIMIT 1",
                    "EXISTS alone": f"SELECT (true AS ?any) {{ FILTER EXISTS {where} }}",
                }
            case "least":
                coded = f"{{ {body} {key} :code ?least }}"
                ways = {
                    "MIN": f"SELECT (MIN(?least) AS ?n) {coded}",
                    "ORDER BY and LIMIT 1": f"SELECT ?least {coded} ORDER BY ?least LIMIT 1",
                }
            case "graph":
                arms = union([f"BIND(1 AS ?one) {where}", f"BIND(2 AS ?two) {where}"])
                template = f"CONSTRUCT {{ {key} :first 1 . {last} :last 2 }}"
                ways = {
                    "CONSTRUCT": f"{template} {where}",
                    "CONSTRUCT of DISTINCT": f"{template} {{ SELECT DISTINCT {shown} {where} }}",
                    "CONSTRUCT of arms": (
                        f"CONSTRUCT {{ {key} :first ?one . {last} :last ?two }} {{ {arms} }}"
                    ),
                }
        return ways[self.pick("head", *ways)]
