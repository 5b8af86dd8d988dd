"""Usage: duckdb_query.py SQL DATA THREADS. Prints the seconds of the query, and its answer."""

import re
import sys
import time
from pathlib import Path

import duckdb


def main() -> None:
    query = sys.argv[1]
    database = duckdb.connect(
        config={"threads": int(sys.argv[3]), "preserve_insertion_order": False}
    )
    database.execute("SET enable_progress_bar = false")
    for file in Path(sys.argv[2]).glob("*.tsv"):
        if not re.fullmatch(r"\w+", file.stem) or not re.search(rf"\b{file.stem}\b", query):
            continue
        with file.open() as lines:
            names = "spo" if lines.readline().count("\t") == 2 else "so"
        database.execute(
            f'CREATE TABLE "{file.stem}" AS'
            " FROM read_csv(?, delim = '\t', header = false, columns = ?)",
            [str(file), dict.fromkeys(names, "INTEGER")],
        )
    start = time.perf_counter()
    answer = database.execute(query).fetchall()[0]
    print(time.perf_counter() - start, *answer)


if __name__ == "__main__":
    main()
