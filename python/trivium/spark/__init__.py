"""The same queries on Apache Spark.

>>> import trivium.spark
>>> with trivium.spark.Graph(spark).load("people.nt") as graph:
...     graph.query("SELECT ?a ?b { ?a <http://example.org/knows>+ ?b }").show()
"""

from .._optional import require

require("pyspark")
require("pyarrow")

from .graph import Graph  # noqa: E402

__all__ = ["Graph"]
