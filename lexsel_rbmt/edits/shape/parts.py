"""Finds the tags with which the pair can write each word of a phrase."""

from collections.abc import Iterable, Sequence

from lexsel_rbmt.edits.offers import MAX_SHAPES, Learning
from lexsel_rbmt.edits.probing.asked_pair import AskedPair
from lexsel_rbmt.edits.propose.phrases.proposer import Choice
from lexsel_rbmt.edits.shape.drafts import (
    Draft,
    forms_among,
    units_by_word,
    with_offers,
    working_shapes,
)
from lexsel_rbmt.model.learned import Learned, LearnedWord, Shape
from lexsel_rbmt.model.learned_phrases import DROPPED
from lexsel_rbmt.stream.units import Reading, own_tags


class PartMaker:
    """Makes each choice a part of a phrase, once for all the phrases that have it."""

    def __init__(self, learning: Learning, pair: AskedPair) -> None:
        self._learning, self._pair = learning, pair
        self._parts: dict[Choice, LearnedWord | None] = {}
        self._units = units_by_word(pair.prober)

    def parts(self, choices: Iterable[Choice]) -> dict[Choice, LearnedWord | None]:
        """None for a choice that the pair cannot generate."""
        new = [each for each in dict.fromkeys(choices) if each not in self._parts]
        self._parts |= {each: self._part(each, DROPPED) for each in new if not each.target.lemma}
        new = [each for each in new if each.target.lemma]
        drafts, prober = list(map(self._draft, new)), self._pair.prober
        for each, draft, shapes in zip(new, drafts, working_shapes(drafts, prober), strict=True):
            self._parts[each] = self._part(each, draft.entry(shapes, prober)) if shapes else None
        return self._parts

    def _draft(self, choice: Choice) -> Draft:
        readings = self._pair.source.readings
        forms = forms_among(self._units[choice.word], self._pair.prober)
        lemma = self._learning.written.get(choice.target.word, choice.target.lemma)
        return Draft(lemma, {n: self._shapes(choice, readings[n]) for n in forms})

    def _shapes(self, choice: Choice, unit: Sequence[Reading]) -> list[Shape]:
        (word, *offered), target = unit, choice.target
        if choice.is_fixed:
            return [Shape(word.tags, target.tags)]
        own = [Shape(*own_tags(word, each)) for each in offered if each.word == target.word]
        shapes = [*own[:1], *self._learning.shaper.options(word.tags, target)]
        return list(dict.fromkeys(shapes))[:MAX_SHAPES]

    def _part(self, choice: Choice, translation: Learned) -> LearnedWord:
        units = (self._pair.source.readings[number] for number in self._units[choice.word])
        word = LearnedWord((), (), 0, (translation,))
        return with_offers(word, units, self._pair.defaults.get(choice.word))
