"""For each source token: its word, the target word that the bitext gives it, and whether we do."""

import numpy as np

from lexsel_rbmt.arrays import ABSENT, Array, Indices, Mask, numbered, pair_key
from lexsel_rbmt.edits.trials.decided_text import DecidedText
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.examples.target_text import respelled
from lexsel_rbmt.model.edits import MAX_GAP
from lexsel_rbmt.stage.matching.rewriting import may_stand_in_gap
from lexsel_rbmt.stream.units import Reading, bare_lemma
from lexsel_rbmt.stream.word_classes import CLOSED, VERB, class_of, is_particle

# The number of the target word that a token with no link has.
NO_WORD = 0
# A word was not dropped if its usual translation is within this many places of its phrase's,
NEARBY_PLACES = 4
# in this share of the phrase's occurrences. See `usual-translation-nearby` in docs/gates.md.
MIN_NEARBY_SHARE = 0.3
_NOTHING = Reading("", ())


class PhraseLinks:
    """Numbered words for the tokens of a bitext's source."""

    def __init__(self, bitext: LinkedBitext, text: DecidedText) -> None:
        source, target = bitext.source, bitext.target
        self.bitext, self._text = bitext, text
        (self.source_words, self.words), (names, targets) = bitext.words()
        self.target_words, self._targets = [_NOTHING.word, *names], targets + 1
        self._target_shares = np.bincount(self._targets) / len(self._targets)
        lemmas, ids, _ = numbered([map(bare_lemma, [_NOTHING, *target.readings])])
        self._lemma_numbers = {lemma: number for number, lemma in enumerate(lemmas)}
        self._lemmas = ids[1:][target.tokens]
        self.lines = np.repeat(np.arange(len(text.lines), dtype=np.int32), np.diff(source.lines))
        self.places = bitext.weak_places.copy()
        self.is_used: Mask = text.lines[self.lines]
        self._link_verbs()
        self.wanted = np.where(self.places == ABSENT, NO_WORD, self._targets[self.places])
        self._counts = np.bincount(self.words[self.is_used], minlength=len(self.source_words))
        keys = pair_key(self.words[self.is_used], self.wanted[self.is_used])
        self._pairs, self._pair_counts = np.unique(keys, return_counts=True)

    def is_wrong(self) -> Mask:
        """Whether each token, as it is decided now, lacks the lemma that it is linked to."""
        wanted = np.where(self.places == ABSENT, NO_WORD, self._lemmas[self.places])
        is_wrong: Mask = self._chosen() != wanted
        return is_wrong

    def share_elsewhere(self, positions: Indices, target: int) -> float:
        """How often the word at these positions gets this target word at its other ones."""
        word = int(self.words[positions[0]])
        row = self._pairs.searchsorted(word << 32 | target)
        seen = self._pair_counts[row] - (self.wanted[positions] == target).sum()
        return float((seen + 0.5) / (self._counts[word] - len(positions) + 1))

    def is_said_nearby(self, rows: Array, column: int) -> bool:
        """Whether a word with no link in these occurrences has its commonest translation near them.

        Then it was not dropped. In `there is no way`, the aligner may give `no` to `there`.
        """
        word = int(self.words[rows[0, column]])
        own = slice(*self._pairs.searchsorted([word << 32 | NO_WORD + 1, word + 1 << 32]))
        if own.start == own.stop:
            return False
        target = self._pairs[own][self._pair_counts[own].argmax()] & 0xFFFFFFFF
        places = self.places[rows].max(axis=1)[:, None] + np.arange(
            -NEARBY_PLACES, NEARBY_PLACES + 1
        )
        share = (self._targets.take(places, mode="clip") == target).any(axis=1).mean()
        by_chance = self._target_shares[target] * 2 * NEARBY_PLACES
        return bool(share >= max(MIN_NEARBY_SHARE, 2 * by_chance))

    def _chosen(self) -> Array:
        """The number of each token's lemma among the target's, or ABSENT."""
        chosen = (respelled(unit.readings[-1], self.bitext.spellings) for unit in self._text.parsed)
        numbers = [self._lemma_numbers.get(bare_lemma(each), ABSENT) for each in chosen]
        return np.array(numbers, np.int32)[self._text.tokens]

    def _link_verbs(self) -> None:
        """The aligner often gives `apagar` to the `off` of `turn off`. It must go to the verb."""
        source, target = self.bitext.source, self.bitext.target
        words = [unit[0] for unit in source.readings]
        is_verb = np.array([class_of(word.tags) == VERB for word in words], bool)
        may_part = np.array(list(map(may_stand_in_gap, words)), bool)
        classes = np.array([class_of(each.tags) for each in target.readings])[target.tokens]
        linked_classes = np.append(classes, [CLOSED])[self.places]
        has_particle = np.array([is_particle(word.tags) for word in words], bool)[source.tokens]
        particles = np.flatnonzero(has_particle & (linked_classes == VERB))
        for distance in range(1, MAX_GAP + 2):
            particles = particles[particles - distance >= source.lines[self.lines[particles]]]
            verbs = particles - distance
            is_free = is_verb[source.tokens[verbs]] & (linked_classes[verbs] == CLOSED)
            self.places[verbs[is_free]] = self.places[particles[is_free]]
            self.places[particles[is_free]] = ABSENT
            particles = particles[may_part[source.tokens[verbs]]]
