"""A made-up citation graph with the size of cit-Patents, as DuckDB's tables and as triples."""

from __future__ import annotations

from pathlib import Path

from duckdb import DuckDBPyConnection

NODES, EDGES = 3_774_768, 16_518_947
EX = "http://example.org/"
RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
INTEGER = "http://www.w3.org/2001/XMLSchema#integer"


def create_tables(database: DuckDBPyConnection, scale: float) -> int:
    """Make `edge(s, o)` and `weight(s, o, w)`, and return a node with the most edges.

    Nine citations in ten go to an earlier node, the earliest most often, and the others anywhere.
    One in sixteen has a weight.
    """
    nodes, edges = int(NODES * scale), int(EDGES * scale)
    database.execute(f"""
        CREATE MACRO uniform(i, use) AS hash(4 * i + use) / 2e0 ** 64;
        CREATE TABLE edge AS
          SELECT DISTINCT s, floor(CASE WHEN uniform(i, 1) < 0.9 THEN s * uniform(i, 2) ** 1.5
                                        ELSE {nodes} * uniform(i, 2) END)::INTEGER AS o
          FROM (SELECT i, floor({nodes} * uniform(i, 0))::INTEGER AS s FROM range({edges}) t(i));
        CREATE TABLE weight AS
          SELECT s, o, (hash(o, s) % 9)::INTEGER + 2 AS w FROM edge WHERE (s + o) % 16 = 0""")
    busiest = "SELECT s FROM edge GROUP BY s ORDER BY count(*) DESC, s LIMIT 1"
    return int(database.execute(busiest).fetchall()[0][0])


def parameters(source: int) -> dict[str, str]:
    return {"edge": f"{EX}cites", "weight": f"{EX}weight", "source": f"{EX}{source:08}"}


def write_triples(database: DuckDBPyConnection, folder: Path) -> None:
    """Nodes are padded, so that their IRIs sort as their numbers do."""
    folder.mkdir(parents=True, exist_ok=True)
    node, statement = f"<{EX}%08d>", "_:%d_%d"
    database.execute(
        f"""COPY (
              SELECT printf('{node} <{EX}cites> {node} .', s, o) FROM edge
              UNION ALL SELECT printf('{statement} %s .', s, o, unnest([
                printf('<{RDF}subject> {node}', s), '<{RDF}predicate> <{EX}cites>',
                printf('<{RDF}object> {node}', o), printf('<{EX}weight> "%d"^^<{INTEGER}>', w)
              ])) FROM weight
            ) TO ? (HEADER false, QUOTE '', DELIMITER '\t')""",
        [str(folder / "data.nt")],
    )
    (folder / "complete").touch()
