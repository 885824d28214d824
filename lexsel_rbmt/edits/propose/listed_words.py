"""Proposes a lexicon's translations for the words of source text that has no translation.

No bitext shows which of them fit, so only a judge can give them examples.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.arrays import Mask
from lexsel_rbmt.edits.lexicons import Lexicons, cited
from lexsel_rbmt.edits.proposal import Choice, Proposal
from lexsel_rbmt.edits.shape.analogy import is_same_kind
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import Reading, parse_unit, split_word

if TYPE_CHECKING:
    from lexsel_rbmt.edits.training_text import TrainingText

# A word must occur this often in the untranslated text: twice to learn from, and once to test on.
MIN_OCCURRENCES = 3
# If the bitext has it this often, that has proposed what there is to propose.
ENOUGH_IN_BITEXT = 20
# A word gets this many translations at most, since each costs the judge's time.
MAX_TRANSLATIONS = 4

# For a lemma as a lexicon cites it: its readings, each with the lemma as a stream would write it.
Citations = Mapping[str, Sequence[tuple[Reading, str]]]


def propose(text: "TrainingText", lines: Mask | None) -> Iterator[Proposal]:
    """A lexicon proposes the same whatever the `lines` of the bitext."""
    for name in _wanted_words(text.bitext) if text.citations else ():
        word, offered = split_word(name), text.bitext.candidates[name]
        choices: dict[str, Choice] = {}
        for listed in text.lexicons.translations(cited(word)):
            for target, lemma in text.citations.get(listed, ()):
                if is_same_kind(word, target, offered) and listed not in map(cited, offered):
                    choices.setdefault(listed, Choice(name, target, lemma))
        yield from map(Proposal, list(choices.values())[:MAX_TRANSLATIONS])


def read_citations(bitext: LinkedBitext, lexicons: Lexicons, target_mode: Mode) -> Citations:
    """Have the target's analyser read the translations that may be proposed.

    It reads the bidix's own too, as a new entry is shaped like those whose words are tagged alike.
    """
    words = _wanted_words(bitext)
    listed = {each for name in words for each in lexicons.translations(cited(split_word(name)))}
    own = {cited(each) for offered in bitext.candidates.values() for each in offered}
    lemmas, found = sorted(listed | own) if listed else [], defaultdict(list)
    streams = pipeline.analyse(target_mode.up_to_analyser(), list(map(pipeline.deformat, lemmas)))
    for lemma, stream in zip(lemmas, streams, strict=True):
        for texts, readings in map(parse_unit, scan(stream).units[:1]):
            for written, reading in zip(texts, readings, strict=True):
                if reading.tags and cited(reading) == lemma:
                    # The first reading has the surface form before it.
                    found[lemma].append((reading, re.sub(r".*/|<[^>]*>|\\", "", written)))
    return dict(found)


def _wanted_words(bitext: LinkedBitext) -> list[str]:
    """The words of the untranslated lines that the pair translates, and the bitext seldom has."""
    (names, words), _ = bitext.words()
    is_translated = bitext.are_translated().source
    inside, outside = (
        np.bincount(words[x], minlength=len(names)) for x in (is_translated, ~is_translated)
    )
    wanted = np.flatnonzero((outside >= MIN_OCCURRENCES) & (inside < ENOUGH_IN_BITEXT)).tolist()
    return [
        names[n]
        for n in wanted
        if any(not each.lemma.startswith(("*", "@")) for each in bitext.candidates[names[n]])
    ]
