"""The checks of meaning, which every translation that is learned from a bitext must pass.

A trial cannot make them: chrF rewards `válido` for `invalid` if the reference has `no es válido`.
docs/gates.md shows what each one keeps out.
"""

import re
from collections import Counter, defaultdict

from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.edits.meaning.contrasts import Contrasts
from lexsel_rbmt.edits.meaning.conversions import converted_pairs
from lexsel_rbmt.edits.meaning.edges import target_edges
from lexsel_rbmt.edits.meaning.fragments import find_fragments
from lexsel_rbmt.edits.meaning.unknown_words import UnknownWords
from lexsel_rbmt.edits.proposal import Choice
from lexsel_rbmt.edits.shape.analogy import is_same_kind
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.stream.units import Reading, bare_lemma, split_word
from lexsel_rbmt.stream.word_classes import (
    CLOSED,
    MODIFIER,
    PROPER_NOUN,
    VERB,
    class_of,
    is_participle,
)

_PERSONS = {"p1", "p2", "p3"}
# The verbs that can stand before a participle.
_AUXILIARIES = {"vbhaver", "vbser", "vaux"}
# Some pairs number their homographs after a colon.
_NUMBER = re.compile(r"(?<![:\d])\d+")


class MeaningChecks:
    """What one bitext shows about which of its linked words mean the same."""

    def __init__(self, bitext: LinkedBitext, contrasts: Contrasts) -> None:
        self._bitext, self.contrasts = bitext, contrasts
        self.fragments, self.target_edges = find_fragments(bitext), target_edges(bitext)
        self._converted = converted_pairs(bitext)
        self._pronouns = {unit[0].word for unit in bitext.source.readings if is_personal(unit[0])}
        passed_through: dict[Reading, Counter[Reading]] = defaultdict(Counter)
        for (word, *offered), linked, count in bitext.counted(bitext.places != ABSENT):
            if all(each.lemma.startswith(("*", "@")) for each in offered):
                passed_through[word][linked] += count
        self._unknown = UnknownWords(passed_through)
        closed = (each for each in bitext.target.readings if class_of(each.tags) == CLOSED)
        self._function_words = set(map(bare_lemma, closed))

    def allows(self, choice: Choice) -> bool:
        """Whether the target may be offered for the word wherever that stands."""
        word, target = split_word(choice.word), choice.target
        if choice.replaces:
            return True
        offered = self._bitext.candidates[choice.word]
        # A plain verb in the place of `creer# que` would lose the `que`.
        loses_word = " " in word.lemma and all(map(self._ends_in_function_word, offered))
        return (
            self._keeps_meaning(choice)
            and _may_take_place(word, target, offered)
            and self._unknown.may_become(word, target)
            and self._is_whole(choice)
            and (not loses_word or self._ends_in_function_word(target))
        )

    def allows_in_phrase(self, choice: Choice) -> bool:
        """Whether a phrase may write it. There, a neighbour may carry the rest of the meaning."""
        is_part = (choice.word, choice.linked) in self.fragments.not_in_phrases
        return self._keeps_meaning(choice) and not (is_part or is_personal(choice.target))

    def _is_whole(self, choice: Choice) -> bool:
        """Whether the target is all of the word's translation, and not just a part of it."""
        if (choice.word, choice.linked) in self.fragments.not_as_entries:
            return False
        # `llegar` is not `reach`, nor is `más allá` `beyond`: the `a` and the `de` belong to them.
        word, places = split_word(choice.word), self._bitext.places_of(choice.word, choice.linked)
        is_new_kind = word.tags[:1] != choice.target.tags[:1] and class_of(word.tags) != PROPER_NOUN
        may_lack_one = len(places) and (is_new_kind or class_of(choice.target.tags) == VERB)
        return not (may_lack_one and self.target_edges.joining_word(places, places))

    def _keeps_meaning(self, choice: Choice) -> bool:
        """The checks that hold alone and in a phrase alike."""
        word, target = split_word(choice.word), choice.target
        # `20 år gammel` would put one age in the place of every other.
        adds_number = not {*_NUMBER.findall(target.lemma)} <= {*_NUMBER.findall(word.lemma)}
        # After `have` a verb stays a participle, so Catalan's `va dir` would come out as `va dit`.
        strands_participle = word.tags == ("vbhaver",) and _AUXILIARIES.isdisjoint(target.tags[:1])
        is_converted = (choice.word, choice.linked) in self._converted
        # Transfer rewrites personal pronouns, whatever their translation.
        is_pronoun = choice.word in self._pronouns
        is_other = self.contrasts.forbids(word, self._bitext.candidates[choice.word], target)
        return not (adds_number or strands_participle or is_converted or is_pronoun or is_other)

    def _ends_in_function_word(self, word: Reading) -> bool:
        lemma = self._bitext.written_lemmas.get(word.word, "").casefold()
        return "# " in lemma and lemma.split()[-1] in self._function_words


def is_personal(word: Reading) -> bool:
    return class_of(word.tags) == CLOSED and not _PERSONS.isdisjoint(word.tags)


def _may_take_place(word: Reading, target: Reading, offered: set[Reading]) -> bool:
    """Whether transfer can use the target's kind of word in the place of the dictionary's."""
    kind, target_kind = class_of(word.tags), class_of(target.tags)
    if not target.tags or not any(map(str.isalpha, target.lemma)):
        return False
    if not word.tags:
        return target_kind not in (CLOSED, PROPER_NOUN) and bare_lemma(word) != bare_lemma(target)
    if kind == PROPER_NOUN:
        return False
    # The target's tagger may misread a candidate. As a rival, that would take all its examples.
    if target_kind != VERB and any(each.lemma == bare_lemma(target) for each in offered):
        return False
    if word.tags[0] == "adj" and is_participle(target.tags):
        return True
    # Transfer takes a noun or a verb apart by its tags, but it mostly passes a small word on whole.
    is_small = {kind, target_kind} <= {CLOSED, MODIFIER} and any(map(str.isalpha, word.lemma))
    return is_small or is_same_kind(word, target, offered)
