"""Lists the decider's decisions for `--trace` and for the Python API."""

from typing import NamedTuple

from lexsel_rbmt.stage.decider import Decisions
from lexsel_rbmt.stream.notes import without_note
from lexsel_rbmt.stream.units import parse_unit


class Decision(NamedTuple):
    """What became of one ambiguous unit. Readings are as the stream wrote them."""

    source: str
    candidates: tuple[str, ...]
    probabilities: tuple[float, ...]
    # An index into `candidates`, or None if the unit was left unchanged for lack of confidence.
    choice: int | None


def traced(decisions: Decisions) -> list[Decision]:
    """The decision for each unit that had a choice, in the order of the text."""
    found = {
        position: Decision(texts[0], tuple(texts[1:]), tuple(probabilities), place)
        for position, (texts, probabilities, place, _) in decisions.choices.items()
    }
    for edit, positions in decisions.settled():
        for position in [positions[edit.term.head]] if edit.term else positions:
            source, *offered = parse_unit(decisions.window.unit(position)).texts
            chosen = without_note(parse_unit(decisions.units[position] or b"").texts[1])
            if len(candidates := tuple(dict.fromkeys([*offered, chosen]))) > 1:
                # The settled translation has the edit's confidence, and the others share the rest.
                confidence = 1.0 if edit.term else edit.evidence.confidence
                rest = (1 - confidence) / (len(candidates) - 1)
                shares = tuple(confidence if each == chosen else rest for each in candidates)
                found[position] = Decision(source, candidates, shares, candidates.index(chosen))
    return [found[position] for position in sorted(found)]
