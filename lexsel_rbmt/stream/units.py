"""What a unit holds: its source reading and its candidates, and the label of each."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise, takewhile
from operator import eq
from typing import NamedTuple

from lexsel_rbmt.composing import composed

# A unit with more is passed through: no dictionary offers that many, and search would crawl.
MAX_CANDIDATES = 256
# How people read and write the empty translation, which drops the word.
NOTHING = "NULL"
# Parts the words of an open-vocabulary label. Lemmas may hold spaces.
WORD_SEPARATOR = "\t"

_CARET, _DOLLAR, _LESS_THAN = b"^$<"
_RESERVED = re.compile(r"[][\\^$@/<>{}]")
_TAG = r"<([^<>\\]*(?:\\.[^<>\\]*)*)>"
_TAGS = re.compile(rf"\\.|{_TAG}", re.DOTALL)
_READING = re.compile(rf"((?:[^/<\\$]|\\.|{_TAG})*)[/$]", re.DOTALL)
_SURFACE = re.compile(r"(?:[^/<\\]|\\.)++/", re.DOTALL)


class Reading(NamedTuple):
    """A source word or a candidate, with escapes and the multiword mark `#` removed."""

    lemma: str
    tags: tuple[str, ...]

    @property
    def word(self) -> str:
        """The case-folded lemma and the part of speech, as in `partido<n>`."""
        return word_of(self.lemma, self.tags)


class ParsedUnit(NamedTuple):
    """A unit's source and then each candidate: as the stream writes them, and parsed."""

    texts: list[str]
    readings: list[Reading]


def word_of(lemma: str, tags: tuple[str, ...]) -> str:
    return f"{lemma.casefold()}<{tags[0]}>" if tags else lemma.casefold()


def escape(text: str) -> str:
    return text if text.isalpha() else _RESERVED.sub(r"\\\g<0>", text)


def split_unit(unit: bytes) -> list[str] | None:
    """The source and then each candidate, as written. None if this is not a well-formed unit.

    `lt-proc -O` writes the surface form before the analysis. The source then holds both.
    """
    fields = split_fields(unit)
    if fields and len(fields) > 2 and "<" not in (first := fields[0]).replace("\\<", ""):
        is_marked = first.startswith("*") and first != "*"
        if first and not is_marked and ("<" in fields[1] or fields[1] == f"*{first}"):
            return [f"{first}/{fields[1]}", *fields[2:]]
    return fields


def split_fields(unit: bytes) -> list[str] | None:
    """What lies between a unit's slashes."""
    try:
        text = unit.decode()
    except UnicodeDecodeError:
        return None
    if _is_plain(unit):
        return text[1 : len(text) - 1].split("/")
    readings = []
    position = 1
    while position < len(text) and (match := _READING.match(text, position)):
        readings.append(match[1])
        position = match.end()
    closed = position == len(text) and text.startswith("^") and text.endswith("$")
    return readings if closed else None


def _is_plain(unit: bytes) -> bool:
    """Whether it has no escape and no delimiter inside a tag, and so can simply be split."""
    is_in_tag, last = False, len(unit) - 1
    if last < 1 or unit[0] != _CARET or unit[last] != _DOLLAR:
        return False
    for index in range(1, last):
        byte = unit[index]
        if byte in b"\\$" or (is_in_tag and byte in b"</"):
            return False
        if byte in b"<>":
            is_in_tag = byte == _LESS_THAN
    return not is_in_tag


def keep_candidate(readings: Sequence[str], index: int) -> bytes:
    """The unit that `split_unit` cut into `readings`, with only the candidate at `index`."""
    return f"^{readings[0]}/{readings[index + 1]}$".encode()


def parse_reading(text: str) -> Reading:
    if "/" in text and (surface := _SURFACE.match(text)):
        text = text[surface.end() :]
    lemma, bracket, rest = text.partition("<")
    if "\\" in text or (tags := _plain_tags(rest) if bracket else ()) is None:
        tags = tuple([tag for tag in _TAGS.findall(text) if tag])
        lemma = _TAGS.sub(_unescaped, text)
    # A NamedTuple's own constructor is several times slower.
    return tuple.__new__(Reading, (plain_lemma(lemma), tags))


def _unescaped(match: re.Match[str]) -> str:
    return "" if match[1] is not None else match[0][1]


# Text has few sequences of tags. Each is short, unless the stream is damaged.
@lru_cache(512)
def _plain_tags(rest: str) -> tuple[str, ...] | None:
    """The tags in what follows a reading's first `<`, or None if there is more than tags."""
    only_tags = rest.endswith(">") and rest.count(">") == rest.count("><") + 1
    return tuple(rest.removesuffix(">").split("><")) if only_tags else None


def plain_lemma(lemma: str) -> str:
    """Composed, and without the mark of a multiword's part that does not inflect."""
    if lemma.isascii() and "#" not in lemma:
        return lemma
    return composed(lemma.replace("# ", " ").replace("#-", "-"))


def lemma_of(unit: bytes) -> str:
    """The source lemma, for showing. Empty if this is no unit."""
    return parse_reading((split_unit(unit) or [""])[0]).lemma.removeprefix("*")


def split_word(word: str) -> Reading:
    """The inverse of `Reading.word`, whose lemma is no longer escaped."""
    lemma, bracket, tag = word.rpartition("<")
    return (
        Reading(lemma, (tag.removesuffix(">"),))
        if bracket and tag.endswith(">")
        else Reading(word, ())
    )


def names_of(word: str) -> tuple[str, ...]:
    """How a user may name a `Reading.word`: `party<n>` or `party`, and `*zorp` or `zorp`."""
    return word, split_word(word).lemma, word.removeprefix("*") or word


def labels(candidates: Sequence[Reading]) -> list[str]:
    """Each candidate's lemma and part of speech, with just the tags that its rivals call for."""
    words = [candidate.word for candidate in candidates]
    if len(set(words)) == len(words):
        return words
    rivals = defaultdict(set)
    for word, candidate in zip(words, candidates, strict=True):
        rivals[word].add(candidate.tags)
    telling = {word: _telling_tags(tags) for word, tags in rivals.items()}
    return [word + telling[word][c.tags] for word, c in zip(words, candidates, strict=True)]


def _telling_tags(rivals: set[tuple[str, ...]]) -> dict[tuple[str, ...], str]:
    """For each rival's tags, the shortest start of its own ones that no other rival has."""
    # Inflection is copied to every rival, so it goes out with the tags that they share.
    shared = set.intersection(*map(set, rivals))
    own = {tags: tuple(f"<{tag}>" for tag in tags if tag not in shared) for tags in rivals}
    alike = dict.fromkeys(own.values(), 0)
    # Once they are sorted, the rival that starts most alike is a neighbour.
    for first, second in pairwise(sorted(alike)):
        alike[second] = sum(takewhile(bool, map(eq, first, second)))
        alike[first] = max(alike[first], alike[second])
    return {tags: "".join(kept[: alike[kept] + 1]) for tags, kept in own.items()}


def parse_unit(unit: bytes) -> ParsedUnit:
    """What is not a well-formed unit gets an empty source, and no candidates."""
    texts = split_unit(unit) or [""]
    return tuple.__new__(ParsedUnit, (texts, [parse_reading(text) for text in texts]))


def parse_units(units: Iterable[bytes]) -> list[list[Reading]]:
    """Each unit's source reading and then its candidates."""
    return [parse_unit(unit).readings for unit in units]


def bare_lemma(reading: Reading) -> str:
    """Case-folded, and without the mark of an unknown word."""
    return reading.lemma.casefold().removeprefix("*") or reading.lemma


def own_tags(source: Reading, candidate: Reading) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The tags of each, less the inflection that the look-up copied from one to the other."""
    ours, theirs = source.tags, candidate.tags
    kept, their_kept = len(ours), len(theirs)
    while min(kept, their_kept) > 1 and ours[kept - 1] == theirs[their_kept - 1]:
        kept, their_kept = kept - 1, their_kept - 1
    return ours[:kept], theirs[:their_kept]


def tag_text(tags: Sequence[str]) -> str:
    return f"<{'><'.join(tags)}>" if tags else ""


def form_of(candidate: Reading) -> str:
    """The case-folded lemma and all the tags, as in `evento<n><f><pl>`."""
    return candidate.lemma.casefold() + tag_text(candidate.tags)


def entry_of(source: Reading, candidate: Reading) -> str:
    """The candidate as its dictionary entry has it, as in `evento<n><f>`."""
    return candidate.lemma.casefold() + tag_text(own_tags(source, candidate)[1])


def in_case_of(model: str, word: str) -> str:
    if not model[:1].isupper():
        return word
    return word.upper() if model[1:].isupper() else word[:1].upper() + word[1:]
