"""A failed call of an API is a warning of the run, which each way of running a query passes on."""

import warnings

import pytest
from servers import Reply

import trivium

ROUTES = {
    "query": lambda db, text, **options: db.query(text, **options),
    "stream": lambda db, text, **options: list(db.stream(text, rows=1, **options)),
    "first part": lambda db, text, **options: next(db.stream(text, **options)),
    "explain": lambda db, text, **options: db.explain(text, analyze=True, **options),
    "tensor": lambda db, text, **options: trivium.tensor.of(db, text, **options),
    "marginal": lambda db, text, **options: trivium.tensor.marginal(
        db, text, keep=["x"], **options
    ),
    "update": lambda db, text, **options: db.update(
        text.replace("SELECT ?x ?v", "INSERT { <e:a> <e:b> ?v } WHERE"), **options
    ),
}


@pytest.mark.parametrize("route", ROUTES)
def test_a_warning_of_the_run_reaches_the_caller_and_can_be_filtered(mock, route):
    api = mock(lambda target: Reply(503) if target == "/1" else 5)
    call = f"SERVICE SILENT <{api.origin}/{{x}}> {{ ($) AS (?v) }}"
    text = f"SELECT ?x ?v {{ VALUES ?x {{ 1 2 }} {call} }}"
    options = {"allow_origins": [api.origin], "service_retries": 0}
    with pytest.warns(trivium.TriviumWarning, match="SERVICE call failed") as seen:
        ROUTES[route](trivium.open(), text, **options)
    assert {each.filename for each in seen} == {__file__}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", trivium.TriviumWarning)
        ROUTES[route](trivium.open(), text, **options)
