"""Generate a graph shaped like WatDiv's (Aluç, Hartig, Özsu and Daudjee, 2014).

It has WatDiv's kinds of entities, and roughly its sizes and fan-outs for the predicates of the
linear queries. Scale 1 gives about ten million triples. Beside data.nt, each of those predicates
gets a file of integer pairs for the peers.
"""

from __future__ import annotations

import argparse
import random
from dataclasses import dataclass
from pathlib import Path

PREFIXES = {
    "wsdbm": "http://db.uwaterloo.ca/~galuc/wsdbm/",
    "gr": "http://purl.org/goodrelations/",
    "rev": "http://purl.org/stuff/rev#",
    "sorg": "http://schema.org/",
}
COUNTS = {
    "User": 100_000,
    "Product": 25_000,
    "Retailer": 1_200,
    "Offer": 90_000,
    "Review": 150_000,
    "Purchase": 150_000,
}
LITERALS_PER_ENTITY = 3


@dataclass(frozen=True)
class Link:
    predicate: str
    source: str
    target: str
    share: float  # Of the sources, that have the predicate at all.
    mean: float  # Targets of each of those.


LINKS = [
    Link("wsdbm:follows", "User", "User", 0.77, 43),
    Link("wsdbm:friendOf", "User", "User", 0.40, 112),
    Link("wsdbm:likes", "User", "Product", 0.24, 4.7),
    Link("wsdbm:makesPurchase", "User", "Purchase", 0.16, 9.4),
    Link("wsdbm:purchaseFor", "Purchase", "Product", 1, 1),
    Link("gr:offers", "Retailer", "Offer", 1, 120),
    Link("gr:includes", "Offer", "Product", 1, 1),
    Link("rev:hasReview", "Product", "Review", 0.20, 30),
    Link("rev:reviewer", "Review", "User", 1, 1),
    Link("sorg:author", "Product", "User", 0.07, 2.3),
    Link("sorg:director", "Product", "User", 0.05, 1),
    Link("sorg:editor", "Product", "User", 0.03, 2),
]


def iri(name: str) -> str:
    prefix, local = name.split(":")
    return f"<{PREFIXES[prefix]}{local}>"


def generate(folder: Path, scale: float, seed: int) -> None:
    draw = random.Random(seed).random
    counts = {kind: max(2, round(count * scale)) for kind, count in COUNTS.items()}
    stems = {kind: f"<{PREFIXES['wsdbm']}{kind}" for kind in counts}
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "data.nt").open("w") as triples:
        for link in LINKS:
            with (folder / f"{link.predicate.split(':')[1]}.tsv").open("w") as table:
                for source in range(counts[link.source]):
                    # The queries start at the first user and the first retailer.
                    if source > 0 and draw() >= link.share:
                        continue
                    degree = round(link.mean * (0.5 + draw()) if link.mean > 1 else 1)
                    targets = sorted({int(draw() * counts[link.target]) for _ in range(degree)})
                    start = (
                        f"{stems[link.source]}{source}> {iri(link.predicate)} {stems[link.target]}"
                    )
                    triples.write("".join(f"{start}{target}> .\n" for target in targets))
                    table.write("".join(f"{source}\t{target}\n" for target in targets))
        for kind, count in counts.items():
            for number in range(LITERALS_PER_ENTITY):
                predicate = iri(f"wsdbm:attribute{number}")
                triples.writelines(
                    f'{stems[kind]}{entity}> {predicate} "{int(draw() * 1e5)}" .\n'
                    for entity in range(count)
                )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, required=True, metavar="DIR")
    parser.add_argument("--scale", type=float, default=1.0)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    generate(arguments.out, arguments.scale, arguments.seed)
