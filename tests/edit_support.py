"""Edits that are written out in a test, and what a small bitext proposes."""

from lexsel_rbmt.edits.lexicons import Lexicons
from lexsel_rbmt.edits.meaning.checks import MeaningChecks
from lexsel_rbmt.edits.meaning.contrasts import Contrasts
from lexsel_rbmt.edits.propose.linked_words import linked_words
from lexsel_rbmt.model.edits import (
    Condition,
    Edit,
    Evidence,
    Force,
    Origin,
    Output,
    PatternUnit,
    Shape,
)

EVIDENCE = Evidence(occurrences=20, links=10, trials=8, gain=10.0, confidence=0.8)


def output(lemma, source="", target=None):
    """Tags are given with spaces between them, and the target's are the source's by default."""
    tags = source.split(), (source if target is None else target).split()
    return Output(lemma, (Shape(*map(tuple, tags)),))


def offer(word, offered, new, origin=Origin.CORPUS):
    """The edit that adds an output to a word for which the dictionary has `offered`."""
    return Edit(Force.OFFER, origin, (PatternUnit((word,), (offered,)),), (new,), EVIDENCE)


def phrase(pattern, *outputs, has_gap=False, evidence=EVIDENCE):
    """A word of the pattern may have its candidates after it, as in `source/default/rival`."""
    units = (each.split("/") for each in pattern.split())
    wanted = tuple(PatternUnit((word,), (*offered,), (*offered[1:],)) for word, *offered in units)
    condition = Condition(has_gap)
    return Edit(Force.SETTLE, Origin.CORPUS, wanted, outputs, evidence, condition=condition)


def proposed(bitext, listed=(), languages=("aaa", "bbb")):
    """The source words and new lemmas that a linked bitext proposes, and the checks allow."""
    checks = MeaningChecks(bitext, Contrasts(languages, Lexicons()))
    choices = (each.choice for each in linked_words(bitext, None, listed))
    return [(choice.word, choice.lemma) for choice in choices if checks.allows(choice)]
