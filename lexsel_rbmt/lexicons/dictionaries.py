"""Dictionaries and root lists: a .dix, or a table."""

import re
from collections.abc import Callable, Container, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.files.paths import StrPath, bundled
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.lexicons.dix import BACKWARD, BOTH, FORWARD, Entry, read_dix
from lexsel_rbmt.stream.units import Reading, escape, parse_reading
from lexsel_rbmt.tables import columns as kinds
from lexsel_rbmt.tables.table import Row, Table

_ROOT_HEADINGS = [
    kinds.TEXT,
    re.compile(r"(?i)pos|part[ _-]of[ _-]speech|tags?|cat(egor[yí]a?)?"),
    re.compile(r"(?i)class|clase|paradigm|inflection"),
]
_DIRECTION = re.compile(r"(?i)r|dir(ection)?|restriction")
_TAGS = re.compile(r"\S<\w+>")


class ListedRoot(NamedTuple):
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


def read_dictionary(path: StrPath, encoding: str | None = None) -> list[Entry]:
    return read_entries(open_dictionary(path, encoding))


def read_entries(
    file: TextFile, columns: Sequence[str] = (), language: str = "", side: int = 0
) -> list[Entry]:
    """If a table's header names `language`, that column becomes the given side."""
    if is_dix(file):
        return require_entries(file, [path.entry for path in read_dix(file).paths])
    return require_entries(file, list(_read_table(file, columns, language, side)))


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
        entries = read_entries(file, (), language, is_from_right(path, language))
        # A monolingual dictionary has its analyses on the right.
        tagged = [sum("<" in entry[n] for entry in entries) for n in (0, 1)]
        side = int(tagged[0] * 2 < tagged[1] or is_from_right(path, language))
        readings = (parse_reading(entry[side]) for entry in entries)
        yield from filter(None, (_root(reading, classes) for reading in readings))
        return
    table = Table(file, lambda cells: any(map(kinds.TEXT.fullmatch, cells)))
    header, start = _above(table, lambda row: any(c.lower() in classes for c in row.cells[1:]))
    named = [_headed(header, heading) for heading in _ROOT_HEADINGS]
    for row in _body(table, start):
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


def _headed(header: Row | None, heading: re.Pattern[str]) -> int | None:
    cells = header.cells if header else []
    return next((n for n, cell in enumerate(cells) if heading.fullmatch(cell)), None)


def _above(table: Table, is_entry: Callable[[Row], bool]) -> tuple[Row | None, int]:
    """The header, and the line of the first entry."""
    head = [row for row in table.sample if not row.cells[0].startswith("#")][:3]
    # A title and a header take two rows at most. Any more are entries gone wrong.
    is_empty = len(head) == 1 and kinds.is_header(head[0].cells)
    above = next((n for n, row in enumerate(head) if is_entry(row)), int(is_empty))
    last = head[above - 1] if above else None
    if last and last.filled > 1:
        is_named = kinds.is_header(last.cells) or kinds.TEXT.fullmatch(last.cells[0])
        return (last, last.line + 1) if is_named else (None, last.line)
    return None, head[above].line if head[above:] else 0


def _body(table: Table, start: int) -> Iterator[Row]:
    return (r for r in table if r.line >= start and r.filled and not r.cells[0].startswith("#"))


def _layout(
    table: Table, tagged: bool, names: Sequence[str], language: str, side: int
) -> tuple[list[int], int | None, int]:
    """The two sides' columns, that of the direction, and the line of the first entry."""

    def is_entry(row: Row) -> bool:
        if tagged and any(map(_TAGS.search, row.cells)):
            return True
        # Bare language codes could be words too, so they head only a table with tags.
        is_plain = tagged or any(len(cell) > 3 and kinds.is_heading(cell) for cell in row.cells)
        named = kinds.is_header(row.cells) and is_plain and row.line <= table.tops[-1].line
        named |= bool(kinds.TEXT.fullmatch(row.cells[0]))
        # A title may have a date beside it.
        named |= tagged and not any(map(str.isalpha, "".join(row.cells[1:])))
        return row.filled > 1 and not named

    header, start = _above(table, is_entry)
    rows = [row for row in table.sample if row.line >= start and row.filled > 1][:400]
    if names:
        sides, named = table.named(names)
        header, start = (named, named.line + 1) if named else (header, start)
    else:
        width = max((len(row.cells) for row in rows), default=0)
        texts = [n for n in range(width) if any(_TAGS.search(row.get(n)) for row in rows)]
        texts = texts if len(texts) > 1 else kinds.text_columns(rows, header)
        texts = texts if len(texts) > 1 else [0, 1]
        found = kinds.sides_by_heading(header, texts, None) if header else [None, None]
        own = kinds.language_column({n: header.get(n) for n in texts}, language) if header else None
        if own is not None:
            found = [own, None] if not side else [None, own]
        rest = [n for n in texts if n not in found]
        sides = [rest.pop(0) if n is None else n for n in found]
    direction = _headed(header, _DIRECTION)
    if direction is None:
        marked = (
            n for r in rows for n, c in enumerate(r.cells) if c.upper() in (FORWARD, BACKWARD)
        )
        direction = next((n for n in marked if n not in sides), None)
    return sides, direction, start


def _read_table(file: TextFile, names: Sequence[str], language: str, side: int) -> Iterator[Entry]:
    table = Table(file, kinds.is_header)
    while sum(row.filled > 1 for row in table.sample) < 2 and table.read_further():
        pass
    tagged = any(_TAGS.search(line) for line in file.head)
    sides, marked, start = _layout(table, tagged, names, language, side)
    untranslated = 0
    for row in _body(table, start):
        left, right = map(row.get, sides)
        direction = row.get(marked).upper()
        if marked is None and row.get(max(sides) + 1).upper() in (FORWARD, BACKWARD):
            direction = row.get(max(sides) + 1).upper()
        is_short = len(row.cells) < 2 or table.is_ragged(row)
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
