"""The texts on which the benchmarks score a finished translation, or time the stage."""

from pathlib import Path

from common import DATA, WORK

from building.corpora import bitext_files
from lexsel_rbmt.apertium.modes import find_mode, standards
from lexsel_rbmt.apertium.pipeline import analyse, deformat
from lexsel_rbmt.files.text_file import read_lines

ENG_SPA = {
    "europarl.dev": [DATA / f"gold/europarl.dev.{code}" for code in ("en", "es")],
    "news.dev": [DATA / f"gold/news.dev.{code}.gz" for code in ("en", "es")],
    "tatoeba.dev": [DATA / f"gold/tatoeba.dev.{code}.gz" for code in ("eng", "spa")],
    "flores.dev": [DATA / f"multi/flores.dev.{code}.gz" for code in ("eng", "spa")],
}


def sides(corpus: str, pair: str) -> list[Path]:
    """A mode's files of a corpus such as `ntrex` or `flores.dev`. Empty if it has none."""
    return bitext_files(corpus, standards(pair))


def news_commentary_stream() -> Path:
    """English news as it reaches eng-spa's slot. No line is repeated."""
    path = WORK / "news-commentary.stream"
    if not path.exists():
        lines = list(dict.fromkeys(read_lines(DATA / "bitext/news-commentary.en.gz")))[:65_500]
        streams = analyse(find_mode("eng-spa").up_to_slot(), list(map(deformat, lines)))
        path.write_bytes(b"\n".join(streams))
    return path
