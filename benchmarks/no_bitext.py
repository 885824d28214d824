"""Models trained on the Spanish side of Europarl alone, and with unrelated English text."""

from collections.abc import Iterator

from common import (
    DATA,
    DEV_SETS,
    LEXICAL,
    WORK,
    on_dev_sets,
    table,
    trained,
    unpacked,
    with_interval,
)

SOURCE_LINES = 68_000

spanish = DATA / "bitext/europarl.es.gz"
english = WORK / "english.txt"
lines = unpacked(DATA / "bitext/news-commentary.en.gz").split(b"\n")
english.write_bytes(b"\n".join(lines[:SOURCE_LINES]))


def rows() -> Iterator[list[str]]:
    cases: dict[str, dict[str, object]] = {
        "Word frequency": {"scorers": "target-frequency"},
        "`--no-back-translation`": {"back_translation": False},
        "The default": {},
        "With News Commentary's English as `--source-text`": {"source_text": english},
        "With `--wordnet` and `--wiktionary`": dict(LEXICAL),
    }
    for title, options in cases.items():
        model = trained("no-bitext", target=spanish, **options)
        yield [title, *map(with_interval, on_dev_sets(model))]


table(["Training", *DEV_SETS], list(rows()))
