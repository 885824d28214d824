"""Europarl as released (Koehn 2005), with its <CHAPTER>, <SPEAKER> and <P> lines."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest

from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.readers.tables.titles import split_title

_MARKUP = re.compile(r"\s*<(CHAPTER|SPEAKER|P)\b([^<>]*)>\s*")
_ID = re.compile(r'\bID="?([\w-]+)')

# The sitting, the chapter and the speaker.
SpeechId = tuple[int, str, str]
# Its paragraphs, each a list of lines.
Speech = list[list[str]]


def is_europarl(head: list[str]) -> bool:
    kinds = [match[1] for line in head if (match := _MARKUP.fullmatch(line))]
    opens = bool(head and _MARKUP.fullmatch(head[0]) and set(kinds) - {"P"})
    # One line of markup is not enough, unless the sitting is just a chapter's title.
    if len(kinds) < 2:
        return opens and len(head) <= 2
    return opens or "SPEAKER" in kinds


def europarl_text(file: TextFile) -> Iterator[str]:
    return (line.strip() for line in _body(file) if line.strip() and not _MARKUP.fullmatch(line))


def pair_europarl(
    source: TextFile, target: TextFile, dropped: Counter[str]
) -> Iterator[tuple[str, str]]:
    """Speeches pair by their ids, and paragraphs by their order if there are equally many."""
    waiting: tuple[dict[SpeechId, Speech], dict[SpeechId, Speech]] = {}, {}
    for turns in zip_longest(_turns(source), _turns(target)):
        for side, turn in enumerate(turns):
            if turn is not None:
                key, waiting[side][key] = turn
                if key in waiting[1 - side]:
                    yield from _pair_turn(waiting[0].pop(key), waiting[1].pop(key), dropped)
    if lines := sum(_count(turn) for side in waiting for turn in side.values()):
        dropped["lines of speeches on one side only"] += lines


def _body(file: TextFile) -> Iterator[str]:
    return (line for _, line in split_title(file.path, file, _MARKUP.fullmatch)[1])


def _turns(file: TextFile) -> Iterator[tuple[SpeechId, Speech]]:
    sitting, chapter, speaker = 0, "", ""
    seen: set[tuple[str, str]] = set()
    turn: Speech = [[]]
    for line in _body(file):
        if not (match := _MARKUP.fullmatch(line)):
            # In the aligned release, an empty line faces a sentence that has no translation.
            turn[-1].append(line.strip())
        elif match[1] == "P":
            turn.append([])
        else:
            yield (sitting, chapter, speaker), turn
            number = found[1].lstrip("0") if (found := _ID.search(match[2])) else ""
            chapter, speaker = (number, "") if match[1] == "CHAPTER" else (chapter, number)
            # Ids start again where files have been joined.
            if (chapter, speaker) in seen or not number:
                sitting, seen = sitting + 1, set()
            seen.add((chapter, speaker))
            turn = [[]]
    yield (sitting, chapter, speaker), turn


def _pair_turn(source: Speech, target: Speech, dropped: Counter[str]) -> Iterator[tuple[str, str]]:
    source, target = ([paragraph for paragraph in turn if paragraph] for turn in (source, target))
    # One side may have more paragraphs, or a paragraph more lines, only if those are empty.
    if _count(source[len(target) :] + target[len(source) :]):
        dropped["lines of speeches with unequal paragraphs"] += _count(source) or _count(target)
        return
    for ours, theirs in zip(source, target, strict=False):
        if any(ours[len(theirs) :] + theirs[len(ours) :]):
            dropped["lines of paragraphs of unequal length"] += _count([ours]) or _count([theirs])
        else:
            yield from filter(any, zip(ours, theirs, strict=False))


def _count(paragraphs: Speech) -> int:
    return sum(bool(line) for paragraph in paragraphs for line in paragraph)
