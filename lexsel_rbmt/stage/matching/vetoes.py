"""The last word on every change: the pair's own choice stays where another would spoil the text.

The scorers and the patterns judge which word is meant. They cannot see that it is a name or a part
of code, that markup runs through a phrase, or that the sentence would lose its negation.
"""

from collections.abc import Collection, Sequence
from enum import StrEnum
from typing import NamedTuple

from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Edit, Force, Origin
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stage.matching.blanks import as_written, bound_formatting, separator_in
from lexsel_rbmt.stage.matching.negation import Negation
from lexsel_rbmt.stage.matching.term_readings import is_read_otherwise
from lexsel_rbmt.stage.matching.verbatim import (
    Code,
    are_quotes,
    is_copied,
    is_plain,
    looks_like_name,
    may_be_copied,
    signs_of_code,
    touching_text,
)
from lexsel_rbmt.stream.scanner import Tokens
from lexsel_rbmt.stream.units import (
    Reading,
    bare_lemma,
    lemma_of,
    parse_reading,
    parse_unit,
    parse_units,
    split_word,
)

# A sentence's first word is taken for a common word if it has this many letters: as a lemma, and as
# an inflected form. In NTREX, nearly all the names that look like a lexicon's word have fewer.
MIN_FIRST_WORD_LETTERS = (8, 5)
# A title such as `Prof.` has this many letters at most.
MAX_TITLE_LETTERS = 4


class Veto(StrEnum):
    """Why the pair's own choice stays."""

    NAME = "name"
    CODE = "code"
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


class Vetoes:
    """The checks that every change must pass, whichever edit or scorer it comes from."""

    def __init__(self, negation: Negation, corrected: Collection[tuple[str, str]] = ()) -> None:
        """`corrected` are the source words and target words that a user has asked for."""
        self.negation, self._corrected = negation, corrected

    @classmethod
    def of(cls, model: Model) -> "Vetoes":
        pins = EditTable(model).select(Force.PREFER)
        return cls(Negation.of(model), {(x.word, parse_reading(x.candidate).word) for x in pins})

    def of_choice(
        self, site: Site, default: Reading, choice: Reading, is_edit: bool
    ) -> Veto | None:
        """Judge a unit's choice in the place of its default."""
        tokens, index, start, _ = site
        source = _source_at(tokens, index)
        if is_copied(source, choice):
            return None
        if _is_code(site, source, default, Code.SURELY if is_edit else None):
            return Veto.CODE
        if (source.word, choice.word) in self._corrected:
            return None
        if self.negation.reverses(source, default, choice) and not self.negation.is_in_concord(
            source, tokens.units[max(start, 0) : index]
        ):
            return Veto.NEGATION
        is_inflected = "pl" in choice.tags
        return Veto.NAME if is_copied(source, default) and _is_name(site, is_inflected) else None

    def of_unknown_word(self, site: Site, lemma: str) -> Veto | None:
        """Judge a lexicon's translation of a unit, which is read as a form of this lemma."""
        source = _source_at(site.tokens, site.first)
        if _is_code(site, source, source, Code.PERHAPS):
            return Veto.CODE
        is_inflected = bare_lemma(source) != lemma or "pl" in source.tags
        return Veto.NAME if _is_name(site, is_inflected) else None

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


def is_quoted_alone(site: Site, size: int) -> bool:
    """Whether so many units have quotes around just them."""
    tokens = _as_one_unit(site.tokens, site.first, site.first + size - 1)
    return are_quotes(*touching_text(tokens, site.first))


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


def _source_at(tokens: Tokens, index: int) -> Reading:
    """The unit's source word, with the capitals that the text gave it. Past the end it is empty."""
    if index >= len(tokens.units):
        return Reading("", ())
    return as_written(parse_unit(tokens.units[index]).readings[0], tokens.blanks[index])


def _is_name(site: Site, is_inflected: bool) -> bool:
    """Whether a word that the pair passes through has a capital, and not just as the first word."""
    tokens, index, start, _ = site
    source = _source_at(tokens, index)
    if not looks_like_name(source):
        return False
    before = "".join(map(lemma_of, tokens.units[max(start, 0) : index]))
    if start < 0 or any(map(str.isalnum, before)) or source.tags[:1] == ("np",):
        return True
    if _is_after_title(tokens, start):
        return True
    following = _source_at(tokens, index + 1)
    # A common word that only the bidix lacks, in a sentence of its own, is a heading or a label.
    if source.tags and (not following.lemma or "sent" in following.tags):
        return False
    word, least = source.lemma.removeprefix("*"), MIN_FIRST_WORD_LETTERS[is_inflected]
    return len(word) < least or not word[1:].islower() or looks_like_name(following)


def _is_after_title(tokens: Tokens, start: int) -> bool:
    """Whether the full stop before a sentence may be that of a title or an initial, as in `Dr.`."""
    if start < 2 or lemma_of(tokens.units[start - 1]) != ".":
        return False
    word = _source_at(tokens, start - 2)
    letters = word.lemma.removeprefix("*")
    is_odd = not word.tags or word.tags[0] == "abbr" or len(letters) == 1 or not letters.islower()
    return letters.isalpha() and len(letters) <= MAX_TITLE_LETTERS and is_odd
