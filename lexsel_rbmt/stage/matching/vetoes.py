"""The last word on every change: the pair's own choice stays where another would spoil the text.

The scorers and the patterns judge which word is meant. They cannot see that it is a name or a part
of code, that markup runs through a phrase, or that the sentence would lose its negation.
"""

from collections.abc import Collection, Mapping, Sequence
from enum import StrEnum
from typing import NamedTuple

from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import ANY_UNKNOWN_WORD, Edit, Force, Origin
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stage.matching.blanks import as_written, bound_formatting, separator_in
from lexsel_rbmt.stage.matching.negation import Negation
from lexsel_rbmt.stage.matching.places import NO_NEIGHBOUR, PlaceCheck, neighbour_tags
from lexsel_rbmt.stage.matching.term_readings import is_read_otherwise
from lexsel_rbmt.stage.matching.verbatim import (
    Code,
    is_copied,
    is_plain,
    looks_like_name,
    may_be_copied,
    signs_of_code,
    touching_text,
)
from lexsel_rbmt.stream.scanner import BREAK, Tokens
from lexsel_rbmt.stream.units import (
    Reading,
    parse_reading,
    parse_unit,
    parse_units,
    split_word,
    tag_text,
)
from lexsel_rbmt.stream.word_classes import PROPER_NOUN, class_of


class Veto(StrEnum):
    """Why the pair's own choice stays."""

    NAME = "name"
    CODE = "code"
    MISFIT = "misfit"
    NEGATION = "negation"
    MARKUP = "markup"
    # A term's words are used in another way here.
    OTHER_USE = "other use"


class Site(NamedTuple):
    """Where a change would be made: some tokens, and the place among them of its first unit."""

    tokens: Tokens
    first: int
    # The place at which its sentence begins, which may lie before the tokens.
    sentence: int
    # Whether it is code, if the window has found that out. Otherwise what touches it will tell.
    code: Code | None = None


class Verdict(NamedTuple):
    """What becomes of a choice."""

    veto: Veto | None = None
    # The tags to replace in the unit on its left, so that that agrees with it.
    agreement: Mapping[str, str] | None = None


ALLOWED = Verdict()


class Vetoes:
    """The checks that every change must pass, whichever edit or scorer it comes from."""

    def __init__(
        self,
        negation: Negation,
        places: PlaceCheck | None = None,
        corrected: Collection[tuple[str, str]] = (),
    ) -> None:
        """`corrected` are the source words and target words that a user has asked for."""
        self.negation, self._places, self._corrected = negation, places, corrected

    @classmethod
    def of(cls, model: Model) -> "Vetoes":
        edits = EditTable(model)
        pins = {(pin.word, parse_reading(pin.candidate).word) for pin in edits.select(Force.PREFER)}
        found = (edit.condition.outside for edit in edits.of_word(ANY_UNKNOWN_WORD, Force.FORBID))
        places = next(map(PlaceCheck, filter(None, found)), None)
        return cls(Negation.of(model), places, pins)

    def of_choice(self, site: Site, default: Reading, choice: Reading, is_edit: bool) -> Verdict:
        """Judge a unit's choice in the place of its default. The unit before it must be decided."""
        tokens, index, start, _ = site
        source = as_written(parse_unit(tokens.units[index]).readings[0], tokens.blanks[index])
        if is_copied(source, choice):
            return ALLOWED
        if _is_code(site, source, default, Code.SURELY if is_edit else None):
            return Verdict(Veto.CODE)
        if (source.word, choice.word) in self._corrected:
            return ALLOWED
        if self.negation.reverses(source, default, choice) and not self.negation.is_in_concord(
            source, tokens.units[max(start, 0) : index]
        ):
            return Verdict(Veto.NEGATION)
        is_unknown = not source.tags and source.lemma.startswith("*")
        if not (is_unknown or looks_like_name(source)):
            return ALLOWED
        left = BREAK if index == start else tokens.units[index - 1]
        right = tokens.units[index + 1] if index + 1 < len(tokens.units) else BREAK
        if _is_kept_name(source, default, index == start and neighbour_tags(right) == NO_NEIGHBOUR):
            return Verdict(Veto.NAME)
        if not (is_unknown and self._places):
            return ALLOWED
        agreement = self._places.agreement(tag_text(choice.tags), left, right)
        return Verdict(Veto.MISFIT) if agreement is None else Verdict(None, agreement)

    def of_settling(self, site: Site, edit: Edit, offsets: Sequence[int]) -> Veto | None:
        """Judge a phrase or a term, whose units stand at these distances from its first."""
        tokens, first, start, _ = site
        places = [first + offset for offset in offsets]
        if _is_parted(tokens, edit, places):
            return Veto.MARKUP
        units = parse_units(tokens.units[place] for place in places)
        # A term of one word is treated as a learned word is. For several, any doubt is enough.
        least = Code.PERHAPS if len(places) > 1 else Code.SURELY
        as_one = site._replace(tokens=_as_one_unit(tokens, first, places[-1]))
        if _is_code(as_one, units[0][0], units[0][1], least):
            return Veto.CODE
        for place, wanted, (source, *_) in zip(places, edit.pattern, units, strict=True):
            source = as_written(source, tokens.blanks[place])
            if not _has_capitals(source, wanted.capitals):
                return Veto.OTHER_USE
            if edit.origin is not Origin.USER and not is_plain(source, place == start):
                return Veto.NAME
        # A hyphen ties the first or the last word to another, as in `year-old man`.
        before, after = touching_text(as_one.tokens, first)
        if len(places) > 1 and "-" in (before[-1:], after[:1]):
            return Veto.OTHER_USE
        return Veto.OTHER_USE if edit.term and is_read_otherwise(edit, tokens, first) else None

    def reverses(self, edit: Edit, units: Sequence[list[Reading]]) -> bool:
        """Whether a learned phrase would lose a negation of these units, or add one, anywhere."""
        return edit.origin is not Origin.USER and any(
            label and self.negation.reverses(source, default, split_word(label))
            for label, (source, default, *_) in zip(edit.labels, units, strict=True)
        )


def _is_code(site: Site, source: Reading, default: Reading, least: Code | None) -> bool:
    """Whether the unit is protected as code. `least` is how surely it must be that.

    If the pair would pass it through whole, any sign is enough. Otherwise None protects nothing.
    """
    least = Code.PERHAPS if may_be_copied(source, default) else least
    if least is None:
        return False
    if site.code is None:
        return signs_of_code(site.tokens, site.first, not source.tags) >= least
    return site.code >= least


def _as_one_unit(tokens: Tokens, first: int, last: int) -> Tokens:
    """The tokens less all but the first of these, as the signs within `TCP/IP` are a term's own."""
    blanks, units = (own[: first + 1] + own[last + 1 :] for own in (tokens.blanks, tokens.units))
    return Tokens(blanks, units)


def _is_parted(tokens: Tokens, edit: Edit, places: Sequence[int]) -> bool:
    """Whether anything but spaces, or a term's own signs, stands between the pattern's units."""
    wanted = {place: unit.separator for place, unit in zip(places, edit.pattern, strict=True)}
    formatting = bound_formatting(tokens.blanks[places[0]])
    return any(
        separator_in(blank) != wanted.get(place, "") or bound_formatting(blank) != formatting
        for place in range(places[0] + 1, places[-1] + 1)
        for blank in [tokens.blanks[place]]
    )


def _has_capitals(source: Reading, model: str) -> bool:
    return all(a.isupper() for a, b in zip(source.lemma, model, strict=False) if b.isupper())


def _is_kept_name(source: Reading, default: Reading, is_alone: bool) -> bool:
    """Whether the word looks like a name, and the pair passes it through."""
    # A common word that only the bidix lacks, in a sentence of its own, is a heading or a label.
    is_label = is_alone and default.lemma.startswith("@") and class_of(source.tags) != PROPER_NOUN
    return looks_like_name(source) and is_copied(source, default) and not is_label
