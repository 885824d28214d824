"""Dictionaries and root lists: a .dix, or a table."""

import re
from collections.abc import Container, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.files.paths import StrPath, bundled
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.lexicons.dix import BACKWARD, BOTH, FORWARD, Entry, read_dix
from lexsel_rbmt.stream.units import Reading, escape, parse_reading
from lexsel_rbmt.tables import columns as kinds
from lexsel_rbmt.tables.table import TableFile

_ROOT_HEADINGS = [
    kinds.TEXT,
    re.compile(r"(?i)pos|part[ _-]of[ _-]speech|tags?|cat(egor[yí]a?)?"),
    re.compile(r"(?i)class|clase|paradigm|inflection"),
]
_DIRECTION = re.compile(r"(?i)r|dir(ection)?|restriction")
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
    return read_entries(open_dictionary(path, encoding), (), languages)


def read_entries(
    file: TextFile, columns: Sequence[str] = (), languages: Sequence[str] = ()
) -> list[Entry]:
    """A table's sides are the columns that are headed by the left and the right of `languages`."""
    if is_dix(file):
        return require_entries(file, [path.entry for path in read_dix(file).paths])
    return require_entries(file, list(_read_table(file, columns, languages)))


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
    if is_dix(file) or any(_TAGS.search(line) for line in file.head if not line.startswith("#")):
        entries = read_entries(
            file, (), ("", language) if is_from_right(path, language) else (language, "")
        )
        # A monolingual dictionary has its analyses on the right.
        tagged = [sum("<" in entry[n] for entry in entries) for n in (0, 1)]
        side = int(tagged[0] * 2 < tagged[1] or is_from_right(path, language))
        readings = (parse_reading(entry[side]) for entry in entries)
        yield from filter(None, (_root(reading, classes) for reading in readings))
        return
    table = TableFile(
        file,
        lambda cells: any(map(kinds.TEXT.fullmatch, cells)) or kinds.is_header(cells),
        lambda cells: any(cell.lower() in classes for cell in cells[1:]),
        comment="#",
        of_words=True,
    )
    named = [kinds.headed(table.header, heading) for heading in _ROOT_HEADINGS]
    # A row of several cells above the first root is a root gone wrong, unless a header follows.
    wrong = [] if table.header else [row for row in table.title if row.filled > 1]
    for row in (row for row in chain(wrong, table) if row.filled):
        lemma, *names = map(row.get, range(3) if None in named[:2] else named)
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


def _root(reading: Reading, classes: Container[str]) -> ListedRoot | None:
    lemma, tags = reading
    if not lemma or " " in lemma or not tags or tags[0] not in classes:
        return None
    gender = tags[1] if tags[:2] in (("n", "m"), ("n", "f")) else ""
    return ListedRoot(lemma, tags[0], gender if gender in classes else "")


def _open_table(file: TextFile) -> TableFile:
    tagged = any(_TAGS.search(line) for line in file.head)

    def is_header(cells: list[str]) -> bool:
        # Bare language codes could be words too, so they head only a table with tags.
        is_plain = tagged or any(len(cell) > 3 and kinds.is_heading(cell) for cell in cells)
        is_named = (is_plain and kinds.is_header(cells)) or kinds.TEXT.fullmatch(cells[0])
        is_data = any(_TAGS.search(cell) or cell in (FORWARD, BACKWARD) for cell in cells)
        return bool(is_named) and any(cells[1:]) and not is_data

    def is_entry(cells: list[str]) -> bool:
        # A title may have a date beside it.
        is_dated = tagged and not any(map(str.isalpha, "".join(cells[1:])))
        is_pair = sum(map(bool, cells)) > 1 and not is_dated and not is_header(cells)
        return is_pair or any(map(_TAGS.search, cells))

    table = TableFile(file, is_header, is_entry, comment="#", of_words=True)
    while sum(row.filled > 1 for row in table.sample) < 2 and table.read_further():
        pass
    return table


def _layout(
    table: TableFile, names: Sequence[str], languages: Sequence[str]
) -> tuple[list[int], int | None]:
    """The columns of the two sides, and that of the direction."""
    sides = table.named(names) if names else []
    header, rows = table.header, [row for row in table.sample if row.filled > 1][:400]
    if not sides:
        width = max((len(row.cells) for row in rows), default=0)
        tagged = [n for n in range(width) if any(_TAGS.search(row.get(n)) for row in rows)]
        texts = next(t for t in (tagged, kinds.text_columns(rows, header), [0, 1]) if len(t) > 1)
        sides = kinds.completed(kinds.sides_by_heading(header, texts, languages), texts)
    if (direction := kinds.headed(header, _DIRECTION)) is not None:
        return sides, direction
    marked = (n for r in rows for n, c in enumerate(r.cells) if c.upper() in (FORWARD, BACKWARD))
    return sides, next((n for n in marked if n not in sides), None)


def _read_table(file: TextFile, names: Sequence[str], languages: Sequence[str]) -> Iterator[Entry]:
    table = _open_table(file)
    sides, marked = _layout(table, names, languages)
    untranslated = 0
    for row in (row for row in table if row.filled):
        left, right = map(row.get, sides)
        direction = row.get(marked).upper()
        if marked is None and row.get(max(sides) + 1).upper() in (FORWARD, BACKWARD):
            direction = row.get(max(sides) + 1).upper()
        is_short = len(row.cells) < 2 or marked in sides or table.is_ragged(row)
        if is_short or direction not in (BOTH, FORWARD, BACKWARD):
            raise InputError(
                f"{file.path}, line {row.line}: not an entry. Write a word, a tab, its "
                "translation, and if it goes one way only, a tab and LR or RL."
            )
        # An entry that drops its word says so with a direction.
        if left and (right or direction):
            yield Entry(_escaped_outside_tags(left), _escaped_outside_tags(right), direction)
        else:
            untranslated += 1
    if untranslated:
        warn(
            f"{file.path}: rows with no translation are passed over: {untranslated:,}. "
            "To drop a word, write LR after its empty translation."
        )


def _escaped_outside_tags(text: str) -> str:
    tags = re.search(r"(<[^<>\s/$\\]+>)*$", text[-500:])
    end = len(text) - len(tags[0] if tags else "")
    return escape(text[:end]) + text[end:]
