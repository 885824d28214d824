"""Tries a new entry's shapes in the pair, and keeps the one that each form of the word generates.

Every output is made here, whether a bitext, a correction or a glossary has proposed it.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import NamedTuple

from lexsel_rbmt.edits.probing.probes import Probe, Prober
from lexsel_rbmt.model.edits import Output, PatternUnit, Shape, Tags
from lexsel_rbmt.stage.matching.offers import candidate_of
from lexsel_rbmt.stream.units import Reading, parse_reading

# This many of a word's forms are tried, the commonest first. Others take the nearest one's shape.
MAX_FORMS = 12


class Draft(NamedTuple):
    """A translation whose tags are still to be found."""

    lemma: str
    # For each form of the source word: one of the prober's units, and the shapes to try in turn.
    options: dict[int, list[Shape]]

    def output(self, working: Mapping[int, Shape], prober: Prober) -> Output:
        """The translation, given the shapes that `working_shapes` found."""
        readings = prober.side.readings
        return output_of_forms(
            self.lemma, {readings[n][0].tags: working.get(n) for n in self.options}
        )


def forms_among(units: Iterable[int], prober: Prober) -> list[int]:
    """Of one word's units, the first of each form that is worth trying."""
    forms: dict[Tags, int] = {}
    for number in units:
        forms.setdefault(prober.side.readings[number][0].tags, number)
    return list(forms.values())[:MAX_FORMS]


def working_shapes(drafts: Sequence[Draft], prober: Prober) -> list[dict[int, Shape]]:
    """For each draft and form, return the first shape that the pair generates."""
    working: list[dict[int, Shape]] = [{} for _ in drafts]
    for rank in count():
        tried = [
            (found, unit, Output(draft.lemma, (shapes[rank],)))
            for draft, found in zip(drafts, working, strict=True)
            for unit, shapes in draft.options.items()
            if unit not in found and rank < len(shapes)
        ]
        if not tried:
            break
        readings = prober.side.readings
        probes = [Probe(n, candidate_of(readings[n][0], entry)[0]) for _, n, entry in tried]
        for (found, unit, entry), works in zip(tried, prober.generates(probes), strict=True):
            if works:
                found[unit] = entry.shapes[0]
    return working


def output_of_forms(lemma: str, shapes: Mapping[Tags, Shape | None]) -> Output:
    """Return the output with the fewest shapes that gives each form the one that worked for it."""
    general: dict[Tags, Shape] = {}
    for shape in filter(None, shapes.values()):
        general.setdefault(shape.source, shape)
    for tags, own in sorted(shapes.items(), key=lambda item: len(item[0])):
        wanted = own and own.tags_for(tags)
        if Output(lemma, tuple(general.values())).tags_for(tags) != wanted:
            general[tags] = Shape(tags, wanted)
    return Output(lemma, tuple(general.values()))


def pattern_unit(
    units: Sequence[list[Reading]], default: str | None, listed: Iterable[str] = ()
) -> PatternUnit:
    """What matches the word of these units for as long as the dictionary offers the same for it.

    `default` is the label that the pair's rules choose out of context, if they choose one.
    `listed` are more candidates that the dictionary has for the word.
    """
    offers = [[candidate.word for candidate in unit[1:]] for unit in units]
    chosen = None if default is None else parse_reading(default).word
    rivals = {name for names in offers for name in names if len(names) > 1 and name != chosen}
    offered = dict.fromkeys([*(name for names in offers for name in names), *listed])
    return PatternUnit((units[0][0].word,), tuple(offered), tuple(sorted(rivals)))
