"""Finds the unaligned word that nearly always stands at the edge of some stretches of one side.

`más allá` is no translation of `beyond`, nor `llegar` of `reach`: the `de` and the `a` belong to
them. companions.py lets such words pass as grammar, which is right only for those that transfer
supplies.
"""

from collections.abc import Container, Sequence
from functools import cache

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, Ids, Indices, Mask, Offsets, numbered
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.stream.units import Reading, bare_lemma
from lexsel_rbmt.stream.word_classes import CLOSED, FULL_VERBS, VERB, class_of

# These thresholds are round values, and were kept because false entries get in without them.
# docs/gates.md has them as `missing-preposition` and `target-content-word`.

# A content word counts within this many places.
CONTENT_WORD_PLACES = 3
# It must be beside this share of the stretches.
MIN_SHARE_OF_CONTENT_WORD = 0.4
# A preposition or conjunction counts only in the very next place, and needs this share.
MIN_SHARE_OF_JOINING = 0.5
# It is the mark of the form after it, as English `to` is, if it precedes this share of such forms.
MIN_SHARE_TO_MARK_FORM = 0.3
_JOINING = ("pr", "cnjsub", "cnjadv", "cnjcoo")


def is_content_word(tags: Sequence[str]) -> bool:
    """Auxiliaries are none, since transfer makes its own."""
    return tags[0] in FULL_VERBS if class_of(tags) == VERB else class_of(tags) != CLOSED


class Edges:
    """One side's text, and which of its tokens no word of the other side is linked to."""

    def __init__(
        self, readings: Sequence[Reading], tokens: Ids, lines: Offsets, is_unaligned: Mask
    ) -> None:
        self._tokens, self._lines, self._is_unaligned = tokens, lines, is_unaligned
        self._names, self._lemmas, _ = numbered([map(bare_lemma, readings)])
        self._forms = numbered([(each.tags for each in readings)])[1]
        self._form_counts = np.bincount(self._forms[tokens])
        self._before_forms = cache(self._share_before_forms)
        parts = np.array([each.tags[0] if each.tags else "" for each in readings])
        classes = np.array([class_of(each.tags) for each in readings])
        self._is_verb, self._is_preposition = classes == VERB, parts == "pr"
        self._is_joining = np.isin(parts, _JOINING)
        self._is_content = np.array([is_content_word(each.tags) for each in readings], bool)

    def content_word(self, firsts: Indices, lasts: Indices, own: Container[str] = ()) -> str | None:
        """The lemma of one that is unaligned in or near these stretches, and is not their `own`."""
        width = int((lasts - firsts).max()) + 2 * CONTENT_WORD_PLACES + 1
        places = firsts[:, None] + np.arange(width) - CONTENT_WORD_PLACES
        lemmas = self._unaligned(places, firsts[:, None], self._is_content)
        is_end = (places == firsts[:, None]) | (places == lasts[:, None])
        lemmas[is_end | (places > lasts[:, None] + CONTENT_WORD_PLACES)] = ABSENT
        found = (
            self._names[each] for each in _faithful(lemmas, len(firsts), MIN_SHARE_OF_CONTENT_WORD)
        )
        return next((lemma for lemma in found if lemma not in own), None)

    def joining_word(self, firsts: Indices, lasts: Indices) -> str | None:
        """The lemma of an unaligned preposition or conjunction at either end, if there is such."""
        after_verb = self._is_verb[self._tokens[lasts]].mean() > 0.5
        # Any verb may have a conjunction after it, and a word of the clause before it.
        ends = [(lasts + 1, self._is_preposition if after_verb else self._is_joining)]
        if self._is_verb[self._tokens[firsts]].mean() <= 0.5:
            ends.append((firsts - 1, self._is_joining))
        for places, kinds in ends:
            lemmas = self._unaligned(places, firsts, kinds)
            for found in _faithful(lemmas, len(firsts), MIN_SHARE_OF_JOINING):
                following = self._forms[self._tokens.take(places + 1, mode="clip")]
                if (
                    not after_verb
                    or self._before_forms(found)[following].mean() < MIN_SHARE_TO_MARK_FORM
                ):
                    return self._names[found]
        return None

    def _unaligned(self, places: Indices, anchors: Indices, kinds: Mask) -> Array:
        """The lemma at each place, if it is unaligned, of these kinds, and in its anchor's line."""
        line = self._lines.searchsorted(anchors, "right")
        counts = (places >= self._lines[line - 1]) & (places < self._lines[line])
        tokens = self._tokens.take(places, mode="clip")
        counts &= self._is_unaligned.take(places, mode="clip") & kinds[tokens]
        return np.where(counts, self._lemmas[tokens], ABSENT)

    def _share_before_forms(self, lemma: int) -> Array:
        after = self._tokens[1:][(self._lemmas == lemma)[self._tokens[:-1]]]
        counts = np.bincount(self._forms[after], minlength=len(self._form_counts))
        shares: Array = counts / np.maximum(self._form_counts, 1)
        return shares


def _faithful(lemmas: Array, stretches: int, share: float) -> list[int]:
    found, counts = np.unique(lemmas[lemmas != ABSENT], return_counts=True)
    return list(found[counts >= max(share * stretches, 2)].tolist())


def target_edges(bitext: LinkedBitext) -> Edges:
    return Edges(*bitext.target, bitext.unaligned(counts_weak_links=True).target)
