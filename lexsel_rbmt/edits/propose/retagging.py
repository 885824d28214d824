"""Proposes again, with other tags, each of the dictionary's candidates that cannot be generated.

The usual cause is a gender that the bidix and the generator disagree about, as in `evento<n><f>`.
"""

from collections.abc import Iterator

from lexsel_rbmt.arrays import Mask
from lexsel_rbmt.edits.proposal import Choice, Proposal
from lexsel_rbmt.edits.training_text import TrainingText
from lexsel_rbmt.stream.units import entry_of


def propose(text: TrainingText, lines: Mask | None) -> Iterator[Proposal]:
    """Each word is tried in its commonest form.

    Nothing is proposed from just some `lines`, since no trial there decides about these entries.
    """
    if lines is not None:
        return
    prober = text.pair.prober
    offered = [
        (probe, candidate)
        for units in prober.units_by_word.values()
        for probe, candidate in prober.offered(units[0])
        if candidate.tags and not candidate.lemma.startswith("@")
    ]
    working = prober.generates([probe for probe, _ in offered])
    for ((unit, written), candidate), works in zip(offered, working, strict=True):
        if not works:
            word, lemma = prober.side.readings[unit][0], written.partition("<")[0].replace("\\", "")
            lemma = lemma if word.lemma.islower() else lemma.lower()
            yield Proposal(Choice(word.word, candidate, lemma, replaces=entry_of(word, candidate)))
