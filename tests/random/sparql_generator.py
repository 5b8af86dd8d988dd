"""Draws SPARQL queries whose answer is one bag of rows, and small datasets to run them on.

The only values are IRIs, integers and lower-case strings, so no two terms tie in an ORDER BY.
A pattern is drawn as its text and the set of its in-scope variables. A query `for_oxigraph` avoids
what Oxigraph gets wrong or the standard leaves open; the sections are those of SPARQL 1.1 Query.
"""

import re
from dataclasses import dataclass, replace

from term_model import EX, OPERATORS, XSD

NODES = [":n1", ":n2", ":n3", ":g1"]
LITERALS = ["1", "2", "3", '"a"']
PREDICATES = [":p", ":q", ":r"]
GRAPHS = [":g1", ":g2"]
VARIABLES = ["?a", "?b", "?c", "?d"]
PROLOGUE = f"PREFIX : <{EX}> PREFIX xsd: <{XSD}>\n"


def random_dataset(rng):
    def triples(count):
        drawn = set()
        for _ in range(count):
            predicate = rng.choice(PREDICATES)
            objects = LITERALS if rng.random() < (0.7 if predicate == ":r" else 0.1) else NODES
            drawn.add(f"{rng.choice(NODES)} {predicate} {rng.choice(objects)} .")
        return " ".join(sorted(drawn))

    named = "".join(f"{graph} {{ {triples(rng.randint(3, 9))} }}\n" for graph in GRAPHS)
    return f"{PROLOGUE}{triples(rng.randint(8, 16))}\n{named}"


@dataclass(frozen=True)
class Place:
    depth: int
    in_exists: bool = False
    in_variable_graph: bool = False

    def deeper(self, **changes):
        return replace(self, depth=self.depth - 1, **changes)


class Generator:
    def __init__(self, rng, store, for_oxigraph):
        self.rng = rng
        self.store = store
        self.for_oxigraph = for_oxigraph
        self.aliases = 0

    def chance(self, probability):
        return self.rng.random() < probability

    def query(self):
        """The text, and whether the order of the rows is fixed."""
        place = Place(self.rng.choice([1, 2, 2, 3]))
        if self.chance(0.5):
            return f"{PROLOGUE}SELECT * {self.group(place)[0]}", False
        text, _, is_ordered = self.select(place)
        return PROLOGUE + text, is_ordered

    def variable(self, scope=()):
        return self.rng.choice(sorted(scope) if scope and self.chance(0.85) else VARIABLES)

    def unused_variable(self, place, scope):
        """Mostly one that patterns elsewhere use, so that a computed value is joined on."""
        unused = [variable for variable in VARIABLES if variable not in scope]
        # Assigning a variable that EXISTS substitutes is undefined (18.5, Extend).
        if unused and self.chance(0.8) and not (self.for_oxigraph and place.in_exists):
            return self.rng.choice(unused)
        self.aliases += 1
        return f"?x{self.aliases}"

    def constant(self):
        return self.rng.choice(NODES + LITERALS)

    def element_kinds(self, place):
        kinds = [self.triple] * 3 + [self.path_pattern, self.filter, self.bind, self.values]
        if place.depth <= 0:
            return kinds
        kinds += [self.union, self.graph, self.nested, *[self.optional, self.exists_filter] * 2]
        # Oxigraph lets a subquery hide the ?g of GRAPH ?g, which 18.6 binds outside of it, and the
        # substitution of 18.6 has no clear meaning for what a subquery in EXISTS selects. It also
        # takes that ?g, and the variables of the solution that EXISTS tests, as shared by the
        # sides of a MINUS, even if neither has them (18.5, Minus).
        if not (self.for_oxigraph and (place.in_variable_graph or place.in_exists)):
            kinds += [self.subquery, self.minus] * 2
        return kinds

    def group(self, place, starts_with_triple=False):
        kinds = self.element_kinds(place)
        texts, scope = [], set()
        for index in range(self.rng.choice([1, 2, 2, 3, 3, 4] if place.depth > 0 else [1, 1, 2])):
            is_triple = index == 0 and (starts_with_triple or self.chance(0.6))
            kind = self.triple if is_triple else self.rng.choice(kinds)
            # Left to chance, most groups would be empty, and hide any fault inside them.
            for _ in range(self.rng.choice([1, 4, 4, 4])):
                text, variables = kind(place, scope)
                if self.probably_matches(" ".join([*texts, text])):
                    break
            texts.append(text)
            scope |= variables
        return f"{{ {' '.join(texts)} }}", scope

    def probably_matches(self, pattern):
        without_counted_paths = re.sub(r"\{\d[,\d]*\}", "+", pattern)
        return bool(self.store.query(f"{PROLOGUE}ASK {{ {without_counted_paths} }}"))

    def ends(self, scope):
        subject = self.variable(scope) if self.chance(0.88) else self.rng.choice([*NODES, "[]"])
        if self.chance(0.15):
            return subject, self.rng.choice([self.constant(), self.constant(), "[]"])
        others = [variable for variable in VARIABLES if variable != subject or self.chance(0.2)]
        return subject, self.rng.choice(others)

    def triple(self, place, scope):
        subject, target = self.ends(scope)
        predicate = self.rng.choice(PREDICATES if self.chance(0.92) else ["?e", "?d"])
        terms = [subject, predicate, target]
        return f"{' '.join(terms)} .", {term for term in terms if term[0] == "?"}

    def path_pattern(self, place, scope):
        subject, target = self.ends(scope)
        text = f"{subject} {self.path(self.rng.randint(1, 3))} {target} ."
        return text, {term for term in (subject, target) if term[0] == "?"}

    def path(self, depth, keeps_duplicates=True):
        if depth == 0:
            return self.rng.choice(PREDICATES)
        closures = ["({0}*)", "({0}+)", "({0}+)", "({0}?)"]
        if not self.for_oxigraph:
            # Counted paths are Trivium's addition.
            closures += ["({0}{{2}})", "({0}{{0,2}})", "({0}{{2,}})"]
        forms = [*closures, "({0}/{1})", "({0}/{1})", "(^{0})"]
        # Oxigraph drops an alternative's duplicates, but 18.4 makes it a Union, which keeps them.
        # For a negated set, it keeps or drops them according to its join order.
        if not (self.for_oxigraph and keeps_duplicates):
            forms += ["({0}|{1})", "({0}|{1})", "(!:p)", "(!(:q|^:r))"]
        form = self.rng.choice(forms)
        keeps_duplicates = keeps_duplicates and form not in closures
        depths = depth - 1, self.rng.randrange(depth)
        return form.format(*(self.path(d, keeps_duplicates) for d in depths))

    def nested(self, place, scope):
        return self.group(place.deeper())

    def optional(self, place, scope):
        text, variables = self.group(place.deeper())
        if self.chance(0.3):
            text = f"{text[:-1]}FILTER({self.condition(place.deeper(), scope | variables)}) }}"
        return f"OPTIONAL {text}", variables

    def minus(self, place, scope):
        return f"MINUS {self.group(place.deeper())[0]}", set()

    def union(self, place, scope):
        (left, lefts), (right, rights) = self.group(place.deeper()), self.group(place.deeper())
        return f"{left} UNION {right}", lefts | rights

    def graph(self, place, scope):
        # By 18.6 the pattern is evaluated in each graph, and then joined with the graph's name.
        # Oxigraph puts the name into each triple pattern instead, which differs if the group
        # can match without one, or uses the name's variable.
        names = [*GRAPHS, *GRAPHS, ":absent", "?g", "?g", "?g"]
        name = self.rng.choice(names if self.for_oxigraph else [*names, "?a"])
        is_variable = name[0] == "?"
        inside = place.deeper(in_variable_graph=is_variable)
        text, variables = self.group(inside, starts_with_triple=self.for_oxigraph)
        return f"GRAPH {name} {text}", variables | ({name} if is_variable else set())

    def values(self, place, scope):
        variables = self.rng.sample(VARIABLES, self.rng.randint(1, 2))
        cells = [*NODES, *NODES, *LITERALS, ":absent", "UNDEF", "UNDEF", "UNDEF"]
        rows = [self.rng.choices(cells, k=len(variables)) for _ in range(self.rng.randint(0, 5))]
        body = " ".join(f"({' '.join(row)})" for row in rows)
        return f"VALUES ({' '.join(variables)}) {{ {body} }}", set(variables)

    def bind(self, place, scope):
        variable = self.unused_variable(place, scope)
        return f"BIND({self.value(place, scope)} AS {variable})", {variable}

    def filter(self, place, scope):
        return f"FILTER({self.condition(place, scope)})", set()

    def exists_filter(self, place, scope):
        return f"FILTER {self.exists(place, scope)}", set()

    def exists(self, place, scope):
        pattern, _ = self.group(place.deeper(in_exists=True))
        if self.for_oxigraph:
            # Oxigraph lets EXISTS see variables that only a neighbouring group binds, but 18.6
            # evaluates the sides of a join apart. So those get names that nothing outside has.
            self.aliases += 1
            for variable in sorted({*VARIABLES, "?e", "?g"} - scope):
                pattern = re.sub(rf"\{variable}\b", f"{variable}{self.aliases}", pattern)
        return f"{self.rng.choice(['', 'NOT '])}EXISTS {pattern}"

    def condition(self, place, scope):
        variable = self.variable(scope)
        other = self.constant() if self.chance(0.5) else self.variable(scope)
        if self.chance(0.25):
            left, right = self.condition(place, scope), self.condition(place, scope)
            return self.rng.choice([f"({left} && {right})", f"({left} || {right})", f"!({left})"])
        if place.depth > 0 and self.chance(0.15):
            return self.exists(place, scope)
        # Oxigraph orders an IRI against itself, though 17.3 has no such operator.
        limit = self.rng.choice(LITERALS) if self.for_oxigraph else other
        return self.rng.choice(
            [
                f"{variable} = {other}",
                f"{variable} != {other}",
                f"{variable} != {other}",
                f"{self.value(place, scope)} {self.rng.choice(list(OPERATORS))} {limit}",
                f"sameTerm({variable}, {other})",
                f"{variable} {self.rng.choice(['IN', 'NOT IN'])} ({other}, {self.constant()})",
                f"{self.rng.choice(['isIRI', 'isLiteral', 'isNumeric'])}({variable})",
                f"BOUND({variable})",
                f"!BOUND({variable})",
            ]
        )

    def value(self, place, scope):
        variable = self.variable(scope)
        other = self.constant() if self.chance(0.6) else self.variable(scope)
        if self.chance(0.15):
            return f"IF({self.condition(place, scope)}, {variable}, {other})"
        computed = [f"({variable} + 1)", f"STRLEN(STR({variable}))"]
        return self.rng.choice([variable, other, f"COALESCE({variable}, {other})", *computed])

    def subquery(self, place, scope):
        text, variables, _ = self.select(place.deeper())
        return f"{{ {text} }}", variables

    def aggregate(self, pattern, scope):
        distinct, variable = "DISTINCT " * self.chance(0.3), self.variable(scope)
        # In Oxigraph an unbound value makes MAX fail, though it sorts lowest (18.5.1.6, 15.1).
        ordered = f"COALESCE({variable}, 2)" if self.for_oxigraph else variable
        # Oxigraph tells solutions apart by the pattern's blank nodes, a sequence path's included,
        # though a solution holds only variables (18.3.1).
        hides_nodes = self.for_oxigraph and ("[]" in pattern or "/" in pattern)
        return self.rng.choice(
            [
                "COUNT(*)" if hides_nodes else f"COUNT({distinct}*)",
                *(f"{function}({distinct}{variable})" for function in ("COUNT", "SUM")),
                *(f"{function}({distinct}{ordered})" for function in ("MIN", "MAX")),
                # Neither the digits of a mean nor the order of a concatenation is fixed.
                f"xsd:integer(8 * AVG({distinct}{variable}))",
                f"STRLEN(GROUP_CONCAT({distinct}STR({variable})))",
            ]
        )

    def select(self, place):
        """The text, the selected variables, and whether the order of the rows is fixed."""
        pattern, scope = self.group(place)
        is_grouped = self.chance(0.5)
        candidates = sorted(scope) or VARIABLES
        count = self.rng.randint(0, 2) if is_grouped else self.rng.randint(1, 3)
        variables = self.rng.sample(candidates, min(count, len(candidates)))
        columns = list(variables)
        modifiers = f" GROUP BY {' '.join(variables)}" if is_grouped and variables else ""
        for _ in range(self.rng.randint(1, 2) if is_grouped else self.chance(0.2)):
            expression = self.aggregate(pattern, scope) if is_grouped else self.value(place, scope)
            variables.append(self.unused_variable(place, scope | set(variables)))
            columns.append(f"({expression} AS {variables[-1]})")
        if is_grouped and self.chance(0.2):
            modifiers += (
                f" HAVING({self.aggregate(pattern, scope)} {self.rng.choice(['>', '!='])} 1)"
            )
        is_ordered = self.chance(0.3)
        if is_ordered:
            keys = [self.rng.choice([v, f"DESC({v})"]) for v in variables]
            modifiers += f" ORDER BY {' '.join(self.rng.sample(keys, len(keys)))}"
            modifiers += self.rng.choice(["", " LIMIT 1", " LIMIT 3", " OFFSET 1 LIMIT 4"])
        distinct = "DISTINCT " * self.chance(0.3)
        text = f"SELECT {distinct}{' '.join(columns)} {pattern}{modifiers}"
        return text, set(variables), is_ordered
