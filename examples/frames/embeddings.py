"""Hands the triples between entities to a numerical library, and embeds the authors."""

from __future__ import annotations

import numpy
import sample_graphs

from trivium.frames import Dataset, KnowledgeGraph, TriviumClient


def frame() -> Dataset:
    return KnowledgeGraph("dblp").feature_domain_range("p", "s", "o").filter({"o": ["isURI"]})


if __name__ == "__main__":
    tensor = frame().to_tensor(TriviumClient(sample_graphs.database()), share=["s", "o"])
    wrote = tensor.to_scipy(p="http://purl.org/dc/elements/1.1/creator")
    vectors = numpy.linalg.eigh((wrote.T @ wrote).toarray()).eigenvectors[:, -8:]
    print(f"{tensor}; {len(vectors)} entities in {vectors.shape[1]} dimensions")
