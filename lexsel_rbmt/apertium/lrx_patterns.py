"""A model's words and labels as the patterns of lrx rules, for a block with glob="star".

lrx-proc lets a lower-case pattern match any case, but compares all else letter by letter. A model's
strings are case-folded and have lost the multiword mark, so one may have several spellings.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from lexsel_rbmt.stream.units import Reading, escape, parse_reading

# An element's attributes.
Attributes = dict[str, str]

_LABEL = re.compile(r"(.*?)((?:<[^<>]+>)*)", re.DOTALL)
# XML cannot hold these, and lrx-proc takes `<` in a source lemma for the start of a tag.
_UNMATCHABLE = re.compile(r"[\x00-\x1f\ufffe\uffff<\\]")
_CUT = re.compile("(?<=.)[ -]")
_FINAL_SIGMA = re.compile(r"(?<=\w)σ\b")


class Operation(NamedTuple):
    """A <select> or a <remove>. lrx-proc sums weights for each distinct one."""

    name: str
    pattern: Attributes


def parse_label(label: str) -> Reading:
    match = _LABEL.fullmatch(label)
    assert match
    return Reading(match[1], tuple(match[2][1:-1].split("><")) if match[2] else ())


def tag_pattern(tags: Sequence[str]) -> str:
    """These tags and no others. One that the syntax cannot spell becomes a wildcard."""
    return ".".join(
        "*" if "." in tag or tag in ("+", "?") or _UNMATCHABLE.search(tag) else tag for tag in tags
    )


class PatternWriter:
    """A writer of the patterns that match a model's words and labels.

    `known` are lemmas as the dictionary writes them. The spellings of others are guessed.

    `taken` are the lemmas of other rules in the same file, whose sums must stay their own.
    `learned` are lemmas that the dictionary is yet to get.
    """

    def __init__(
        self, known: Iterable[str] = (), taken: Iterable[str] = (), learned: Iterable[str] = ()
    ) -> None:
        self._known: dict[str, set[str]] = defaultdict(set)
        known = list(known)
        self._has_dictionary = bool(known)
        for lemma in [*known, *learned]:
            self._known[parse_reading(escape(lemma)).word].add(lemma.lower())
        self._taken = set(taken)

    def matches(self, word: str) -> list[Attributes]:
        """The alternatives that match a source word, however inflected. There may be none."""
        lemma, tags = parse_label(word)
        # lrx-proc drops the mark of an unknown word, and a lone star would match every lemma.
        lemma = lemma.removeprefix("*")
        if lemma in ("", "*") or _UNMATCHABLE.search(lemma):
            return []
        pattern = f"{tag_pattern(tags)}.*" if tags else ""
        return [{"lemma": text, "tags": pattern} for text in self._spellings(lemma)]

    def operations(self, label: str, labels: Sequence[str]) -> list[Operation]:
        """What each rule for one of a word's labels must do. Empty if it cannot be named."""
        own = parse_label(label)
        rivals = [parse_label(other) for other in labels if other != label]
        operations = [Operation("select", p) for p in self._candidates(own, rivals)]
        # A pattern cannot rule a tag out, so rivals that only have more tags are removed first.
        for rival in rivals:
            rest = iter(rival.tags)
            if rival.lemma == own.lemma and own.tags and all(tag in rest for tag in own.tags):
                operations += [Operation("remove", p) for p in self._candidates(rival, rivals)]
        return operations

    def removals(self, candidate: Reading, any_form: bool) -> list[Operation]:
        """Return what removes a candidate. With `any_form`, more tags may follow its own."""
        tags = tag_pattern(candidate.tags) + ".*" * any_form
        named = (p for p in self._candidates(candidate, []) if "lemma" in p and candidate.tags)
        return [Operation("remove", pattern | {"tags": tags}) for pattern in named]

    def _candidates(self, label: Reading, rivals: Sequence[Reading]) -> list[Attributes]:
        tags = ".".join(f"{tag_pattern([tag])}.*" for tag in label.tags)
        if tags and not self._taken.isdisjoint(self._spellings(label.lemma)):
            tags += ".*"
        lemma = label.lemma
        if lemma != "*" and lemma == escape(lemma) and not _UNMATCHABLE.search(lemma):
            return [{"lemma": text, "tags": tags} for text in self._spellings(lemma)]
        # lrx-proc cannot look up a <select> that holds a reserved character, so a part must do.
        others = [rival.lemma for rival in rivals if rival.lemma != lemma]
        parts = [p for p in re.findall(r"\w+", lemma) if not any(p in other for other in others)]
        return [{"contains": max(parts, key=len), "tags": tags}] if parts else []

    def _spellings(self, lemma: str) -> list[str]:
        if lemma in self._known:
            forms = sorted(self._known[lemma])
        else:
            forms = [lemma, _FINAL_SIGMA.sub("ς", lemma)]
            if not self._has_dictionary:
                forms += [
                    f"{lemma[: m.start()]}ß{lemma[m.end() :]}" for m in re.finditer("ss", lemma)
                ]
            forms += [f"{f[: m.start()]}#{f[m.start() :]}" for f in forms for m in _CUT.finditer(f)]
        return list(dict.fromkeys(forms))
