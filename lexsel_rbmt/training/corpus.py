"""The files that training is given, and their way to analysed text."""

import os
from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import count, islice, repeat
from tempfile import TemporaryFile
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.corpora.bitext import read_bitext, read_parallel, read_sentences
from lexsel_rbmt.corpora.links import with_links
from lexsel_rbmt.corpora.text import read_lines
from lexsel_rbmt.errors import InputError, UsageError
from lexsel_rbmt.files import StrPath
from lexsel_rbmt.training.analysis import Side
from lexsel_rbmt.training.cache import Cache
from lexsel_rbmt.training.languages import Languages
from lexsel_rbmt.training.links import given_links
from lexsel_rbmt.training.origins import Origins
from lexsel_rbmt.training.shards import Shards
from lexsel_rbmt.training.workers import Workers

Paths = StrPath | Sequence[StrPath]
Keep = Callable[[tuple[str, str]], None]
MAX_LINE_CHARACTERS = 10_000
# Translating is the slow part of training without bitext; later lines are only counted in.
MAX_BACK_TRANSLATED = 200_000
# Stands for the documents of a file that has none.
NO_DOCUMENTS = "-"
NO_LINKS = "without links"


@dataclass
class Corpus:
    """Each field is a keyword of `train` and a flag of the command."""

    source: Paths = ()
    target: Paths = ()
    bitext: Paths = ()
    links: Paths = ()
    source_text: Paths = ()
    target_text: Paths = ()
    documents: Paths = ()
    biltrans: StrPath | None = None
    ref: StrPath | None = None
    wordnet: Paths = ()
    wiktionary: Paths = ()
    corrections: StrPath | None = None
    back_translation: bool = True
    keep_uneven_chapters: bool = False
    encoding: str | None = None
    work: StrPath | None = None

    def __post_init__(self) -> None:
        if self.biltrans or self.ref:
            complete = bool(self.biltrans and self.ref and not self._texts())
        elif self.is_parallel:
            complete = bool(self.source) == bool(self.target)
        else:
            complete = bool(self.target or self.target_text)
        if not complete:
            raise UsageError(
                "give --source and --target, or --bitext; or --target alone; "
                "or --biltrans and --ref."
            )
        if self.documents and (
            self.bitext or len(listed(self.documents)) != len(self.target_files)
        ):
            raise UsageError(
                "--documents takes a file for each of --target and --target-text, in that order, "
                f"with {NO_DOCUMENTS} for one that has no documents. It does not go with --bitext."
            )
        if self.wordnet and len(listed(self.wordnet)) != 2:
            raise UsageError("--wordnet takes WordNet's folder, and the target's tab file.")

    @property
    def is_parallel(self) -> bool:
        return bool(self.source or self.bitext)

    @property
    def target_files(self) -> list[StrPath]:
        return listed(self.target, self.target_text)

    @property
    def files(self) -> list[StrPath]:
        others = listed(self.biltrans, self.ref, self.wordnet, self.wiktionary, self.corrections)
        return [path for path in self._texts() + others if path != NO_DOCUMENTS]

    def _texts(self) -> list[StrPath]:
        parallel = listed(self.source, self.target, self.bitext, self.links)
        return parallel + listed(self.source_text, self.target_text, self.documents)


class Analysed(NamedTuple):
    source: Side
    target: Side
    # Per line: whether it has both sides, and its document.
    paired: Array
    documents: Array
    # The user's word links, if any were given.
    links: Array | None
    # How many lines were used, and how many were not for each reason.
    kept: int
    skipped: Counter[str]
    origins: Origins


def listed(*groups: Paths | None) -> list[StrPath]:
    paths: list[StrPath] = []
    for group in groups:
        paths += [group] if isinstance(group, str | os.PathLike) else group or []
    return paths


def analyse_corpus(
    corpus: Corpus,
    languages: Languages,
    workers: Workers,
    back_translate: bool = False,
    keep: Keep | None = None,
) -> Analysed:
    """All is read before any is analysed, so that a bad corpus fails at once.

    `keep` is called with each row that is used.
    """
    source = languages.source_analyser(bool(corpus.links))
    target = languages.target_analyser(bool(corpus.links))
    lines = _Lines(corpus, keep)
    with TemporaryFile() as spool:
        shards = Shards(spool, Cache(corpus.work))
        if corpus.is_parallel:
            paired = shards.add(lines.parallel(languages.codes()), [source, target])
            rest = lines.alone(corpus.target_text)
        else:
            rest = lines.alone(corpus.target, corpus.target_text)
            first = islice(rest, MAX_BACK_TRANSLATED if back_translate else 0)
            paired = shards.add(first, [languages.round_trip(), target])
        if not paired + shards.add(rest, [None, target]) or (corpus.is_parallel and not paired):
            reasons = "".join(f" Skipped: {n:,} {why}." for why, n in lines.skipped.items())
            raise InputError(f"the corpus has no line that can be used.{reasons} Check the files.")
        lines.ids = repeat(-1)
        shards.add(lines.alone(corpus.source_text), [source, None])
        kept = len(lines.documents)
        workers.progress.say(f"Analysing {kept:,} lines")
        sides = shards.analyse(workers, bool(corpus.links))
    documents = np.unique(lines.documents, return_inverse=True)[1]
    links = given_links(*sides, lines.links) if corpus.links else None
    is_paired = np.arange(kept) < paired
    return Analysed(*sides, is_paired, documents, links, kept, lines.skipped, lines.origins)


class _Lines:
    """Reads the usable lines, and notes the document and the links of each."""

    def __init__(self, corpus: Corpus, keep: Keep | None) -> None:
        self._corpus, self._keep = corpus, keep
        self.ids = _document_ids(corpus)
        self.documents = array("q")
        self.links: list[Array] = []
        self.skipped: Counter[str] = Counter()
        self.origins = Origins(corpus.encoding)

    def parallel(self, codes: tuple[str, str] | None) -> Iterator[tuple[str, str]]:
        corpus = self._corpus
        self.origins.begin([listed(corpus.source), listed(corpus.target)], listed(corpus.bitext))
        pairs = read_bitext(
            *map(listed, (corpus.source, corpus.target, corpus.bitext)),
            languages=codes,
            encoding=corpus.encoding,
            uneven_chapters=corpus.keep_uneven_chapters,
            dropped=self.skipped,
        )
        if not corpus.links:
            yield from filter(self._is_usable, pairs)
            return
        for source, target, links in with_links(pairs, listed(corpus.links), corpus.encoding):
            if self._is_usable((source, target), bool(links)):
                self.links.append(np.array(links, np.int32))
                yield source, target

    def alone(self, *paths: Paths) -> Iterator[tuple[str, str]]:
        self.origins.begin([listed(*paths)] * 2)
        lines = read_sentences(listed(*paths), self._corpus.encoding)
        return filter(self._is_usable, ((line, line) for line in lines))

    def _is_usable(self, row: tuple[str, str], linked: bool = True) -> bool:
        document, before = next(self.ids), len(self.documents)
        if not all(line.strip() for line in row):
            self.skipped["empty"] += 1
        elif max(map(len, row)) > MAX_LINE_CHARACTERS:
            self.skipped["too long"] += 1
        elif not linked:
            self.skipped[NO_LINKS] += 1
        else:
            self.documents.append(document)
            if self._keep:
                self._keep(row)
        self.origins.note(kept := len(self.documents) > before)
        return kept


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
