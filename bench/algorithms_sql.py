"""The procedures of examples/algorithms in SQL, statement for statement.

Each reads the tables of citations.py, leaves `result(node, value)`, and returns its passes.
"""

from __future__ import annotations

from duckdb import DuckDBPyConnection

NODES = "SELECT s AS node FROM edge UNION SELECT o FROM edge"


def let(database: DuckDBPyConnection, table: str, query: str) -> int:
    """Replace a table, and return its rows."""
    return int(database.execute(f"CREATE OR REPLACE TABLE {table} AS {query}").fetchall()[0][0])


def until_fixpoint(database: DuckDBPyConnection, step: str) -> int:
    """No pass loses a node, so one direction of the comparison is enough."""
    passes, changes = 0, 1
    while changes:
        let(database, "next", step)
        changed = "SELECT count(*) FROM next ANTI JOIN result USING (node, value)"
        changes = database.execute(changed).fetchall()[0][0]
        database.execute("DROP TABLE result; ALTER TABLE next RENAME TO result")
        passes += 1
    return passes


def bfs(database: DuckDBPyConnection, source: int) -> int:
    let(database, "frontier", f"SELECT {source} AS node, 0 AS value")
    let(database, "result", "FROM frontier")
    step = """SELECT DISTINCT o AS node, f.value + 1 AS value
              FROM frontier f JOIN edge ON f.node = s ANTI JOIN result r ON r.node = o"""
    passes = 1
    while let(database, "frontier", step):
        database.execute("INSERT INTO result FROM frontier")
        passes += 1
    return passes


def sssp(database: DuckDBPyConnection, source: int) -> int:
    let(
        database, "weighed", "SELECT s, o, coalesce(w, 1) w FROM edge LEFT JOIN weight USING (s, o)"
    )
    let(database, "result", f"SELECT {source} AS node, 0 AS value")
    return until_fixpoint(
        database,
        """SELECT node, min(value) AS value FROM (
             FROM result UNION ALL SELECT o, value + w FROM result JOIN weighed ON node = s
           ) GROUP BY node""",
    )


def wcc(database: DuckDBPyConnection, _source: int) -> int:
    let(database, "result", f"SELECT node, node AS value FROM ({NODES})")
    return until_fixpoint(
        database,
        """SELECT node, min(value) AS value FROM (
             FROM result
             UNION ALL SELECT o, value FROM result JOIN edge ON node = s
             UNION ALL SELECT s, value FROM result JOIN edge ON node = o
           ) GROUP BY node""",
    )


def pagerank(database: DuckDBPyConnection, _source: int) -> int:
    nodes = let(database, "nodes", NODES)
    let(database, "degrees", "SELECT s AS node, count(*) AS degree FROM edge GROUP BY s")
    let(database, "result", f"SELECT node, 1e0 / {nodes} AS value FROM nodes")
    passes = 10
    for _ in range(passes):
        let(
            database,
            "passed",
            """SELECT o AS node, sum(share) AS share FROM (
                 SELECT node, 0.85e0 * value / degree AS share FROM result JOIN degrees USING (node)
               ) JOIN edge ON node = s GROUP BY o""",
        )
        let(
            database,
            "result",
            f"""SELECT node, coalesce(share, 0) + (SELECT 1 - sum(share) FROM passed) / {nodes}
                AS value FROM nodes LEFT JOIN passed USING (node)""",
        )
    return passes
