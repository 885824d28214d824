"""A text's sentences in words, for a pretrained encoder."""

from collections.abc import Iterator

from lexsel_rbmt.arrays import Indices
from lexsel_rbmt.encoder.embedding import Occurrence
from lexsel_rbmt.selection.text import Text
from lexsel_rbmt.selection.unit_types import PASSAGE_END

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
        return [text.types.lemma(number) for number in text.tokens[start:end].tolist()]

    first, words = -1, tuple[str, ...]()
    for position, start, size, end in zip(
        positions.tolist(), starts.tolist(), sizes.tolist(), ends.tolist(), strict=True
    ):
        if start != first:
            first, end = start, min(start + size, end)
            forms = text.surface(start, end, lemmas) if text.surface else lemmas(start, end)
            words = tuple(" ".join(form[:MAX_LETTERS].split()) for form in forms)
        yield Occurrence(words, position - start)
