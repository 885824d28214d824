"""The pair's own choice is evidence: any other candidate must beat it by a margin.

That choice, the default, is what the pair's rules give the word out of context, or else the first
candidate. A label's margin depends on how many documents training saw it in.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, Indices, Mask, Scores, pair_key
from lexsel_rbmt.model.checks import REAL, ArrayChecker
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.vocabulary import UNKNOWN, Vocabularies
from lexsel_rbmt.scorers.base import Batch, Scorer, Unit
from lexsel_rbmt.scorers.corrections import Corrections, entries_of
from lexsel_rbmt.scorers.properties import Fallback, Need, Part

# A margin that no trained scorer reaches.
BARRED = 30.0
# The most that a label needs once a maintainer has asked for it, or no cue could carry it.
CORRECTED_MARGIN = 3.0
# What corrections must give a choice, in nats, for it to go before the pair's rules.
CLEAR_SUPPORT = 1.0


def _check(check: ArrayChecker, part: str) -> None:
    check.column(f"{part}.labels", "margins", REAL, 0)
    check.column(f"{part}.labels", "overrules", "u1", 0, 1)
    check.rows(f"{part}.defaults")
    if check.has(f"{part}.unseen"):
        check.array(f"{part}.unseen", REAL, 1, 0)
    check.array(f"{part}.firsts", "i4", check.size("words"), 0, check.size("labels") - 1)


class Standing(NamedTuple):
    """Where a batch's candidates stand with the `order` scorer."""

    # Per unit, its default among the batch's candidates. Per candidate, its row or ABSENT.
    defaults: Indices
    rows: Indices


class Order(Scorer):
    """The guard that takes its margin off every candidate but the default."""

    name = "order"
    parts = (Part(name, None, _check),)
    needs = Need.GUARD
    fallback = Fallback()
    scores_units = is_static = True

    def __init__(self, model: Model) -> None:
        self._model = model
        self.labels = Table(model.section(f"{self.name}.labels"))
        self._defaults = Table(model.section(f"{self.name}.defaults"))
        self._firsts = model.arrays[f"{self.name}.firsts"]
        # The margin among the candidates of a word that training never saw.
        self._unseen = float(model.arrays.get(f"{self.name}.unseen", [BARRED])[0])
        self._strings = strings = Vocabularies.of(model)
        corrected = [
            strings.words.key(entry["word"]) << 32 | strings.labels.key(entry["label"])
            for entry in entries_of(model)
        ]
        self._corrected = Table(Table.build(np.array(corrected, np.int64)))

    def score(self, batch: Batch) -> Scores:
        defaults, rows = self.standing(batch)
        # A default that is new to the dictionary has no examples, through no fault of its own.
        known = np.flatnonzero((rows != ABSENT) & (rows[defaults] != ABSENT)[batch.owners])
        margins = np.full(len(rows), BARRED)
        margins[known] = self.labels["margins"][rows[known]]
        if self._unseen < BARRED:
            starts = batch.offsets[:-1]
            is_new = np.maximum.reduceat(rows, starts) == ABSENT
            # A unit of which the model knows nothing at all may be another pair's.
            is_new &= np.maximum(np.maximum.reduceat(batch.targets, starts), batch.words) > UNKNOWN
            margins[is_new[batch.owners]] = self._unseen
        if len(self._corrected.keys):
            corrected, _ = self._corrected.find(_keys(batch))
            margins[corrected] = np.minimum(margins[corrected], CORRECTED_MARGIN)
        margins[defaults] = 0
        return -margins

    def score_unit(self, unit: Unit) -> Sequence[float]:
        word, keys = unit.feature("key+0") << 32, unit.label_keys()
        default = max(
            (n for n, key in enumerate(keys) if self._defaults.matches([key], word)), default=0
        )
        is_known = max(*unit.targets, unit.word) > UNKNOWN
        return [-margin for margin in self._margins(word, keys, default, is_known)]

    def margins(self, word: str, labels: Sequence[str], default: str) -> list[float]:
        """By how much each label must lead, in a unit that offers them all."""
        keys, key = list(map(self._strings.labels.key, labels)), self._strings.words.key(word)
        return self._margins(key << 32, keys, labels.index(default), True)

    def _margins(self, word: int, keys: Sequence[int], default: int, is_known: bool) -> list[float]:
        own = [self.labels.value(word | key, "margins", None) for key in keys]
        margins = [BARRED if None in (margin, own[default]) else margin for margin in own]
        if own.count(None) == len(own) and is_known:
            margins = [min(self._unseen, BARRED)] * len(own)
        for number, key in enumerate(keys if len(self._corrected.keys) else ()):
            if self._corrected.matches([key], word):
                margins[number] = min(margins[number], CORRECTED_MARGIN)
        margins[default] = 0.0
        return margins

    def is_blind(self, batch: Batch) -> Mask:
        """Per unit: whether its default stays only because training never saw its candidates."""
        is_new: Mask = np.maximum.reduceat(self.standing(batch).rows, batch.offsets[:-1]) == ABSENT
        if len(self._corrected.keys):
            is_new[batch.owners[self._corrected.find(_keys(batch))[0]]] = False
        return is_new & (self._unseen >= BARRED)

    def standing(self, batch: Batch) -> Standing:
        defaults, rows = batch.offsets[:-1].copy(), np.full(len(batch.labels), ABSENT)
        if len(self._defaults.keys):
            ruled, _ = self._defaults.find(_keys(batch))
            defaults[batch.owners[ruled]] = ruled
        known, found = self.labels.find(pair_key(batch.words[batch.owners], batch.labels))
        rows[known] = found
        return Standing(defaults, rows)

    def overrules(self, batch: Batch, choices: Indices) -> Mask:
        """Whether each choice is one that clearly beat the pair's rules in training, or that a
        correction asks for in its context."""
        overrules: Mask = (
            self.labels.get(pair_key(batch.words, batch.labels[choices]), "overrules") > 0
        )
        if len(self._corrected.keys):
            overrules |= self._corrections.support(batch)[choices] >= CLEAR_SUPPORT
        return overrules

    @cached_property
    def _corrections(self) -> Corrections:
        return Corrections(self._model)

    def is_rules_default(self, word: str, label: str) -> bool:
        strings = self._strings
        key = strings.words.key(word) << 32 | strings.labels.key(label)
        return bool(len(self._defaults.find(np.array([key], np.int64))[0]))

    def first(self, word: str) -> str | None:
        """The first candidate of the word's commonest form in training."""
        label = int(self._firsts[self._strings.words.id(word)])
        return None if label == UNKNOWN else self._strings.labels.string(label)

    def renamed(self, word: int, labels: Sequence[int]) -> int:
        """The label that a unit's first candidate had in training, if it has a new one now."""
        old = int(self._firsts[word])
        if old == UNKNOWN or old in labels or len(labels) < 2:
            return UNKNOWN
        first, *others = (self.labels.matches([label], word << 32) for label in labels)
        return old if all(others) and not first else UNKNOWN


def _keys(batch: Batch) -> Array:
    return pair_key(batch.feature("key+0")[batch.owners], batch.label_keys())
