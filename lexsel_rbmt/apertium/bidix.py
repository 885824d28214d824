"""Bilingual lookup without Apertium: what `lt-proc -b` does, from a dictionary's source."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache

from lexsel_rbmt.corpora.dictionaries import BACKWARD, FORWARD, Entry
from lexsel_rbmt.stream.units import in_case_of, parse_reading, split_unit

_APOSTROPHES = str.maketrans(dict.fromkeys("’‘ʼʻ´`′", "'"))
Tags = tuple[str, ...]


class Bidix:
    def __init__(self, entries: Iterable[Entry], reverse: bool = False) -> None:
        self._entries: dict[str, list[tuple[Tags, str]]] = defaultdict(list)
        for left, right, direction in entries:
            if direction != (FORWARD if reverse else BACKWARD):
                lemma, tags = parse_reading(right if reverse else left)
                self._entries[_key(lemma)].append((tags, left if reverse else right))
        self.look_up = lru_cache(100_000)(self._look_up)

    def _look_up(self, unit: bytes) -> bytes:
        readings = split_unit(unit)
        if not readings or not any(readings):
            return unit
        # After a surface form come its analyses, best first. The first that has an entry is used.
        analyses = readings[1:] or readings
        for analysis in analyses:
            if candidates := self._translate(analysis):
                return f"^{'/'.join([analysis, *candidates])}$".encode()
        first = analyses[0]
        is_word = not first.startswith("*") and any(map(str.isalpha, parse_reading(first).lemma))
        return f"^{first}/{'@' if is_word else ''}{first}$".encode()

    def _translate(self, analysis: str) -> list[str]:
        lemma, tags = parse_reading(analysis)
        entries = self._entries.get(_key(lemma), [])
        # As in lt-proc, an entry's tags begin the word's, and the rest are copied.
        texts = [
            text + "".join(f"<{tag}>" for tag in tags[len(own) :])
            for own, text in entries
            if own == tags[: len(own)] and (own or not tags)
        ]
        # The analyser's tags need not be the dictionary's, so the part of speech will do.
        texts = texts or _one_a_word(text for own, text in entries if own[:1] in ((), tags[:1]))
        return list(dict.fromkeys(_in_case_of(lemma, text) for text in texts))


def _one_a_word(texts: Iterable[str]) -> list[str]:
    first: dict[str, str] = {}
    for text in texts:
        first.setdefault(parse_reading(text).word, text)
    return list(first.values())


def _in_case_of(lemma: str, text: str) -> str:
    word, bracket, tags = text.partition("<")
    return in_case_of(lemma, word) + bracket + tags


def _key(lemma: str) -> str:
    return lemma.casefold().translate(_APOSTROPHES)
