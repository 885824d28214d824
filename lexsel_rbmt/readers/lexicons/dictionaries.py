"""Dictionaries and root lists: a .dix, or a table."""

import re
from collections.abc import Container, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.package_data import bundled
from lexsel_rbmt.readers.lexicons.dix import BACKWARD, BOTH, FORWARD, Entry, read_dix
from lexsel_rbmt.readers.tables.columns import choose_columns, find_header
from lexsel_rbmt.readers.tables.headings import Role, named_role, side_roles
from lexsel_rbmt.readers.tables.layout import Layout
from lexsel_rbmt.readers.tables.rows import TAB, readings_of
from lexsel_rbmt.readers.tables.statuses import UNWANTED, Note, statuses_in
from lexsel_rbmt.readers.tables.vocabulary import MISSING, part_of_speech
from lexsel_rbmt.stream.units import Reading, escape, parse_reading

_ROOT_ROLES = [
    named_role("root"),
    named_role("part_of_speech"),
    named_role("class"),
]
_TAGS = re.compile(r"\S<\w+>")


class ListedRoot(NamedTuple):
    """A root that a word list or a dictionary gives to a morphology grammar."""

    lemma: str
    pos: str
    inflection: str
    # The file and line, in a root list.
    place: str = ""


def is_dix(file: TextFile) -> bool:
    return bool(file.head) and file.head[0].startswith("<")


def find_dictionary(name: StrPath) -> StrPath:
    own = bundled("data", "dictionaries", f"{Path(name).name}.tsv")
    return own if not Path(name).exists() and Path(own).is_file() and "/" not in str(name) else name


def open_dictionary(path: StrPath, encoding: str | None = None) -> TextFile:
    """A file, or a bundled dictionary by its name."""
    found = find_dictionary(path)
    return TextFile(found, encoding if found == path else None)


def is_from_right(path: StrPath, language: str) -> bool:
    """Whether a name such as grn-spa.dix puts `language` on the right side."""
    codes = re.findall(r"(?<![a-z])([a-z]{2,3})-([a-z]{2,3})(?:\.|$)", Path(path).name)
    return bool(codes) and codes[-1][1] == language


def read_dictionary(
    path: StrPath, encoding: str | None = None, languages: Sequence[str] = ()
) -> list[Entry]:
    return read_entries(open_dictionary(path, encoding), None, languages)


def read_lexicon(path: StrPath, encoding: str | None, languages: Sequence[str]) -> list[Entry]:
    """As `read_dictionary`, but a table with no header may have more than the two columns.

    A part of speech in any other column becomes a tag of the left side.
    """
    return read_entries(TextFile(path, encoding), None, languages, allows_extra=True)


def read_entries(
    file: TextFile,
    columns: Sequence[str] | None = None,
    languages: Sequence[str] = (),
    allows_extra: bool = False,
) -> list[Entry]:
    """A table's sides are the columns that are headed by the left and the right of `languages`."""
    if is_dix(file):
        return require_entries(file, [path.entry for path in read_dix(file).paths])
    return require_entries(file, list(_read_table(file, columns, languages, allows_extra)))


def require_entries(file: TextFile, entries: list[Entry]) -> list[Entry]:
    if not entries:
        raise InputError(f"{file.path}: no entries. Give a .dix, or `casa<n><TAB>óga<n>` lines.")
    return entries


def read_roots(
    path: StrPath, language: str, classes: Container[str], encoding: str | None = None
) -> Iterator[ListedRoot]:
    """The roots that a grammar with the paradigms `classes` can use.

    Of a bilingual file, the side is that of `language` in a name such as grn-spa.dix, or the left.
    """
    file = TextFile(path, encoding)
    if not is_dix(file) and (layout := _column_of(language, file)):
        readings = (parse_reading(row.get(layout.columns[0])) for row in layout)
        yield from filter(None, (_root(reading, classes) for reading in readings))
        return
    if is_dix(file) or any(_TAGS.search(line) for line in file.head if not line.startswith("#")):
        entries = read_entries(file)
        # A monolingual dictionary has its analyses on the right.
        tagged = [sum("<" in entry[n] for entry in entries) for n in (0, 1)]
        side = int(tagged[0] * 2 < tagged[1] or is_from_right(path, language))
        readings = (parse_reading(entry[side]) for entry in entries)
        yield from filter(None, (_root(reading, classes) for reading in readings))
        return
    layout = choose_columns(file, _ROOT_ROLES, _ROOT_ROLES[:2], comment="#")
    # Few roots have a class, so that its column may hardly show.
    class_column = None if layout.header else layout.columns[1] + 1
    columns = [*layout.columns, class_column][:3]
    for row in (row for row in layout if row.filled):
        lemma, *names = map(row.get, columns)
        pos, inflection = (name if name in classes else name.lower() for name in names)
        place = f"{path}, line {row.line}"
        if not lemma or not re.fullmatch(r"[\w-]+", pos) or (inflection or pos) not in classes:
            known = not lemma or not pos or (inflection or pos) in classes
            fault = "not a root" if known else f"the grammar has no paradigm {inflection or pos!r}"
            raise InputError(
                f"{place}: {fault}. "
                "Write a root, a tab, a part of speech, and if need be a tab and a class."
            )
        yield ListedRoot(lemma, pos, inflection, place)


def _column_of(language: str, file: TextFile) -> Layout | None:
    """Return the column of a table of tagged words that is headed by the language, if one is."""
    role = Role(f"the {language} words", lambda heading: heading.closeness_to(language))
    has_tags = any(map(_TAGS.search, file.head))
    return find_header(readings_of(file, "#"), [[role]]) if has_tags else None


def _root(reading: Reading, classes: Container[str]) -> ListedRoot | None:
    lemma, tags = reading
    if not lemma or " " in lemma or not tags or tags[0] not in classes:
        return None
    gender = tags[1] if tags[:2] in (("n", "m"), ("n", "f")) else ""
    return ListedRoot(lemma, tags[0], gender if gender in classes else "")


def _read_table(
    file: TextFile, names: Sequence[str] | None, languages: Sequence[str], allows_extra: bool
) -> Iterator[Entry]:
    layout = choose_columns(
        file, side_roles(languages), names=names, comment="#", allows_extra=allows_extra
    )
    untranslated = 0
    for row in (row for row in layout if row.filled):
        step, notes = layout.direction(row, languages), layout.notes(row)
        if not step or statuses_in(notes) & UNWANTED:
            continue
        left, right = map(row.get, layout.columns[::step])
        marks = (
            value.upper()
            for heading, value in notes
            if heading.attribute == "direction" or value.upper() in (FORWARD, BACKWARD)
        )
        direction = next(marks, BOTH)
        is_split = layout.is_ragged(row) and layout.table.separator != TAB and not direction
        if len(row.cells) < 2 or is_split or direction not in (BOTH, FORWARD, BACKWARD):
            raise InputError(
                f"{file.path}, line {row.line}: not an entry. Write a word, a tab, its "
                "translation, and if it goes one way only, a tab and LR or RL."
            )
        if allows_extra and not _TAGS.search(left + right):
            left += _tag_among(notes) if left else ""
        # An entry that drops its word says so with a direction.
        if left and (direction or (right and right not in MISSING)):
            yield Entry(_escaped_outside_tags(left), _escaped_outside_tags(right), direction)
        else:
            untranslated += 1
    if untranslated:
        warn(
            f"{file.path}: rows with no translation are passed over: {untranslated:,}. "
            "To drop a word, write LR after its empty translation."
        )


def _tag_among(notes: Iterable[Note]) -> str:
    """The tag, such as `<n>`, of the first note on a row that names a part of speech."""
    tags = (part_of_speech(note) for _, note in notes)
    return next((f"<{tag}>" for tag in tags if tag), "")


def _escaped_outside_tags(text: str) -> str:
    tags = re.search(r"(<[^<>\s/$\\]+>)*$", text[-500:])
    end = len(text) - len(tags[0] if tags else "")
    return escape(text[:end]) + text[end:]
