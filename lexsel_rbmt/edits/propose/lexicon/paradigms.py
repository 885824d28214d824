"""Sorts a dictionary's words into paradigms, and guesses those of a word that it lacks.

`city` and `baby` share the paradigm with the lemma `*y` and the plural `*ies`. A new word gets the
paradigms of the known words that end most like it.
"""

import unicodedata
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.apertium.paradigms import Form, list_forms
from lexsel_rbmt.edits.lexicons import is_word
from lexsel_rbmt.edits.shape.inflection import ADJECTIVE, CITED_TAGS, LETTER_WEIGHT, NOUN, VOTERS
from lexsel_rbmt.prefixes import common_prefix
from lexsel_rbmt.stream.notes import STEM
from lexsel_rbmt.stream.units import Reading
from lexsel_rbmt.stream.word_classes import FULL_VERBS

# A form has a prefix if it has this many of its lemma's first letters further on, as `najnoviji`.
PREFIX_CLUE = 3
# A shared ending counts up to this many letters. A longer one would let one odd word decide.
MAX_SHARED_LETTERS = 6
# A guess keeps this many paradigms at most, each with this share of the votes.
MAX_GUESSES = 6
MIN_VOTES = 0.03


class Templates(NamedTuple):
    """A paradigm: what follows the stem in the lemma, and each form with STEM for its stem."""

    ending: str
    forms: frozenset[Form]

    def spelled(self, lemma: str) -> list[Form]:
        stem = lemma.removesuffix(self.ending)
        return [Form(tags, text.replace(STEM, stem)) for tags, text in sorted(self.forms)]


class ParadigmGuesser:
    """The paradigms of one part of speech."""

    def __init__(self, forms: Mapping[str, Sequence[Form]]) -> None:
        # Each paradigm with its first word, and each word's paradigm.
        self.examples: dict[Templates, str] = {}
        self.known: dict[str, Templates] = {}
        for lemma in sorted(filter(is_word, forms)):
            # Some analysers also accept the letters of another alphabet that look the same.
            alphabets = set(map(_alphabet_of, lemma))
            own = [x for x in forms[lemma] if alphabets.issuperset(map(_alphabet_of, x.surface))]
            if own:
                paradigm = _templates_of(lemma, own)
                example = self.examples.setdefault(paradigm, lemma)
                self.known[lemma] = self.known.get(example, paradigm)
        self._backwards = sorted(lemma[::-1] for lemma in self.known)
        self.votes = lru_cache(1000)(self._count_votes)

    def guesses(self, lemma: str) -> list[tuple[Templates, float]]:
        """Its likeliest paradigms, each with its share of the votes. A known word has its own."""
        if lemma in self.known:
            return [(self.known[lemma], 1.0)]
        votes = self.votes(lemma)
        total = sum(votes.values())
        ranked = sorted(votes, key=votes.__getitem__, reverse=True)[:MAX_GUESSES]
        return [(x, votes[x] / total) for x in ranked if votes[x] >= MIN_VOTES * total]

    def lemma_of(self, word: str, tags: Collection[str]) -> str:
        """The likeliest lemma of a form that has about these tags."""
        options = {(0, 0.0): word}
        for paradigm in self.examples:
            for own, template in sorted(paradigm.forms):
                if template[0] == STEM and word.endswith(template[1:]):
                    lemma = word.removesuffix(template[1:]) + paradigm.ending
                    if votes := self.votes(lemma).get(paradigm):
                        options[len({*own} & {*tags}), votes] = lemma
        return options[max(options)]

    def _count_votes(self, lemma: str) -> dict[Templates, float]:
        backwards, votes = lemma[::-1], defaultdict[Templates, float](float)
        place = bisect_left(self._backwards, backwards)
        for other in self._backwards[max(place - VOTERS, 0) : place + VOTERS]:
            paradigm, shared = self.known[other[::-1]], len(common_prefix([other, backwards]))
            if len(paradigm.ending) <= shared:
                votes[paradigm] += LETTER_WEIGHT ** min(shared, MAX_SHARED_LETTERS)
        return votes


def source_guessers(
    bidix: Sequence[tuple[Reading, Reading]], mode: Mode, more: Collection[str] = ()
) -> dict[str, ParadigmGuesser]:
    """One for each open class, from the analyser's forms of the bidix's lemmas and `more`."""
    lemmas = defaultdict(set)
    for left, _ in bidix:
        lemmas[left.tags[0]].add(left.lemma)
    verb, analyser = max(FULL_VERBS, key=lambda pos: len(lemmas[pos])), mode.up_to_analyser()[-1]
    return {
        pos: ParadigmGuesser(
            list_forms(analyser, filter(is_word, {*lemmas[pos], *more}), pos, True)
        )
        for pos in (NOUN, verb, ADJECTIVE, "adv")
    }


def plainest_first(paradigm: Templates) -> list[Form]:
    """Its forms, from the lemma on."""
    lemma = STEM + paradigm.ending
    return sorted(
        paradigm.forms,
        key=lambda x: (x.surface != lemma, len(x.tags), -len(CITED_TAGS & {*x.tags}), x),
    )


@cache
def _alphabet_of(letter: str) -> str:
    """Such as `LATIN` or `CYRILLIC`."""
    return unicodedata.name(letter, "").partition(" ")[0]


def _templates_of(lemma: str, forms: Sequence[Form]) -> Templates:
    starts = [max(form.surface.find(lemma[:PREFIX_CLUE]), 0) for form in forms]
    rows = [
        (form.tags, form.surface[:n], form.surface[n:])
        for form, n in zip(forms, starts, strict=True)
    ]
    size = len(common_prefix([lemma, *(rest for *_, rest in rows)]))
    templates = (Form(tags, prefix + STEM + rest[size:]) for tags, prefix, rest in rows)
    return Templates(lemma[size:], frozenset(templates))
