"""Time and memory of training on a million analysed pairs. Run on an idle machine.

The pairs are copies of both corpora, made to differ as more text would. In each later copy, a new
quarter of the lemmas past the 2,000 commonest gets new names, ambiguous ones and their candidates
too. And a tenth of the words of each shard trade places, which makes new n-grams and contexts.
"""

import json
import re
import sys
import zlib
from collections import Counter
from itertools import cycle, islice
from pathlib import Path

import numpy as np
from common import BIN, WORK, bitext, table, timed

from lexsel_rbmt.analysis.corpus import Corpus, analyse_bitext
from lexsel_rbmt.analysis.languages import Languages
from lexsel_rbmt.analysis.shards import entry_name, fingerprint
from lexsel_rbmt.analysis.side import Side
from lexsel_rbmt.apertium.pipeline import SHARD_LINES
from lexsel_rbmt.arrays import expand, offsets_of
from lexsel_rbmt.corpora.bitext import read_parallel
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.model.vocabulary import Vocabularies

SIZES = (1_000_000,)
COMMON_LEMMAS = 2000
FOLDER = WORK / "scale"
LEMMA = re.compile(rb"(?<=[\^/])[^/<$\\]+")


def renamed(units: list[bytes], copy: int, common: set[bytes]) -> list[bytes]:
    def rename(lemma: re.Match[bytes]) -> bytes:
        kept = not copy or lemma[0] in common or zlib.crc32(lemma[0] * copy) >> 8 & 3
        return lemma[0] if kept else b"%s%d" % (lemma[0], copy)

    return [LEMMA.sub(rename, unit) for unit in units]


def make_corpus() -> None:
    """Writes raw text, and beside it the shards that stand for its analysis."""
    files, languages = bitext("europarl", "news-commentary"), Languages("eng-spa")
    text = analyse_bitext(Corpus(**files, work=WORK), languages, Workers())
    raw = [row for row in read_parallel(*files.values()) if all(map(str.strip, row))]
    counts: Counter[bytes] = Counter()
    for side in (text.source, text.target):
        for unit, count in zip(side.units, np.bincount(side.tokens).tolist(), strict=True):
            counts.update(dict.fromkeys(LEMMA.findall(unit), count))
    common = {lemma for lemma, _ in counts.most_common(2 * COMMON_LEMMAS)}
    cache, random = Cache(FOLDER), np.random.RandomState(1)
    analysers = languages.source_analyser(), languages.target_analyser()
    for number, side in enumerate([text.source, text.target]):
        rows, key = cycle(range(len(raw))), fingerprint(analysers[number])
        lines = []
        for start in range(0, max(SIZES), SHARD_LINES):
            shard, copy = np.array([*islice(rows, SHARD_LINES)]), start // len(raw)
            lengths = np.diff(side.lines)[shard]
            tokens = side.tokens[expand(side.lines[shard], lengths)[1]]
            moved = np.flatnonzero(random.rand(len(tokens)) < 0.1 * bool(copy))
            tokens[moved] = tokens[random.permutation(moved)]
            types, tokens = np.unique(tokens, return_inverse=True)
            units = renamed([side.units[n] for n in types], copy, common)
            own = [f"{copy} {raw[row][number]}".rstrip() for row in shard]
            analysed = Side(units, tokens.astype(np.int32), offsets_of(lengths))
            cache.write(entry_name(key, json.dumps(own).encode()), analysed.packed())
            lines += own
        for size in SIZES:
            with path_of(size, number).open("w", encoding="utf-8") as file:
                file.writelines(f"{line}\n" for line in lines[:size])


def path_of(size: int, side: int) -> Path:
    return FOLDER / f"{size}.{side}"


def row(size: int) -> list[object]:
    model = FOLDER / f"{size}.lexsel"
    command = [BIN / "lexsel", "train", "--pair", "eng-spa", "--work", FOLDER, "-o", model]
    run = timed([*command, "--source", path_of(size, 0), "--target", path_of(size, 1)], None, False)
    summary = (trained := read_model(model)).metadata["summary"]
    counts = size, len(Vocabularies.of(trained).words), summary["examples"], summary["classifiers"]
    return [*(f"{n:,}" for n in counts), round(run.seconds), f"{run.megabytes:,.0f}"]


if not path_of(max(SIZES), 1).exists():
    make_corpus()
if "--make-only" not in sys.argv:
    table(
        ["Pairs", "Source words", "Examples", "Classifiers", "Seconds", "Peak MB"],
        [*map(row, SIZES)],
    )
