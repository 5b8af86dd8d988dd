"""Draws RDFPath expressions. Each method gives a text, and what it means in the model."""

import rdfpath_model as model
from random_graphs import Speller, terms_of
from term_model import EX, OPERATORS, RDF_TYPE, iri, is_iri

TEXT_ARGUMENTS = [
    *(("http", "http"), ("n1", "n1"), (":n1", f"{EX}n1"), (iri("n"), f"{EX}n"), ("2", "2")),
    *(("2.0", "2.0"), ('"s"', "s"), ('""', ""), ("'é'", "é"), (r'"\"\\"', '"\\'), ('"."', ".")),
]
LANGUAGE_ARGUMENTS = [("en", "en"), ('"EN"', "EN"), ("en-GB", "en-GB"), ("e", "e"), ("de", "de")]


class Generator(Speller):
    def __init__(self, rng, triples):
        super().__init__(rng)
        self.terms = terms_of(triples)
        self.predicates = sorted({p for _, p, _ in triples})
        # Plain queries get the engine's special plans, and ornate ones its general plan.
        self.ornateness = rng.choice([0.2, 0.6, 1, 1])

    def ornament(self, probability):
        return self.chance(probability * self.ornateness)

    def name_set(self, terms):
        return "{" + ", ".join(map(self.name, terms)) + "}"

    def context(self):
        if self.chance(0.4):
            return "*", self.terms
        starts = self.rng.choices([*filter(is_iri, self.terms), iri("absent")], k=3)
        if self.chance(0.3):
            return self.name_set(starts), starts
        return self.constant(starts[0]), starts[:1]

    def path(self, depth, implied=None):
        """`implied` is the operator that the first step may leave out."""
        length = self.rng.choice([1, 1, 2, 2, 3, 4] if depth > 1 else [1, 1, 1, 2])
        steps = [self.step(depth, implied if i == 0 else None) for i in range(length)]
        texts, parts = zip(*steps, strict=True)
        return " ".join(texts), model.Sequence(parts)

    def step(self, depth, implied):
        if depth and self.ornament(0.15):
            text, inner = self.group(depth, "/")
            return self.with_suffixes(depth, f"?{text}", model.OptionalPart(inner))
        operator = "\\" if self.ornament(0.15) else "/"
        is_group = depth and self.chance(0.2)
        text, inner = self.group(depth, operator) if is_group else self.edge(operator)
        if operator != implied or self.chance(0.5):
            text = operator + text
        return self.with_suffixes(depth, text, inner)

    def edge(self, operator):
        if self.ornament(0.2):
            text, predicates = self.rng.choice(["*", "(*)"]), None
        elif self.chance(0.15):
            predicates = self.rng.choices([*self.predicates, iri("absent")], k=2)
            text = self.name_set(predicates)
        else:
            predicates = [self.rng.choice(self.predicates)]
            is_a = predicates == [RDF_TYPE] and self.chance(0.5)
            text = "a" if is_a else self.name(predicates[0])
        inverse = self.chance(0.2)
        return "^" * inverse + text, model.Step(predicates, inverse, operator == "\\")

    def group(self, depth, operator):
        branches = [self.path(depth - 1, operator) for _ in range(self.rng.choice([1, 2, 2, 3]))]
        texts, parts = zip(*branches, strict=True)
        return "(" + self.rng.choice([" | ", " || "]).join(texts) + ")", model.Branches(parts)

    def with_suffixes(self, depth, text, inner):
        for _ in range(self.rng.choice([0, 0, 1, 1, 1, 2] if depth else [0, 0, 1])):
            if depth and self.chance(0.4):
                condition_text, condition = self.condition(depth - 1, self.primary)
                text, inner = f"{text}[{condition_text}]", model.Filtered(inner, condition)
            else:
                bounds, low, high = self.bounds()
                text += bounds if bounds in "*+" and self.chance(0.3) else f"({bounds})"
                inner = model.Repetition(inner, low, high)
        return text, inner

    def condition(self, depth, draw_part):
        parts = [draw_part(depth) for _ in range(self.rng.choice([1, 1, 1, 2, 2, 3]))]
        text, alternatives = "", [[]]
        for (part_text, part), following in zip(parts, [*parts[1:], None], strict=True):
            # The tests after a path are greedy, and would take a test that follows them.
            is_greedy = isinstance(part, model.Reaches) and part.tests
            if is_greedy and following and isinstance(following[1], model.Comparison | model.Call):
                part_text = f"({part_text})"
            text += part_text
            alternatives[-1].append(part)
            if following and self.chance(0.5):
                text += " && "
            elif following:
                text += " || "
                alternatives.append([])
        return text, model.AnyOfAll(alternatives)

    def primary(self, depth):
        if self.chance(0.45):
            return self.test(depth)
        if self.chance(0.15):
            text, condition = self.condition(depth, self.primary if depth else self.test)
            return self.rng.choice([f"({text})", f"[{text}]"]), condition
        text, path = self.path(depth)
        if self.chance(0.3):
            return text, model.Reaches(path, None)
        if self.chance(0.6):
            tests_text, tests = self.condition(depth, self.test)
            return f"{text} {tests_text}", model.Reaches(path, tests)
        symbol = self.rng.choice(["=", *OPERATORS])
        right_text, right = self.path(depth)
        return f"{text} {symbol} {right_text}", model.EndsCompare(path, symbol, right)

    def test(self, depth):
        if self.chance(0.6):
            symbol, term = self.rng.choice(["=", "=", *OPERATORS]), self.term_among(self.terms)
            return f"{symbol} {self.constant(term)}", model.Comparison(symbol, term)
        name = self.rng.choice([*model.KIND_FUNCTIONS, *model.TEXT_FUNCTIONS])
        text, arguments = "", []
        if name in model.TEXT_FUNCTIONS:
            text, *arguments = self.rng.choice(
                LANGUAGE_ARGUMENTS if name == "lang" else TEXT_ARGUMENTS
            )
        sign = self.rng.choice(["", "= ", "!= "])
        return f"{sign}{self.keyword(name)}({text})", model.Call(name, arguments, sign == "!= ")

    def result_function(self, name, *arguments):
        dot = self.rng.choice([".", ".", " .", " "])
        return f"{dot}{self.keyword(name)}({','.join(map(str, arguments))})"
