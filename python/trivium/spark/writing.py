"""Every write of the executors' goes through here, to find those that write to their own disks."""

from __future__ import annotations

from pyspark.sql import DataFrame, Observation
from pyspark.sql import functions as f

from ..errors import DataError
from .scratch import Location, unglobbed

SHARE_THE_FOLDERS = (
    "help: the data, the scratch folder and the output must be at the same path on the driver and "
    "on every executor, as on a shared file system, or be URLs of Hadoop's"
)


def write_rows(
    rows: DataFrame, place: Location, format: str = "parquet", partition: str | None = None
) -> None:
    """Spark itself takes whatever files the driver finds there for all of them."""
    session = rows.sparkSession
    master = session.sparkContext.master or ""
    is_one_machine = master == "local" or master.startswith("local[")
    if is_one_machine or not place.url.lower().startswith("file:"):
        rows.write.save(place.url, format, partitionBy=partition)
        return
    tally = Observation()
    rows.observe(tally, f.count("*").alias("rows")).write.save(
        place.url, format, partitionBy=partition
    )
    written = tally.get["rows"]
    # A text file's one column has a fixed name.
    schema = rows.schema if format == "parquet" else None
    found = session.read.load(unglobbed(place.url), format, schema).count()
    if found != written:
        raise DataError(
            f"error: the executors wrote {written} rows to `{place.url}`, and the driver finds "
            f"{found} there\n{SHARE_THE_FOLDERS}"
        )
