"""An expression has one value, however it is reached: on constants, on data, in a filter or a join.

The compiler folds constants, has fast paths for one kind of term, and makes joins of equalities.
"""

import math
import re

from random_runs import Case, check_seeds, method_flags
from sparql_generator import PROLOGUE
from term_model import OPERATORS, XSD
from test_random_sparql import our_rows, oxigraph_rows


def typed(datatype, forms):
    return [f'"{form}"^^xsd:{datatype}' for form in forms.split()]


# Oxigraph respells literals, and has narrow numbers, so it gets these alone.
PLAIN = {
    "integer": ["0", "1", "2", "-3", "7", "10"],
    "decimal": ["0.5", "-2.5", "1.25", "2.5"],
    "double": typed("double", "1 0.5 -2.5 INF"),
    "string": ['""', '"a"', '"ab"', '"B a"', '"1"', '"é𝄞"', '"true"'],
    "tagged": ['"a"@en', '"ab"@en', '"a"@de'],
    "boolean": ["true", "false"],
    "moment": typed(
        "dateTime", "2020-02-29T12:00:00Z 2020-02-29T13:00:00+01:00 1999-12-31T23:59:59Z"
    ),
    "iri": [":n1", ":n2"],
}
ODD = {
    "integer": typed("integer", f"01 +1 -0 {2**63 - 1} {-(2**63)} {2**63} {2**53 + 1} {2**32}")
    + typed("byte", "1 300"),
    "decimal": typed("decimal", f"1.0 1.00 2 0.0 0.1 {2**63}.5 0.{'0' * 20}1 {'9' * 18}.9"),
    "double": typed("double", f"NaN -0 0 1e308 0.1 -INF {2**53} 1.0E0")
    + typed("float", "1 0.1 NaN"),
    "string": ['"a"^^xsd:string', r'"a\n\"b"', r'"\\"', '" 1 "', '"ß"'],
    "tagged": ['"a"@en-gb', '""@en'],
    "boolean": typed("boolean", "1 0 maybe"),
    "moment": typed("dateTime", "2020-02-29T12:00:00 2020-02-28T24:00:00Z")
    + typed("date", "2020-02-29 2020-02-29Z")
    + typed("dayTimeDuration", "PT60M PT1H"),
    "iri": ['"1"^^:unit', '"x"^^xsd:integer'],
}
NUMBERS = ("integer", "decimal", "double")
# For each kind of result, some expressions, with the kinds that their operands should have.
FORMS = {
    # Oxigraph fails to divide 0 by a fraction.
    "number": "({number}+{number}) ({number}-{number}) ({number}*{number}) (7/{number})"
    " (-({number})) ABS({number}) CEIL({number}) FLOOR({number}) ROUND({number}) STRLEN({text})"
    " xsd:integer({any}) xsd:decimal({any}) xsd:double({any}) YEAR({moment}) HOURS({moment})"
    " IF({truth},{number},{number}) COALESCE({number},{number})",
    "text": "CONCAT({text},{text}) UCASE({text}) SUBSTR({text},2) STRBEFORE({text},{text})"
    " STRAFTER({text},{text}) LANG({any}) STR({text}) STRLANG({text},'en') ENCODE_FOR_URI({text})"
    " REPLACE({text},'a','$0$0') IF({truth},{text},{text})",
    # Oxigraph orders any term against itself, so one operand is computed.
    "truth": "({number}*1{operator}{number}) (LCASE({text}){operator}{text})"
    " (xsd:dateTime({moment}){operator}{moment})"
    " ({any}={any}) ({any}!={any}) ({any}IN({any},{any})) (!({truth})) ({truth}&&{truth})"
    " ({truth}||{truth}) isNumeric({any}) isLiteral({any}) CONTAINS({text},{text})"
    " STRSTARTS({text},{text}) STRENDS({text},{text}) xsd:boolean({any})",
    "moment": "COALESCE({moment},{moment})",
}
ODD_FORMS = {
    "number": "xsd:float({any}) xsd:byte({any}) SUBSTR({text},{number},{number})"
    " ({number}/{number})",
    "text": "STR({any}) xsd:string({any}) STR(DATATYPE({any})) STRDT(STR({any}),xsd:integer)",
    "truth": "sameTerm({any},{any}) ({any}{operator}{any}) REGEX({text},{text})"
    " ({number}{operator}{number}) ({text}{operator}{text}) ({moment}{operator}{moment})",
    "moment": "({moment}-{moment}) ({moment}+{moment}) xsd:date({any})",
}
KINDS_OF = {"number": NUMBERS, "text": ("string", "tagged"), "truth": ("boolean",)}
VARIABLES = "abcd"


class Table:
    """Columns that are mostly of one kind each, and expressions over them."""

    def __init__(self, rng, is_plain):
        self.rng = rng
        self.is_plain = is_plain
        kinds = [*PLAIN, *NUMBERS, "integer"]
        self.kinds = {name: rng.choices(kinds, k=rng.choice([1, 1, 2, 5])) for name in VARIABLES}
        self.rows = [{v: self.term(self.kinds[v]) for v in VARIABLES} for _ in range(8)]

    def term(self, kinds):
        pools = PLAIN if self.is_plain or self.rng.random() < 0.6 else ODD
        return self.rng.choice(pools[self.rng.choice(kinds)])

    def expression(self, sort, depth):
        if sort == "any" or self.rng.random() < 0.05:
            sort = self.rng.choice(list(FORMS))
        if depth <= 0:
            kinds = KINDS_OF.get(sort, (sort,))
            fitting = [v for v in VARIABLES if set(kinds) & set(self.kinds[v])]
            if self.rng.random() < (0.7 if fitting else 0.1):
                return f"?{self.rng.choice(fitting or VARIABLES)}"
            return self.term(kinds)

        def operand(found):
            if found[1] == "operator":
                return self.rng.choice(list(OPERATORS))
            return f" {self.expression(found[1], depth - self.rng.randint(1, 2))} "

        forms = FORMS[sort].split() + ([] if self.is_plain else ODD_FORMS[sort].split())
        return re.sub(r"\{(\w+)\}", operand, self.rng.choice(forms))

    def case(self, query):
        lines = [f":r{at} :{v} {row[v]} ." for at, row in enumerate(self.rows) for v in VARIABLES]
        flags = [*method_flags(self.rng), "--jit", self.rng.choice(["fast", "optimized"])]
        return Case("sparql", PROLOGUE + query, PROLOGUE + "\n".join(lines), flags)

    def on_constants(self, expression):
        """A pattern that binds ?row and ?value."""
        branches = []
        for at, row in enumerate(self.rows):
            constant = re.sub(r"\?(\w)", lambda found, row=row: row[found[1]], expression)
            branches.append(f"{{ BIND(:r{at} AS ?row) BIND({constant} AS ?value) }}")
        return " UNION ".join(branches)


ROW = "?row :a ?a ; :b ?b ; :c ?c ; :d ?d ."
PAIR = "?row :a ?a ; :b ?b . ?other :c ?c ; :d ?d ."


def require_same(trivium, table, query, reference):
    case = table.case(query)
    rows = our_rows(trivium, case)
    plain = table.case(reference)
    plain.flags = ["--no-optimize"]
    case.require_same_rows(rows, our_rows(trivium, plain), reference)
    return rows


def test_data_gives_the_values_that_constants_do(trivium):
    def check_one(rng):
        table = Table(rng, is_plain=False)
        expression = table.expression("any", rng.randint(1, 3))
        # Not MIN or MAX, which may pick any of equal values, nor a sum, whose rounding may vary.
        select = rng.choice(
            [
                *["SELECT ?row ?value {{ {} }}"] * 3,
                "SELECT DISTINCT ?value {{ {} }}",
                "SELECT ?value (COUNT(*) AS ?n) {{ {} }} GROUP BY ?value",
                "SELECT ?row ?other ?value {{ {{ {} FILTER(BOUND(?value)) }} ?other :a ?value }}",
                "SELECT ?row (SUM(?value) AS ?sum) (AVG(?value) AS ?mean) {{ {} }} GROUP BY ?row",
            ]
        )
        on_data = select.format(f"{ROW} BIND({expression} AS ?value)")
        rows = require_same(trivium, table, on_data, select.format(table.on_constants(expression)))
        return any(name != "?row" for row in rows for name, _ in row)

    check_seeds(check_one, usual_count=150, least_share_with_rows=0.5)


def test_a_filter_keeps_the_pairs_whose_value_is_true(trivium):
    def check_one(rng):
        table = Table(rng, is_plain=False)
        operands = [rng.choice([f"?{v}", f"?{v}", f"(?{v} + 0)", f"STR(?{v})"]) for v in "ac"]
        equality = rng.choice(["{} = {}", "{} = {}", "sameTerm({}, {})", "{} <= {}"])
        drawn = [table.expression("truth", rng.randint(1, 2)), equality.format(*operands)]
        condition = " && ".join(rng.sample(drawn, rng.choice([1, 1, 2])))
        truth = f"IF(COALESCE(IF({condition}, 'y', 'n'), 'n') = 'y', ?row, :none)"
        return require_same(
            trivium,
            table,
            f"SELECT ?row ?other {{ {PAIR} FILTER({condition}) }}",
            f"SELECT ?row ?other {{ {PAIR} BIND({truth} AS ?kept) FILTER(?kept != :none) }}",
        )

    check_seeds(check_one, usual_count=150, least_share_with_rows=0.25)


def without_spelling(term):
    found = re.fullmatch(rf'"(.*)"\^\^<{XSD}(decimal|double)>', term)
    if not found:
        return term
    number = float(found[1]) + 0.0
    return f"{number:.9g} {found[2]}" if not math.isnan(number) else "NaN"


def test_plain_values_agree_with_oxigraph(trivium):
    def check_one(rng):
        table = Table(rng, is_plain=True)
        expression = table.expression("any", rng.randint(1, 2))
        case = table.case(f"SELECT ?row ?value {{ {ROW} BIND({expression} AS ?value) }}")
        # In SPARQL 1.1 a string with a language has a truth value. In Oxigraph it has none.
        if re.search(r"!\(|&&|\|\||IF\(", expression):
            case.query, case.data = (re.sub(r"@\w+", "", text) for text in (case.query, case.data))
        ours, theirs = (
            [tuple(without_spelling(term) for _, term in row) for row in rows]
            for rows in (our_rows(trivium, case), oxigraph_rows(case))
        )
        case.require_same_rows(ours, theirs, "Oxigraph")
        return any(len(row) == 2 for row in ours)

    check_seeds(check_one, usual_count=150, least_share_with_rows=0.5)
