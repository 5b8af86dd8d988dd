"""CSV and TSV as graphs."""

import pytest
from asking import rows, written

CLEAN = 'name,needs,size,note\ncurl,libc,12,"two\nlines, ""quoted"""\nlibc,gcc+base,3,café\n'
FLAGS = ["--subject", "name", "--node", "needs", "--prefix", ":=e:"]
ALL = ["-e", "SELECT * { ?s ?p ?o }"]
TRIPLES = [
    "curl needs libc",
    'curl note "two\\nlines, \\"quoted\\""',
    "curl size 12",
    "libc needs gcc+base",
    'libc note "café"',
    "libc size 3",
]


def separated_by(sign):
    return CLEAN.replace(",", sign).replace(f"lines{sign}", "lines,")


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.csv", CLEAN.encode()),
        ("a.csv", separated_by(";").encode("utf-8-sig")),
        ("a.csv", ("sep=|\n" + separated_by("|")).encode()),
        ("a.tsv", separated_by("\t").encode("utf-16")),
        ("a.csv", CLEAN.replace("\nlibc", "\n\n,,,\nlibc").replace("note\n", "note\r\n").encode()),
        ("a.csv", ("Packages of 2024,,,\n\n" + CLEAN).encode()),
    ],
    ids=["clean", "semicolons", "directive", "utf-16", "empty-rows", "title"],
)
def test_a_table_loads_as_spreadsheets_save_it(trivium, tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    assert rows(trivium.output("query", "-d", tmp_path / name, *FLAGS, *ALL)) == TRIPLES


def test_a_store_remembers_the_prefix_of_its_tables(trivium, tmp_path):
    trivium.output("load", tmp_path / "store", written(tmp_path, "a.csv", CLEAN), *FLAGS[:4])
    found = trivium.output("query", "--store", tmp_path / "store", "-e", "curl :/needs(+) .nodes()")
    assert rows(found) == ["<urn:table:gcc+base>", "<urn:table:libc>"]


@pytest.mark.parametrize(
    ("cells", "datatype", "warning"),
    [
        ("1|-2", "integer", ""),
        ("1|2.5", "decimal", ""),
        ("1e3|2.5", "double", ""),
        ("TRUE|false", "boolean", ""),
        ("2024-02-29|2025-01-01", "date", ""),
        ("2024-02-29 10:30|2025-01-01T00:00:00", "dateTime", ""),
        ("7|007", "string", ""),
        ("1,5|2", "string", "decimal comma"),
        ("01/02/2024|03/04/2024", "string", "day and month"),
        ("1 Feb 2024|March 3, 2024", "string", "day and month"),
        ("12|1.500", "decimal", "may group thousands"),
        ("1|2|#DIV/0!|4", "string", "correct that cell"),
        ("1|two|three", "string", ""),
        ("1|N/A", "string", "leave a cell empty"),
    ],
)
def test_a_column_has_the_type_of_all_its_cells(trivium, tmp_path, cells, datatype, warning):
    table = written(
        tmp_path, "a.csv", "k;v\n" + "".join(f"x;{each}\n" for each in cells.split("|"))
    )
    result = trivium.run(
        "query", "-d", table, "-e", "SELECT DISTINCT (DATATYPE(?v) AS ?t) { ?row :v ?v }"
    )
    assert rows(result.stdout) == [f"<http://www.w3.org/2001/XMLSchema#{datatype}>"]
    assert warning in result.stderr
    assert bool(warning) == bool(result.stderr)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", "name,b\n1,2\n3,4\n1,2,3\n", "a.csv:4:1: error: this row has 3 cells"),
        ("a.csv", 'name,b\n1,"2\n3,4\n', "a.csv:2:3: error: this quote is not closed"),
        ("a.parquet", "PAR1\x15\0\0", "Python"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(trivium, tmp_path, name, content, message):
    result = trivium.run("query", "-d", written(tmp_path, name, content), *ALL)
    assert result.returncode == 1
    assert message in result.stderr


def test_a_row_of_totals_is_pointed_out(trivium, tmp_path):
    result = trivium.run("query", "-d", written(tmp_path, "a.csv", CLEAN + "Total,,15,\n"), *ALL)
    assert "a.csv:5:1: warning: this looks like a row of totals" in result.stderr


def test_a_misspelt_column_is_named(trivium, tmp_path):
    result = trivium.run("query", "-d", written(tmp_path, "a.csv", CLEAN), "--node", "neds", *ALL)
    assert "did you mean `needs`?" in result.stderr


def test_a_long_table_gives_the_same_on_any_number_of_threads(trivium, tmp_path):
    lines = [f'n{at % 977},"a\nb{at}"' if at % 5000 else "bad,row,here" for at in range(1, 40_001)]
    table = written(tmp_path, "a.csv", "name,note\r\n" + "\r\n".join(lines))
    dumps = []
    for threads in (1, 3):
        trivium.output("load", tmp_path / f"s{threads}", table, "--lenient", "--threads", threads)
        dumps.append(sorted(trivium.output("dump", tmp_path / f"s{threads}").splitlines()))
    assert dumps[0] == dumps[1]
    assert len(dumps[0]) == 2 * (40_000 - 8)
    assert len({line.split()[0] for line in dumps[0]}) == 40_000 - 8
