"""The `order` scorer's tables: the defaults, and the group whose margin each label takes."""

from collections.abc import Collection, Container, Iterator, Mapping
from enum import IntEnum

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, Mask, pair_key
from lexsel_rbmt.edits.lexicons import LemmaPair, cited
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.model.file import Arrays, prefixed
from lexsel_rbmt.model.table import Table
from lexsel_rbmt.stream.units import split_word
from lexsel_rbmt.stream.word_classes import CLOSED, VERB, class_of

# A label's level of support goes by how many documents have it. Each level starts at one of these.
SUPPORT = (0, 1, 3, 6, 20)


class Rival(IntEnum):
    """The kinds of candidate that may take a default's place."""

    # A dictionary candidate, where the default is the first candidate.
    OF_FIRST = 0
    # A dictionary candidate, where the pair's rules give the default.
    OF_RULE = 1
    # Learned translations: of a content word, of a function word, and of an unknown word.
    LEARNED = 2
    LEARNED_FUNCTION_WORD = 3
    LEARNED_FOR_UNKNOWN = 4
    # A learned translation with another part of speech.
    LEARNED_OF_OTHER_KIND = 5


def are_learned(groups: Array) -> Mask:
    """Whether each of these groups is one of learned translations."""
    mask: Mask = groups // len(SUPPORT) >= Rival.LEARNED
    return mask


def names_of(keys: Array, examples: Examples) -> Iterator[tuple[str, str]]:
    """Each key's source word and label, whose ids are its upper and its lower 32 bits."""
    words, labels = examples.vocabularies.words, examples.vocabularies.labels
    return ((words.string(key >> 32), labels.string(key & 0xFFFFFFFF)) for key in keys.tolist())


def are_among(keys: Array, examples: Examples, lemmas: Container[LemmaPair]) -> Mask:
    """Whether each key's source word and label are one of these pairs of lemmas."""
    pairs = (tuple(cited(split_word(x)) for x in names) for names in names_of(keys, examples))
    return np.array([pair in lemmas for pair in pairs], bool)


def fit_order(
    examples: Examples, defaults: Mapping[str, str], learned: Collection[tuple[str, str]] = ()
) -> Arrays:
    """The scorer's arrays, except the margins, which are tuned later.

    `defaults` and `learned` pair source words with labels.
    """
    strings, types = examples.vocabularies, examples.text.types

    def keys(pairs: Collection[tuple[str, str]]) -> Array:
        numbers = [strings.words.key(w) << 32 | strings.labels.key(label) for w, label in pairs]
        return np.array(sorted(numbers), np.int64)

    offered, known = examples.offered(), examples.answers != ABSENT
    rows = offered.searchsorted(pair_key(examples.words[known], examples.answer_labels[known]))
    documents = examples.stretches[examples.line_of(examples.positions[known])]
    support = np.bincount(np.unique(pair_key(rows, documents)) >> 32, minlength=len(offered))

    kinds = np.full(len(offered), Rival.OF_FIRST)
    kinds[np.isin(offered >> 32, keys(defaults.items()) >> 32)] = Rival.OF_RULE
    for kind in Rival:
        kinds[np.isin(offered, keys([pair for pair in learned if _kind(*pair) is kind]))] = kind
    groups = kinds * len(SUPPORT) + np.searchsorted(SUPPORT, support, "right") - 1

    numbers, counts = np.unique(examples.types(), return_counts=True)
    # A word's forms may differ in their first candidate. The commonest is written last, and wins.
    numbers = numbers[np.argsort(counts, kind="stable")]
    firsts = np.zeros(len(strings.words), np.int32)
    firsts[types.columns.word[numbers]] = types.candidates.label[types.columns.first[numbers]]
    return {
        "firsts": firsts,
        **prefixed("labels", Table.build(offered, groups=groups.astype(np.uint8))),
        **prefixed("defaults", Table.build(keys(defaults.items()))),
    }


def _kind(word: str, label: str) -> Rival:
    if not (tags := split_word(word).tags):
        return Rival.LEARNED_FOR_UNKNOWN
    theirs = split_word(label).tags
    if theirs != tags and {class_of(tags), class_of(theirs)} != {VERB}:
        return Rival.LEARNED_OF_OTHER_KIND
    return Rival.LEARNED_FUNCTION_WORD if class_of(tags) == CLOSED else Rival.LEARNED
