"""What bitext says of a bidix: translations that it lacks, and candidates that are never used."""

import json
import re
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterator
from tempfile import TemporaryFile
from typing import IO, NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, expand, joined, offsets_of, row_sums, starts_group
from lexsel_rbmt.model.table import pair_key
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.selection.unit_types import CLOSED, NAME, class_of
from lexsel_rbmt.stream.units import parse_reading, split_unit
from lexsel_rbmt.training.analysis import Side
from lexsel_rbmt.training.cache import Cache
from lexsel_rbmt.training.corpus import Corpus, analyse_corpus
from lexsel_rbmt.training.corpus_checks import warn_of_bad_text
from lexsel_rbmt.training.examples import line_shards
from lexsel_rbmt.training.labelling import bare_lemma, read_target
from lexsel_rbmt.training.languages import Languages
from lexsel_rbmt.training.links import train_links
from lexsel_rbmt.training.settings import Settings
from lexsel_rbmt.training.vocabularies import parse_units
from lexsel_rbmt.training.workers import Workers

EXAMPLES = 2
# Of the occurrences of the source word that the bidix leaves unexplained, and of the target word.
MIN_SHARE = 0.1
# An example is best about this many words long.
_EXAMPLE_WORDS = 12


class Missing(NamedTuple):
    # As the streams most often have them.
    source: str
    target: str
    # Pairs that link the two and have none of `offered`, and all pairs with the source word.
    count: int  # type: ignore[assignment]
    occurrences: int
    offered: list[str]
    # Sentences with their translations.
    examples: list[tuple[str, str]]


class Unused(NamedTuple):
    source: str
    candidate: str
    occurrences: int
    # The other candidates, with how many translations have each.
    used: dict[str, int]


def suggest(
    corpus: Corpus, languages: Languages, workers: Workers, min_count: int, top: int
) -> tuple[list[Missing], list[Unused]]:
    with TemporaryFile() as spool:
        sentences = Sentences(spool)
        text = analyse_corpus(corpus, languages, workers, keep=sentences.add)
        warn_of_bad_text(text, languages, is_parallel=True)
        workers.progress.say("Aligning")
        links, _ = train_links(*text[:2], Settings.seed, Cache(corpus.work), workers.progress)
        coverage = Coverage(text.source, text.target)
        ranked = sorted(coverage.missing(links, min_count, sentences), key=lambda pair: -pair[0])
    return [each for _, each in ranked[:top]], coverage.unused(min_count)[:top]


class Sentences:
    """The raw pairs, kept in a file because a corpus may come through a pipe."""

    def __init__(self, spool: IO[bytes]) -> None:
        self._spool = spool
        self._starts = array("q")

    def add(self, pair: tuple[str, str]) -> None:
        self._starts.append(self._spool.tell())
        self._spool.write(json.dumps([" ".join(side.split()) for side in pair]).encode() + b"\n")

    def __getitem__(self, line: int) -> tuple[str, str]:
        self._spool.seek(self._starts[line])
        source, target = json.loads(self._spool.readline())
        return source, target


class _Words(NamedTuple):
    """For each of a side's distinct units: its reading, a number for its word, and its kind."""

    texts: list[str]
    numbers: Array
    # An entry joins words of one kind. Function words and names have none.
    kinds: Array

    @classmethod
    def of(cls, side: Side, reading: int) -> "_Words":
        texts = [(split_unit(unit) or [""])[reading] for unit in side.units]
        readings = list(map(parse_reading, texts))
        kinds = ["" if class_of(tags) in (CLOSED, NAME) else tags[0] for _, tags in readings]
        numbers = np.unique([each.word for each in readings], return_inverse=True)[1]
        return cls(texts, numbers, np.array(kinds))


class Coverage:
    """Which of the offered candidates each pair's translation has."""

    def __init__(self, source: Side, target: Side) -> None:
        self._source, self._target = source, target
        self._readings = parse_units(source.units)
        self._offered = [c for unit in self._readings for c in unit[1:]]
        self._sizes = np.array([len(unit) - 1 for unit in self._readings], np.int64)
        self._starts = offsets_of(self._sizes)
        translation = read_target(target, self._offered)
        _, lemmas = np.unique(
            [bare_lemma(r) for r in [*self._offered, *translation.readings]], return_inverse=True
        )
        offered_lemmas, target_lemmas = np.split(lemmas, [len(self._offered)])

        self._uses = np.zeros(len(self._offered), np.int64)
        found, claimed = [], []
        for first, last in line_shards(source.lines, target.lines):
            types, lines = _shard(source.tokens, source.lines, first, last)
            owners, entries = expand(self._starts[types], self._sizes[types])
            wanted = pair_key(lines[owners], offered_lemmas[entries])
            tokens, lines = _shard(translation.tokens, target.lines, first, last)
            written = pair_key(lines, target_lemmas[tokens])
            present = np.isin(wanted, written)
            self._uses += np.bincount(entries[present], minlength=len(self._uses))
            found.append(row_sums(present, owners, len(types)) > 0)
            claimed.append(np.isin(written, wanted))
        # Per source token, whether a candidate is in the translation; per target token, whether
        # some word of the sentence offers it.
        self._found, self._claimed = joined(found, bool), joined(claimed, bool)

    def unused(self, min_count: int) -> list[Unused]:
        """Candidates that no translation has, where at least `min_count` have a rival."""
        counts = np.bincount(self._source.tokens, minlength=len(self._readings)).tolist()
        uses: dict[str, Counter[str]] = defaultdict(Counter)
        offers: Counter[tuple[str, str]] = Counter()
        for (word, *candidates), start, count in zip(
            self._readings, self._starts, counts, strict=False
        ):
            own = {c.word: int(self._uses[start + n]) for n, c in enumerate(candidates) if c.lemma}
            uses[word.word].update(own)
            offers.update({(word.word, name): count for name in own if len(own) > 1})
        found = [
            Unused(word, name, count, dict((+uses[word]).most_common()))
            for (word, name), count in offers.items()
            if not uses[word][name] and min(count, uses[word].total()) >= min_count
        ]
        return sorted(found, key=lambda each: (-each.occurrences, each.source, each.candidate))

    def missing(
        self, links: Array, min_count: int, sentences: Sentences
    ) -> Iterator[tuple[float, Missing]]:
        """Each with its support: how often the two are linked, and how seldom to other words."""
        source, target = self._source, self._target
        ours, theirs = _Words.of(source, 0), _Words.of(target, -1)
        occurrences = np.bincount(ours.numbers[source.tokens])
        unexplained = np.bincount(ours.numbers[source.tokens[~self._found]])
        unclaimed = np.bincount(theirs.numbers[target.tokens[~self._claimed]])
        for left, right, lines in self._stray_links(links, ours, theirs, min_count):
            word, translation, count = ours.numbers[left], theirs.numbers[right], len(lines)
            shares = count / unexplained[word], count / unclaimed[translation]
            offered = [c.word for c in self._readings[left][1:] if not c.lemma.startswith("@")]
            # "creer# que" is no news where the bidix has "creer".
            head = parse_reading(re.sub("#[^<]*", "", theirs.texts[right])).word
            if min(shares) >= MIN_SHARE and head not in offered:
                misfit = np.abs(source.lines[lines + 1] - source.lines[lines] - _EXAMPLE_WORDS)
                examples = [sentences[n] for n in lines[misfit.argsort(kind="stable")[:EXAMPLES]]]
                texts, names = (ours.texts[left], theirs.texts[right]), [*dict.fromkeys(offered)]
                found = Missing(*texts, count, int(occurrences[word]), names, examples)
                yield count * shares[0] * shares[1], found

    def _stray_links(
        self, links: Array, ours: _Words, theirs: _Words, min_count: int
    ) -> Iterator[tuple[int, int, Array]]:
        """Linked words that the bidix does not join: the commonest unit of each, and the lines."""
        places = np.flatnonzero((links != ABSENT) & ~self._claimed)
        places = places[~self._found[links[places]]]
        left, right = self._source.tokens[links[places]], self._target.tokens[places]
        alike = np.flatnonzero((ours.kinds[left] == theirs.kinds[right]) & (ours.kinds[left] != ""))
        keys = pair_key(ours.numbers[left], theirs.numbers[right])
        order = alike[np.argsort(keys[alike], kind="stable")]
        for rows in np.split(order, np.flatnonzero(starts_group(keys[order]))):
            lines = np.unique(self._target.lines.searchsorted(places[rows], "right") - 1)
            if len(lines) >= min_count:
                first, second = (int(np.bincount(side[rows]).argmax()) for side in (left, right))
                yield first, second, lines


def _shard(tokens: Array, lines: Array, first: int, last: int) -> tuple[Array, Array]:
    """The tokens of some lines, and the line of each."""
    numbers = np.repeat(np.arange(first, last), np.diff(lines[first : last + 1]))
    return tokens[lines[first] : lines[last]], numbers
