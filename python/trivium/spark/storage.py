"""Quads as Parquet, partitioned by predicate, and the summary that queries are planned from."""

from __future__ import annotations

import dataclasses
import json
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as f

from ..errors import DataError
from .reading import QUADS
from .scratch import Location, unglobbed
from .writing import write_rows

MANIFEST = "trivium-spark.json"
VERSION = 1
TRIPLES = f"{QUADS}, part bigint"
REDUCTIONS = "s string, p string, o string, part bigint"
# A larger share of its predicate saves a join too little for its space.
_LARGEST_REDUCTION = 0.25
_RDFS = "http://www.w3.org/2000/01/rdf-schema#"
_OF_SCHEMA = [f"<{_RDFS}{name}>" for name in ("subClassOf", "subPropertyOf", "domain", "range")]


@dataclass
class Summary:
    """See DataSummary in trivium/sql.h."""

    predicates: list[tuple[str, bool, int, int, int]] = field(default_factory=list)
    prefixes: dict[str, str] = field(default_factory=dict)
    schema: str = ""
    reductions: list[tuple[str, str, str, int | None]] | None = None
    is_saturated: bool = False

    def triples(self) -> int:
        return sum(count for _, _, count, *_ in self.predicates)


def summarize(triples: DataFrame, prefixes: dict[str, str], is_saturated: bool) -> Summary:
    counts = triples.groupBy("p", f.col("g").isNotNull()).agg(
        f.count("*"), f.approx_count_distinct("s", 0.2), f.approx_count_distinct("o", 0.2)
    )
    summary = Summary([tuple(row) for row in counts.collect()], prefixes, is_saturated=is_saturated)
    if any(predicate in _OF_SCHEMA for predicate, *_ in summary.predicates):
        lines = triples.where(f.col("p").isin(_OF_SCHEMA)).select(
            f.concat_ws(" ", *"spog", f.lit(".\n"))
        )
        summary.schema = "".join(line for (line,) in lines.collect())
    return summary


def _reduced(triples: DataFrame) -> DataFrame:
    """Each triple of the default graph, for each predicate that it meets at one of its ends."""
    own = triples.where("g IS NULL").select(*"spo")

    def meeting(ends: str) -> DataFrame:
        partners = own.select(f.col(ends[1]).alias("node"), f.col("p").alias("partner")).distinct()
        return own.join(partners, own[ends[0]] == partners.node).select(
            *"spo", f.lit(ends).alias("ends"), "partner"
        )

    return meeting("os").union(meeting("so")).union(meeting("ss"))


def _write(rows: DataFrame, place: Location) -> None:
    write_rows(rows.sortWithinPartitions("part", "s"), place, partition="part")


def save(triples: DataFrame, summary: Summary, folder: Location, extvp: bool) -> None:
    """The manifest comes last, so a folder that has one is whole."""
    _write(triples, folder / "triples")
    summary = dataclasses.replace(summary, reductions=None)
    if extvp:
        keys = ["ends", "p", "partner"]
        sizes = {
            predicate: count
            for predicate, is_named, count, *_ in summary.predicates
            if not is_named
        }
        reduced = _reduced(triples)
        summary.reductions = [
            (
                ends,
                predicate,
                partner,
                count if count <= _LARGEST_REDUCTION * sizes[predicate] else None,
            )
            for ends, predicate, partner, count in reduced.groupBy(keys).count().collect()
        ]
        small = [each[:3] for each in summary.reductions if each[3]]
        kept = triples.sparkSession.createDataFrame(small, "ends string, p string, partner string")
        _write(
            reduced.join(f.broadcast(kept), keys).select(*"spo", f.xxhash64(*keys).alias("part")),
            folder / "reductions",
        )
    with tempfile.TemporaryDirectory(prefix="trivium-") as local:
        Path(local, MANIFEST).write_text(
            json.dumps({"version": VERSION, **dataclasses.asdict(summary)})
        )
        (folder / MANIFEST).upload(f"{local}/{MANIFEST}")


def read_summary(folder: Location) -> Summary:
    with tempfile.TemporaryDirectory(prefix="trivium-") as local:
        (folder / MANIFEST).download(f"{local}/{MANIFEST}")
        try:
            fields = json.loads(Path(local, MANIFEST).read_text())
            version = fields.pop("version")
            if version == VERSION:
                return Summary(**fields)
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise DataError(f"error: `{folder.url}/{MANIFEST}` is damaged") from error
    raise DataError(
        f"error: `{folder.url}` has format version {version}, and needs a newer Trivium"
    )


def read_table(session: SparkSession, place: Location, schema: str) -> DataFrame:
    return session.read.schema(schema).parquet(unglobbed(place.url))
