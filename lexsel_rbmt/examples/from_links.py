"""Examples with no dictionary: a word's candidates are whatever it was aligned to."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, Ids, offsets_of, pair_key, rank_in_group, row_sums
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.examples.examples import Examples, LabelOrigin, Units
from lexsel_rbmt.examples.spans import Spans, phrase_spans, word_spans
from lexsel_rbmt.examples.target_text import TargetText, target_text
from lexsel_rbmt.examples.vocabularies import build_vocabularies, number_text
from lexsel_rbmt.model.file import Arrays
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.stage.search.text import Text
from lexsel_rbmt.stream.units import WORD_SEPARATOR, parse_units, split_unit, split_word
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

MAX_TRANSLATIONS = 20
# A label seen once is mostly the aligner's mistake, and is kept only for a word as rare as this.
RARE_WORD = 100
# A phrase must occur so often (Chan, Ng and Chiang 2007).
MIN_PHRASE_COUNT = 10
# So must each of its translations.
MIN_PHRASE_LABEL_COUNT = 2


class AlignedWords(NamedTuple):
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
        kept &= rank_in_group(words) < MAX_TRANSLATIONS
        rows = zip(*(column[kept].tolist() for column in (words, labels, counts)), strict=True)
        return [(self.word_names[w], self.label_words[label], n) for w, label, n in rows]


def aligned_words(source: Side, target: TargetText, links: Array) -> AlignedWords:
    """Every word of the lines that have a link."""
    names, numbers = np.unique([u[0].word for u in source.readings], return_inverse=True)
    words = numbers.astype(np.int32)[source.tokens]
    spans = word_spans(words, target, links)
    positions = np.flatnonzero(np.repeat(linked_lines(source, links), np.diff(source.lines)))
    spans = Spans(spans.starts[positions], spans.lengths[positions])
    return AlignedWords(positions, words[positions], names.tolist(), *spans.labels(target), spans)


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
    words = aligned_words(source, target, links)
    entries = words.entries(1)
    phrase_words: set[str] = set()
    if with_phrases:
        phrases, phrase_units = _aligned_phrases(source, target, links)
        phrase_entries = phrases.entries(MIN_PHRASE_LABEL_COUNT)
        phrase_words = {word for word, _, _ in phrase_entries}
        entries += phrase_entries

    labels: Counter[str] = Counter()
    for _, label, count in entries:
        labels[WORD_SEPARATOR.join(label)] += count
    vocabularies = build_vocabularies(
        source,
        target.counted(),
        # Even a word seen once has a translation to give.
        phrase_words.union(word for word, _, _ in entries),
        labels,
    )
    text = number_text(source, vocabularies, _phrase_table(entries, vocabularies))
    paired = linked_lines(source, links)
    units, _ = _answers(text, words, text.tokens[words.positions])
    everything = np.ones(len(paired), bool)
    lines = target.numbered(vocabularies)
    examples = Examples(text, source.lines, units, lines, paired, documents, everything)
    if not with_phrases:
        return examples, None
    units, types = _answers(text, phrases, text.types.number(phrase_units)[phrases.words])
    return examples, replace(examples, units=units, phrases=types)


def _aligned_phrases(
    source: Side, target: TargetText, links: Array
) -> tuple[AlignedWords, list[bytes]]:
    """The frequent phrases, and a unit for each."""
    names = [unit[0].word for unit in source.readings]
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
    aligned = AlignedWords(
        positions[kept], words, phrase_names.tolist(), *spans.labels(target), spans
    )
    return aligned, [units[first] for first in firsts]


def _phrase_table(entries: list[tuple[str, tuple[str, ...], int]], strings: Vocabularies) -> Arrays:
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


def _answers(text: Text, aligned: AlignedWords, types: Array) -> tuple[Units, Ids]:
    """The ambiguous occurrences, and the type of each."""
    columns, phrase_table = text.types.columns, text.types.phrase_table
    assert phrase_table is not None
    ambiguous = columns.count[types] > 0
    types = types[ambiguous]
    label_id = text.types.vocabularies.labels.id
    ids = np.array([label_id(WORD_SEPARATOR.join(words)) for words in aligned.label_words])
    owners = np.repeat(
        np.arange(len(phrase_table["offsets"]) - 1), np.diff(phrase_table["offsets"])
    )
    table = Table(
        Table.build(pair_key(owners, phrase_table["labels"]), places=rank_in_group(owners))
    )
    keys = pair_key(columns.word[types], ids[aligned.labels[ambiguous]])
    answers = table.get(keys, "places", ABSENT).astype(np.int16)
    linked = (answers != ABSENT) & (aligned.spans.lengths[ambiguous] > 0)
    places = np.where(linked, aligned.spans.starts[ambiguous], ABSENT)
    return Units.of(LabelOrigin.LINKS, aligned.positions[ambiguous], answers, places), types
