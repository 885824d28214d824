"""Gives every word a translation, with an open-vocabulary model."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, expand, offsets_of, rank_in_group
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.examples.analysis.side import Side, side_of
from lexsel_rbmt.examples.analysis.surface import Surface
from lexsel_rbmt.examples.analysis.tokens import units_of
from lexsel_rbmt.examples.from_links import phrase_unit
from lexsel_rbmt.examples.vocabularies import number_text
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.model.checks import PHRASE_TABLE
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.vocabulary import FIRST_ID
from lexsel_rbmt.stage.decoder import Decoder
from lexsel_rbmt.stage.features.batch import Batch
from lexsel_rbmt.stage.scorers.base import Scorer
from lexsel_rbmt.stage.scorers.corrections import Corrections
from lexsel_rbmt.stage.scorers.loading import PHRASE_SCORERS, PHRASES, load_model, phrase_model
from lexsel_rbmt.stage.scorers.svm import Svm
from lexsel_rbmt.stage.search.batch import TextBatch
from lexsel_rbmt.stage.search.decoding import decode
from lexsel_rbmt.stage.search.text import Text
from lexsel_rbmt.stream.units import WORD_SEPARATOR, Reading, bare_lemma, split_word

# Units in a batch. Search steps through all of a batch's sentences together, so large ones pay.
ALL_WORDS_BATCH = 60_000
# By a span's start and length: the lemmas and the probability of each of its translations.
Proposals = dict[tuple[int, int], list[tuple[tuple[str, ...], float]]]


class Translation(NamedTuple):
    """One translation of a word: its target words, of which NULL has none.

    The probability is None unless the best few translations were asked for.
    """

    words: tuple[Reading, ...]
    probability: float | None = None

    @property
    def lemmas(self) -> tuple[str, ...]:
        return tuple(part for word in self.words for part in bare_lemma(word).split())


class Labeller:
    """An open-vocabulary model with its analysers, ready to translate each word of a text."""

    def __init__(
        self,
        model: Model | StrPath | None,
        *,
        pair: StrPath | None = None,
        directory: StrPath | None = None,
        lexicon: Sequence[StrPath] | None = None,
        languages: Sequence[str] | None = None,
        **options: Any,
    ) -> None:
        self.decoder = Decoder(load_model(model), **options)
        self.phrase_table = self.decoder.model.section(PHRASE_TABLE)
        if not self.phrase_table:
            raise UsageError(
                f"{self.decoder.model.path} chooses only among a dictionary's candidates. "
                "Train a model with --open-vocabulary."
            )
        metadata = self.decoder.model.metadata
        self.languages = Languages.recorded(
            metadata, pair=pair, directory=directory, lexicon=lexicon, languages=languages
        )
        self.words_of = lru_cache(None)(self._words_of)

    def label(
        self, side: Side, best: int = 0, apart: bool = False, raw: Sequence[str] = ()
    ) -> list[list[Translation]]:
        """For each unit, a list of its `best` translations. That of an unknown word is empty.

        If `best` is 0, the list has just the choice, without a probability. With `apart`, a line
        gets no context from the lines before it. An encoder reads the `raw` lines, if given.
        """
        text = self.text(side, apart, raw)
        sole = text.types.columns.label.tolist()
        certain = 1.0 if best else None
        by_type = [[Translation(self.words_of(n), certain)] if n >= FIRST_ID else [] for n in sole]
        result = [by_type[number] for number in text.tokens.tolist()]
        mix, beam = self.decoder.mix, self.decoder.beam
        for decoded in decode(mix, text, text.ambiguous(), beam, ALL_WORDS_BATCH):
            batch, choices = decoded.batch, decoded.choices
            if best:
                ranked = self._ranked(batch, decoded.probabilities(), choices, best)
            else:
                ranked = [[Translation(self.words_of(n))] for n in batch.labels[choices].tolist()]
            for position, translations in zip(batch.positions.tolist(), ranked, strict=True):
                result[position] = translations
        return result

    def proposals(self, sentences: Sequence[Sequence[str]]) -> list[Proposals]:
        """For each sentence, the translations of each token and of each two neighbouring tokens.

        No sentence is context for another.
        """
        raw = [" ".join(tokens) for tokens in sentences]
        side = side_of(self.languages.source_analyser(marked=True)(raw), marked=True)
        words = self.label(side, len(self.phrase_table["labels"]), True, raw)
        phrases, lengths = self._label_phrases(side), np.array(list(map(len, sentences)))
        units = units_of(side, *expand(np.zeros_like(lengths), lengths)).tolist()
        return [_by_span(units[a:b], words, phrases) for a, b in pairwise(offsets_of(lengths))]

    def target_forms(self, words: Iterable[str]) -> dict[str, tuple[str, ...]]:
        """Each target token as the model's labels would spell it."""
        distinct = sorted(set(words))
        side = side_of(self.languages.target_analyser(marked=True)(distinct))
        forms = [Translation((unit[-1],)).lemmas for unit in side.readings]
        return {
            word: tuple(f for token in side.tokens[start:end] for f in forms[token])
            for word, (start, end) in zip(distinct, pairwise(side.lines), strict=True)
        }

    def text(self, side: Side, apart: bool = False, raw: Sequence[str] = ()) -> Text:
        """The side in the model's numbering. The arguments are as for `label`."""
        text = number_text(side, self.decoder.vocabularies, self.phrase_table)
        text = text._replace(surface=Surface(raw.__getitem__, side.lines) if raw else None)
        return text._replace(passages=side.lines) if apart else text

    def _words_of(self, label: int) -> tuple[Reading, ...]:
        string = self.decoder.vocabularies.labels.string(label)
        return tuple(split_word(word) for word in string.split(WORD_SEPARATOR) if string)

    def _ranked(
        self, batch: Batch, shares: Array, choices: Array, best: int
    ) -> list[list[Translation]]:
        """For each unit, its `best` translations: the chosen one, and then the likeliest."""
        chosen = np.zeros(len(shares), bool)
        chosen[choices] = True
        order = np.lexsort((-shares, ~chosen, batch.owners))[rank_in_group(batch.owners) < best]
        pairs = zip(batch.labels[order].tolist(), shares[order].tolist(), strict=True)
        flat = [Translation(self.words_of(label), share) for label, share in pairs]
        starts = batch.owners[order].searchsorted(np.arange(len(batch.words) + 1)).tolist()
        return [flat[start:end] for start, end in pairwise(starts)]

    @cached_property
    def _phrase_scorer(self) -> Scorer | None:
        """The best stored scorer of phrases, or the SVM if that alone was asked for.

        Chan et al. (2007) use the SVM. The result is None for a model without phrases.
        """
        model = self.decoder.model
        stored = [kind for kind in PHRASE_SCORERS if model.section(f"{PHRASES}.{kind.name}")]
        if stored and set(self.decoder.mix.names) - {Corrections.name} == {Svm.name}:
            if Svm not in stored:
                raise UsageError(
                    f"{model.path} has no SVM for phrases. Train it again with "
                    "`--phrases --scorers svm`, or drop --scorers."
                )
            stored = [Svm]
        return stored[0](phrase_model(model)) if stored else None

    def _label_phrases(self, side: Side) -> dict[int, list[Translation]]:
        """The translations of each two-word phrase, by the position of its first unit."""
        if self._phrase_scorer is None:
            return {}
        text = self.text(side, apart=True)
        units = [side.units[token] for token in side.tokens]
        types = text.types.number([phrase_unit(*pair) for pair in pairwise(units)])
        labels = text.types.columns.label[types].tolist()
        found = {
            p: [Translation(self.words_of(n), 1.0)] for p, n in enumerate(labels) if n >= FIRST_ID
        }
        if len(positions := np.flatnonzero(text.types.columns.count[types])):
            batch = TextBatch(text, positions, types[positions])
            shares = np.exp(self._phrase_scorer.score(batch))
            ranked = self._ranked(batch, shares, positions[:0], len(shares))
            found |= zip(positions.tolist(), ranked, strict=True)
        return found


def _by_span(
    units: list[int], words: list[list[Translation]], phrases: dict[int, list[Translation]]
) -> Proposals:
    """One sentence's proposals, given the unit that each of its tokens became."""
    found = {}
    for start, unit in enumerate(units):
        # An analyser may have read several tokens as one multiword.
        if unit >= 0 and units.index(unit) == start:
            found[start, units.count(unit)] = words[unit]
            if units[start + 1 : start + 3].count(unit + 1) == units.count(unit) == 1:
                found[start, 2] = phrases.get(unit, [])
    return {
        span: [(t.lemmas, t.probability or 0.0) for t in translations]
        for span, translations in found.items()
        if translations and span[1] <= 2
    }
