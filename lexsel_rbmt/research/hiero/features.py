"""Adds features to the rules of one grammar, or of many.

Each grammar is gone through twice. The first pass finds its faults and what it needs, so that the
model and the bitext serve all grammars at once. The second writes it.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Scores
from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.examples.all_words.labeller import Labeller
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import VerbatimFile, unwarned
from lexsel_rbmt.files.writing import gzipped
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.research.hiero.grammar_file import HieroRule, Pattern, Sides, read_rules
from lexsel_rbmt.research.hiero.match_wsd import SentenceSenses, WsdMatcher
from lexsel_rbmt.research.hiero.rule_keys import WHOLE, grammar_keys
from lexsel_rbmt.research.hiero.similarity import Similarity

# zlib's default takes three times as long, to save a fifth of the room.
GZIP_LEVEL = 1


class Survey(NamedTuple):
    """What the first pass finds in a grammar."""

    rules: int
    # The most unnamed features that a rule has.
    width: int
    # The target words of the rules whose source words are all in the sentence.
    words: set[str]
    # Whether any such rule has a source word.
    fits: bool
    # The keys of its rules, or of none if similarity is not wanted.
    keys: Array


class Additions(NamedTuple):
    """All that the second pass needs, besides the grammar."""

    # Unnamed features are told apart by their places, which must be the same in every rule.
    width: int | None
    senses: SentenceSenses | None
    costs: bool
    # By the feature's name: a value for each rule.
    similarities: dict[str, Scores]

    def lines(self, file: VerbatimFile) -> Iterator[str]:
        """The grammar's lines, with the features added."""
        matcher = self.senses and WsdMatcher(self.senses, self.costs)
        columns = [(name, iter(own.tolist())) for name, own in self.similarities.items()]
        with unwarned():
            for line in read_rules(file):
                if isinstance(line, str):
                    yield line
                    continue
                features = matcher(line) if matcher else {}
                for name, values in columns:
                    features[name] = next(values)
                yield line.written(features, self.width)

    def encoded(self, file: VerbatimFile, path: StrPath) -> Iterator[bytes]:
        """The new grammar's bytes, compressed if the name of its `path` ends in .gz."""
        data = file.encoded(self.lines(file))
        return gzipped(data, GZIP_LEVEL) if str(path).endswith(".gz") else data


class Features(NamedTuple):
    """The features that are asked for: those of WSD if there is a model, and of similarity."""

    labeller: Labeller | None
    costs: bool
    similarity: Similarity | None

    def additions(
        self, surveys: Sequence[Survey], sentences: Sequence[Sequence[str]], workers: Workers
    ) -> Iterator[Additions]:
        """For each grammar, given its survey and its sentence."""
        width = max(each.width for each in surveys) or None
        senses, similarities = self._senses(surveys, sentences), self._values(surveys, workers)
        pairs = zip(senses, similarities, strict=True)
        return (Additions(width, own, self.costs, values) for own, values in pairs)

    def _senses(
        self, surveys: Sequence[Survey], sentences: Sequence[Sequence[str]]
    ) -> Sequence[SentenceSenses | None]:
        if not self.labeller:
            return [None] * len(surveys)
        if unfit := sum(each.rules > 0 and not each.fits for each in surveys):
            remedy = "Give it the grammar's tokenisation and case."
            if unfit == sum(each.rules > 0 for each in surveys):
                raise InputError(f"no rule fits the sentence, so no feature has a value. {remedy}")
            warn(f"no rule fits the sentence, in {unfit:,} of {len(surveys):,} grammars. {remedy}")
        proposals = self.labeller.proposals([list(map(_unbroken, own)) for own in sentences])
        forms = self.labeller.target_forms(word for each in surveys for word in each.words)
        return [
            SentenceSenses(tokens, own, {word: forms[word] for word in survey.words})
            for tokens, own, survey in zip(sentences, proposals, surveys, strict=True)
        ]

    def _values(self, surveys: Sequence[Survey], workers: Workers) -> list[dict[str, Scores]]:
        """A rule gets the same values in every grammar that has it."""
        if not self.similarity:
            return [{}] * len(surveys)
        keys = np.hstack([each.keys for each in surveys])
        distinct, firsts = np.unique(keys[WHOLE], return_index=True)
        keys = keys[:, firsts]
        values = self.similarity.features(keys, workers)
        rows = (distinct.searchsorted(each.keys[WHOLE]) for each in surveys)
        return [{name: logs[each] for name, logs in values.items()} for each in rows]


def survey(file: VerbatimFile, sentence: Sequence[str], with_keys: bool) -> Survey:
    """Raises InputError for a line that is no rule."""
    possible, words, sources = {None, *sentence}, set[str | None](), set[Pattern]()
    rules = width = 0

    def sides() -> Iterator[Sides]:
        nonlocal rules, width
        for rule in read_rules(file):
            if isinstance(rule, HieroRule):
                rules, width = rules + 1, max(width, rule.unnamed or 0)
                if possible.issuperset(rule.sides.source):
                    sources.add(rule.sides.source)
                    words.update(rule.sides.target)
                yield rule.sides

    keys = grammar_keys(each for each in sides() if with_keys)
    return Survey(rules, width, set(filter(None, words)), any(map(any, sources)), keys)


def _unbroken(token: str) -> str:
    """The token with `_` for any space, since an analyser would part it at a no-break space."""
    return "_".join(token.split()) or "_"
