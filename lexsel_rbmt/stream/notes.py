"""Notes that the stage leaves on a word, and the step before the generator that carries them out.

Some things cannot be done from the slot. Transfer lower-cases `DNI`, and the generator marks
`enrutador` with `#` if it lacks it. So with `--notes` the stage appends a note to such a lemma,
transfer carries it along, and `lexsel-proc --read-notes` writes the word as the note says.

A note is MARK and then hexadecimal digits, which survive any change of capitals. The same two flags
take away the spaces of dropped words: see dropped_words.py.
"""

import json
import re
import zlib
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from lexsel_rbmt.stream.dropped_words import MARK, close_gaps
from lexsel_rbmt.stream.scanner import BREAK, MAX_TOKEN_BYTES, NUL, Scanner, Tokens
from lexsel_rbmt.stream.units import escape, parse_reading, split_unit

ENCODED_MARK = MARK.encode()
# Stands for the stem in a template of a form, as in `*ies`.
STEM = "*"
# A note may unpack to this many bytes. The forms of a verb take a few thousand.
MAX_NOTE_BYTES = 1 << 20
# A sentence is held until it ends, or until it has this many units. That bounds memory.
MAX_HELD_UNITS = 1000

_NOTE = re.compile(f"{MARK}([0-9a-fA-F]+)")
# The place for a note: after the lemma, but before the part of a multiword that does not inflect.
_LEMMA = re.compile(r"(?:[^<#\\]|\\.)*", re.DOTALL)
# Parts the words of a unit such as `dar<vblex><inf>+lo<prn>`.
_JOIN = re.compile(r"(?<=>)\+")


class Note(NamedTuple):
    """How to write a word that a user or a lexicon gave."""

    # With the user's own capitals.
    text: str
    # Whether it is written as it is, and not handed to the generator, which lacks it.
    is_final: bool = False
    # Its forms by their tags, of which the nearest to what transfer asks for is written. A form
    # whose first tag is `+` and a lemma is the spelling of that enclitic.
    forms: tuple[tuple[tuple[str, ...], str], ...] = ()
    # If the text and the forms are templates, as `*y` and `*ies` are: which of the lemma's words
    # they inflect. One such note serves all the words that inflect alike.
    head: int | None = None


def with_note(unit: bytes, note: Note) -> bytes:
    """The unit, which has one candidate, with a note on that."""
    source, candidate = split_unit(unit) or []
    end = len(lemma[0]) if (lemma := _LEMMA.match(candidate)) else 0
    return f"^{source}/{candidate[:end]}{note_text(note)}{candidate[end:]}$".encode()


def note_text(note: Note) -> str:
    """The note as it follows a lemma."""
    return MARK + _packed(note)


def without_note(text: str) -> str:
    return _NOTE.sub("", text)


def read_notes(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """A stream that has been through transfer, with its notes carried out.

    All up to a NUL is yielded before the next chunk is read.
    """
    scanner = Scanner()
    for chunk in chunks:
        scanner.feed(chunk)
        yield _whole_sentences(scanner)
    scanner.close()
    yield _whole_sentences(scanner)


def _whole_sentences(scanner: Scanner) -> bytes:
    """Take the sentences that have ended from the scanner, and return their finished text."""
    end = size = scanner.spans.size
    while end and not _ends_sentence(scanner.tokens(end - 1, end).units[0]):
        end -= 1
    end = size if size - end >= MAX_HELD_UNITS else end
    text = scanner.text()[: scanner.start_of_blank(end)]
    if ENCODED_MARK in text:
        text = b"".join(map(_finished, _sentences(scanner.tokens(0, end))))
    scanner.drop(end)
    return text


def _ends_sentence(unit: bytes) -> bool:
    return unit.endswith(b"<sent>$") or unit in (NUL, BREAK)


def _sentences(tokens: Tokens) -> Iterator[Tokens]:
    ends = [n for n, unit in enumerate(tokens.units, 1) if _ends_sentence(unit)]
    for start, end in pairwise([0, *ends, len(tokens.units)]):
        yield Tokens(tokens.blanks[start:end], tokens.units[start:end])


def _finished(sentence: Tokens) -> bytes:
    if ENCODED_MARK not in (text := bytes(sentence)):
        return text
    close_gaps(sentence)
    for place, unit in enumerate(sentence.units):
        if ENCODED_MARK in unit:
            spelled = _spelled(_JOIN.split(unit[1:].removesuffix(b"$").decode(errors="replace")))
            # The generator closes a wordbound blank, but only if a unit comes next.
            if sentence.blanks[place].endswith(b"]]") and not spelled.startswith("^"):
                spelled += "[[/]]"
            sentence.units[place] = spelled.encode()
    return bytes(sentence)


def _spelled(words: list[str]) -> str:
    """A unit's words as finished text, or as a unit for the generator."""
    first, *enclitics = words
    match = _NOTE.search(first)
    if not (match and (note := _unpacked(match[1].lower()))):
        return f"^{without_note('+'.join(words))}$"
    lemma = first[: match.start()].lstrip("*")
    if not note.is_final:
        head = escape(_in_users_case(lemma, note.text.partition("#")[0]))
        return f"^{without_note('+'.join([head + first[match.end() :], *enclitics]))}$"
    text = _nearest(note, parse_reading(first).tags) or note.text
    if note.head is not None:
        text = _inflected(parse_reading(lemma).lemma, note, text)
    for lemma_of_enclitic, tags in map(parse_reading, enclitics):
        text += _nearest(note, (f"+{lemma_of_enclitic.lower()}", *tags)) or ""
    return escape(_in_users_case(lemma, text))


def _inflected(lemma: str, note: Note, template: str) -> str:
    """The lemma with its head in the form of this template."""
    words = lemma.split(" ")
    head = min(max(note.head or 0, 0), len(words) - 1)
    stem = words[head][: len(words[head]) - len(note.text.removeprefix(STEM))]
    # A capital stays at the start, where a template has a prefix.
    words[head] = template.replace(STEM, stem if template.startswith(STEM) else stem.lower())
    text = " ".join(words)
    return text[:1].upper() + text[1:] if lemma[:1].isupper() else text


def _nearest(note: Note, tags: tuple[str, ...]) -> str | None:
    """Of the forms with this first tag, the one that has the most of the others."""
    forms = [form for form in note.forms if form[0][:1] == tags[:1]]
    wanted = set(tags)
    best = max(forms, key=lambda form: len(wanted.intersection(form[0])), default=None)
    return best and best[1]


def _in_users_case(lemma: str, text: str) -> str:
    """The user's text, with a capital where transfer has given one, unless it has its own."""
    # The plural of `DNI` is `DNIs`, and only that of `dni` in a heading is `DNIS`.
    if len(lemma) > 1 and lemma.isupper() and not text.startswith(lemma):
        return text.upper()
    has_own = text != text.lower()
    return text[:1].upper() + text[1:] if lemma[:1].isupper() and not has_own else text


@lru_cache(256)
def _packed(note: Note) -> str:
    digits = zlib.compress(json.dumps(note, ensure_ascii=False).encode()).hex()
    # A longer unit would be passed on unread.
    return digits if len(digits) < MAX_TOKEN_BYTES // 2 else _packed(note._replace(forms=()))


@lru_cache(256)
def _unpacked(digits: str) -> Note | None:
    """None if a program between the two steps has damaged it. The word then stays as it is."""
    try:
        data = zlib.decompressobj().decompress(bytes.fromhex(digits), MAX_NOTE_BYTES)
        text, is_final, forms, head = json.loads(data)
        forms = tuple((tuple(map(str, tags)), str(spelling)) for tags, spelling in forms)
        note = Note(str(text), bool(is_final), forms, None if head is None else int(head))
        # It must be text that a stream can hold.
        return None if b"\0" in "".join([note.text, *(b for _, b in note.forms)]).encode() else note
    except (ValueError, TypeError, OverflowError, RecursionError, zlib.error):
        return None
