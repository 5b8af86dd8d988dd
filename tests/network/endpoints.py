"""A SPARQL endpoint that cuts its answers short, as public ones do. pyoxigraph finds the rows."""

import json
import re
import urllib.parse

import pyoxigraph
from servers import Reply

SIGNS = {
    "max-rows": lambda cap: (200, {"X-SPARQL-MaxRows": cap}),
    "206": lambda _: (206, {}),
    "state": lambda _: (200, {"X-SQL-State": "S1TAT"}),
}


def query_in(target):
    return urllib.parse.parse_qs(urllib.parse.urlsplit(target).query)["query"][0]


def capped(turtle, cap, sign="max-rows", rewrite=lambda query: query, label=""):
    """For MockServer. With the sign `max-rows` it also refuses to sort as Virtuoso does."""
    store = pyoxigraph.Store()
    store.load(f"PREFIX : <http://e/> {turtle}", pyoxigraph.RdfFormat.TURTLE)

    def respond(target):
        query = query_in(target)
        window = re.search(r"ORDER BY[^}]*LIMIT (\d+) OFFSET (\d+)\s*$", query)
        if sign == "max-rows" and window and sum(map(int, window.groups())) > cap:
            return Reply(500, "Virtuoso 22023 Error SR353: too many rows to sort")
        found = store.query(rewrite(query)).serialize(format=pyoxigraph.QueryResultsFormat.JSON)
        page = json.loads(found.replace(b'"bnode","value":"', f'"bnode","value":"{label}'.encode()))
        rows = page["results"]["bindings"]
        is_cut = len(rows) >= cap if sign == "max-rows" else len(rows) > cap
        status, headers = SIGNS[sign](cap) if is_cut else (200, {})
        del rows[cap:]
        return Reply(status, json.dumps(page), headers)

    return respond
