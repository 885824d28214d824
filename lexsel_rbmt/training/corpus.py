"""The files that training is given, and their way to labelled examples."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count, islice, repeat
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from lexsel_rbmt.apertium.modes import Mode, find_mode, find_target_mode, languages
from lexsel_rbmt.arrays import Array
from lexsel_rbmt.corpora.bitext import read_parallel
from lexsel_rbmt.corpora.text import read_lines
from lexsel_rbmt.errors import InputError, UsageError
from lexsel_rbmt.files import StrPath, make_folder
from lexsel_rbmt.training.analysis import Analyser, Shards, Side
from lexsel_rbmt.training.workers import Workers

Paths = StrPath | Sequence[StrPath]
MAX_LINE_CHARACTERS = 10_000
# Translating is the slow part of training without bitext; later lines are only counted in.
MAX_BACK_TRANSLATED = 200_000
# Stands for the documents of a file that has none.
NO_DOCUMENTS = "-"


@dataclass
class Corpus:
    """Each field is a keyword of `train` and a flag of the command."""

    pair: StrPath | None = None
    directory: StrPath | None = None
    target_pair: StrPath | None = None
    source: Paths = ()
    target: Paths = ()
    source_text: Paths = ()
    target_text: Paths = ()
    documents: Paths = ()
    biltrans: StrPath | None = None
    ref: StrPath | None = None
    wordnet: Paths = ()
    wiktionary: Paths = ()
    back_translation: bool = True
    encoding: str | None = None
    work: StrPath | None = None

    def __post_init__(self) -> None:
        texts = [self.source, self.target, self.source_text, self.target_text, self.documents]
        if self.biltrans or self.ref:
            complete = bool(self.biltrans and self.ref and not any(texts))
        else:
            complete = bool(self.pair and (self.target or (self.target_text and not self.source)))
        if not complete:
            raise UsageError(
                "give --pair, --source and --target; or --pair and --target; "
                "or --biltrans and --ref."
            )
        if self.documents and len(listed(self.documents)) != len(self.target_files):
            raise UsageError(
                "--documents takes a file for each of --target and --target-text, in that order, "
                f"with {NO_DOCUMENTS} for one that has no documents."
            )
        if self.wordnet and len(listed(self.wordnet)) != 2:
            raise UsageError("--wordnet takes WordNet's folder, and the target's tab file.")
        if self.wiktionary and not self.pair:
            raise UsageError("--wiktionary needs the languages. Add --pair.")

    @property
    def target_files(self) -> list[StrPath]:
        return listed(self.target, self.target_text)

    @property
    def files(self) -> list[StrPath]:
        texts = listed(self.source, self.target, self.source_text, self.target_text, self.documents)
        others = listed(self.biltrans, self.ref, self.wordnet, self.wiktionary)
        return [path for path in texts + others if path != NO_DOCUMENTS]

    def mode(self) -> Mode:
        assert self.pair is not None
        return find_mode(self.pair, self.directory)

    def target_mode(self) -> Mode:
        if self.target_pair:
            return find_mode(self.target_pair, self.directory)
        return find_target_mode(self.mode())

    def can_back_translate(self) -> bool:
        return self.back_translation and (
            languages(self.target_mode().name) == languages(self.mode().name)[::-1]
        )


def listed(*groups: Paths | None) -> list[StrPath]:
    paths: list[StrPath] = []
    for group in groups:
        paths += [group] if isinstance(group, str | os.PathLike) else group or []
    return paths


def analyse_corpus(
    corpus: Corpus, back_translate: bool, tally: Counter[str], workers: Workers
) -> tuple[Side, Side, Array, Array]:
    """Both sides, which lines are paired, and each line's document.

    `tally` counts the lines read, and each reason to skip one. All is read before any is
    analysed, so that a bad corpus fails at once.
    """
    mode, way_back = corpus.mode(), corpus.target_mode()
    if corpus.work is not None:
        make_folder(corpus.work)
    source = Analyser(mode.up_to_slot(), corpus.work)
    target = Analyser(way_back.up_to_lookup(), corpus.work)
    ids = _document_ids(corpus)
    documents: list[int] = []

    def usable(rows: Iterable[tuple[str, str]], ids: Iterator[int]) -> Iterator[tuple[str, str]]:
        for row, document in zip(rows, ids, strict=False):
            tally["read"] += 1
            if not all(line.strip() for line in row):
                tally["empty"] += 1
            elif max(map(len, row)) > MAX_LINE_CHARACTERS:
                tally["too long"] += 1
            else:
                documents.append(document)
                yield row

    def alone(*paths: Paths) -> Iterator[tuple[str, str]]:
        lines = chain.from_iterable(read_lines(path, corpus.encoding) for path in listed(*paths))
        return ((line, line) for line in lines)

    with TemporaryDirectory(prefix="lexsel-") as folder:
        shards = Shards(Path(folder))
        if corpus.source:
            pairs = read_parallel(listed(corpus.source), listed(corpus.target), corpus.encoding)
            paired = shards.add(usable(pairs, ids), [source, target])
            rest = usable(alone(corpus.target_text), ids)
        else:
            rest = usable(alone(corpus.target, corpus.target_text), ids)
            round_trip = Analyser(way_back.whole() + mode.up_to_slot(), corpus.work)
            first = islice(rest, MAX_BACK_TRANSLATED if back_translate else 0)
            paired = shards.add(first, [round_trip, target])
        if not paired + shards.add(rest, [None, target]) or (corpus.source and not paired):
            raise InputError("the corpus has no line with text on every side. Check the files.")
        shards.add(usable(alone(corpus.source_text), repeat(-1)), [source, None])
        workers.progress.say(
            f"Analysing {len(documents):,} lines with {mode.name} and {way_back.name}"
        )
        sides = shards.analyse(workers)
    numbers = np.unique(documents, return_inverse=True)[1]
    return *sides, np.arange(len(documents)) < paired, numbers


def _document_ids(corpus: Corpus) -> Iterator[int]:
    """A number for each target line. A line that has no document is one of its own."""
    fresh = count()
    for text, path in zip(corpus.target_files, listed(corpus.documents), strict=False):
        if path == NO_DOCUMENTS:
            yield from (next(fresh) for _ in read_lines(text, corpus.encoding))
        else:
            numbers: dict[str, int] = defaultdict(fresh.__next__)
            # Read whole, so that a list of the wrong length is refused before it is used.
            names = [name.strip() for name, _ in read_parallel([path], [text], corpus.encoding)]
            yield from (numbers[name] if name else next(fresh) for name in names)
    yield from fresh
