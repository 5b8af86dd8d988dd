"""The named tables of a running program. Each is a checkpoint in Parquet, so it has no lineage,
survives the loss of an executor, and tells Spark its true size."""

from __future__ import annotations

from dataclasses import dataclass

from pyspark.sql import DataFrame, SparkSession
from pyspark.sql.types import StructType

from .scratch import Location, Scratch, unglobbed
from .writing import write_rows

# So many parts of one age become one, which keeps the number of files logarithmic in the rounds.
_PARTS_TO_MERGE = 8


@dataclass(frozen=True, eq=False)
class Part:
    place: Location
    schema: StructType
    merges: int = 0


class Tables:
    def __init__(self, session: SparkSession, scratch: Scratch) -> None:
        self._session, self._scratch = session, scratch
        self._parts: dict[str, list[Part]] = {}
        self._cached: dict[str, DataFrame] = {}

    def write(self, rows: DataFrame, merges: int = 0) -> Part:
        place = self._scratch.fresh()
        write_rows(rows, place)
        return Part(place, rows.schema, merges)

    def read(self, *parts: Part) -> DataFrame:
        return self._session.read.schema(parts[0].schema).parquet(
            *(unglobbed(part.place.url) for part in parts)
        )

    def assign(self, name: str, *parts: Part) -> None:
        """Deletes the files that no table needs any more."""
        old, self._parts[name] = self._parts.get(name, []), list(parts)
        self.read(*parts).createOrReplaceTempView(name)
        for part in old:
            if not any(part in each for each in self._parts.values()):
                part.place.delete()

    def append(self, name: str, part: Part) -> None:
        parts = [*self._parts[name], part]
        while len(parts) >= _PARTS_TO_MERGE and parts[-_PARTS_TO_MERGE].merges == parts[-1].merges:
            self.assign(name, *parts)
            merged = self.write(self.read(*parts[-_PARTS_TO_MERGE:]), parts[-1].merges + 1)
            parts[-_PARTS_TO_MERGE:] = [merged]
        self.assign(name, *parts)

    def keep(self, name: str, rows: DataFrame, keys: list[str]) -> None:
        if old := self._cached.pop(name, None):
            old.unpersist()
        if keys:
            partitions = int(self._session.conf.get("spark.sql.shuffle.partitions") or 1)
            rows = rows.repartition(partitions, *keys).sortWithinPartitions(*keys)
        self._cached[name] = rows.persist()
        rows.count()
        rows.createOrReplaceTempView(name)

    def uncache(self) -> None:
        while self._cached:
            self._cached.popitem()[1].unpersist()
