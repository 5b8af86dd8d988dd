"""Predicts a film's genre from its subject, for films of American or prolific actors."""

from __future__ import annotations

import sample_graphs

from trivium.frames import Dataset, JoinType, KnowledgeGraph, TriviumClient


def frame() -> Dataset:
    cast = KnowledgeGraph("dbpedia").feature_domain_range("dbpp:starring", "movie", "actor")
    cast.expand("actor", [("dbpp:birthPlace", "actor_country"), ("rdfs:label", "actor_name")])
    cast.expand("movie", [("rdfs:label", "movie_name"), ("dcterms:subject", "subject")])
    cast.expand("movie", [("dbpp:country", "movie_country"), ("dbpp:genre", "genre", True)]).cache()
    american = cast.filter({"actor_country": ['regex(str(?actor_country), "United_States")']})
    prolific = cast.group_by(["actor"]).count("movie", "movies", True).filter({"movies": [">= 15"]})
    return american.join(prolific, "actor", join_type=JoinType.OuterJoin).join(cast, "actor")


if __name__ == "__main__":
    rows = frame().execute(TriviumClient(sample_graphs.database()))
    films = rows.dropna(subset="genre").drop_duplicates("movie").sort_values("movie")
    known, unseen = films.iloc[::2], films.iloc[1::2]
    usual_genre = known.groupby("subject")["genre"].agg(lambda genres: genres.mode()[0])
    hits = unseen["subject"].map(usual_genre) == unseen["genre"]
    print(f"{len(rows)} rows; the genre is right for {hits.mean():.0%} of {len(unseen)} films")
