"""Runs a frame in three ways, which must agree."""

from collections import Counter

import pyoxigraph

import trivium
from trivium.frames import TriviumClient
from trivium.frames.query.names import variable_of
from trivium.terms import term_of


def plain(term):
    """Engines spell a computed number in their own ways."""
    if term is None:
        return None
    term = term_of(term)
    value = term.to_python() if isinstance(term, trivium.Literal) else None
    is_number = hasattr(value, "real") and not isinstance(value, bool)
    return round(float(value), 9) if is_number else str(term)


def plain_rows(rows):
    return [tuple(map(plain, row)) for row in rows]


class Engines:
    def __init__(self, trig):
        self.client = TriviumClient(trivium.open(text=trig, format="trig"))
        self.store = pyoxigraph.Store()
        self.store.load(trig, pyoxigraph.RdfFormat.TRIG)

    def rows(self, frame, ordered=False):
        query, naive = frame.to_sparql(), frame.to_sparql(naive=True)
        arranged = list if ordered else Counter
        result = self.client.result_of(query, 60, None)
        assert result.columns == list(map(variable_of, frame.columns))
        rows = arranged(plain_rows(result))
        assert rows == arranged(plain_rows(self.client.result_of(naive, 60, None))), naive
        assert rows == arranged(plain_rows(self.store.query(query))), f"pyoxigraph\n{query}"
        return rows
