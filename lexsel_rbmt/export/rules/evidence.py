"""A model's scores for each word, restated as a default and weights for contexts."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.apertium.lrx_patterns import parse_label
from lexsel_rbmt.arrays import Array, expand
from lexsel_rbmt.export.rules.contexts import (
    DISTANCES,
    Context,
    ContextWeights,
    running_costs,
    zipf,
)
from lexsel_rbmt.export.rules.limits import RuleLimits
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.metadata import Weights
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.vocabulary import FIRST_ID, UNKNOWN, Vocabularies
from lexsel_rbmt.readers.lexicons.dix import Entry
from lexsel_rbmt.stage.scorers import cooccurrence, corrections, neighbours, svm, vectors
from lexsel_rbmt.stage.scorers.adaptation import Adaptation
from lexsel_rbmt.stage.scorers.encoder import Encoder
from lexsel_rbmt.stage.scorers.linear import scales_of
from lexsel_rbmt.stream.units import Reading, parse_reading, split_word
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

# The constants here were chosen on held-out bitext.
# Rules see only part of the evidence, which would too seldom overcome the whole prior.
PRIOR_SHARE = 0.75
# A context with a weight of its own was met about this often more than chance would have it.
SIGHTINGS = 5
# A learned translation that needs a cue starts at least this many nats behind.
CUE_MARGIN = 3.0
_NEAR = np.abs(DISTANCES) <= cooccurrence.NEAR
# By distance: about how much of a context vector is one word's.
_VECTOR_SHARES = np.where(np.abs(DISTANCES) <= vectors.NEAR, 0.55, 0.25)
# The scorers that have a weight for a target word and another word, with factors by distance.
_PAIRWISE = {
    "association": np.where(_NEAR, cooccurrence.NEAR_WEIGHT, 1.0),
    "cooccurrence": np.where(_NEAR, cooccurrence.NEAR_WEIGHT, 1.0),
    "neighbours": np.isin(DISTANCES, neighbours.DISTANCES) * np.abs(DISTANCES) ** -0.5,
}
# One linear classifier speaks for all of these.
_CLASSIFIERS = ("maxent", "memm", "svm", "questions")
_CONTEXT_FREE = {"frequency", "target-frequency", corrections.Corrections.name}
_GUARDS = {"order", "faults", "cues"}
_LOW = 0xFFFFFFFF


def inexpressible(scorers: Iterable[str]) -> list[str]:
    return sorted(
        set(scorers) - {*_PAIRWISE, *_CLASSIFIERS, *_CONTEXT_FREE, *_GUARDS, Adaptation.name}
    )


class Evidence(NamedTuple):
    """What a model knows of one word. Weights are in nats, with a column for each label."""

    word: str
    labels: list[str]
    # The word's other labels, which get no rules.
    left_out: list[str]
    counts: Array
    default: Array
    contexts: list[Context]
    weights: Array
    # Per context: roughly the loss that leaving it out would add, over its cost in lrx-proc.
    importance: Array


class _Groups(Table):
    """A table that can list its rows by the high bits of their keys."""

    def __init__(self, model: Model, section: str, shift: int = 32) -> None:
        super().__init__(model.section(section))
        self._order = np.argsort(self.keys, kind="stable")
        self._groups = self.keys[self._order] >> shift

    def rows(self, group: int) -> Array:
        return self._order[slice(*self._groups.searchsorted([group, group + 1]))]


class ModelEvidence:
    """The dictionary's `entries` add the words that training never saw, and lead from the target
    words that some scorers read to the source words that a rule can match.
    """

    def __init__(
        self, model: Model, mix: Weights, guards: RuleLimits, entries: Iterable[Entry] = ()
    ) -> None:
        self._model, self._mix, self._guards = model, mix, guards
        self._strings = strings = Vocabularies.of(model)
        self._table = cache(lambda section, shift=32: _Groups(model, section, shift))
        self._frequencies = model.arrays["frequency.targets"]
        self._dictionary: dict[str, list[tuple[Reading, str]]] = defaultdict(list)
        for entry in entries:
            source = parse_reading(entry.left)
            self._dictionary[source.word].append((source, parse_reading(entry.right).word))
        self._words = [strings.words.string(number) for number in range(len(strings.words))]
        self._words += sorted({*self._dictionary, *guards.corrected} - set(self._words))
        self._ids = {word: number for number, word in enumerate(self._words) if number >= FIRST_ID}
        self._seen = np.unique(self._table("frequency.pairs").keys >> 32).tolist()
        self._shares = zipf(np.arange(len(self._words)))
        if not self._seen:
            # Without source text, a word is taken to be as common as its translation.
            targets, words = self._sources["cooccurrence"]
            self._shares[words] = zipf(targets)
            targets, words = self._sources["neighbours"]
            self._shares[words] = zipf(targets)

    def __iter__(self) -> Iterator[Evidence]:
        pairs, guards = self._table("frequency.pairs"), self._guards
        for word in self._seen:
            rows = pairs.rows(word)
            labels = [self._strings.labels.string(n) for n in (pairs.keys[rows] & _LOW).tolist()]
            if word >= FIRST_ID:
                yield from self._guarded(word, labels, pairs["counts"][rows].astype(float))
        seen = {self._words[word] for word in self._seen}
        for name in sorted({*self._dictionary, *guards.corrected} - seen):
            labels = _rivals(self._dictionary.get(name, []))
            if guards.keeps_defaults:
                # The first candidate stays, and needs a rule only if something else may be chosen.
                is_wanted = guards.rules_default(name, labels) is not None
            else:
                is_wanted = any(self._frequencies[self._strings.labels.id(n)] for n in labels)
            if is_wanted or name in guards.corrected:
                yield from self._guarded(self._ids[name], labels, np.zeros(0))

    def _guarded(self, word: int, labels: list[str], counts: Array) -> Iterator[Evidence]:
        """`counts` are for the first labels. Nothing, if no label is to have a rule."""
        name = self._words[word]
        if labels := self._guards.labels(name, labels):
            margins = self._guards.margins(name, labels, len(counts))
            if np.isfinite(margins).any():
                counts = np.pad(counts, (0, len(labels) - len(counts)))
                yield self._evidence(word, labels, counts, margins)

    def _evidence(self, word: int, labels: list[str], counts: Array, margins: Array) -> Evidence:
        label_id = self._strings.labels.id
        targets = np.array([label_id(parse_label(label).word) for label in labels])
        frequencies = self._frequencies[targets] + 0.5
        tier = self._model.arrays["mix.tiers"][self._strings.words.id(self._words[word])]
        mix = defaultdict(float, {name: weights[tier] for name, weights in self._mix.items()})
        # MaxEnt stands in for the encoder, which may have taken most of its weight.
        trust = sum(mix[name] for name in (*_CLASSIFIERS, Encoder.name))
        # Where no scorer of the mix has a prior, as with `--scorers hmm2`, the default needs one.
        prior = trust + mix["frequency"] or float(not mix["target-frequency"])
        default = PRIOR_SHARE * prior * np.log(counts + frequencies / frequencies.sum())
        default += mix["target-frequency"] * np.log(frequencies)
        if not trust and self._mix.keys() - _CONTEXT_FREE - _GUARDS:
            # The mix reads context in ways that rules cannot, so a stored classifier stands in.
            trust = prior

        by_context = ContextWeights(self._words, self._shares, self._strings.tags, len(labels))
        kept = np.flatnonzero(np.isfinite(margins))
        if trust and len(kept) > 1:
            default += self._add_classifier(by_context, word, [*map(label_id, labels)], trust)
        if mix[Adaptation.name] and len(kept) > 1:
            default += self._add_adaptation(by_context, word, [*map(label_id, labels)])
        for name in _PAIRWISE:
            if mix[name] and len(kept) > 1:
                self._add_pairwise(by_context, name, targets, mix[name])
        default = self._add_cues(by_context, word, labels, default - margins)
        contexts, weights, shares = by_context.totals()
        default, weights = default[kept], weights[:, kept]

        # How often the word occurs. Without source text, its rarer translations give a guess.
        # A word that only an adaptation has met has no count, and is taken to be rare.
        size = (counts.sum() or 1) if self._seen else frequencies.sum() - frequencies.max()
        sightings = size * shares + (min(size, SIGHTINGS) if self._seen else 0)
        importance = sightings * _squared_shift(default, weights) / running_costs(contexts, shares)
        return Evidence(
            self._words[word],
            [labels[n] for n in kept],
            [name for name, margin in zip(labels, margins, strict=True) if margin == np.inf],
            counts[kept],
            default,
            contexts,
            weights,
            importance,
        )

    def _add_cues(
        self, by_context: ContextWeights, word: int, labels: list[str], default: Array
    ) -> Array:
        """Return the starting weights, with each label that needs a cue put behind the others.

        Any of its cues then gives back what it has lost.
        """
        cues = self._guards.cues(self._words[word])
        is_limited = np.array([label in cues for label in labels])
        if not np.isfinite(best := default[~is_limited].max(initial=-np.inf)):
            return default
        losses = np.where(is_limited, np.maximum(default - best + CUE_MARGIN, 0), 0)
        for column in np.flatnonzero(losses).tolist():
            words = np.array([self._ids.get(cue, UNKNOWN) for cue in cues[labels[column]]])
            weights = np.zeros((len(words), len(labels)))
            weights[:, column] = losses[column]
            by_context.spread(words, weights, np.ones(len(DISTANCES)))
        return default - losses

    def _add_classifier(
        self, by_context: ContextWeights, word: int, labels: list[int], trust: float
    ) -> Array:
        """Returns the weights that hold in every context."""
        bias, parts = np.zeros(len(labels)), self._model.metadata["parts"]
        part = next((name for name in ("maxent", "svm") if name in parts), None)
        if not part or not len(own := (classes := self._table(f"{part}.classes")).rows(word)):
            return bias
        own = own[np.argsort(classes["numbers"][own])]
        columns = [labels.index(label) for label in (classes.keys[own] & _LOW).tolist()]

        def by_label(by_class: Array) -> Array:
            # No context speaks for a label that the classifier never met.
            weights = np.repeat(by_class.min(axis=1, keepdims=True), len(labels), axis=1)
            weights[:, columns] = by_class
            weights *= trust
            return weights

        table = self._table(f"{part}.weights", 40)
        rows = table.rows(word)
        keys, features = np.unique(table.keys[rows], return_inverse=True)
        by_class = np.zeros((len(keys), len(own)))
        value_scale, vector_scale = scales_of(self._model.buffers(part))
        by_class[features, table["classes"][rows]] = table["values"][rows] * value_scale
        for number, template in enumerate(parts[part].get("templates", svm.TEMPLATES)):
            chosen = keys >> 32 & 0xFF == number
            if template == "bias":
                bias += by_label(by_class[chosen]).sum(axis=0)
            else:
                by_context.add(template, keys[chosen] & _LOW, by_label(by_class[chosen]))
        if classes["vectors"].size:
            words, word_vectors = by_context.words(), self._model.arrays["vectors.words"]
            words = words[words < len(word_vectors)]
            pull = word_vectors[words] @ classes["vectors"][own].astype(float).T * vector_scale
            by_context.spread(words, by_label(pull / vectors.QUANTUM), _VECTOR_SHARES)
        return bias

    def _add_adaptation(self, by_context: ContextWeights, word: int, labels: list[int]) -> Array:
        """As `_add_classifier`. Its biases are a part of the prior."""
        table = self._table(f"{Adaptation.name}.weights", 40)
        rows = table.rows(word)
        keys, features = np.unique(table.keys[rows], return_inverse=True)
        weights = np.zeros((len(keys), len(labels)))
        is_own = np.equal.outer(table["labels"][rows], labels)
        np.add.at(weights, features, table["values"][rows, None] * is_own)
        templates, numbers = (
            self._model.metadata["parts"][Adaptation.name]["templates"],
            keys >> 32 & 0xFF,
        )
        for number, template in enumerate(templates[1:], 1):
            by_context.add(template, keys[numbers == number] & _LOW, weights[numbers == number])
        bias: Array = PRIOR_SHARE * weights[numbers == 0].sum(axis=0)
        return bias

    def _add_pairwise(
        self, by_context: ContextWeights, name: str, targets: Array, trust: float
    ) -> None:
        table = self._table(name)
        for column, target in enumerate(targets.tolist()):
            rows = table.rows(target)
            words = table.keys[rows] & _LOW
            if name in self._sources:
                translations, sources = self._sources[name]
                starts = translations.searchsorted(words)
                owners, found = expand(starts, translations.searchsorted(words, "right") - starts)
                rows, words = rows[owners], sources[found]
            weights = np.zeros((len(rows), len(targets)))
            weights[:, column] = trust * table["values"][rows].astype(float)
            by_context.spread(words, weights, _PAIRWISE[name])

    @cached_property
    def _sources(self) -> dict[str, Array]:
        """For each scorer that reads target words: these in order, and the source word of each."""
        pairs: dict[str, list[tuple[int, int]]] = {"cooccurrence": [], "neighbours": []}
        for word, entries in self._dictionary.items():
            targets = [self._strings.labels.id(target) for _, target in entries]
            commonest = max(targets, key=self._frequencies.__getitem__)
            if commonest >= FIRST_ID:
                if class_of(split_word(word).tags) != CLOSED:
                    pairs["cooccurrence"].append((commonest, self._ids[word]))
                if not _rivals(entries):
                    pairs["neighbours"].append((commonest, self._ids[word]))
        return {name: np.array(sorted(p), np.int64).reshape(-1, 2).T for name, p in pairs.items()}


def _rivals(entries: list[tuple[Reading, str]]) -> list[str]:
    """The target words of a word's entries that one unit could offer together with another."""
    found = set()
    for (one, target), (other, rival) in combinations(entries, 2):
        if target != rival and all(a == b for a, b in zip(one.tags, other.tags, strict=False)):
            found |= {target, rival}
    return sorted(found)


def _squared_shift(default: Array, weights: Array) -> Array:
    """The square of how far each context moves the default label against its likely rivals."""
    best = default.argmax()
    rivals = np.exp(default - default[best])
    rivals[best] = 0
    moves = weights - weights[:, [best]]
    stake: Array = moves.max(axis=1) ** 2 + np.minimum(moves, 0) ** 2 @ rivals / (rivals.sum() or 1)
    return stake
