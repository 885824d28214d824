"""The lines in which two translations of a text differ, word by word."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from lexsel_rbmt.apertium.markup import printable
from lexsel_rbmt.apertium.pair.metrics import line_gains
from lexsel_rbmt.evaluation.end_to_end import compare

# A word or a sign, with the spacing before it.
_TOKEN = re.compile(r"\s*(?:\w[\w'’·-]*|\S)")
# Around what goes and what comes, as wdiff marks them.
WDIFF_MARKS = ("[-{}-]", "{{+{}+}}")


class Piece(NamedTuple):
    """A stretch of a line in both translations. Most are the same in the two."""

    before: str
    after: str
    is_changed: bool

    @property
    def name(self) -> str:
        """By which a change is counted, as in `letra → carta`."""
        return " → ".join(side.strip().lower() or "∅" for side in (self.before, self.after))


class ChangedLine(NamedTuple):
    """One line that differs."""

    # From 1.
    number: int
    source: str
    pieces: list[Piece]
    # Both are None without references. The gain is in the line's chrF.
    reference: str | None
    gain: float | None


class CommonChange(NamedTuple):
    """One change of some words, with the number of lines that have it, and their mean gain."""

    name: str
    lines: int
    gain: float | None


class Changes(NamedTuple):
    """All that differs between two translations."""

    # What each is called.
    names: tuple[str, str]
    total: int
    # With references, the greatest loss comes first.
    lines: list[ChangedLine]
    commonest: list[CommonChange]
    # As `end_to_end.compare` gives them. Empty without references.
    scores: dict[str, dict[str, Any]]

    def summary(self) -> Iterator[str]:
        yield f"{len(self.lines):,} of {self.total:,} lines differ."
        if not self.scores:
            return
        signs = Counter(line.gain > 0 for line in self.lines if line.gain)
        yield f"By chrF, {signs[True]:,} gain and {signs[False]:,} lose."
        for title in ("chrF", "BLEU"):
            own = self.scores[title.lower()]
            gain = f"{own['lexsel'] - own['stock']:+z.2f}, p = {own['p_value']:.4f}"
            yield f"{title} {own['stock']:.2f} -> {own['lexsel']:.2f} ({gain})."


def find_changes(
    names: tuple[str, str],
    sources: Sequence[str],
    before: Sequence[str],
    after: Sequence[str],
    references: Sequence[str] | None,
) -> Changes:
    """Spacing alone is no change."""
    found = {
        n: pieces_of(a, b) for n, (a, b) in enumerate(zip(before, after, strict=True)) if a != b
    }
    found = {n: pieces for n, pieces in found.items() if any(each.is_changed for each in pieces)}
    lines = [ChangedLine(n + 1, sources[n], pieces, None, None) for n, pieces in found.items()]
    if references:
        gains = line_gains([(before[n], after[n], references[n]) for n in found])
        lines = [
            line._replace(reference=references[line.number - 1], gain=round(gain, 2))
            for line, gain in zip(lines, gains, strict=True)
        ]
        lines.sort(key=lambda line: line.gain or 0)
    scores = compare(list(before), list(after), list(references)) if references else {}
    return Changes(names, len(sources), lines, _commonest(lines), scores)


def pieces_of(before: str, after: str) -> list[Piece]:
    old, new = (_TOKEN.findall(" ".join(line.split())) for line in (before, after))
    matcher = SequenceMatcher(None, [*map(str.strip, old)], [*map(str.strip, new)], autojunk=False)
    return [
        Piece("".join(old[start:end]), "".join(new[first:last]), kind != "equal")
        for kind, start, end, first, last in matcher.get_opcodes()
    ]


def marked(pieces: Sequence[Piece], marks: tuple[str, str] = WDIFF_MARKS) -> str:
    """Both translations as one line, such as `la [-letra-] {+carta+}`."""
    return "".join(_marked(piece, *marks) for piece in pieces).strip()


def _marked(piece: Piece, gone: str, come: str) -> str:
    before, after = printable(piece.before), printable(piece.after)
    if not piece.is_changed:
        return after
    sides = [mark.format(text.strip()) for mark, text in [(gone, before), (come, after)] if text]
    return " " * (after or before).startswith(" ") + " ".join(sides)


def _commonest(lines: Sequence[ChangedLine]) -> list[CommonChange]:
    gains = defaultdict(list)
    for line in lines:
        for name in {each.name for each in line.pieces if each.is_changed}:
            gains[name].append(line.gain)
    found = [
        CommonChange(
            name, len(own), None if None in own else round(sum(filter(None, own)) / len(own), 2)
        )
        for name, own in gains.items()
    ]
    return sorted(found, key=lambda each: (-each.lines, each.name))
