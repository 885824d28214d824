"""Finds each unit's words in the raw line, since a tagger keeps only lemmas."""

from collections.abc import Callable, Sequence
from difflib import SequenceMatcher

import regex

from lexsel_rbmt.arrays import Offsets

_TOKEN = regex.compile(r"\d+(?:[.,]\d+)+|\w+|\S")
# A lemma and its forms mostly share this many first letters. Others are found by their neighbours.
STEM = 3
# Matching is quadratic, so a longer line is read as lemmas.
MAX_UNITS = 1000


class Surface:
    """A text's raw lines, and the positions at which their units begin."""

    def __init__(self, line: Callable[[int], str], starts: Offsets) -> None:
        self._line, self._starts = line, starts

    def __call__(self, start: int, end: int, lemmas: Callable[[int, int], list[str]]) -> list[str]:
        """The words of some units of one line. `lemmas` gives those of any range."""
        line = int(self._starts.searchsorted(start, "right")) - 1
        low, high = self._starts[line : line + 2].tolist()
        if high - low > MAX_UNITS:
            return lemmas(start, end)
        return surface_forms(self._line(line), lemmas(low, high))[start - low : end - low]


def surface_forms(line: str, lemmas: Sequence[str]) -> list[str]:
    """A form for each lemma. One that the line lacks, as the `el` of `del`, stands as it is."""
    tokens = list(_TOKEN.finditer(line))
    parts = [(unit, part) for unit, lemma in enumerate(lemmas) for part in _TOKEN.findall(lemma)]
    sides = [part for _, part in parts], [token[0] for token in tokens]
    left, right = ([word.casefold()[:STEM] for word in words] for words in sides)
    spans: dict[int, tuple[int, int]] = {}
    for _, low, high, start, end in SequenceMatcher(None, left, right, False).get_opcodes():
        for step, token in enumerate(tokens[start:end] if low < high else ()):
            unit = parts[low + step * (high - low) // (end - start)][0]
            spans[unit] = (spans.get(unit, token.span())[0], token.end())
    return [line[slice(*spans[n])] if n in spans else lemma for n, lemma in enumerate(lemmas)]
