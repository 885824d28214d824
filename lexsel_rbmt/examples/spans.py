"""What each source word or two-word phrase was translated as: a span of the target text."""

from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import (
    ABSENT,
    Array,
    expand,
    numbered,
    offsets_of,
    pair_key,
    row_ranges,
    starts_group,
)
from lexsel_rbmt.examples.target_text import TargetText
from lexsel_rbmt.stream.units import bare_lemma

MAX_WORDS = 4
# Function words that may lie between two linked words of one phrase, as in "puesto de trabajo".
MAX_GAP = 2
# An unlinked word becomes part of a translation if it stands beside it at least so often.
MIN_COMPLETED = 5
# That must also be this share of the times that the source word has this translation.
MIN_COMPLETED_SHARE = 0.5


class Spans(NamedTuple):
    """A length of 0 is NULL."""

    starts: Array
    lengths: Array

    def labels(self, target: TargetText) -> tuple[Array, list[tuple[str, ...]]]:
        """A number for each span, and the words of each number."""
        # A lemma goes under its commonest part of speech, or tagging errors would split its counts.
        commonest: dict[str, str] = {}
        counts = np.bincount(target.tokens, minlength=len(target.readings))
        for number in np.argsort(-counts, kind="stable").tolist():
            commonest.setdefault(bare_lemma(target.readings[number]), target.readings[number].word)
        names = list(commonest.values())
        index = {lemma: number for number, lemma in enumerate(commonest)}
        words = np.array([index[bare_lemma(reading)] for reading in target.readings], np.int32)
        numbers = np.zeros(len(self.starts), np.int64)
        phrases: list[tuple[str, ...]] = [()]
        for place in range(MAX_WORDS):
            longer = np.flatnonzero(self.lengths > place)
            keys = pair_key(numbers[longer], words[target.tokens[self.starts[longer] + place]])
            distinct, new = np.unique(keys, return_inverse=True)
            numbers[longer] = len(phrases) + new
            phrases += [(*phrases[k >> 32], names[k & 0xFFFFFFFF]) for k in distinct.tolist()]
        return numbers, phrases


def word_spans(source_words: Array, target: TargetText, links: Array) -> Spans:
    """For each source word, the stretch of its linked words that goes with it most often.

    Function words at the edges of a content word's translation belong to the target's grammar,
    and would only split its counts, so they are left out.
    """
    is_open = target.is_open_class()[target.tokens]
    linked = np.flatnonzero(links != ABSENT)
    has_content = np.zeros(len(source_words), bool)
    has_content[links[linked[is_open[linked]]]] = True
    linked = linked[is_open[linked] | ~has_content[links[linked]]]
    linked = linked[np.argsort(links[linked], kind="stable")]
    owners, tokens = links[linked], target.tokens[linked]

    gaps, content_before = np.diff(linked) - 1, offsets_of(is_open)
    only_function_words = content_before[linked[1:]] == content_before[linked[:-1] + 1]
    begins = starts_group(owners)
    begins[1:] |= ~only_function_words | (gaps > MAX_GAP * is_open[linked[1:]])
    firsts = np.flatnonzero(begins)
    runs = np.cumsum(begins) - 1
    lengths = linked[np.append(firsts, [len(linked)])[1:] - 1] - linked[firsts] + 1

    _, pairs, counts = np.unique(
        pair_key(source_words[owners], tokens), return_inverse=True, return_counts=True
    )
    strength = counts[pairs] ** 2.0 / np.bincount(tokens)[tokens]
    order = np.lexsort((-strength, owners))
    best = order[starts_group(owners[order])]
    fits = lengths[runs[best]] <= MAX_WORDS
    spans = Spans(np.zeros(len(source_words), np.int64), np.zeros(len(source_words), np.int8))
    spans.starts[owners[best]] = np.where(fits, linked[firsts[runs[best]]], linked[best])
    spans.lengths[owners[best]] = np.where(fits, lengths[runs[best]], 1)
    _complete(spans, np.flatnonzero(has_content), source_words, target, links)
    return spans


def _complete(spans: Spans, owners: Array, words: Array, target: TargetText, links: Array) -> None:
    """Widens each span to an unlinked content word that usually stands beside it.

    The aligner's two directions must agree, and one gives a source word a single link. So of
    "estado de ánimo" it links only the rarer noun.
    """
    content = np.flatnonzero(target.is_open_class()[target.tokens])
    # Without tags, a function word would pass for a content word.
    is_tagged = np.array([bool(reading.tags) for reading in target.readings], bool)
    # Forms of one word count together.
    numbers = numbered([(reading.word for reading in target.readings)])[1]
    for step in (-1, 1):
        starts, ends = spans.starts[owners], spans.starts[owners] + spans.lengths[owners]
        edges = starts if step < 0 else ends - 1
        beside = content.take(content.searchsorted(edges) + step, mode="clip")
        low, high = np.minimum(starts, beside), np.maximum(ends, beside + 1)
        is_free = (links[beside] == ABSENT) & (high - low <= MAX_WORDS)
        is_free &= is_tagged[target.tokens[beside]]
        is_free &= target.lines.searchsorted(low, "right") == target.lines.searchsorted(high)
        keys = pair_key(words[owners], numbers[target.tokens[edges]])
        _, pairs, totals = np.unique(keys, return_inverse=True, return_counts=True)
        free = np.flatnonzero(is_free)
        keys = pair_key(pairs[free], numbers[target.tokens[beside[free]]])
        _, phrases, counts = np.unique(keys, return_inverse=True, return_counts=True)
        least = np.maximum(MIN_COMPLETED, MIN_COMPLETED_SHARE * totals[pairs[free]])
        free = free[counts[phrases] >= least]
        spans.starts[owners[free]], spans.lengths[owners[free]] = low[free], (high - low)[free]


def phrase_spans(positions: Array, source_length: int, links: Array) -> tuple[Array, Spans]:
    """Those two-word phrases at `positions` that are consistent with the links, and their spans."""
    linked = np.flatnonzero(links != ABSENT)
    lowest, highest = row_ranges(linked, links[linked], source_length)
    starts = np.minimum(lowest[positions], lowest[positions + 1])
    lengths = np.maximum(highest[positions], highest[positions + 1]) - starts + 1
    short = (lengths > 0) & (lengths <= MAX_WORDS)
    positions, starts, lengths = positions[short], starts[short], lengths[short]
    rows, inside = expand(starts, lengths)
    distances = links[inside] - positions[rows]
    kept = np.ones(len(positions), bool)
    kept[rows[(links[inside] != ABSENT) & ((distances < 0) | (distances > 1))]] = False
    return positions[kept], Spans(starts[kept], lengths[kept])
