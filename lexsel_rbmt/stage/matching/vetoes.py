"""Has the last word on each choice: the pair's own stays where another would spoil the text.

The scorers judge which word is meant. They cannot see that it is a name or a placeholder, that
the sentence would lose its negation, or that the pair has no way to fit it in.
"""

from collections.abc import Collection, Mapping
from enum import StrEnum
from typing import NamedTuple, final

from lexsel_rbmt.buffers import Int64s
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.places import NO_NEIGHBOUR, Places
from lexsel_rbmt.stage.features.cursor import Cursor
from lexsel_rbmt.stage.features.type_table import DEFAULT, RISK
from lexsel_rbmt.stage.matching.negation import REACH, Negation
from lexsel_rbmt.stage.matching.verbatim import (
    is_copied,
    is_in_code,
    looks_like_name,
    may_be_copied,
)
from lexsel_rbmt.stage.scorers.corrections import entries_of
from lexsel_rbmt.stage.unit_types import UnitTypes
from lexsel_rbmt.stream.scanner import BREAK, NUL, Tokens
from lexsel_rbmt.stream.units import Reading, keep_candidate, parse_reading, split_unit, tag_text
from lexsel_rbmt.stream.word_classes import PROPER_NOUN, class_of


class Veto(StrEnum):
    """Why the pair's own choice stays."""

    NAME = "name"
    CODE = "code"
    MISFIT = "misfit"
    NEGATION = "negation"


class Verdict(NamedTuple):
    """What becomes of a choice."""

    veto: Veto | None = None
    # The unit on its left, if that had to change to agree with it.
    left: bytes | None = None


ALLOWED = Verdict()


@final
class Vetoes:
    """The checks that each choice must pass, one by one from left to right."""

    _places: Places | None
    _negation: Negation
    _corrected: Collection[tuple[str, str]]

    def __init__(
        self, places: Places | None, negation: Negation, corrected: Collection[tuple[str, str]] = ()
    ) -> None:
        """`corrected` are the source words and target words that a maintainer has asked for."""
        self._places, self._negation, self._corrected = places, negation, corrected

    @classmethod
    def of(cls, model: Model) -> "Vetoes":
        asked = {(each["word"], parse_reading(each["label"]).word) for each in entries_of(model)}
        return cls(Places.of(model), Negation.of(model), asked)

    def decide(
        self, tokens: Tokens, index: int, chosen: bytes, start: int, place: int = 0
    ) -> Veto | None:
        """Put a risky choice in its unit's stead, or on a veto the default, which is at `place`.

        The units before it are decided already, and the nearest may be made to agree. Its
        sentence begins at `start`.
        """
        texts = split_unit(tokens.units[index]) or []
        veto, left = self._verdict(tokens, index, [texts[0], texts[place + 1]], chosen, start)
        tokens.units[index] = keep_candidate(texts, place) if veto else chosen
        if left:
            tokens.units[index - 1] = left
        return veto

    def decide_all(
        self, tokens: Tokens, types: UnitTypes, cursor: Cursor, choices: Int64s
    ) -> list[Veto | None]:
        """Narrow each of a cursor's units. `tokens` are those of all the text."""
        vetoes: list[Veto | None] = [None] * cursor.size
        for number in range(cursor.size):
            cursor.visit(number)
            own, position = choices[number] - cursor.first, cursor.position
            chosen = types.chosen(cursor.row + own)
            if cursor.candidate(own, RISK):
                place = cursor.at(position, DEFAULT)
                vetoes[number] = self.decide(tokens, position, chosen, cursor.start, place)
            else:
                tokens.units[position] = chosen
        return vetoes

    def _verdict(
        self, tokens: Tokens, index: int, texts: list[str], chosen: bytes, start: int
    ) -> Verdict:
        source, first = parse_reading(texts[0]), parse_reading(texts[1])
        choice = parse_reading((split_unit(chosen) or [])[1])
        if is_copied(source, choice):
            return ALLOWED
        is_unknown = not source.tags and source.lemma.startswith("*")
        if may_be_copied(source, first) and is_in_code(tokens, index, is_unknown):
            return Verdict(Veto.CODE)
        if (source.word, choice.word) in self._corrected:
            return ALLOWED
        if self._negation.reverses(source, first, choice):
            clause = tokens.units[max(start, index - REACH, 0) : index]
            if not self._negation.is_in_concord(source, clause):
                return Verdict(Veto.NEGATION)
        if not (is_unknown or looks_like_name(source)):
            return ALLOWED
        is_first = index == start
        right = neighbour_tags(tokens.units[index + 1] if index + 1 < len(tokens.units) else BREAK)
        if _is_kept_name(source, first, is_first and right == NO_NEIGHBOUR):
            return Verdict(Veto.NAME)
        if not (is_unknown and self._places):
            return ALLOWED
        left = BREAK if is_first else tokens.units[index - 1]
        return _placed(self._places, tag_text(choice.tags), left, right)


def with_tags(unit: bytes, replacements: Mapping[str, str]) -> bytes:
    """The unit with just its first candidate, in which these tags are replaced."""
    source, candidate, *_ = split_unit(unit) or []
    for old, new in replacements.items():
        candidate = candidate.replace(f"<{old}>", f"<{new}>")
    return keep_candidate([source, candidate], 0)


def neighbour_tags(unit: bytes) -> str:
    """By which a neighbour is known among the places."""
    tags = parse_reading((split_unit(unit) or [""])[0]).tags
    return NO_NEIGHBOUR if unit in (NUL, BREAK) or "sent" in tags else tag_text(tags)


def _is_kept_name(source: Reading, first: Reading, is_alone: bool) -> bool:
    """Whether the word looks like a name, and the pair passes it through."""
    # A common word that only the bidix lacks, in a sentence of its own, is a heading or a label.
    is_label = is_alone and first.lemma.startswith("@") and class_of(source.tags) != PROPER_NOUN
    return looks_like_name(source) and is_copied(source, first) and not is_label


def _placed(places: Places, form: str, left: bytes, right_tags: str) -> Verdict:
    """The verdict on an unknown word's translation, which has the tags `form`."""
    left_tags, left_readings = neighbour_tags(left), split_unit(left) or []
    if not left_tags and len(left_readings) == 2:
        # An unknown word that has just been translated counts as the known word that it is like.
        facts = places.forms.get(tag_text(parse_reading(left_readings[1]).tags))
        left_tags = facts["like"] if facts else left_tags
    agreement = places.agreement((form, "left", left_tags))
    if agreement is None or places.agreement((form, "right", right_tags)) is None:
        return Verdict(Veto.MISFIT)
    if not agreement:
        return ALLOWED
    # A neighbour that was left undecided must stay as it is.
    is_decided = len(left_readings) == 2
    return Verdict(left=with_tags(left, agreement)) if is_decided else Verdict(Veto.MISFIT)
