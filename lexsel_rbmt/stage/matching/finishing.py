"""The last step for a word that an edit has written, once the rest of its sentence is decided.

Its neighbours are made to agree with it, a term's units become one, and a word that the user gave
gets a note for the step before the generator. So does a dropped word, which leaves a space behind.
"""

from typing import TYPE_CHECKING, NamedTuple

from lexsel_rbmt.model.edits import Edit, Origin, Output
from lexsel_rbmt.stage.matching.agreement import agreeing_adjective, agreeing_with_noun, respelled
from lexsel_rbmt.stage.matching.rewriting import joined
from lexsel_rbmt.stream.dropped_words import IN_SENTENCE, TRIM_AFTER, TRIM_BEFORE
from lexsel_rbmt.stream.notes import Note, with_note
from lexsel_rbmt.stream.units import parse_unit

if TYPE_CHECKING:
    from lexsel_rbmt.stage.decider import Decisions


class Written(NamedTuple):
    """An edit where it has been applied."""

    edit: Edit
    positions: list[int]
    # The position of a noun that transfer will not make its neighbours agree with.
    hidden_noun: int | None
    joins: bool


def finish(written: Written, decisions: "Decisions", leaves_notes: bool) -> None:
    edit, positions, noun, joins = written
    output, window, units = edit.output, decisions.window, decisions.units
    head = positions[edit.term.head if edit.term else 0]
    is_guessed_adjective = output.guessed_forms and output.tags[:1] == ("adj",)
    if noun is not None:
        agree_with_noun(decisions, noun)
    elif is_guessed_adjective:
        start, sentence = _sentence_at(head, decisions)
        form = agreeing_adjective(output, sentence, positions[0] - start, positions[-1] + 1 - start)
        units[head] = respelled(sentence[head - start], form.lemma)
    if edit.origin is not Origin.USER:
        return
    own = [units[head] or b""]
    if joins:
        sources = [parse_unit(window.unit(position)) for position in positions]
        own = joined(edit, sources, parse_unit(own[0]).texts[1])
    if leaves_notes:
        own[0] = _with_any_note(own[0], output)
        own[1:] = [with_note(tail, Note(output.tail, True)) for tail in own[1:]]
    if joins:
        decisions.joined[positions[0]] = b" ".join(own), len(positions)
    else:
        units[head] = own[0]


def agree_with_noun(decisions: "Decisions", noun: int) -> None:
    """Fill in the tags of the words that belong to the noun at this position."""
    start, sentence = _sentence_at(noun, decisions)
    for place, unit in agreeing_with_noun(sentence, noun - start).items():
        decisions.units[start + place] = unit


def _sentence_at(position: int, decisions: "Decisions") -> tuple[int, list[bytes]]:
    """Where it starts, and its units as far as they are decided."""
    window = decisions.window
    start, end = window.text.reach(position, 0), window.text.reach(position, 1)
    return start, [decisions.units[n] or window.unit(n) for n in range(start, end)]


def mark_dropped(position: int, decisions: "Decisions") -> None:
    """Leave the marks by which the step before the generator takes away this word's space."""
    window, marks = decisions.window, decisions.marks
    if position in decisions.joined or position - 1 in decisions.joined:
        # It has become one unit with its neighbour, and so leaves no space.
        return
    first, last = window.text.reach(position, 0), window.text.reach(position, 1) - 1
    unspaced = (each for each in range(last, first, -1) if window.blank(each) != b" ")
    marks.setdefault(next(unspaced, first), IN_SENTENCE)
    if not window.blank(position).endswith(b" "):
        marks[position] = marks.get(position, b"") + TRIM_AFTER
    if position < last and not window.blank(position + 1).startswith(b" "):
        marks[position + 1] = marks.get(position + 1, b"") + TRIM_BEFORE


def _with_any_note(unit: bytes, output: Output) -> bytes:
    """A word needs no note if the generator has it, and it has no capitals of its own."""
    written = parse_unit(unit).readings[1].lemma.casefold()
    if spellings := [output.lemma] if output.lemma.startswith("*") else output.spellings:
        forms = [*spellings, *(spelling for _, spelling in output.guessed_forms)]
        spelling = next((each for each in forms if each.casefold() == written), spellings[0])
        # Only transfer knows a verb's person and an adjective's gender, so all forms go along.
        return with_note(unit, Note(spelling.removeprefix("*"), True, output.guessed_forms))
    return unit if output.lemma == output.lemma.lower() else with_note(unit, Note(output.lemma))
