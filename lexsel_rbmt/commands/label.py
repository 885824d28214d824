"""Give every word a translation, with an open-vocabulary model.

Writes a row per word: its line, its place in the line, the word, and the translation. NULL means
that the word is not translated, and `*word` that the model does not know it.

For example:
    echo 'The coach left at noon.' | lexsel label MODEL --best 3
"""

import argparse
import json
from itertools import islice, pairwise
from typing import TYPE_CHECKING

from lexsel_rbmt.commands.common import (
    add_encoding_flag,
    add_method_flags,
    add_pair_flags,
    labeller_options,
)
from lexsel_rbmt.corpora.gold import is_stream
from lexsel_rbmt.corpora.text import TextFile
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.stream.units import NOTHING

if TYPE_CHECKING:
    from lexsel_rbmt.training.labeller import Translation

LINES_AT_ONCE = 4000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("model", metavar="MODEL")
    add("input", nargs="?", default="-", metavar="IN", help="text or a stream (default: stdin)")
    add("-n", "--best", type=int, metavar="N", help="give the N best, with their probabilities")
    add("--format", choices=("tsv", "jsonl"), default="tsv", help="default: tsv")
    add("--input-format", choices=("text", "stream"), help="default: told from the first lines")
    add("--lexicon", action="append", metavar="F", help="where training's lexicons are now")
    add_method_flags(parser)
    add_pair_flags(parser, required=False)
    add_encoding_flag(parser)


def run(args: argparse.Namespace) -> None:
    from lexsel_rbmt.training.analysis import side_of
    from lexsel_rbmt.training.labeller import Labeller
    from lexsel_rbmt.training.vocabularies import parse_units

    if args.best is not None and args.best < 1:
        raise UsageError("--best must be at least 1.")
    labeller = Labeller(args.model, **labeller_options(args))
    file = TextFile("/dev/stdin" if args.input == "-" else args.input, args.encoding)
    as_stream = args.input_format == "stream" if args.input_format else is_stream(file)
    analyse = _as_they_are if as_stream else labeller.languages.source_analyser()
    write = _json_row if args.format == "jsonl" else _tsv_row
    lines, done = iter(file), 0
    while shard := list(islice(lines, LINES_AT_ONCE)):
        side = side_of(analyse(shard))
        words = [unit[0].lemma.lstrip("*") for unit in parse_units(side.units)]
        tokens, found = side.tokens.tolist(), labeller.label(side, args.best or 0)
        rows = (
            write(line, position - start + 1, words[tokens[position]], found[position])
            for line, (start, end) in enumerate(pairwise(side.lines.tolist()), done + 1)
            for position in range(start, end)
        )
        print("".join(rows), end="")
        done += len(shard)


def _as_they_are(lines: list[str]) -> list[bytes]:
    return [line.replace("\0", "").encode() for line in lines]


def _tsv_row(line: int, place: int, word: str, translations: "list[Translation]") -> str:
    word = " ".join(word.split())
    fields = [] if translations else [f"*{word}"]
    for translation in translations:
        fields.append(" ".join(translation.lemmas) if translation.words else NOTHING)
        if translation.probability is not None:
            fields.append(f"{translation.probability:.4f}")
    return "\t".join([str(line), str(place), word, *fields]) + "\n"


def _json_row(line: int, place: int, word: str, translations: "list[Translation]") -> str:
    texts = [" ".join(translation.lemmas) for translation in translations]
    row: dict[str, object] = {
        "line": line,
        "place": place,
        "word": word,
        "translation": texts[0] if texts else None,
    }
    if translations and translations[0].probability is not None:
        row["best"] = [[t, round(p or 0, 4)] for t, (_, p) in zip(texts, translations, strict=True)]
    return json.dumps(row, ensure_ascii=False) + "\n"
