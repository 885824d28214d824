"""A maintainer's corrections: a sentence, a word of it, and the translation that it should get.

A translation with + in front is to be added to the word's candidates, and one with - is banned.
A row with neither a sentence nor a sign is a glossary's term. The verdicts of a review are
corrections too.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.files.paths import Paths, listed
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.language_codes import is_major_language
from lexsel_rbmt.readers.corrections.concepts import Concept, ListedTerm, term_pairs
from lexsel_rbmt.readers.corrections.review_file import review_layout, reviewed_rows
from lexsel_rbmt.readers.corrections.tbx import is_tbx, read_tbx
from lexsel_rbmt.readers.tables.columns import choose_columns, column_names
from lexsel_rbmt.readers.tables.headings import SOURCE, Role, named_role, side_role, side_roles
from lexsel_rbmt.readers.tables.layout import Layout
from lexsel_rbmt.readers.tables.rows import TAB, TableRow
from lexsel_rbmt.readers.tables.statuses import UNWANTED, Note, statuses_in

_NUMBERED = re.compile(r"(.+?) ?#([1-9]\d{0,3})")
# The signs before a translation.
ADD = "+"
BAN = "-"
# A spreadsheet may put ' or = before the sign, and a word processor makes a dash of a hyphen.
_SIGNED = re.compile(r"['=]?([-+\u2010-\u2014\u2212]) ?(\w.*)")
_FORM = "Write a sentence, a word of it and its translation, or else a term and its translation."
_UNWANTED_REASON = "Forbidden or unfinished translations are left out"
# The first line of a glossary that OmegaT has made. Its third column holds comments.
_OMEGAT = "# Glossary in tab-separated format"
_SENTENCE = named_role("sentence")
_WORD = named_role("word")
# A warning names the places of this many rows that are left out.
_SHOWN_PLACES = 10


class Correction(NamedTuple):
    """One row of a file of corrections."""

    # The file and the line, for messages.
    place: str
    # Empty for a term, and for a ban that has no example. Both hold everywhere.
    sentence: str
    word: str
    # Which of the sentence's such words is meant, from 1. None means each.
    occurrence: int | None
    translation: str
    # That which a term base gives a term. It holds only where the pair reads it so.
    part_of_speech: str = ""
    # Whether a language's name or code, or --columns, says which side is the source's.
    has_named_sides: bool = False
    # Only in a review: whether the edit with this pattern and this translation is accepted.
    verdict: bool | None = None

    @property
    def is_term(self) -> bool:
        return self.verdict is None and not self.is_about_units

    @property
    def is_about_units(self) -> bool:
        """Whether it corrects a sentence, or adds or bans a translation."""
        return self.verdict is None and bool(self.sentence or self.signed[0])

    @property
    def signed(self) -> tuple[str, str]:
        """ADD, BAN or nothing, and the rest of the translation."""
        if match := _SIGNED.fullmatch(self.translation):
            return ADD if match[1] == ADD else BAN, match[2]
        return "", self.translation


def read_corrections(
    paths: Paths,
    encoding: str | None = None,
    columns: Sequence[str] | None = None,
    languages: tuple[str, str] | None = None,
) -> list[Correction]:
    """Read tables and TBX files. `columns` names three of a table's columns, or a glossary's two.

    A warning names the rows that a file itself rules out, by their status or their languages.
    """
    names = None if columns is None else column_names(columns, 2, 3)
    corrections: list[Correction] = []
    for file in (TextFile(path, encoding) for path in listed(paths)):
        if layout := None if is_tbx(file) else review_layout(file):
            corrections += _verdicts(layout)
            continue
        reader = _Reader(file, languages)
        found = list(reader.from_tbx() if is_tbx(file) else reader.from_table(names))
        found = reader.without_rivals(found)
        reasons = [f"{reason}: {_shown(places)}" for reason, places in reader.left_out.items()]
        if not found:
            raise InputError(f"{file.path}: no corrections. {'. '.join([*reasons, _FORM])}")
        for reason in reasons:
            warn(f"{file.path}: {reason}.")
        corrections += found
    return corrections


def _verdicts(layout: Layout) -> list[Correction]:
    found = [
        Correction(place, "", pattern, None, written, verdict=is_accepted)
        for place, pattern, written, is_accepted in reviewed_rows(layout)
    ]
    if not found:
        raise InputError(
            f"{layout.table.file.path}: no row has a verdict. Write yes or no in that column."
        )
    return found


class _Reader:
    """Reads one file, and notes where it has rows that are left out, by the reason."""

    def __init__(self, file: TextFile, languages: tuple[str, str] | None) -> None:
        self._file, self._languages = file, languages
        self.left_out: dict[str, list[str]] = defaultdict(list)
        self._preferred: set[Correction] = set()

    def without_rivals(self, found: list[Correction]) -> list[Correction]:
        """Leave out the other rows of each term for which one row is marked as preferred."""
        settled, kept = {(each.word, each.part_of_speech) for each in self._preferred}, []
        for each in found:
            is_rival = each.is_term and (each.word, each.part_of_speech) in settled
            if is_rival and each not in self._preferred:
                self._leave_out("Rivals of a preferred translation are left out", each.place)
            else:
                kept.append(each)
        return kept

    def from_tbx(self) -> Iterator[Correction]:
        if not self._languages:
            raise InputError(f"{self._file.path}: a term must be tried in a pair. Add --pair.")
        for concept in read_tbx(self._file, self._languages):
            yield from self._terms(concept, True)

    def from_table(self, names: Sequence[str] | None) -> Iterator[Correction]:
        if not names and self._file.head and self._file.head[0].startswith("<?xml"):
            raise InputError(f"{self._file.path}: XML, but not TBX. Export it as TBX or as CSV.")
        layout = self._layout(names)
        is_named = bool(layout.header or names)
        # Without a header, rows of two cells and rows of three may be mixed.
        has_sentences = len(layout.columns) == 3 if is_named else not _is_glossary(layout)
        if not has_sentences:
            layout = layout.narrowed(2)
        has_named_sides = bool(names) or layout.names_languages
        columns = _three_columns(layout)
        for row in (row for row in layout if row.filled):
            place = f"{self._file.path}, line {row.line}"
            if not (step := layout.direction(row, self._languages)):
                self._leave_out("Rows in other languages are left out", place)
            elif has_sentences:
                yield from self._corrections(place, layout, row, columns)
            elif row.filled > 1 or not row.cells[0].startswith("#"):
                yield from self._terms(_concept(place, layout, row, step), has_named_sides)

    def _layout(self, names: Sequence[str] | None) -> Layout:
        source, target = (role._replace(has_synonyms=True) for role in side_roles(self._languages))
        text = side_role(SOURCE, self._languages[0] if self._languages else "")
        sentence = Role(_SENTENCE.name, lambda heading: _SENTENCE.fit(heading) or text.fit(heading))
        forms = [sentence, _WORD, target._replace(has_synonyms=False)], [source, target]
        return choose_columns(self._file, *forms, names=names, comment="# ", allows_extra=True)

    def _corrections(
        self, place: str, layout: Layout, row: TableRow, columns: Sequence[int]
    ) -> Iterator[Correction]:
        sentence, word, translation = (" ".join(row.get(n).split()) for n in columns)
        if (sentence or word).startswith("#") and row.filled == 1:
            return
        is_short = len(row.cells) <= max(columns) or not layout.header or _SIGNED.fullmatch(word)
        if sentence and word and not translation and is_short and not _is_sentence(sentence, word):
            sentence, word, translation = "", sentence, word
        if word and not sentence:
            terms = [ListedTerm(word)], [ListedTerm(translation)]
            concept = Concept(place, *terms, layout.notes(row))
            yield from self._terms(concept, layout.names_languages)
        elif statuses_in(layout.notes(row)) & UNWANTED:
            self._leave_out(_UNWANTED_REASON, place)
        elif sentence and not translation and len(row.cells) > max(columns):
            self._leave_out("Sentences with no translation are left out", place)
        elif layout.table.separator != TAB and len(row.cells) > 3 and layout.is_ragged(row):
            raise InputError(f"{place}: too many cells. Put a sentence with commas in quotes.")
        elif not (sentence and word and translation):
            raise InputError(f"{place}: not a correction. {_FORM}")
        elif numbered := _NUMBERED.fullmatch(word):
            yield Correction(place, sentence, numbered[1], int(numbered[2]), translation)
        else:
            yield Correction(place, sentence, word, None, translation)

    def _terms(self, concept: Concept, is_named: bool) -> Iterator[Correction]:
        pairs = list(term_pairs(concept))
        if not concept.sources:
            self._leave_out("Rows with no term are left out", concept.place)
        elif not pairs:
            self._leave_out(_UNWANTED_REASON, concept.place)
        for term, translation, part_of_speech, is_preferred in pairs:
            found = Correction(concept.place, "", term, None, translation, part_of_speech, is_named)
            # An addition needs a sentence, to show where it is wanted.
            if found.signed[0] == ADD:
                raise InputError(f"{concept.place}: not a correction. {_FORM}")
            if is_preferred:
                self._preferred.add(found)
            yield found

    def _leave_out(self, reason: str, place: str) -> None:
        self.left_out[reason].append(place.removeprefix(f"{self._file.path}, "))


def _three_columns(layout: Layout) -> list[int]:
    """Return the chosen columns, and after just two the next, which only some rows may fill."""
    return [*layout.columns, layout.columns[-1] + 1][:3]


def _concept(place: str, layout: Layout, row: TableRow, step: int) -> Concept:
    """Return the concept in a glossary's row. `step` is -1 if the row has the target first."""
    sources, targets = (
        [_listed_term(row.get(n), layout.notes(row, n)) for n in own if row.get(n)]
        for own in layout.synonyms[:2][::step]
    )
    if layout.is_ragged(row) and layout.table.separator != TAB:
        raise InputError(f"{place}: too many cells. Keep one translation, or put it in quotes.")
    if len(sources) == 1 and targets and _is_sentence(sources[0].text, targets[0].text):
        raise InputError(f"{place}: not a correction. {_FORM}")
    return Concept(place, sources, targets, layout.notes(row))


def _listed_term(text: str, notes: Sequence[Note]) -> ListedTerm:
    # memoQ, whose notes have this heading, marks the end of a stem as in `librar|y`.
    if any(note.heading.name == "term info" for note in notes):
        text = text.replace("|", "")
    return ListedTerm(" ".join(text.split()), notes)


def _is_glossary(layout: Layout) -> bool:
    """Whether a table without a header has only terms, so that any further cells are comments.

    That is so if OmegaT has made it, or if some rows have no third cell and none has a sentence.
    """
    if layout.table.file.head[0].startswith(_OMEGAT):
        return True
    first, second, third = _three_columns(layout)
    rows = [(row.get(first), row.get(second), row.get(third)) for row in layout.sample]
    has_sentence = any(
        _is_sentence(text, word) or _SIGNED.fullmatch(rest) or _has_word(text, word)
        for text, word, rest in rows
        if rest and not is_major_language(rest)
    )
    has_term = any(
        not _SIGNED.fullmatch(word) and (not rest or len(layout.columns) == 2)
        for _, word, rest in rows
    )
    return has_term and not has_sentence


def _is_sentence(text: str, word: str) -> bool:
    """Whether two cells are a sentence and a word of it, and not a term and its translation."""
    is_ended = text.endswith(("$", "!", "?")) or (text.endswith(".") and " " in text)
    return (is_ended and text[-1] != word[-1:]) or (len(text.split()) > 3 and word in text.split())


def _has_word(text: str, word: str) -> bool:
    """Whether a word of the text begins as this word or lemma does."""
    return any(each.startswith(word[:3].casefold()) for each in text.casefold().split())


def _shown(places: Sequence[str]) -> str:
    more = f" and {len(places) - _SHOWN_PLACES:,} more" if len(places) > _SHOWN_PLACES else ""
    return ", ".join(places[:_SHOWN_PLACES]) + more
