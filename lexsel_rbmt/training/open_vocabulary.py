"""Examples with no dictionary: a word's candidates are whatever it was aligned to."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, offsets_of, rank_in_group, row_sums
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.table import Table, pair_key
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.selection.text import Text
from lexsel_rbmt.selection.unit_types import CLOSED, class_of
from lexsel_rbmt.stream.units import split_unit, split_word
from lexsel_rbmt.training.analysis import Side
from lexsel_rbmt.training.examples import Examples
from lexsel_rbmt.training.labelling import TargetText
from lexsel_rbmt.training.spans import Spans, phrase_spans, word_spans
from lexsel_rbmt.training.vocabularies import (
    build_vocabularies,
    counts_of,
    number_text,
    parse_units,
)

MAX_CANDIDATES = 20
# A label seen once is mostly the aligner's mistake, and is kept only for a word as rare as this.
RARE_WORD = 100
# The thresholds of Chan, Ng and Chiang (2007), for a phrase and for its translations.
MIN_PHRASE_COUNT, MIN_PHRASE_LABEL_COUNT = 10, 2
# Parts the words of a label. Lemmas may hold spaces.
WORD_SEPARATOR = "\t"


class Seen(NamedTuple):
    """Occurrences of words or of phrases: where, of which word, and with which label."""

    positions: Array
    words: Array
    word_names: list[str]
    labels: Array
    label_words: list[tuple[str, ...]]
    spans: Spans

    def entries(self, least: int) -> list[tuple[str, tuple[str, ...], int]]:
        """Each word's commonest labels, in order, with their counts."""
        keys, counts = np.unique(pair_key(self.words, self.labels), return_counts=True)
        order = np.lexsort((-counts, keys >> 32))
        words, labels, counts = keys[order] >> 32, keys[order] & 0xFFFFFFFF, counts[order]
        kept = counts >= np.where(row_sums(counts, words)[words] > RARE_WORD, 2, least)
        kept &= rank_in_group(words) < MAX_CANDIDATES
        rows = zip(*(column[kept].tolist() for column in (words, labels, counts)), strict=True)
        return [(self.word_names[w], self.label_words[label], n) for w, label, n in rows]


def target_text(side: Side) -> TargetText:
    return TargetText([unit[-1] for unit in parse_units(side.units)], side.tokens, side.lines)


def seen_words(source: Side, target: TargetText, links: Array) -> Seen:
    """Every word of the lines that have a link."""
    names, numbers = np.unique([u[0].word for u in parse_units(source.units)], return_inverse=True)
    words = numbers.astype(np.int32)[source.tokens]
    spans = word_spans(words, target, links)
    positions = np.flatnonzero(np.repeat(linked_lines(source, links), np.diff(source.lines)))
    spans = Spans(spans.starts[positions], spans.lengths[positions])
    return Seen(positions, words[positions], names.tolist(), *spans.labels(target), spans)


def linked_lines(source: Side, links: Array) -> Array:
    lines = np.zeros(len(source.lines) - 1, bool)
    lines[source.lines.searchsorted(links[links != ABSENT], "right") - 1] = True
    return lines


def phrase_unit(first: bytes, second: bytes) -> bytes:
    """Two units as one, joined as Apertium joins a compound."""
    return f"^{'+'.join((split_unit(unit) or [''])[0] for unit in (first, second))}$".encode()


def label_from_links(
    source: Side, target_side: Side, links: Array, documents: Array, with_phrases: bool
) -> tuple[Examples, Examples | None]:
    """The examples of words, and of two-word phrases."""
    target = target_text(target_side)
    words = seen_words(source, target, links)
    entries = words.entries(1)
    phrase_words: set[str] = set()
    if with_phrases:
        phrases, phrase_units = _seen_phrases(source, target, links)
        phrase_entries = phrases.entries(MIN_PHRASE_LABEL_COUNT)
        phrase_words = {word for word, _, _ in phrase_entries}
        entries += phrase_entries

    labels: Counter[str] = Counter()
    for _, label, count in entries:
        labels[WORD_SEPARATOR.join(label)] += count
    vocabularies = build_vocabularies(
        source,
        [unit[:1] for unit in parse_units(source.units)],
        zip(target.readings, counts_of(target.tokens), strict=False),
        # Even a word seen once has a translation to give.
        phrase_words.union(word for word, _, _ in entries),
        labels,
    )
    text = number_text(source, vocabularies, _lexicon(entries, vocabularies))
    paired = linked_lines(source, links)
    found = _answers(text, words, text.tokens[words.positions])
    everything = np.ones(len(paired), bool)
    lines = target.numbered(vocabularies)
    examples = Examples(text, source.lines, *found[:3], lines, paired, documents, everything)
    if not with_phrases:
        return examples, None
    positions, answers, places, types = _answers(
        text, phrases, text.types.number(phrase_units)[phrases.words]
    )
    return examples, replace(
        examples, positions=positions, answers=answers, answer_places=places, phrases=types
    )


def _seen_phrases(source: Side, target: TargetText, links: Array) -> tuple[Seen, list[bytes]]:
    """The frequent phrases, and a unit for each."""
    names = [unit[0].word for unit in parse_units(source.units)]
    _, firsts, numbers = np.unique(names, return_index=True, return_inverse=True)
    starts = np.setdiff1d(np.arange(len(source.tokens)), source.lines - 1, assume_unique=True)
    positions, spans = phrase_spans(starts, len(source.tokens), links)
    keys = pair_key(*(firsts[numbers][source.tokens[positions + n]] for n in (0, 1)))
    _, inverse, counts = np.unique(keys, return_inverse=True, return_counts=True)
    kept = counts[inverse] >= MIN_PHRASE_COUNT
    pairs = [(source.units[k >> 32], source.units[k & 0xFFFFFFFF]) for k in np.unique(keys[kept])]
    units = [phrase_unit(*pair) for pair in pairs]
    # Phrases that differ only in their second word's tag are one word to the model.
    phrase_names, firsts, numbers = np.unique(
        [unit[0].word for unit in parse_units(units)], return_index=True, return_inverse=True
    )
    words = numbers[np.unique(keys[kept], return_inverse=True)[1]]
    spans = Spans(spans.starts[kept], spans.lengths[kept])
    seen = Seen(positions[kept], words, phrase_names.tolist(), *spans.labels(target), spans)
    return seen, [units[first] for first in firsts]


def _lexicon(entries: list[tuple[str, tuple[str, ...], int]], strings: Vocabularies) -> Arrays:
    def head(label: tuple[str, ...]) -> str:
        content = (word for word in label if class_of(split_word(word).tags) != CLOSED)
        return next(content, label[0] if label else "")

    rows = {
        (strings.words.id(word), strings.labels.id(WORD_SEPARATOR.join(label))): head(label)
        for word, label, _ in entries
    }
    words, labels = np.array(list(rows), np.int32).reshape(-1, 2).T
    targets = np.array([strings.labels.id(word) for word in rows.values()], np.int32)
    # Not by count: ties go to the first candidate, which would give held-out answers away.
    order = np.lexsort((labels, words))
    offsets = offsets_of(np.bincount(words, minlength=len(strings.words))).astype(np.uint32)
    return {"offsets": offsets, "labels": labels[order], "targets": targets[order]}


def _answers(text: Text, seen: Seen, types: Array) -> tuple[Array, Array, Array, Array]:
    """The ambiguous occurrences: their positions, answers, places in the target, and types."""
    columns, lexicon = text.types.columns, text.types.lexicon
    assert lexicon is not None
    ambiguous = columns.count[types] > 0
    types = types[ambiguous]
    label_id = text.types.vocabularies.labels.id
    ids = np.array([label_id(WORD_SEPARATOR.join(words)) for words in seen.label_words])
    owners = np.repeat(np.arange(len(lexicon["offsets"]) - 1), np.diff(lexicon["offsets"]))
    table = Table(Table.build(pair_key(owners, lexicon["labels"]), places=rank_in_group(owners)))
    keys = pair_key(columns.word[types], ids[seen.labels[ambiguous]])
    answers = table.get(keys, "places", ABSENT).astype(np.int16)
    linked = (answers != ABSENT) & (seen.spans.lengths[ambiguous] > 0)
    places = np.where(linked, seen.spans.starts[ambiguous], ABSENT)
    return seen.positions[ambiguous], answers, places, types
