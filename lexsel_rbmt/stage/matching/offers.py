"""Adds to a unit's candidates those that edits offer. Training and the stage share this."""

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, partial

from lexsel_rbmt.model.edit_table import EditTable, by_word
from lexsel_rbmt.model.edits import Bans, Edit, Force, Output
from lexsel_rbmt.model.key_index import KeyIndex
from lexsel_rbmt.stream.units import (
    MAX_CANDIDATES,
    ParsedUnit,
    Reading,
    entry_of,
    escape,
    in_case_of,
    parse_unit,
    plain_lemma,
    tag_text,
)

# This many words' edits are kept once they have been parsed, as a word comes in several forms.
CACHED_WORDS = 1024


def candidate_of(source: Reading, output: Output) -> tuple[str, Reading]:
    """Return the output as a look-up would write it for this word, and parsed.

    It takes the word's capitals, and must have a form for the word's tags.
    """
    lemma, tags = output.form_for(source.tags) or (output.lemma, ())
    lemma = in_case_of(source.lemma.removeprefix("*"), lemma)
    return escape(lemma) + tag_text(tags), Reading(plain_lemma(lemma), tags)


class Offers:
    """The edits that offer a candidate, less the banned ones, ready to be applied to units."""

    def __init__(
        self, of_word: Callable[[str], Sequence[Edit]], index: KeyIndex | None = None
    ) -> None:
        """If the edits are stored, `index` has the key of every word that has any."""
        self.of_word, self.index = of_word, index

    @classmethod
    def stored(cls, table: EditTable) -> "Offers":
        return cls(lru_cache(CACHED_WORDS)(partial(table.of_word, force=Force.OFFER)), table.index)

    @classmethod
    def among(cls, edits: Iterable[Edit]) -> "Offers":
        """Of edits that are not stored yet. Any bans among them hold."""
        bans = Bans(edits := list(edits))
        words = by_word(e for e in edits if e.force is Force.OFFER and not bans.forbids(e))
        return cls(lambda word: words.get(word, ()))

    def extended(self, unit: ParsedUnit) -> ParsedUnit:
        """Return the unit with its new candidates, or the very same one if it gets none."""
        if not (edits := self.by_place(unit)):
            return unit
        texts, readings = list(unit.texts), list(unit.readings)
        for place, edit in edits.items():
            text, reading = candidate_of(readings[0], edit.output)
            texts[place + 1 : place + 2], readings[place + 1 : place + 2] = [text], [reading]
        return ParsedUnit(texts, readings)

    def by_place(self, unit: ParsedUnit) -> dict[int, Edit]:
        """Return the edits that match a unit, by the places of their candidates among its own."""
        source, *candidates = unit.readings
        if not (candidates and (edits := self.of_word(source.word))):
            return {}
        offered = [candidate.word for candidate in candidates]
        found, size = {}, len(candidates)
        for edit in edits:
            output = edit.output
            if not (edit.pattern[0].accepts_candidates(offered) and output.form_for(source.tags)):
                continue
            if edit.candidate:
                for place, candidate in enumerate(candidates):
                    if entry_of(source, candidate) == edit.candidate:
                        found[place] = edit
            elif output.word not in offered:
                found[size] = edit
                size += 1
        return found if size <= MAX_CANDIDATES else {}


def read_unit(unit: bytes, offers: Offers | None) -> ParsedUnit:
    """Parse a unit, with all the candidates that it is scored among."""
    return offers.extended(parse_unit(unit)) if offers else parse_unit(unit)
