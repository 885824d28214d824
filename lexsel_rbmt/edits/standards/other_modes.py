"""What a pair's modes for other standards translate otherwise, as `es-pt_BR` does `tren`."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from lexsel_rbmt.apertium.compiled_bidix import look_up
from lexsel_rbmt.apertium.modes import Mode, direction, standards
from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.edits.lexicons import LemmaPair, cited
from lexsel_rbmt.edits.probing.defaults import find_defaults
from lexsel_rbmt.edits.standards.word_lists import standard_of
from lexsel_rbmt.errors import ApertiumError
from lexsel_rbmt.examples.analysis.side import Side, side_of_units
from lexsel_rbmt.stream.scanner import NUL
from lexsel_rbmt.stream.units import split_word


def modes_of_other_standards(mode: Mode, standard: str) -> list[Mode]:
    """Those beside the mode that translate the same source, less any with the same selection."""
    found = {}
    for path in sorted(mode.path.parent.glob("*.mode")):
        is_like = path.stem.count("-") == 1 and direction(path.stem) == direction(mode.name)
        is_like = is_like and standards(path.stem)[0] == standards(mode.name)[0]
        if is_like and standard_of(path.stem) != standard:
            with suppress(ApertiumError):
                other = Mode.read(path)
                found[str([other.bidix(), other.rules()])] = other
    found.pop(str([mode.bidix(), mode.rules()]), None)
    return list(found.values())


def own_translations(other: Mode, text: Side) -> Iterator[LemmaPair]:
    """For the text's words: what only the other mode's bidix has, and what its rules choose."""
    sides = {unit.texts[0] for unit in text.parsed if unit.readings[0].tags}
    # A pair is still of use if one of its other modes is broken.
    with suppress(ApertiumError):
        units = [f"^{'/'.join(unit.texts)}$".encode() for unit in look_up(other, sides)]
        theirs = side_of_units([*units, NUL])
        yield from _candidates(theirs) - _candidates(text)
        yield from lemma_pairs(find_defaults(theirs, PairRunner(other), unseen=False))


def _candidates(text: Side) -> set[LemmaPair]:
    return {(cited(word), cited(each)) for word, *offered in text.readings for each in offered}


def lemma_pairs(labels: Mapping[str, str]) -> set[LemmaPair]:
    return {(cited(split_word(word)), cited(split_word(x))) for word, x in labels.items()}
