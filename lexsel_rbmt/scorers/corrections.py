"""A maintainer's corrections, laid over whatever was trained.

A correction pins its label wherever the same words stand around its word. Its cues, the telling
words of its sentence, also speak for the label in other sentences. All is stored as strings, since
the model may never have seen these words.
"""

from collections.abc import Sequence

import numpy as np

from lexsel_rbmt.arrays import Array, Scores, expand, pair_key, row_sums
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.learned import additions_of, as_translation
from lexsel_rbmt.model.metadata import StoredCorrection
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.vocabulary import BOUNDARY, Vocabularies
from lexsel_rbmt.scorers.base import Batch, Scorer, Unit
from lexsel_rbmt.scorers.properties import Fallback, Need

DISTANCES = (*range(-10, 0), *range(1, 11))
PINNED = tuple(distance for distance in DISTANCES if abs(distance) <= 5)
# More than trained scorers ever put between two candidates.
PIN_WEIGHT = 100.0
# Training has never tried an added translation, which is to win only where corrections lead it.
ADDED_MARGIN = 3.0


def nearness(distance: int) -> float:
    """The share of its weight that a cue has at this distance."""
    return 1.0 if abs(distance) <= 2 else 0.6 if abs(distance) <= 4 else 0.3


def entries_of(model: Model) -> list[StoredCorrection]:
    entries: list[StoredCorrection] = (
        model.metadata["parts"].get(Corrections.name, {}).get("entries", [])
    )
    return entries


def added_labels(model: Model) -> set[tuple[str, str]]:
    """Each added translation's source word and label."""
    return {(each["word"], as_translation(each).word) for each in additions_of(model)}


class Corrections(Scorer):
    """The scorer that holds a maintainer's pins and cues."""

    name = "corrections"
    parts = ()
    needs = Need.NO_TRAINING
    fallback = Fallback()
    scores_units = True

    def __init__(self, model: Model) -> None:
        strings, entries = Vocabularies.of(model), entries_of(model)

        def keys(words: list[str | None]) -> Array:
            return np.array([BOUNDARY if w is None else strings.words.key(w) for w in words], int)

        words = keys([entry["word"] for entry in entries])
        labels = np.array([strings.labels.key(entry["label"]) for entry in entries], int)
        contexts = keys([word for entry in entries for word in entry["context"]])
        self._pins = Table(
            Table.build(words, labels=labels, contexts=contexts.reshape(len(words), len(PINNED)))
        )
        owners = np.repeat(np.arange(len(entries)), [len(entry["cues"]) for entry in entries])
        cues = keys([cue for entry in entries for cue in entry["cues"]])
        weights = np.array([w for entry in entries for w in entry["cues"].values()], float)
        self._cues = Table(
            Table.build(pair_key(words[owners], cues), labels=labels[owners], weights=weights)
        )
        added = [strings.words.key(w) << 32 | strings.labels.key(n) for w, n in added_labels(model)]
        self._added = np.array(added, np.int64)

    def score(self, batch: Batch) -> Scores:
        scores = self.support(batch)
        if len(self._added):
            keys = pair_key(batch.feature("key+0")[batch.owners], batch.label_keys())
            scores = scores - ADDED_MARGIN * np.isin(keys, self._added)
        return scores

    def score_unit(self, unit: Unit) -> Sequence[float]:
        word, keys = unit.feature("key+0"), unit.label_keys()
        scores = dict.fromkeys(keys, 0.0)
        if pins := self._pins.matches([word]):
            around = [unit.feature(f"key{distance:+}") for distance in PINNED]
            same = (row for row in pins if self._pins["contexts"][row].tolist() == around)
            scores |= dict.fromkeys(map(self._pins["labels"].item, same), PIN_WEIGHT)
            for distance in DISTANCES:
                for row in self._cues.matches([unit.feature(f"key{distance:+}")], word << 32):
                    if (label := self._cues["labels"].item(row)) in scores:
                        scores[label] += self._cues["weights"].item(row) * nearness(distance)
        added = self._added.tolist()
        return [scores[key] - ADDED_MARGIN * (word << 32 | key in added) for key in keys]

    def support(self, batch: Batch) -> Scores:
        """What pins and cues give each candidate."""
        words = batch.feature("key+0").astype(np.int64)
        units, pins = self._pins.find(words)
        if not len(units):
            return np.zeros(len(batch.labels))
        around = np.column_stack([batch.feature(f"key{distance:+}") for distance in PINNED])
        same = (around[units] == self._pins["contexts"][pins]).all(axis=1)
        pinned = _credit(batch, units[same], self._pins["labels"][pins[same]], np.ones(same.sum()))

        around = np.column_stack([batch.feature(f"key{distance:+}") for distance in DISTANCES])
        found, cues = self._cues.find(pair_key(words[:, None], around).ravel())
        units, places = np.divmod(found, len(DISTANCES))
        weights = self._cues["weights"][cues] * np.array([*map(nearness, DISTANCES)])[places]
        cued = _credit(batch, units, self._cues["labels"][cues], weights)
        scores: Array = PIN_WEIGHT * (pinned > 0) + cued
        return scores


def _credit(batch: Batch, units: Array, labels: Array, weights: Array) -> Array:
    """Each weight, given to the candidate of its unit that has its label."""
    rows, candidates = expand(batch.offsets[units], np.diff(batch.offsets)[units])
    hits = batch.label_keys()[candidates] == labels[rows]
    return row_sums(weights[rows[hits]], candidates[hits], len(batch.labels))
