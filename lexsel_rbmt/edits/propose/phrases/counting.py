"""Counts which words stand together, and finds those that the bitext translates otherwise."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array, Mask, pair_key
from lexsel_rbmt.edits.propose.phrases.links import PhraseLinks
from lexsel_rbmt.model.edits import MAX_GAP
from lexsel_rbmt.stage.matching.rewriting import may_stand_in_gap
from lexsel_rbmt.stage.matching.verbatim import is_plain
from lexsel_rbmt.stream.units import Reading, split_word
from lexsel_rbmt.stream.word_classes import PROPER_NOUN, VERB, class_of, is_particle

# A phrase must put right this many of the model's choices. Fewer could be one sentence's wording.
MIN_MENDED = 4
# Three words' numbers make one key, with this many bits for each.
_BITS = 21


class Layout(NamedTuple):
    """How the words of a kind of phrase stand."""

    size: int
    has_gap: bool = False


class PhraseTranslation(NamedTuple):
    """Some source words, and one way in which the bitext translates them."""

    has_gap: bool
    # A row of positions for each occurrence.
    occurrences: Array
    # The rows that have this translation, and those of them in which ours differs.
    agreeing: Array
    mended: Array


def count_phrases(
    linked: PhraseLinks, layout: Layout, is_wrong: Mask
) -> Iterator[PhraseTranslation]:
    """Yield the translations that are common enough, and that differ often from the model's."""
    rows = _occurrences(linked, layout)
    keys = _keys(linked.words, rows)
    is_mended = is_wrong[rows].sum(axis=1) > 0
    wanted, counts = np.unique(keys[is_mended], return_counts=True)
    kept = np.flatnonzero(np.isin(keys, wanted[counts >= MIN_MENDED]))
    kept = kept[np.argsort(keys[kept], kind="stable")]
    rows, is_mended = rows[kept], is_mended[kept]
    _, starts, phrases, totals = np.unique(
        keys[kept], return_index=True, return_inverse=True, return_counts=True
    )
    targets = np.where(_is_translated(linked, rows), _keys(linked.wanted, rows), 0)
    _, firsts, kinds = np.unique(
        pair_key(phrases, np.unique(targets, return_inverse=True)[1]),
        return_index=True,
        return_inverse=True,
    )
    owners, mended = phrases[firsts], np.bincount(kinds, is_mended)
    for kind in np.flatnonzero((mended >= MIN_MENDED) & (targets[firsts] != 0)).tolist():
        own = slice(starts[owners[kind]], starts[owners[kind]] + totals[owners[kind]])
        agrees = kinds[own] == kind
        yield PhraseTranslation(
            layout.has_gap, rows[own], rows[own][agrees], rows[own][agrees & is_mended[own]]
        )


def _occurrences(linked: PhraseLinks, layout: Layout) -> Array:
    """The places where the stage would look for such a phrase."""
    source = linked.bitext.source
    words = [unit[0] for unit in source.readings]

    def each(flags: Sequence[bool]) -> Mask:
        # Padded, so that a test may look past the end.
        return np.append(np.array(flags, bool)[source.tokens], np.zeros(MAX_GAP + 2, bool))

    size, is_first = len(source.tokens), np.roll(each(["sent" in word.tags for word in words]), 1)
    is_first[source.lines] = True
    may_follow = each([_is_word(word) and is_plain(word, False) for word in words]) & ~is_first
    may_begin = each([_is_word(word) and is_plain(word, True) for word in words]) & is_first
    is_open = (may_follow | may_begin)[:size] & linked.is_used
    if not layout.has_gap:
        for offset in range(1, layout.size):
            is_open &= may_follow[offset : size + offset]
        return (np.flatnonzero(is_open)[:, None] + np.arange(layout.size)).astype(np.int32)
    is_open &= each([class_of(word.tags) == VERB for word in words])[:size]
    may_part = each(list(map(may_stand_in_gap, words))) & ~is_first
    may_end = each([is_particle(word.tags) for word in words]) & may_follow
    found = []
    for offset in range(2, MAX_GAP + 2):
        is_open &= may_part[offset - 1 : size + offset - 1]
        found.append(
            np.flatnonzero(is_open & may_end[offset : size + offset])[:, None] + [0, offset]
        )
    return np.concatenate(found)


def _is_word(word: Reading) -> bool:
    """Whether it is a known word, and neither a name nor a number."""
    is_special = class_of(word.tags) == PROPER_NOUN or word.tags[0] == "num"
    return not is_special and any(map(str.isalpha, word.lemma))


def _keys(numbers: Array, rows: Array) -> Array:
    keys = np.zeros(len(rows), np.int64)
    for column in rows.T:
        keys = keys << _BITS | numbers[column]
    return keys


def _is_translated(linked: PhraseLinks, rows: Array) -> Mask:
    """Whether each occurrence is linked only to known words."""
    is_word = np.array([not name or _is_word(split_word(name)) for name in linked.target_words])
    return np.asarray(is_word[linked.wanted[rows]].all(axis=1))
