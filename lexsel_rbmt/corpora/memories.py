"""What TMX, XLIFF and PO share: units that have a text for each of some languages."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.language_codes import OTHER_VARIANT, closeness, has_variant

# The variants of a language are ranked on so many units.
SAMPLE_UNITS = 2000
# Stand for a file's source and target, where it does not say which languages they are.
SOURCE = "(source)"
TARGET = "(target)"
_PLACEHOLDER = re.compile(
    r"%(\(\w+\)|\d+\$)?[-#0]?\d*(\.\d+)?l{0,2}[sdifuxg@](?![a-z])|%L?\d\b|\$?\{\{?[\w.:]*\}\}?"
    r"|\$\(\w+\)|\$\d\b|</?[a-zA-Z][^<>]{0,200}>"
)
_ACCELERATOR = re.compile(r"\([_&~]\w\)|[_&~](?=[^\W_])(?!\w+;)")


class MemoryEntry(NamedTuple):
    """A text in each of some languages: a unit of TMX or XLIFF, or a message of a catalogue."""

    # By language code. The source comes first, if the file names one.
    texts: dict[str, str]
    source: str = ""
    # What tells it from others with the same source.
    context: str = ""


class OtherLanguagesError(InputError):
    """A file with none of the wanted pairs. Among other files it is passed over."""


def pair_units(
    name: object,
    units: Iterable[MemoryEntry],
    languages: tuple[str, str] | None,
    dropped: Counter[str],
) -> Iterator[tuple[str, str]]:
    """Without `languages`, the file must name its source, and have just one other."""
    units = iter(units)
    sample = list(islice(units, SAMPLE_UNITS))
    counts = Counter(code for unit in sample for code, text in unit.texts.items() if text)
    seen = {code: counts[code] for unit in sample for code in unit.texts}
    wanted = languages or _own_languages(name, sample, list(seen))
    sides = _Side(wanted, seen), _Side(wanted[::-1], seen)
    used: list[Counter[str]] = [Counter(), Counter()]
    unpaired = 0
    for unit in chain(sample, units):
        seen |= dict.fromkeys(unit.texts.keys() - seen.keys(), 0)
        codes = [side.code_in(unit) for side in sides]
        for n, own in enumerate([SOURCE, TARGET]):
            if not codes[n]:
                # A side that the file does not name is whichever the other is not.
                unnamed = [own] if not any(codes) and TARGET in unit.texts else []
                unnamed += [SOURCE, TARGET] if codes[1 - n] else []
                codes[n] = next((c for c in unnamed if unit.texts.get(c) and c not in codes), "")
        if all(codes) and codes[0] != codes[1]:
            for counter, code in zip(used, codes, strict=True):
                counter[code] += 1
            yield unit.texts[codes[0]], unit.texts[codes[1]]
        else:
            unpaired += 1
    named = [code for code in seen if code not in (SOURCE, TARGET)]
    lacking = sum(not any(map(side.fit, named)) for side in sides)
    if not used[0] and lacking > len(seen) - len(named):
        raise OtherLanguagesError(
            f"{name}: it has {', '.join(sorted(named)) or 'no units'}, not both of the "
            "languages. Check --pair, or name them with --languages SRC TGT."
        )
    if unpaired:
        dropped["units without both languages"] += unpaired
    for side, counter in zip(sides, used, strict=True):
        variants = sorted(code for code in named if side.fit(code))
        if counter and sum(map(has_variant, variants)) > 1 and not has_variant(side.wanted):
            warn(
                f"{name} has {', '.join(variants)}. Where it can, {counter.most_common(1)[0][0]} "
                "is used: name another with --languages SRC TGT."
            )


def interface_text(text: str) -> str:
    """A program's message without its placeholders, its markup and the mark of its shortcut key."""
    text = _PLACEHOLDER.sub(" ", text)
    if len(_ACCELERATOR.findall(text)) == 1:
        text = _ACCELERATOR.sub("", text)
    return re.sub(r" (?=[,.](?: |$))", "", " ".join(text.split()))


class _Side:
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


def _own_languages(name: object, sample: list[MemoryEntry], seen: list[str]) -> tuple[str, str]:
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
