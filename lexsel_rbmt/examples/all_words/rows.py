"""Labels a file, and gives a row for each word."""

import json
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import islice, pairwise
from typing import NamedTuple

from lexsel_rbmt.examples.all_words.labeller import Labeller, Translation
from lexsel_rbmt.examples.analysis.side import side_of
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.readers.tables.spreadsheet import BYTE_ORDER_MARK, csv_text, tsv_cell
from lexsel_rbmt.stream.units import NOTHING

# How many lines are analysed and labelled together.
LINES_AT_ONCE = 4000


class LabelledWord(NamedTuple):
    """A word of the input and its translations: one row of the output."""

    # The line, and the place of the word in it. Both count from 1.
    line: int
    place: int
    word: str
    translations: list[Translation]


def label_file(
    labeller: Labeller, file: TextFile, as_stream: bool, best: int
) -> Iterator[list[LabelledWord]]:
    """Labels the file, and yields the words of LINES_AT_ONCE lines at a time."""
    analyse = _as_they_are if as_stream else labeller.languages.source_analyser()
    lines, done = iter(file), 0
    while shard := list(islice(lines, LINES_AT_ONCE)):
        side = side_of(analyse(shard))
        words = [unit[0].lemma.lstrip("*") for unit in side.readings]
        tokens, found = (
            side.tokens.tolist(),
            labeller.label(side, best, raw=() if as_stream else shard),
        )
        yield [
            LabelledWord(line, position - start + 1, words[tokens[position]], found[position])
            for line, (start, end) in enumerate(pairwise(side.lines.tolist()), done + 1)
            for position in range(start, end)
        ]
        done += len(shard)


def formatted(batches: Iterable[list[LabelledWord]], kind: str) -> Iterator[str]:
    """The text of the output, whose `kind` is `tsv`, `csv` or `jsonl`."""
    if kind == "csv":
        yield BYTE_ORDER_MARK
    for rows in batches:
        if kind == "csv":
            yield csv_text([line, place, *_cells(word, found)] for line, place, word, found in rows)
        else:
            yield "".join(map(as_jsonl if kind == "jsonl" else as_tsv, rows))


def as_tsv(row: LabelledWord) -> str:
    return f"{row.line}\t{row.place}\t{_tsv_cells(row.word, tuple(row.translations))}\n"


@lru_cache(1 << 15)
def _tsv_cells(word: str, translations: tuple[Translation, ...]) -> str:
    cells = _cells(word, translations)
    return "\t".join(tsv_cell(cell) if isinstance(cell, str) else f"{cell:.4f}" for cell in cells)


def _cells(word: str, translations: Sequence[Translation]) -> list[str | float]:
    word = " ".join(word.split())
    cells: list[str | float] = [word] if translations else [word, f"*{word}"]
    for translation in translations:
        cells.append(" ".join(translation.lemmas) if translation.words else NOTHING)
        if translation.probability is not None:
            cells.append(round(translation.probability, 4))
    return cells


def as_jsonl(row: LabelledWord) -> str:
    line, place, word, translations = row
    texts = [" ".join(translation.lemmas) for translation in translations]
    fields: dict[str, object] = {
        "line": line,
        "place": place,
        "word": word,
        "translation": texts[0] if texts else None,
    }
    if translations and translations[0].probability is not None:
        fields["best"] = [
            [t, round(p or 0, 4)] for t, (_, p) in zip(texts, translations, strict=True)
        ]
    return json.dumps(fields, ensure_ascii=False) + "\n"


def _as_they_are(lines: list[str]) -> list[bytes]:
    return [line.replace("\0", "").encode() for line in lines]
