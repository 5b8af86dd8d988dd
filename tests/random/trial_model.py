"""TriAL-QL, evaluated straight from its definition.

A relation maps each of its triples to a word. A match maps positions such as `s1` to terms, and
`r1` and `r2` to words. Where a position may stand, anything else is a constant term.
"""

from dataclasses import dataclass

from random_runs import TooLarge
from term_model import OPERATORS, compare, sequence_hash, sequence_literal, sequence_triples

MOST_TRIPLES = 150
LONGEST_WORD = 60


@dataclass
class Relation:
    words: dict
    has_provenance: bool


def relation_of(triples):
    return Relation(dict.fromkeys(triples, ()), has_provenance=False)


def least_words(derivations):
    words = {}
    for triple, word in sorted(derivations, key=lambda pair: (len(pair[1]), pair[1])):
        words.setdefault(triple, word)
    if len(words) > MOST_TRIPLES or any(len(word) > LONGEST_WORD for word in words.values()):
        raise TooLarge
    return words


def matches_of(words, side):
    return [
        {f"s{side}": s, f"p{side}": p, f"o{side}": o, f"r{side}": word}
        for (s, p, o), word in words.items()
    ]


def concatenate(items, match):
    return tuple(t for item in items for t in (match[item] if item[0] == "r" else [match[item]]))


@dataclass
class Comparison:
    left: str
    symbol: str
    right: str
    is_in_on: bool

    def holds(self, match):
        left, right = match.get(self.left, self.left), match.get(self.right, self.right)
        if self.is_in_on and self.symbol in ("=", "!="):
            return OPERATORS[self.symbol](left, right)
        return compare(left, self.symbol, right)


@dataclass
class Connective:
    combine: object  # `all` or `any`
    parts: list

    def holds(self, match):
        return self.combine(part.holds(match) for part in self.parts)


@dataclass
class Select:
    terms: list
    items: list  # Of the word. Empty without WITH.
    conditions: list

    def derive(self, matches):
        words = least_words(
            (tuple(match.get(term, term) for term in self.terms), concatenate(self.items, match))
            for match in matches
            if all(condition.holds(match) for condition in self.conditions)
        )
        return Relation(words, bool(self.items))

    def selection(self, source):
        return self.derive(matches_of(source.words, 1))

    def join(self, left, right):
        rights = matches_of(right.words, 2)
        return self.derive(one | two for one in matches_of(left.words, 1) for two in rights)

    def closure(self, base, side, low, high):
        """Computes each level in full, so that it shares no short cut with the engine."""
        words, level, number = {}, base, 0
        while number <= high:
            if number >= low:
                if level.words.keys() <= words.keys():
                    break
                words = level.words | words
            level = self.join(level, base) if side == "right" else self.join(base, level)
            number += 1
        return Relation(least_words(words.items()), True) if self.items else relation_of(words)


def set_operation(left, operator, right, items):
    """`items` is a word, or "PROVENANCE", or empty without WITH."""
    lefts, rights = left.words.keys(), right.words.keys()
    triples = {"UNION": lefts | rights, "MINUS": lefts - rights, "INTERSECT": lefts & rights}
    if items == "PROVENANCE":
        words = merge([left, right]).words if operator == "UNION" else left.words
        return Relation({triple: words[triple] for triple in triples[operator]}, True)
    words = {}
    for triple in triples[operator]:
        match = dict(zip(("s1", "p1", "o1"), triple, strict=True))
        match |= {"r1": left.words.get(triple, ()), "r2": right.words.get(triple, ())}
        words[triple] = concatenate(items, match)
    return Relation(words, bool(items))


def merge(relations):
    words = least_words(pair for relation in relations for pair in relation.words.items())
    return Relation(words, any(relation.has_provenance for relation in relations))


def as_rdf(relation):
    triples = set()
    for (s, p, o), word in relation.words.items():
        node = f"<urn:rdfp:prov:{sequence_hash((s, p, o, *word))}>"
        triples.add((s, node, o))
        triples |= sequence_triples(node, word, {"subject": s, "predicate": p, "object": o})
    return triples


def tsv_lines(relation):
    if not relation.has_provenance:
        return ["?s\t?p\t?o", *map("\t".join, relation.words)]
    rows = [(*triple, sequence_literal(word)) for triple, word in relation.words.items()]
    return ["?s\t?p\t?o\t?prov", *map("\t".join, rows)]
