"""Turns a counted translation into the ways in which a phrase could write it, if it is whole.

A trial cannot tell that a short word has been lost, so the links must show that nothing is.
"""

from collections import Counter
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import bdtrc

from lexsel_rbmt.arrays import Array, Mask, evenly
from lexsel_rbmt.edits.lexicons import Lexicons, cited
from lexsel_rbmt.edits.meaning.checks import MeaningChecks, is_personal
from lexsel_rbmt.edits.meaning.companions import MAX_CHANCE
from lexsel_rbmt.edits.meaning.edges import Edges, is_content_word
from lexsel_rbmt.edits.proposal import Choice
from lexsel_rbmt.edits.propose.phrases.counting import PhraseTranslation
from lexsel_rbmt.edits.propose.phrases.links import NO_WORD, PhraseLinks
from lexsel_rbmt.edits.shape.analogy import is_same_kind
from lexsel_rbmt.model.edits import Tags
from lexsel_rbmt.stream.units import Reading, split_word
from lexsel_rbmt.stream.word_classes import FULL_VERBS, VERB, class_of, is_particle

# Unlike other settings, these thresholds were chosen on the development sets. docs/gates.md shows
# what each keeps out.

# A word may be dropped only if it has no link in this share of the phrase's occurrences.
MIN_UNLINKED_SHARE = 0.6
# A translation belongs to the phrase if its odds there are this many times those elsewhere.
MIN_ODDS_RATIO = 3.0
# The same for dropping a word.
MIN_ODDS_RATIO_TO_DROP = 6.0
# A verb that keeps its everyday translation may lose its particle only if this share of their
# occurrences have that: `wake up` is `despertar`, but `give up` is not `dar`.
MIN_SHARE_TO_DROP_PARTICLE = 0.5
# A word that the model gets right in this share of the translation's occurrences is left to it.
USUALLY_RIGHT_SHARE = 0.9
# A word of another part of speech is written in one form, which must have this share.
MIN_FORM_SHARE = 0.8
# A phrase must have had this many different pairs of neighbours, or it may be one fixed sentence.
MIN_CONTEXTS = 4
# This many occurrences are read for signs of a fragment.
MAX_READ = 100
_NOTHING = Reading("", ())


# For each word of a phrase. None leaves the word to the scorers.
Way = tuple[Choice | None, ...]


class PhraseProposal(NamedTuple):
    """A counted translation, with the ways to write it."""

    counted: PhraseTranslation
    words: tuple[str, ...]
    ways: list[Way]


class PhraseProposer:
    """Proposes phrases whose words pass the checks of meaning."""

    def __init__(self, linked: PhraseLinks, meaning: MeaningChecks, lexicons: Lexicons) -> None:
        self._linked, self._meaning, self._lexicons = linked, meaning, lexicons
        source = linked.bitext.source
        words = [unit[0] for unit in source.readings]
        # An adverb counts even if linked: `any trouble` is `ningún problema` only after `not`.
        is_adverb = np.array([word.tags[:1] == ("adv",) for word in words], bool)[source.tokens]
        is_unaligned = linked.bitext.unaligned(counts_weak_links=True).source | is_adverb
        self._source_edges = Edges(words, source.tokens, source.lines, is_unaligned)
        self._target_edges = meaning.target_edges

    def proposal(self, counted: PhraseTranslation, is_wrong: Mask) -> PhraseProposal | None:
        linked, row = self._linked, counted.agreeing[0]
        words = tuple(linked.source_words[number] for number in linked.words[row])
        odds = np.array([self._odds_ratio(counted, n) for n in range(len(row))])
        is_linked = linked.wanted[row] != NO_WORD
        if max(odds) < MIN_ODDS_RATIO and not _has_particle(words):
            return None
        # Whether some word's translation is special to the phrase.
        has_own_translation = any(is_linked & (odds >= MIN_ODDS_RATIO))
        is_changed = is_wrong[counted.agreeing].mean(axis=0) > 1 - USUALLY_RIGHT_SHARE
        is_usual = len(counted.agreeing) >= MIN_SHARE_TO_DROP_PARTICLE * len(counted.occurrences)
        options: list[list[Choice | None]] = []
        for n, word in enumerate(words):
            if is_linked[n]:
                options.append([choice := self._choice(word, counted.agreeing[:, n])])
                if is_changed[n] and not choice:
                    return None
                continue
            is_droppable_particle = is_usual and n > 0 and _has_particle(words[n - 1 : n + 1])
            is_carried = has_own_translation or is_droppable_particle
            options.append([])
            if (is_carried or odds[n] >= MIN_ODDS_RATIO_TO_DROP) and self._may_drop(counted, n):
                options[n].append(Choice(word, _NOTHING))
            # A content word may not stay, as the others may say it already: `tampoco` has `also`.
            if not is_content_word(split_word(word).tags):
                options[n].append(None)
        needed = (_needed(way, is_changed) for way in product(*options))
        ways = [way for way in needed if _is_phrase(way, is_linked) and self._says_all(way, words)]
        if not (ways and self._is_whole(counted)):
            return None
        return PhraseProposal(counted, words, ways)

    def _odds_ratio(self, counted: PhraseTranslation, n: int) -> float:
        """How much likelier the nth word's translation is in the phrase than elsewhere.

        It is 1 if chance could explain that, as it would for many among so many phrases.
        """
        linked, positions = self._linked, counted.occurrences[:, n]
        target = int(linked.wanted[counted.agreeing[0, n]])
        seen = int((linked.wanted[positions] == target).sum())
        here, usual = (seen + 0.5) / (len(positions) + 1), linked.share_elsewhere(positions, target)
        is_chance = bdtrc(seen - 1, len(positions), usual) > MAX_CHANCE
        return 1.0 if is_chance else here * (1 - usual) / (usual * (1 - here))

    def _may_drop(self, counted: PhraseTranslation, n: int) -> bool:
        """A verb carries the tense, and a personal pronoun gives the verb its person."""
        word, positions = self._unit(counted.agreeing[0, n])[0], counted.occurrences[:, n]
        if (
            class_of(word.tags) == VERB
            or is_personal(word)
            or self._meaning.contrasts.is_exact(word)
        ):
            return False
        is_unlinked = (self._linked.wanted[positions] == NO_WORD).mean() >= MIN_UNLINKED_SHARE
        return bool(is_unlinked) and not self._linked.is_said_nearby(counted.agreeing, n)

    def _says_all(self, way: Way, words: tuple[str, ...]) -> bool:
        """Whether what it writes can carry any content word that it drops.

        `helado` can for `ice cream`. `siglo` cannot for `next century`, as it is just `century`.
        """
        dropped = [split_word(each.word) for each in way if each and not each.target.lemma]
        if _has_particle(words) or not any(is_content_word(word.tags) for word in dropped):
            return True
        written = [each for each in way if each and each.target.lemma]
        source = " ".join(cited(split_word(word)) for word in words)
        if (source, " ".join(cited(each.target) for each in written)) in self._lexicons:
            return True
        return not all(
            split_word(each.target.word) in self._linked.bitext.candidates[each.word]
            or (cited(split_word(each.word)), cited(each.target)) in self._lexicons
            for each in written
        )

    def _choice(self, word: str, positions: Array) -> Choice | None:
        """None if the word must not be given its linked translation."""
        target = self._linked.bitext.target
        places = self._linked.places[evenly(positions, MAX_READ)]
        forms = Counter(target.readings[token] for token in target.tokens[places].tolist())
        (form, count), (source, *offered) = forms.most_common(1)[0], self._unit(positions[0])
        lemma = self._linked.bitext.written_lemmas.get(form.word, form.lemma)
        choice = Choice(word, form, lemma, form.word)
        if not self._meaning.allows_in_phrase(choice):
            return None
        if is_same_kind(source, form, offered):
            return choice
        are_verbs = VERB in (class_of(source.tags), class_of(form.tags))
        is_fixed = count >= MIN_FORM_SHARE * len(places) and not are_verbs
        return choice._replace(is_fixed=True) if is_fixed else None

    def _is_whole(self, counted: PhraseTranslation) -> bool:
        """Whether it comes from several contexts, and has no companion on either side."""
        linked, rows = self._linked, evenly(counted.agreeing, MAX_READ)
        beside = (
            linked.words.take(rows[:, n] + step, mode="clip") for n, step in [(0, -1), (-1, 1)]
        )
        if len(set(zip(*beside, strict=True))) < MIN_CONTEXTS:
            return False
        places = linked.places[rows][:, linked.wanted[rows[0]] != NO_WORD]
        firsts, lasts = places.min(axis=1), places.max(axis=1)
        own = {split_word(linked.source_words[number]).lemma for number in linked.words[rows[0]]}
        return not (
            self._target_edges.content_word(firsts, lasts)
            or self._target_edges.joining_word(firsts, lasts)
            or self._source_edges.content_word(rows[:, 0], rows[:, -1], own)
        )

    def _unit(self, position: int) -> list[Reading]:
        source = self._linked.bitext.source
        unit: list[Reading] = source.readings[source.tokens[position]]
        return unit


def _has_particle(words: tuple[str, ...]) -> bool:
    """Whether they are a verb and its particle."""
    tags: list[Tags] = [split_word(word).tags for word in words]
    return len(tags) == 2 and tags[0][0] in FULL_VERBS and is_particle(tags[1])


def _needed(way: Way, is_changed: Mask) -> Way:
    """Leave to the scorers what they get right, unless it carries a dropped word's meaning."""
    if any(choice and not choice.target.lemma for choice in way):
        return way
    return tuple(
        choice if changed else None for choice, changed in zip(way, is_changed, strict=True)
    )


def _is_phrase(way: Way, is_linked: Mask) -> bool:
    """Whether it writes some word, and says what each of its words says just once."""
    is_open = np.array([choice is None for choice in way])
    writes_word = any(choice and choice.target.lemma for choice in way)
    return writes_word and not (_has_multiword(way) and (is_open & ~is_linked).any())


def _has_multiword(way: Way) -> bool:
    """Whether it writes a multiword that is not a verb."""
    targets = (choice.target for choice in way if choice)
    return any(" " in each.lemma and class_of(each.tags) != VERB for each in targets)
