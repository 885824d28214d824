"""Tells the translations that belong to another written standard than the mode's own.

Corpora and lexicons mix the standards. Portuguese Tatoeba is mostly Brazilian, and would teach
es-pt to turn sweets into `balas`, which are bullets in Portugal.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from difflib import get_close_matches
from functools import cached_property
from typing import NamedTuple

from lexsel_rbmt.apertium.modes import direction
from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.apertium.paradigms import list_forms
from lexsel_rbmt.edits.lexicons import LemmaPair, cited
from lexsel_rbmt.edits.probing.defaults import find_defaults
from lexsel_rbmt.edits.proposal import Choice
from lexsel_rbmt.edits.standards.other_modes import (
    lemma_pairs,
    modes_of_other_standards,
    own_translations,
)
from lexsel_rbmt.edits.standards.word_lists import WordList, standard_of
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.stream.units import Reading, plain_lemma, split_word


class Translation(NamedTuple):
    """A source lemma as a lexicon cites it, and a target lemma with its capitals."""

    source: str
    lemma: str
    part_of_speech: str

    @classmethod
    def of(cls, source: Reading, target: Reading) -> "Translation":
        return cls(cited(source), plain_lemma(target.lemma), "".join(target.tags[:1]))

    @property
    def cited(self) -> LemmaPair:
        return self.source, cited(Reading(self.lemma, ()))


class Standard:
    """The written standard of one mode's output."""

    def __init__(self, runner: PairRunner, text: Side, wanted: str | None = None) -> None:
        """`text` is the training text's source side, and `wanted` the name that a user gives."""
        self._mode = runner.mode
        self._offered = {Translation.of(word, x) for word, *own in text.readings for x in own}
        self.name = standard_of(self._mode.name, wanted)
        self.words = WordList(direction(self._mode.name)[1], self.name)
        others = modes_of_other_standards(self._mode, self.name)
        self._of_others = {pair for other in others for pair in own_translations(other, text)}
        # What the stock mode writes for a word is its own, whatever a list says.
        self._stock: set[LemmaPair] = set()
        if self.words or others:
            firsts = {unit[0].word: unit[1].word for unit in text.readings if unit[1:]}
            self._stock = lemma_pairs(firsts | find_defaults(text, runner, unseen=False))

    def foreign(self, translations: Collection[Translation]) -> set[Translation]:
        found = {each for each in translations if each.cited in self._of_others}
        if self.words:
            synonyms = defaultdict(set)
            for each in {*self._offered, *translations}:
                synonyms[each.source, each.part_of_speech].add(each.cited[1])
            suspects = self._listed({each: each.lemma for each in translations}, synonyms)
            found |= self._listed(self._as_generated(suspects), synonyms)
        return {each for each in found if each.cited not in self._stock}

    def foreign_choices(self, choices: Iterable[Choice]) -> set[Choice]:
        translations = {
            x: Translation.of(split_word(x.word), Reading(x.lemma, x.target.tags))
            for x in choices
            if x.target.lemma and not x.replaces
        }
        foreign = self.foreign(translations.values())
        return {choice for choice in translations if translations[choice] in foreign}

    @cached_property
    def foreign_candidates(self) -> set[LemmaPair]:
        """Those that the bidix offers for the text's words, such as spa-eng_US's `programme`."""
        return {each.cited for each in self.foreign(self._offered)}

    def _listed(
        self, written: dict[Translation, str], synonyms: dict[tuple[str, str], set[str]]
    ) -> set[Translation]:
        """Those that the lists or the spelling dictionaries find foreign, if written so."""
        misspelt = self.words.foreign_spellings(" ".join(written.values()).split())
        return {
            each
            for each, text in written.items()
            if self.words.is_foreign(text, synonyms[each.source, each.part_of_speech])
            or not misspelt.isdisjoint(text.split())
        }

    def _as_generated(self, translations: Collection[Translation]) -> dict[Translation, str]:
        """Each as the mode writes it. The generator of spa-eng_US turns `colour` into `color`."""
        written = {}
        for pos in {each.part_of_speech for each in translations}:
            own = [each for each in translations if each.part_of_speech == pos]
            # A lemma has a capital where its word begins a sentence.
            lemmas = (lemma for x in own for lemma in (x.lemma, x.lemma.lower()))
            forms = list_forms(self._mode.generator(), lemmas, pos, False)
            for each in own:
                found = forms.get(each.lemma) or forms.get(each.lemma.lower()) or []
                surfaces = [form.surface for form in found] or [each.lemma]
                written[each] = get_close_matches(each.lemma, surfaces, 1, 0)[0]
        return written
