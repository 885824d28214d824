"""Bilingual lookup without Apertium: what `lt-proc -b` does, from a dictionary's source."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from lexsel_rbmt.apertium.candidate_order import CandidateOrder, Match, symbols_of
from lexsel_rbmt.composing import with_plain_apostrophes
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.morphology.streams import FORM_TAG
from lexsel_rbmt.readers.lexicons.dictionaries import (
    is_dix,
    is_from_right,
    open_dictionary,
    read_entries,
    require_entries,
)
from lexsel_rbmt.readers.lexicons.dix import BACKWARD, BOTH, FORWARD, DixPath, read_dix
from lexsel_rbmt.stream.units import in_case_of, parse_reading, split_fields, tag_text
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

# A word that is best read as one of these is read in no other way: `nada` is no form of `nadar`.
_SOLE_READINGS = {"det", "pr", "prn"}


class _Listed(NamedTuple):
    source: str
    target: str
    path: DixPath


class Bidix:
    """A bilingual dictionary that looks up units.

    `language` is the one to look up and `target` the other, if the file's name or header may tell
    their sides. The `fallbacks` are asked in turn for the words that this dictionary lacks.
    """

    def __init__(
        self,
        path: StrPath,
        encoding: str | None = None,
        reverse: bool = False,
        columns: Sequence[str] | None = None,
        language: str = "",
        target: str = "",
        fallbacks: Sequence["Bidix"] = (),
    ) -> None:
        self._dictionaries = [self, *fallbacks]
        file = open_dictionary(path, encoding)
        reverse = reverse or is_from_right(path, language)
        # A table's candidates keep their order.
        self._order = None
        if is_dix(file):
            paths, pieces = read_dix(file)
            require_entries(file, [path.entry for path in paths[:1]])
            self._order = CandidateOrder(pieces, reverse)
        else:
            sides = (target, language) if reverse else (language, target)
            paths = [DixPath(entry) for entry in read_entries(file, columns, sides)]
        self._entries: dict[str, list[_Listed]] = defaultdict(list)
        for each in paths:
            left, right, direction = each.entry
            if direction in (BOTH, BACKWARD if reverse else FORWARD):
                listed = _Listed(right, left, each) if reverse else _Listed(left, right, each)
                self._entries[_key(listed.source)].append(listed)
        self.look_up = lru_cache(100_000)(self._look_up)

    def _look_up(self, unit: bytes) -> bytes:
        readings = split_fields(unit)
        if not readings or not any(readings):
            return unit
        # After a surface form come its analyses, best first. The first that has an entry is used.
        analyses = readings[1:] or readings
        first = analyses[0]
        lemma, tags = parse_reading(first)
        for bidix, analysis in self._attempts(analyses, tags):
            if candidates := bidix._candidates(analysis, len(readings) > 1):
                return f"^{'/'.join([analysis, *dict.fromkeys(candidates)])}$".encode()
        is_strict = len(readings) == 1 and self._order
        if first[:1] == "*" or not (is_strict or any(map(str.isalpha, lemma))):
            return f"^{first}/{first}$".encode()
        # The generator writes the word as it came, since a guess may make `Cartir` of `Cartes`.
        has_form = len(readings) > 1 and readings[0] != lemma and "<" not in readings[0]
        return f"^{first}/@{first}{f'<{FORM_TAG}{readings[0]}>' if has_form else ''}$".encode()

    def _attempts(self, analyses: list[str], tags: Sequence[str]) -> list[tuple["Bidix", str]]:
        """Which analysis to look for in which dictionary, in order. `tags` are the best one's."""
        # A function word's best analysis is nearly always right, so all dictionaries get it first.
        best = product(self._dictionaries, analyses[:1] if class_of(tags) == CLOSED else [])
        rest = product(self._dictionaries, analyses if _SOLE_READINGS.isdisjoint(tags[:1]) else [])
        return [*best, *rest]

    def _candidates(self, analysis: str, has_surface: bool) -> list[str]:
        # An analysis after a surface form is the morphology's, whose tags need not be these.
        is_loose = has_surface or not self._order
        return self._translate(analysis) or (self._nearest(analysis) if is_loose else [])

    def _translate(self, analysis: str) -> list[str]:
        """The entries that match the most of its tags. The rest are copied."""
        word = symbols_of(analysis)
        letters = next((n for n, symbol in enumerate(word) if symbol[0] == "<"), len(word))
        matches, entries = [], self._entries.get(_key(analysis), [])
        for listed in entries:
            own = symbols_of(listed.source)
            folded = [a != b for a, b in zip(word, own, strict=False)]
            # A capital in the text also matches a small letter, but not the other way round.
            fits = all(b in (a, a.lower()) for a, b in zip(word, own, strict=False))
            is_whole = all(symbol[0] == "<" for symbol in word[len(own) :])
            # In a table, an entry with no tags stands for the word whatever its tags.
            is_whole &= bool(self._order) or len(own) > letters or len(word) == letters
            if fits and is_whole and letters <= len(own) <= len(word):
                matches.append(Match(listed.path, listed.target, folded))
        longest = max((len(match.folded) for match in matches), default=0)
        matches = [match for match in matches if len(match.folded) == longest]
        return [
            (_raised(analysis, match.target) if any(match.folded) else match.target)
            + "".join(word[longest:])
            for match in (
                self._order.sorted(matches, (each.path for each in entries))
                if self._order
                else matches
            )
        ]

    def _nearest(self, analysis: str) -> list[str]:
        """By lemma and part of speech, whatever the case or the apostrophe; one entry a word."""
        lemma, tags = parse_reading(analysis)
        first: dict[str, str] = {}
        for source, target, _ in self._entries.get(_key(analysis), []):
            own = parse_reading(source).tags
            if own[:1] in ((), tags[:1]):
                rest = tags[len(own) :] if own and own == tags[: len(own)] else ()
                word, bracket, end = (target + tag_text(rest)).partition("<")
                first.setdefault(
                    parse_reading(target).word, in_case_of(lemma, word) + bracket + end
                )
        return list(first.values())


def _raised(analysis: str, target: str) -> str:
    """Copy the source's capitals to the target, as lt-proc does.

    If the second letter is a capital, so are all of the target's. The first letter is copied too.
    """
    symbols = symbols_of(target)
    if analysis[1:2].isupper():
        symbols = [s if s[0] == "<" or len(s.upper()) > len(s) else s.upper() for s in symbols]
    place = int(symbols[:1] == ["~"])
    if analysis[:1].isupper() and symbols[place:] and len(symbols[place].upper()) == 1:
        symbols[place] = symbols[place].upper()
    return "".join(symbols)


def _key(reading: str) -> str:
    return with_plain_apostrophes(parse_reading(reading).lemma.casefold())
