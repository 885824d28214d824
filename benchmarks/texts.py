"""The texts on which the benchmarks score a finished translation."""

from pathlib import Path

from common import DATA

from building.corpora import bitext_files
from lexsel_rbmt.apertium.modes import direction

ENG_SPA = {
    "europarl.dev": [DATA / f"gold/europarl.dev.{code}" for code in ("en", "es")],
    "news.dev": [DATA / f"gold/news.dev.{code}.gz" for code in ("en", "es")],
    "tatoeba.dev": [DATA / f"gold/tatoeba.dev.{code}.gz" for code in ("eng", "spa")],
    "flores.dev": [DATA / f"multi/flores.dev.{code}.gz" for code in ("eng", "spa")],
}


def sides(corpus: str, pair: str) -> list[Path]:
    """A mode's files of a corpus such as `ntrex` or `flores.dev`. Empty if it has none."""
    return bitext_files(corpus, direction(pair))
