"""Verses, and their pairing by reference."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from math import log
from statistics import pvariance
from typing import NamedTuple

from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.readers.corpora.bibles.books import book_code
from lexsel_rbmt.readers.corpora.spacing import respace

# Bridged verses are few, so a longer range is a mistake.
MAX_RANGE = 200
_MIN_VERSES_TO_COMPARE = 5
_NUMBERS = re.compile(r"(\d{1,4})[a-z]?(?:\u200f?[-–,](\d{1,4})[a-z]?)?")


class Verse(NamedTuple):
    """A verse of a Bible, with its book's USFM code."""

    book: str
    chapter: int
    # A bridged verse covers several numbers.
    first: int
    last: int
    text: str = ""

    @classmethod
    def at(cls, book: str, chapter: str, verses: str, place: str) -> "Verse":
        """A reference as a file writes it. `place` is for the message if it cannot be read."""
        code = book_code(book)
        if code is None:
            raise InputError(
                f"{place}: unknown book {book[:40]!r}. "
                "Use its English or Spanish name, or its USFM or OSIS code."
            )
        numbers = _NUMBERS.fullmatch(verses)
        if numbers and re.fullmatch(r"\d{1,4}", chapter):
            first, last = int(numbers[1]), int(numbers[2] or numbers[1])
            if 0 <= last - first <= MAX_RANGE:
                return cls(code, int(chapter), first, last)
        raise InputError(f"{place}: {chapter[:20]}:{verses[:20]} is no chapter and verse. Mend it.")

    def saying(self, text: str) -> "Verse":
        """Return the verse with this text, less the spaces that removed markup leaves."""
        return self._replace(text=re.sub(r" (?=[,.;:!?”’)](?:\W|$))", "", respace(text)))


_Chapters = dict[tuple[str, int], list[Verse]]


def pair_verses(
    source: Iterable[Verse], target: Iterable[Verse], uneven_chapters: bool, dropped: Counter[str]
) -> Iterator[tuple[str, str]]:
    """Pair the verses that have the same reference.

    Translations number some chapters differently, so by default those whose verse counts differ
    are dropped, as Rudnick and Gasser (2013) do.
    """
    ours, theirs = _chapters(source), _chapters(target)
    shared_books = {book for book, _ in ours} & {book for book, _ in theirs}
    names: dict[str, None] = {}
    for book, chapter in ours | theirs:
        sides = [side.get((book, chapter), []) for side in (ours, theirs)]
        counts = [len({n for v in side for n in range(v.first, v.last + 1)}) for side in sides]
        if book not in shared_books:
            dropped["verses in books on one side only"] += max(counts)
            names[book] = None
        elif counts[0] != counts[1] and not uneven_chapters:
            dropped["verses in chapters of unequal length"] += max(counts)
            names[f"{book} {chapter}"] = None
        elif not uneven_chapters and _is_shifted(ours, theirs, book, chapter):
            dropped["verses in chapters numbered out of step"] += max(counts)
            names[f"{book} {chapter}"] = None
        else:
            yield from _pair_chapter(sides, dropped)
    if names:
        shown = ", ".join(list(names)[:60])
        if len(names) > 60:
            shown += f" and {len(names) - 60} more"
        warn(f"dropped from the Bibles: {shown}. --keep-uneven-chapters keeps such chapters.")


def _chapters(verses: Iterable[Verse]) -> _Chapters:
    chapters = defaultdict(list)
    for verse in verses:
        # Chapter 0 and verse 0 hold introductions and titles.
        if verse.text and verse.chapter and verse.last:
            chapters[verse.book, verse.chapter].append(verse)
    return chapters


def _is_shifted(ours: _Chapters, theirs: _Chapters, book: str, chapter: int) -> bool:
    """Whether one side begins this chapter with the verses that the other ends the last with.

    SWORD folds the surplus into the chapter's last verse, so the counts agree; lengths tell.
    """
    ends = [
        max((verse.last for verse in side.get((book, chapter - 1), [])), default=0)
        for side in (ours, theirs)
    ]
    if not all(ends) or ends[0] == ends[1]:
        return False
    first, second = (
        {verse.first: log(len(verse.text)) for verse in side.get((book, chapter), [])[:-1]}
        for side in (ours, theirs)
    )
    shift = ends[0] - ends[1]
    numbers = [n for n in first if n in second and n + shift in second]
    if len(numbers) < _MIN_VERSES_TO_COMPARE:
        return False
    shifted, level = (pvariance([first[n] - second[n + by] for n in numbers]) for by in (shift, 0))
    return shifted < level


def _pair_chapter(sides: list[list[Verse]], dropped: Counter[str]) -> Iterator[tuple[str, str]]:
    """Verses whose ranges overlap, on either side, are joined into one pair."""
    groups: list[tuple[list[str], list[str]]] = []
    end = -1
    verses = [(verse, number) for number, side in enumerate(sides) for verse in side]
    for verse, number in sorted(verses, key=lambda item: item[0].first):
        if verse.first > end:
            groups.append(([], []))
        groups[-1][number].append(verse.text)
        end = max(end, verse.last)
    for ours, theirs in groups:
        if ours and theirs:
            yield " ".join(ours), " ".join(theirs)
        else:
            dropped["verses on one side only"] += 1
