"""Random rules of Datalog, each with a naive evaluation that shares nothing with the engine."""

import itertools
import operator
import random

DOMAIN = range(4)
VARIABLES = "xyz"
TESTS = {"<": operator.lt, "<=": operator.le, "!=": operator.ne, "=": operator.eq}
FUNCTORS = {"+": operator.add, "*": operator.mul, "bxor": operator.xor}


class Draw(random.Random):
    """Each part is its text, and a function of the relations and the variables."""

    counts = True

    def value(self, names):
        name = self.choice(names)
        if self.random() < 0.6:
            return name, lambda env: env[name]
        sign, other = self.choice(list(FUNCTORS)), self.choice(names)
        text = f"(({name} {sign} ({other} + 1)) % {len(DOMAIN)})"
        return text, lambda env: FUNCTORS[sign](env[name], env[other] + 1) % len(DOMAIN)

    def atom(self, relation, width, choices):
        words = [self.choice([*choices, *choices, "_", "1"]) for _ in range(width)]

        def matches(known, env):
            wanted = [env.get(word, 1) for word in words]
            return [
                row
                for row in known[relation]
                if all(w == "_" or a == b for w, a, b in zip(words, row, wanted, strict=True))
            ]

        return f"{relation}({', '.join(words)})", matches

    def condition(self, earlier, names):
        (left, of_left), (right, of_right) = self.value(names), self.value(names)
        sign = self.choice(list(TESTS))
        text, matches = self.atom(*self.choice(list(earlier.items())), names)
        return self.choice(
            [
                (f"!{text}", lambda known, env: not matches(known, env)),
                (f"{left} {sign} {right}", lambda _, env: TESTS[sign](of_left(env), of_right(env))),
                (
                    f"{left} {sign} count : {{ n(k), k < {right} }}",
                    lambda _, env: TESTS[sign](of_left(env), of_right(env)),
                ),
                (f"0 < count : {text}", lambda known, env: bool(matches(known, env))),
            ][: 4 if self.counts else 2]
        )

    def rule(self, relation, width, earlier, own):
        readable = list({**earlier, **own}.items())
        body = [self.atom(*self.choice(readable), VARIABLES) for _ in range(self.randint(1, 3))]
        names = [name for name in VARIABLES if any(name in text for text, _ in body)]
        if not names:
            names, body = ["x"], [*body, ("n(x)", lambda *_: True)]
        body += [self.condition(earlier, names) for _ in range(self.randint(0, 2))]
        self.shuffle(body)
        head = [self.value(names) for _ in range(width)]

        def derive(known):
            for values in itertools.product(DOMAIN, repeat=len(names)):
                env = dict(zip(names, values, strict=True))
                if all(holds(known, env) for _, holds in body):
                    yield tuple(of(env) for _, of in head)

        cells, literals = (", ".join(text for text, _ in parts) for parts in (head, body))
        return f"{relation}({cells}) :- {literals}.", relation, derive
