"""Tests whether an encoder knows a pair's two languages, on the corpus's common words."""

from difflib import SequenceMatcher

import numpy as np

from lexsel_rbmt.arrays import ABSENT, pair_key
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.model.vocabulary import FIRST_ID
from lexsel_rbmt.stage.encoder.embedding import Embedder
from lexsel_rbmt.stage.scorers.encoder import alone
from lexsel_rbmt.stream.units import bare_lemma, split_word
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

# An encoder is tested on this many common words and their translations.
TEST_WORDS = 100
# With fewer than this, it is taken on trust.
MIN_TEST_WORDS = 20
# It knows both languages if it pairs off this share of them.
MIN_FOUND = 0.3
# Any encoder pairs off words that are spelt more alike than this.
MAX_RESEMBLANCE = 0.5


def knows_both(embedder: Embedder, examples: Examples) -> bool:
    """Taken on trust if the corpus has too few words to tell."""
    pairs = _common_translations(examples)
    if len(pairs) < MIN_TEST_WORDS:
        return True
    left, right = (embedder(alone(list(side))).astype(float) for side in (pairs, pairs.values()))
    found = ((left - left.mean(0)) @ (right - right.mean(0)).T).argmax(axis=1)
    return bool((found == np.arange(len(pairs))).mean() >= MIN_FOUND)


def _common_translations(examples: Examples) -> dict[str, str]:
    strings, columns = examples.vocabularies, examples.text.types.columns
    sample = slice(0, 1_000_000)
    words, labels = columns.word[examples.text.tokens[sample]], examples.label_sequence()[sample]
    keys = pair_key(words, labels)[(labels != ABSENT) & (np.minimum(words, labels) >= FIRST_ID)]
    keys, counts = np.unique(keys, return_counts=True)
    pairs: dict[str, str] = {}
    for key in keys[np.argsort(-counts, kind="stable")].tolist():
        word = split_word(strings.words.string(key >> 32))
        left, right = bare_lemma(word), bare_lemma(split_word(strings.labels.string(key % 2**32)))
        is_content = class_of(word.tags) != CLOSED and left.isalpha() and right.isalpha()
        is_new = left not in pairs and right not in pairs.values()
        if is_content and is_new and SequenceMatcher(None, left, right).ratio() < MAX_RESEMBLANCE:
            pairs[left] = right
        if len(pairs) == TEST_WORDS:
            break
    return pairs
