"""Short ways to ask the program about a few triples."""

import re

PREFIX = "PREFIX : <e:>\n"


def written(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def data(folder, text, name="data.trig"):
    return ["-d", written(folder, name, PREFIX + text)]


def ordered_rows(tsv):
    """With `<e:a>` as `a`, numbers and truth values bare, and spaces between the cells."""
    bare = r'"([^"]*)"\^\^<[^>]*#(?:integer|decimal|double|boolean)>'
    return re.sub(rf"<e:([^>]*)>|{bare}", r"\1\2", tsv).replace("\t", " ").splitlines()[1:]


def rows(tsv):
    return sorted(ordered_rows(tsv))
