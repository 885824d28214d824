"""What `meaning.py` needs to know of each language. `phrasebook.tsv` is model-written."""

import csv
from pathlib import Path
from typing import NamedTuple


class Phrasebook(NamedTuple):
    # Sentences with `@` for an adjective, a noun, a verb or an adverb. One negates it.
    frames: list[str]
    # Sentences with `@` for a name. In the second it is a surname, and the last begins with it.
    name_frames: list[str]
    negative_prefixes: list[str]
    negations: list[str]


with Path(__file__).with_suffix(".tsv").open(encoding="utf-8", newline="") as file:
    _, *_rows = csv.reader(file, dialect="excel-tab")
PHRASEBOOKS = {
    code: Phrasebook(frames.split("|"), names.split("|"), prefixes.split(), negations.split())
    for code, frames, names, prefixes, negations in _rows
}
