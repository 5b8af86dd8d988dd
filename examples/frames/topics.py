"""Finds topics in the recent titles of authors who often publish at SIGMOD or VLDB."""

from __future__ import annotations

import numpy
import sample_graphs

from trivium.frames import Dataset, KnowledgeGraph, TriviumClient


def frame() -> Dataset:
    papers = KnowledgeGraph("dblp").entities("swrc:InProceedings", entities_col_name="paper")
    papers.expand("paper", [("dc:creator", "author"), ("dcterm:issued", "date")])
    papers.expand("paper", [("swrc:series", "conference"), ("dc:title", "title")]).cache()
    regulars = (
        papers.filter({"date": [">= 2000"], "conference": ["IN (dblprc:vldb, dblprc:sigmod)"]})
        .group_by(["author"])
        .count("paper", "papers")
        .filter({"papers": [">= 8"]})
    )
    return papers.join(regulars, "author").filter({"date": [">= 2010"]}).select_cols(["title"])


if __name__ == "__main__":
    titles = frame().execute(TriviumClient(sample_graphs.database()))["title"]
    counts = titles.str.replace(r" \d+", "", regex=True).str.get_dummies(" ")
    weights = counts * numpy.log(len(counts) / counts.sum())
    for topic in numpy.linalg.svd(weights.to_numpy(), full_matrices=False).Vh[:3]:
        print("topic:", *sorted(counts.columns[numpy.argsort(-abs(topic))[:3]]))
