"""What TMX, XLIFF and PO share: units that have a text for each of some languages."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.language_codes import OTHER_VARIANT, closeness, has_variant

# The variants of a language are ranked on this many units.
SAMPLE_UNITS = 2000
# Stand for a file's source and target, where it does not say which languages they are.
SOURCE = "(source)"
TARGET = "(target)"
# A name or a short label may well be the same in two languages. This many words are a copy.
MIN_COPIED_WORDS = 3
UNFINISHED_REASON = "translations that are unfinished or out of date"


class MemoryEntry(NamedTuple):
    """A text in each of some languages: a unit of TMX or XLIFF, or a message of a catalogue."""

    # By language code. The source comes first, if the file names one.
    texts: dict[str, str]
    source: str = ""
    # What tells it from others with the same source.
    context: str = ""
    # Whether its translation is marked as missing, a guess, or left from an older source.
    is_unfinished: bool = False


class OtherLanguagesError(InputError):
    """A file with none of the wanted pairs. Among other files it is passed over."""


def pair_units(
    name: object,
    units: Iterable[MemoryEntry],
    languages: tuple[str, str] | None,
    dropped: Counter[str],
) -> Iterator[tuple[str, str]]:
    """Yield the texts in the two languages, which by default are the file's own."""
    units = iter(units)
    sample = list(islice(units, SAMPLE_UNITS))
    counts = Counter(code for unit in sample for code, text in unit.texts.items() if text)
    seen = {code: counts[code] for unit in sample for code in unit.texts}
    wanted = languages or own_languages(name, sample)
    sides = _Side(wanted, seen), _Side(wanted[::-1], seen)
    used: list[Counter[str]] = [Counter(), Counter()]
    skipped: Counter[str] = Counter()
    for unit in chain(sample, units):
        seen |= dict.fromkeys(unit.texts.keys() - seen.keys(), 0)
        codes = [side.code_in(unit) for side in sides]
        for n, own in enumerate([SOURCE, TARGET]):
            if not codes[n]:
                # A side that the file does not name is whichever the other is not.
                unnamed = [own] if not any(codes) and TARGET in unit.texts else []
                unnamed += [SOURCE, TARGET] if codes[1 - n] else []
                codes[n] = next((c for c in unnamed if unit.texts.get(c) and c not in codes), "")
        if not all(codes) or codes[0] == codes[1]:
            skipped["units without both languages"] += 1
        elif unit.is_unfinished:
            skipped[UNFINISHED_REASON] += 1
        else:
            for counter, code in zip(used, codes, strict=True):
                counter[code] += 1
            yield unit.texts[codes[0]], unit.texts[codes[1]]
    named = [code for code in seen if code not in (SOURCE, TARGET)]
    lacking = sum(not any(map(side.fit, named)) for side in sides)
    if not used[0] and lacking > len(seen) - len(named):
        raise OtherLanguagesError(
            f"{name}: it has {', '.join(sorted(named)) or 'no translations'}, not both of the "
            "languages. Check --pair, or name them with --languages SRC TGT."
        )
    dropped.update(skipped)
    for side, counter in zip(sides, used, strict=True):
        variants = sorted(code for code in named if side.fit(code))
        if counter and sum(map(has_variant, variants)) > 1 and not has_variant(side.wanted):
            warn(
                f"{name} has {', '.join(variants)}. Where it can, {counter.most_common(1)[0][0]} "
                "is used: name another with --languages SRC TGT."
            )


def is_copy(text: str, translation: str) -> bool:
    """Whether the translation is just its source, which tools put there to be written over."""
    return text == translation and len(text.split()) >= MIN_COPIED_WORDS


def with_target(entries: Iterable[MemoryEntry], language: str) -> Iterator[MemoryEntry]:
    """The entries, with `language` for a target whose language the file does not name."""
    for entry in entries:
        texts = {language if code == TARGET else code: text for code, text in entry.texts.items()}
        yield entry._replace(texts=texts)


def own_languages(name: object, entries: Iterable[MemoryEntry]) -> tuple[str, str]:
    """The source that the file declares, and its only other language."""
    sample = list(islice(entries, SAMPLE_UNITS))
    seen = list(dict.fromkeys(code for entry in sample for code in entry.texts))
    declared = next((unit.source for unit in sample if unit.source), "")
    source = max(seen, key=lambda code: closeness(code, declared), default="")
    others = [code for code in seen if code != source]
    others = [code for code in others if not closeness(code, source)] or others
    if not others:
        return declared or SOURCE, TARGET
    if not closeness(source, declared) or not all(closeness(c, others[0]) for c in others):
        raise InputError(
            f"{name}: it has {', '.join(sorted(seen))}. "
            "Name the two to use with --languages SRC TGT."
        )
    return source, others[0]


class _Side:
    """Chooses, among the codes in a file, those that serve for the first of two languages."""

    def __init__(self, languages: tuple[str, str], counts: dict[str, int]) -> None:
        self.wanted, self._other = languages
        self._counts = counts
        self._least = 1
        # A variant that was asked for is not mixed with others, if the file has it.
        if has_variant(self.wanted) and any(self.fit(code) > OTHER_VARIANT for code in counts):
            self._least = OTHER_VARIANT + 1

    def fit(self, code: str) -> int:
        fit = closeness(code, self.wanted)
        return fit if fit >= max(self._least, closeness(code, self._other)) else 0

    def code_in(self, unit: MemoryEntry) -> str:
        codes = [code for code, text in unit.texts.items() if text and self.fit(code)]
        return max(codes, key=lambda code: (self.fit(code), self._counts[code]), default="")
