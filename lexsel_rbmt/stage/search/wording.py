"""A text's sentences in words, for a pretrained encoder."""

from collections.abc import Iterator

from lexsel_rbmt.arrays import Indices
from lexsel_rbmt.stage.encoder.embedding import Occurrence
from lexsel_rbmt.stage.features.columns import PASSAGE_END
from lexsel_rbmt.stage.search.text import Text
from lexsel_rbmt.stage.unit_types import UnitTypes
from lexsel_rbmt.stream.units import WORD_SEPARATOR, lemma_of, parse_unit, split_word

# A longer sentence is cut into equal parts, which bounds the cost.
MAX_WORDS = 60
# A longer word is cut short.
MAX_LETTERS = 40


def occurrences(text: Text, positions: Indices) -> Iterator[Occurrence]:
    """Surface forms if the text has them, and otherwise lemmas."""
    starts, ends = text.reach(positions)
    # What ends a passage is no word, and a sentence must read the same with it or without.
    ends = ends - (text.types.columns.end[text.tokens[ends - 1]] == PASSAGE_END)
    parts = -(-(ends - starts) // MAX_WORDS)
    sizes = -(-(ends - starts) // parts)
    starts = starts + (positions - starts) // sizes * sizes

    def lemmas(start: int, end: int) -> list[str]:
        return [lemma_of(text.types.written[n]) for n in text.tokens[start:end].tolist()]

    first, words = -1, tuple[str, ...]()
    for position, start, size, end in zip(
        positions.tolist(), starts.tolist(), sizes.tolist(), ends.tolist(), strict=True
    ):
        if start != first:
            first, end = start, min(start + size, end)
            forms = text.surface(start, end, lemmas) if text.surface else lemmas(start, end)
            words = tuple(" ".join(form[:MAX_LETTERS].split()) for form in forms)
        yield Occurrence(words, position - start)


def candidate_lemma(types: UnitTypes, candidate: int) -> str:
    """The lemmas of the candidate that has this number among all of the types'."""
    if types.phrase_table is None:
        readings = parse_unit(types.chosen(candidate)).readings[-1:]
    else:
        label = types.vocabularies.labels.string(int(types.candidates.label[candidate]))
        readings = list(map(split_word, label.split(WORD_SEPARATOR)))
    return " ".join(reading.lemma.casefold().lstrip("*@") for reading in readings)
