"""Draws TriAL-QL programs, and runs each statement in the model as soon as it is drawn.

Knowing the relations so far lets it choose constants that match, and redraw most empty results.
"""

from contextlib import suppress

import trial_model as model
from random_graphs import Speller, has_blank, terms_of
from random_runs import TooLarge
from term_model import EX, OPERATORS, is_iri

INPUT = "E"
# Positions and word items are not reserved, so they are names to try.
NAMES = ["a", "b", "c", "reach", "r1", "s"]
LEFT = ["s1", "p1", "o1"]
RIGHT = ["s2", "p2", "o2"]


class Generator(Speller):
    def __init__(self, rng, triples):
        super().__init__(rng)
        self.can_hash = not has_blank(triples)
        self.relations = {INPUT: model.relation_of(triples)}
        self.latest = INPUT
        self.word_share = rng.choice([0, 0.5, 0.9])

    def program(self):
        """The text and the result."""
        statements = []
        count = self.rng.randint(1, 5)
        for index in range(count):
            text, name, relation = self.binding(is_last=index == count - 1)
            self.relations[name], self.latest = relation, name
            statements.append(text)
            if self.chance(0.15):
                statements.append(self.housekeeping())
        text = "".join(s + self.rng.choice([";\n", "\n", " -- a comment\n"]) for s in statements)
        return self.declarations() + text, self.relations[self.latest]

    def assigned_names(self):
        return [name for name in self.relations if name not in (INPUT, None)]

    def source(self):
        return self.latest if self.chance(0.6) else self.rng.choice([INPUT, *self.assigned_names()])

    def housekeeping(self):
        """A statement that binds nothing."""
        names = self.assigned_names()
        name = self.rng.choice(names or [INPUT])
        if not names or self.chance(0.3):
            return f"LOAD {self.rng.choice(['', 'CACHE '])}{name}"
        if name != self.latest and self.chance(0.6):
            del self.relations[name]
            return f"DROP {name}"
        self.relations[name] = model.relation_of(self.relations[name].words)
        return f"DROP {self.rng.choice(['PROVENANCE', '(PROVENANCE)'])} {name}"

    def binding(self, is_last):
        """A statement, the name that it binds (None for none) and the relation."""
        kinds = [self.selection] * 4 + [self.join] * 3 + [self.closure] * 6
        if self.assigned_names():
            kinds += [self.set_operation] * 4 + [self.store, self.merge]
        while True:
            kind, flags = self.rng.choice(kinds), list(self.flags)
            with suppress(TooLarge):
                if kind in (self.store, self.merge):
                    text, name, relation = kind()
                else:
                    text, relation = kind()
                    name = None if is_last and self.chance(0.5) else self.rng.choice(NAMES)
                    text = f"{name} = {text}" if name else text
                if relation.words or self.chance(0.2):
                    return text, name, relation
            self.flags = flags

    def store(self):
        source, name = self.source(), self.rng.choice(NAMES)
        relation = self.relations[source]
        mode = self.rng.choice(["", "PROVENANCE"] + ["RDFS"] * self.can_hash)
        if mode != "PROVENANCE":
            relation = model.relation_of(model.as_rdf(relation) if mode else relation.words)
        if len(relation.words) > model.MOST_TRIPLES:
            raise TooLarge
        mode = f"({mode})" if mode and self.chance(0.3) else mode
        return f"STORE {mode} {source} AS {name}", name, relation

    def merge(self):
        names = [self.rng.choice(self.assigned_names())]
        names += [self.source() for _ in range(self.rng.randint(1, 2))]
        return " MERGE ".join(names), names[0], model.merge([self.relations[n] for n in names])

    def set_operation(self):
        left, right = self.rng.sample([self.latest, self.rng.choice(list(self.relations))], 2)
        operator = self.rng.choice(["UNION", "MINUS", "INTERSECT"])
        text, items = self.word([*LEFT, "r1", "r2", "r1", "r2"], self.position_of_result)
        if items and self.chance(0.5):
            text, items = " WITH PROVENANCE", "PROVENANCE"
        relation = model.set_operation(self.relations[left], operator, self.relations[right], items)
        return f"{left} {self.keyword(operator)} {right}{text}", relation

    def selection(self):
        source = self.source()
        scope = Scope(self, [source])
        head, select = scope.head(source, usual=[LEFT, LEFT, LEFT[::-1]])
        return head + scope.filter(select, 0.85), select.selection(self.relations[source])

    def join(self):
        left, right = self.source(), self.source()
        scope = Scope(self, [left, right])
        head, select = scope.head(left, usual=[["s1", "p1", "o2"], ["s1", "o2", "o1"], LEFT])
        on = scope.on(select) if self.chance(0.85) else ""
        text = f"{head} JOIN {right}{on}{scope.filter(select, 0.4)}"
        return text, select.join(self.relations[left], self.relations[right])

    def closure(self):
        source = self.source()
        scope = Scope(self, [source, source])
        middles = ["p1", "p1", "p2", "o1"]
        head, select = scope.head(source, usual=[["s1", middle, "o2"] for middle in middles])
        side = self.rng.choice(["left", "right"])
        text = f"{head}{scope.on(select)}{scope.filter(select, 0.3)} USING {self.keyword(side)}"
        low, high = 0, float("inf")
        if self.chance(0.6):
            bounds, low, high = self.bounds()
            text += self.rng.choice([f"({bounds})", f"[{bounds}]"])
        return text, select.closure(self.relations[source], side, low, high)

    def position_of_result(self, item):
        return item if item[0] == "r" else item[0] + self.rng.choice(["", "1", "2"])

    def word(self, choices, spell):
        if not self.chance(self.word_share):
            return "", []
        items = self.rng.choices(choices, k=self.rng.randint(1, 4))
        return " WITH " + self.rng.choice([" ", ", "]).join(map(spell, items)), items

    def constant(self, term):
        if is_iri(term) and self.chance(0.1):
            local = term[1:-1].removeprefix(EX)
            return f"':{local}'" if term.startswith(f"<{EX}") else f"'{term}'"
        return super().constant(term)


class Scope:
    """Draws the parts of one SELECT over one relation or two."""

    def __init__(self, generator, sources):
        self.generator = generator
        self.rng = generator.rng
        self.is_join = len(sources) == 2
        self.columns = {
            position: terms_of([triple[index]] for triple in generator.relations[source].words)
            for source, positions in zip(sources, [LEFT, RIGHT], strict=False)
            for index, position in enumerate(positions)
        }

    def position(self):
        return self.rng.choice(list(self.columns))

    def constant_for(self, position):
        return self.generator.term_among(self.columns[position])

    def spell(self, term):
        if term not in (*self.columns, "r1", "r2"):
            return self.generator.constant(term)
        is_short = not self.is_join and self.generator.chance(0.8)
        return self.generator.keyword(term[0] if is_short else term)

    def head(self, source, usual):
        """Up to the first relation. The usual terms are those that the optimiser looks for."""
        is_usual = self.generator.chance(0.55)
        terms = list(self.rng.choice(usual)) if is_usual else [self.position() for _ in range(3)]
        if self.generator.chance(0.2):
            terms[self.rng.choice([0, 1, 1, 2])] = self.constant_for(self.position())
        words = ["r1", "r2"] if self.is_join else ["r1"]
        word, items = self.generator.word([*self.columns, *words * 3], self.spell)
        text = f"{self.generator.keyword('SELECT')} {', '.join(map(self.spell, terms))}{word}"
        return f"{text} FROM {source}", model.Select(terms, items, [])

    def comparison(self, left, symbol, right, is_in_on):
        if self.generator.chance(0.2):
            left, right = right, left
        text = f"{self.spell(left)} {symbol} {self.spell(right)}"
        return text, model.Comparison(left, symbol, right, is_in_on)

    def any_comparison(self, is_in_on):
        left, symbol = self.position(), self.rng.choice(["="] * 5 + ["!=", *OPERATORS])
        right = self.constant_for(left) if self.generator.chance(0.6) else self.position()
        if self.generator.chance(0.03):
            left = self.constant_for(left)
        return self.comparison(left, symbol, right, is_in_on)

    def on(self, select):
        links = [("o1", "s2")]
        if self.generator.chance(0.4):
            links = [(self.rng.choice(LEFT), self.rng.choice(RIGHT))]
        if self.generator.chance(0.25):
            links.append(("p1", "p2"))
        parts = [self.comparison(left, "=", right, True) for left, right in links]
        if self.generator.chance(0.25):
            parts = [*parts[self.generator.chance(0.3) :], self.any_comparison(True)]
        select.conditions += [comparison for _, comparison in parts]
        return " ON " + self.rng.choice([", ", " AND "]).join(text for text, _ in parts)

    def filter(self, select, probability):
        if not self.generator.chance(probability):
            return ""
        text, condition = self.condition()
        select.conditions.append(condition)
        return f" FILTER {text}"

    def condition(self, connectives=((", ", all), (" OR ", any), (" AND ", all))):
        """The connectives go from the loosest to the tightest."""
        if not connectives:
            if self.generator.chance(0.9):
                return self.any_comparison(False)
            text, condition = self.condition()
            return f"({text})", condition
        (separator, combine), *tighter = connectives
        parts = [self.condition(tighter) for _ in range(1 + self.generator.chance(0.2))]
        texts, conditions = zip(*parts, strict=True)
        return separator.join(texts), model.Connective(combine, conditions)
