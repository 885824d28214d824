"""The files that training is given, and their way to analysed text."""

from array import array
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, count, groupby, islice
from operator import itemgetter
from tempfile import TemporaryFile
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Ids, Indices, Mask
from lexsel_rbmt.errors import InputError, UsageError
from lexsel_rbmt.examples.analysis.analysers import Analyser
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.examples.analysis.line_places import LinePlaces
from lexsel_rbmt.examples.analysis.shards import Shards
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.examples.analysis.tokens import given_links
from lexsel_rbmt.files.paths import Paths, StrPath, listed
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.jobs.cache import Cache
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.readers.corpora.bitext import read_bitext, read_parallel, read_sentences
from lexsel_rbmt.readers.corpora.parallel import FirstPair, JoinedLine
from lexsel_rbmt.readers.corpora.pharaoh import with_links
from lexsel_rbmt.readers.tables.columns import column_names

Keep = Callable[[tuple[str, str]], None]
MAX_SENTENCE_CHARACTERS = 10_000
# Translating is the slow part of training without bitext; later lines are only counted in.
MAX_BACK_TRANSLATED = 200_000
# Stands for the documents of a text that has none, and for the wordnet of English.
NO_FILE = "-"
# The target's analyser is chosen on this many lines.
SAMPLE_LINES = 200
NO_LINKS = "without links"


@dataclass
class Corpus:
    """The files that training reads, and how to read them.

    Each field is a keyword of `train` and a flag of the command.
    """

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
    encoder: Paths = ()
    # The encoder that judges trials. True is the usual one.
    judge: StrPath | bool = False
    corrections: Paths = ()
    # The model of --from, whose name is a keyword of Python's.
    from_: StrPath | None = None
    back_translation: bool = True
    keep_uneven_chapters: bool = False
    # Whether to go on with text that fails the checks of `analysis.checks`.
    force: bool = False
    columns: str | Sequence[str | int] = ()
    encoding: str | None = None
    work: StrPath | None = None

    def __post_init__(self) -> None:
        if self.documents and (
            self.bitext or len(listed(self.documents)) != len(self.target_files)
        ):
            raise UsageError(
                "--documents takes a file for each of --target and --target-text, in that order, "
                f"with {NO_FILE} for one that has no documents. It does not go with --bitext."
            )
        self.columns = column_names(self.columns, *([2] if self.bitext else [1, 2, 3]))
        if self.wordnet and len(listed(self.wordnet)) not in (2, 3):
            raise UsageError(
                "--wordnet takes WordNet's folder, the target's tab file, and perhaps the source's."
            )

    def pairs(
        self,
        languages: tuple[str, str] | None,
        dropped: Counter[str] | None = None,
        tables: list[str] | None = None,
    ) -> Iterator[tuple[str, str]]:
        """The bitext, as `read_bitext` gives it."""
        return read_bitext(
            *map(listed, (self.source, self.target, self.bitext)),
            languages=languages,
            columns=list(map(str, self.columns)),
            encoding=self.encoding,
            uneven_chapters=self.keep_uneven_chapters,
            dropped=dropped,
            tables=tables,
        )

    @property
    def target_files(self) -> list[StrPath]:
        return listed(self.target, self.target_text)

    @property
    def files(self) -> list[StrPath]:
        others = listed(self.biltrans, self.ref, self.wordnet, self.wiktionary, self.corrections)
        return [path for path in self.texts + others if path != NO_FILE]

    @property
    def texts(self) -> list[StrPath]:
        parallel = listed(self.source, self.target, self.bitext, self.links)
        return parallel + listed(self.source_text, self.target_text, self.documents)


class Analysed(NamedTuple):
    """A corpus after analysis: both sides, and what is known of each line."""

    source: Side
    target: Side
    # Per line: whether it has both sides, and its document.
    paired: Mask
    documents: Ids
    # Per line: the number of its corpus, which is mostly a pair of files.
    corpora: Ids
    # The user's word links, if any were given.
    links: Indices | None
    # How many lines were used, and how many were not for each reason.
    kept: int
    skipped: Counter[str]
    places: LinePlaces
    # The columns that were used of each table.
    tables: Sequence[str] = ()
    # Whether the paired source lines are the reverse pair's output.
    is_back_translated: bool = False

    @property
    def read(self) -> int:
        return self.kept + self.skipped.total()

    def only(self, lines: Mask) -> "Analysed":
        """The corpus with the lines outside this mask emptied. The others keep their numbers."""
        source, target = self.source.only(lines), self.target.only(lines)
        return self._replace(source=source, target=target, paired=self.paired & lines)


def analyse_bitext(
    corpus: Corpus, languages: Languages, workers: Workers, keep: Keep | None = None
) -> Analysed:
    """`keep` is called with each pair that is used."""
    with _Reader(corpus, languages, keep) as reader:
        numbered = ((reader.corpora[-1], row) for row in reader.parallel(languages.variants()))
        head = list(islice(numbered, SAMPLE_LINES))
        analysers = [reader.source, target := reader.target([row[1] for _, row in head])]
        # Each corpus begins a shard, so that the work folder serves any list that has it.
        corpora = groupby(chain(head, numbered), itemgetter(0))
        paired = sum(reader.shards.add(map(itemgetter(1), rows), analysers) for _, rows in corpora)
        reader.require(paired)
        reader.shards.add(reader.alone(1, corpus.target_text), [None, target])
        return reader.analysed(workers, paired)


def analyse_source_text(
    corpus: Corpus, languages: Languages, workers: Workers, keep: Keep
) -> Analysed:
    """Any target text is read too, though it translates none of the lines."""
    with _Reader(corpus, languages, keep) as reader:
        target = reader.target([])
        reader.shards.add(reader.alone(1, corpus.target, corpus.target_text), [None, target])
        return reader.analysed(workers, 0)


def analyse_target_text(
    corpus: Corpus, languages: Languages, workers: Workers, back_translate: bool
) -> Analysed:
    with _Reader(corpus, languages) as reader:
        rest = reader.alone(1, corpus.target, corpus.target_text)
        head = list(islice(rest, SAMPLE_LINES))
        target, rest = reader.target([line for line, _ in head]), chain(head, rest)
        first = islice(rest, MAX_BACK_TRANSLATED if back_translate else 0)
        paired = reader.shards.add(first, [languages.round_trip(), target])
        reader.require(paired + reader.shards.add(rest, [None, target]))
        return reader.analysed(workers, paired)._replace(is_back_translated=True)


class _Reader:
    """Reads the usable lines, and notes the document and the links of each.

    All is read before any is analysed, so that a bad corpus fails at once.
    """

    def __init__(self, corpus: Corpus, languages: Languages, keep: Keep | None = None) -> None:
        self._corpus, self._keep = corpus, keep
        self.source = languages.source_analyser(bool(corpus.links))
        self._languages = languages
        self.ids = _document_ids(corpus)
        self.documents, self.corpora = array("q"), array("i")
        self._corpus_number = 0
        self.links: list[Array] = []
        self.skipped: Counter[str] = Counter()
        self.tables: list[str] = []
        self.places = LinePlaces(corpus.encoding)

    def __enter__(self) -> "_Reader":
        work = Cache(self._corpus.work)
        self._spool = TemporaryFile()
        self.shards = Shards(self._spool, work)
        return self

    def __exit__(self, *_: object) -> None:
        self._spool.close()

    def target(self, sample: Sequence[str]) -> Analyser:
        """One that runs on these lines of the target, and knows their words."""
        if self._languages.pair and not self._languages.has_target_mode:
            self._languages.choose_target_mode(sample)
        return self._languages.target_analyser(bool(self._corpus.links))

    def require(self, lines: int) -> None:
        if not lines:
            reasons = "".join(f" Skipped: {n:,} {why}." for why, n in self.skipped.items())
            raise InputError(f"the corpus has no line that can be used.{reasons} Check the files.")

    def analysed(self, workers: Workers, paired: int) -> Analysed:
        """All that was read, and then the source text. The first `paired` lines have both sides."""
        corpus = self._corpus
        self._corpus_number += 1
        added = self.shards.add(self.alone(0, corpus.source_text), [self.source, None])
        if corpus.source_text and not paired:
            self.require(added)
        kept = len(self.documents)
        workers.progress.say(f"Analysing {kept:,} lines")
        sides = self.shards.analyse(workers, bool(corpus.links))
        documents = np.unique(self.documents, return_inverse=True)[1]
        links = given_links(*sides, self.links) if corpus.links else None
        return Analysed(
            *sides,
            np.arange(kept) < paired,
            documents,
            np.array(self.corpora),
            links,
            kept,
            self.skipped,
            self.places,
            self.tables,
        )

    def parallel(self, codes: tuple[str, str] | None) -> Iterator[tuple[str, str]]:
        corpus = self._corpus
        self.places.begin([listed(corpus.source), listed(corpus.target)], listed(corpus.bitext))
        pairs = map(self._count_corpora, corpus.pairs(codes, self.skipped, self.tables))
        if not corpus.links:
            yield from filter(self._is_usable, pairs)
            return
        for source, target, links in with_links(pairs, listed(corpus.links), corpus.encoding):
            if self._is_usable((source, target), bool(links)):
                self.links.append(np.array(links, np.int32))
                yield source, target

    def alone(self, side: int, *paths: Paths) -> Iterator[tuple[str, str]]:
        self.places.begin([listed(*paths)] * 2)
        language = (self._languages.variants() or ("", ""))[side]
        lines = read_sentences(listed(*paths), self._corpus.encoding, language)
        return filter(self._is_usable, ((line, line) for line in lines))

    def _count_corpora(self, pair: tuple[str, str]) -> tuple[str, str]:
        self._corpus_number += isinstance(pair, FirstPair)
        return pair

    def _is_usable(self, row: tuple[str, str], linked: bool = True) -> bool:
        document, before = next(self.ids), len(self.documents)
        if not all(line.strip() for line in row):
            self.skipped.update([] if isinstance(row, JoinedLine) else ["empty"])
        elif max(map(len, row)) > MAX_SENTENCE_CHARACTERS:
            self.skipped["too long"] += 1
        elif not linked:
            self.skipped[NO_LINKS] += 1
        else:
            self.documents.append(document)
            self.corpora.append(self._corpus_number)
            if self._keep:
                self._keep(row)
        self.places.note(kept := len(self.documents) > before)
        return kept


def _document_ids(corpus: Corpus) -> Iterator[int]:
    """A number for each target line. A line that has no document is one of its own."""
    fresh = count()
    for text, path in zip(corpus.target_files, listed(corpus.documents), strict=False):
        if path == NO_FILE:
            yield from (next(fresh) for _ in read_lines(text, corpus.encoding))
        else:
            numbers: dict[str, int] = defaultdict(fresh.__next__)
            # Read whole, so that a list of the wrong length is refused before it is used.
            names = [name.strip() for name, _ in read_parallel([path], [text], corpus.encoding)]
            yield from (numbers[name] if name else next(fresh) for name in names)
    yield from fresh
