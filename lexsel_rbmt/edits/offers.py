"""The road of a new candidate for one word, from its proposal up to its trials.

It is tried where the scorers would choose it, and so only once they are fitted. That step and its
acceptance are in training/guarding, which does the same for the dictionary's own candidates.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from lexsel_rbmt.arrays import Mask
from lexsel_rbmt.edits.proposal import Choice, Proposal
from lexsel_rbmt.edits.propose import linked_words, listed_words, retagging
from lexsel_rbmt.edits.training_text import TrainingText
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.examples.multiwords import relinked
from lexsel_rbmt.model.edits import Bans, Edit, Evidence, Force, Origin
from lexsel_rbmt.stage.matching.offers import Offers
from lexsel_rbmt.stream.units import plain_lemma

# The functions that propose new words. Given None, one proposes from all it knows. Given a mask of
# the bitext's lines, it proposes what it would if the bitext had just those. That keeps a held-out
# line from vouching for a word that only that line has proposed.
PROPOSERS: Sequence[Callable[[TrainingText, Mask | None], Iterable[Proposal]]] = (
    linked_words.propose,
    listed_words.propose,
    retagging.propose,
)


class UntriedOffers(NamedTuple):
    """The new candidates that are worth a trial."""

    edits: list[Edit]
    # The bitext with them among its units' candidates, from which the scorers will learn them.
    bitext: LinkedBitext
    # Given a mask of lines, it returns the source and target words that those alone would propose.
    proposed_by: Callable[[Mask], set[tuple[str, str]]]


def untried_offers(
    text: TrainingText, bitext: LinkedBitext, earlier: Sequence[Edit], bans: Bans
) -> UntriedOffers:
    """Propose, check and shape new candidates. The `earlier` ones are a starting model's.

    `text.bitext` has the target's multiwords whole. `bitext` has them cut as labelling needs them.
    """
    links: dict[Choice, int] = {}
    for choice, count in (each for propose in PROPOSERS for each in propose(text, None)):
        links[choice] = max(count, links.get(choice, 0))
    # A judge alone would put a lexicon's `chequeo` in the place of a bitext's `punto de control`.
    from_bitext = {edit.word for edit in earlier if edit.evidence.links}
    wanted = (x for x in links if links[x] or x.replaces or x.word not in from_bitext)
    allowed = list(filter(text.meaning.allows, wanted))
    foreign = text.standard.foreign_choices(allowed)
    allowed = [choice for choice in allowed if choice not in foreign]
    outputs = text.shaper.shaped(allowed)
    new_edits = {
        choice: Edit(
            Force.OFFER,
            Origin.CORPUS,
            (text.shaper.pattern_unit(choice.word),),
            (output,),
            Evidence(text.shaper.occurrences(choice.word), links[choice]),
            choice.replaces,
        )
        for choice in allowed
        if (output := outputs[choice])
    }
    # Were it banned only afterwards, a rival would take over its units without a trial there.
    new_edits = {choice: edit for choice, edit in new_edits.items() if not bans.forbids(edit)}
    inherited = [edit for edit in earlier if edit.word in text.pair.prober.units_by_word]
    edits = merged_offers([*inherited, *new_edits.values()])

    def proposed_by(lines: Mask) -> set[tuple[str, str]]:
        choices = (each.choice for propose in PROPOSERS for each in propose(text, lines))
        found = {(choice.word, choice.linked) for choice in choices}
        new = (edit for choice, edit in new_edits.items() if (choice.word, choice.linked) in found)
        return {(edit.word, edit.output.word) for edit in (*new, *inherited)}

    # Labelling finds a new multiword only if the word is linked to it whole. Of two, the first
    # wins.
    multiwords = {
        (choice.word, choice.linked): plain_lemma(choice.lemma)
        for choice, edit in reversed(new_edits.items())
        if " " in choice.lemma and edit.output.word not in bitext.spellings
    }
    source = bitext.source.extended(Offers.among(edits))
    extended = replace(relinked(bitext, text.bitext, multiwords), source=source)
    return UntriedOffers(edits, extended, proposed_by)


def merged_offers(edits: Iterable[Edit]) -> list[Edit]:
    """The edits less any that offers the same candidate for the same word as an earlier one."""
    merged: dict[tuple[str, str, str], Edit] = {}
    for edit in edits:
        merged.setdefault(edit.offer, edit)
    return list(merged.values())
