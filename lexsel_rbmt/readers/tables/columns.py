"""The one rule that picks a table's columns, for bitext, glossaries, corrections and word lists.

1. The user's `--columns` decide.
2. Otherwise a header does, if it has a heading for each column that is needed.
3. A table without a header must have just so many columns of text, in the usual order.

Anything else is an error that shows the columns.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import islice, takewhile
from statistics import mean

from lexsel_rbmt.errors import InputError, UsageError, warn
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.language_codes import is_major_language
from lexsel_rbmt.readers.tables.headings import Heading, Role
from lexsel_rbmt.readers.tables.json_lines import refuse_json_document
from lexsel_rbmt.readers.tables.layout import Layout
from lexsel_rbmt.readers.tables.rows import TAB, Table, TableRow, readings_of
from lexsel_rbmt.readers.tables.titles import MAX_TITLE_LINES, may_be_title
from lexsel_rbmt.readers.tables.vocabulary import part_of_speech

# A header is looked for in this many rows. Exports put a few lines about themselves above it.
HEADER_ROWS = 8
# What a column holds is told from this many of the rows that have several cells filled.
SAMPLE_ROWS = 400
# Columns further to the right are never chosen unasked.
MAX_COLUMNS = 1000
_NUMBER = re.compile(r"[1-9]\d{0,3}")
# A number, a sign, an id such as `s17`, an address, or a dictionary's mark of direction.
_NO_TEXT = re.compile(r"[\W\d_]*|[^\s<#]*?(\d|://)[^\s<#]*|LR|RL")
# Words after the end of a sentence. Such a line is a row that has lost its tabs, and no title.
_RUNS_ON = re.compile(r"[.!?$][\s,;]+\S")

Roles = Sequence[Role]
Names = Sequence[str] | None


class NoSuchColumnsError(InputError):
    """A file that plainly lacks what is needed. Among the files of a folder, it is passed over."""


def column_names(names: str | Iterable[str | int] | None, *counts: int) -> list[str]:
    """Return what `--columns` says, as several words or as one with commas."""
    listed = [names] if isinstance(names, str) else [str(name) for name in names or ()]
    listed = [name.strip() for name in (listed[0].split(",") if len(listed) == 1 else listed)]
    if listed and len(listed) not in counts:
        wanted = " or ".join(map(str, counts))
        raise UsageError(f"--columns takes {wanted} headings or numbers here, not {len(listed)}.")
    return listed


def choose_columns(
    file: TextFile,
    *forms: Roles,
    names: Names = None,
    comment: str | tuple[()] = (),
    allows_extra: bool = False,
) -> Layout:
    """Pick a column for each role of the first of the `forms` that the table can have.

    `names` is what `--columns` says, or None if the command has no such flag for this file.
    `allows_extra` is for a reader that checks each row itself: without a header, it gets the
    first columns of text however many there are, less any with parts of speech.
    """
    if not file.head:
        raise NoSuchColumnsError(
            f"{file.path}: the file is empty. Check the path, or export it again."
        )
    refuse_json_document(file.path, file.head)
    if file.sheets:
        return _in_one_sheet(file, forms, names, comment)
    tables = readings_of(file, comment)
    if names:
        return _as_named(tables, forms, names)
    return find_header(tables, forms, names) or _without_header(
        tables[0], forms, names, allows_extra
    )


def find_header(
    tables: Sequence[Table], forms: Sequence[Roles], names: Names = None
) -> Layout | None:
    """Return the layout under the first row that has a heading for every role of some form."""
    for table in tables:
        for row in table.top[:HEADER_ROWS]:
            headings = _headings(table, row)
            for roles in forms:
                if fitting := _fitting_columns(headings, roles):
                    for role, own in zip(roles, fitting, strict=True):
                        # A term base repeats a heading for each synonym. Other ties are doubts.
                        is_repeated = len({headings[n].name for n in own}) == 1
                        if len(own) > 1 and not (role.has_synonyms and is_repeated):
                            cause = f"several columns could be {role.name}"
                            raise InputError(_doubt(table, row, cause, roles, names))
                    return Layout(table, fitting, row, _sample(table, row.line + 1))
    return None


def _headings(table: Table, row: TableRow) -> list[Heading]:
    """Read a row as a header. A language is no heading in a column that gives each row's."""
    top = table.top[: HEADER_ROWS + 2]
    below = [each for each in top if each.line > row.line and each.filled > 1]

    def is_data(column: int, cell: str) -> bool:
        if table.is_json or row.filled < 3 or not is_major_language(cell):
            return False
        if not below:
            # A lone row has nothing to compare with. Rows give languages by their codes.
            return len(cell) <= len("pt-BR")
        return all(is_major_language(each.get(column)) for each in below)

    return [
        Heading("" if is_data(n, cell) else cell) for n, cell in enumerate(row.cells[:MAX_COLUMNS])
    ]


def _fitting_columns(headings: Sequence[Heading], roles: Roles) -> list[list[int]]:
    """Return the columns that fit each role best. Empty if some role has none.

    The role with the best fit chooses first, so that `Source (es)` is the target of eng-spa.
    """
    fits = [dict(enumerate(map(role.fit, headings))) for role in roles]
    chosen: dict[int, list[int]] = {}
    for number in sorted(range(len(roles)), key=lambda n: -max(fits[n].values())):
        free = {
            c: fit for c, fit in fits[number].items() if all(c not in x for x in chosen.values())
        }
        if best := max(free.values(), default=0):
            chosen[number] = [column for column, fit in free.items() if fit == best]
    # If nothing has named the languages, those that head the columns are taken in order.
    open_roles = [n for n, role in enumerate(roles) if n not in chosen and role.is_any_language]
    taken = {column for own in chosen.values() for column in own}
    others = [n for n in _language_columns(headings) if n not in taken]
    if len(others) == len(open_roles):
        chosen |= {role: [column] for role, column in zip(open_roles, others, strict=True)}
    is_whole = len(chosen) == len(roles) and not _is_translation(headings)
    return [chosen[number] for number in range(len(roles))] if is_whole else []


def _language_columns(headings: Sequence[Heading]) -> list[int]:
    """Return the columns that a language heads.

    Nearly any three letters are some language's code. They count only if all are major ones' codes.
    """
    named = {n: each.text for n, each in enumerate(headings) if each.heads_text and each.language}
    are_major = len(named) > 1 and all(map(is_major_language, named.values()))
    return [n for n, text in named.items() if len(text) != 3 or are_major]


def _is_translation(headings: Sequence[Heading]) -> bool:
    """Whether a row is a word and its translation, as `Spanish,español` and `source,fuente` are."""
    meanings = [
        each.language or each.side or min(each.kinds) for each in headings if each.heads_text
    ]
    words = sum(not _NO_TEXT.fullmatch(each.text[:200]) for each in headings)
    return len(meanings) > 1 and len(set(meanings)) == 1 and len(meanings) == words


def _as_named(tables: Sequence[Table], forms: Sequence[Roles], names: Sequence[str]) -> Layout:
    """A row with the names is the header. With numbers alone, so is a row of known headings."""
    for table in tables:
        for row in table.top[:HEADER_ROWS]:
            cells = [cell.casefold() for cell in row.cells]
            columns = [
                cells.index(name.casefold())
                if name.casefold() in cells and not _NUMBER.fullmatch(name)
                else int(name) - 1
                for name in names
                if name.casefold() in cells or _NUMBER.fullmatch(name)
            ]
            if len(set(columns)) < len(names) or max(columns) >= len(cells):
                continue
            headings = [Heading(row.cells[column]) for column in columns]
            is_known = all(each.heads_text or each.attribute for each in headings)
            if (
                table.is_json
                or not all(map(_NUMBER.fullmatch, names))
                or (is_known and not _is_translation(headings))
            ):
                return Layout(table, [[n] for n in columns], row, _sample(table, row.line + 1))
    table, sample = tables[0], _sample(tables[0])
    columns = [int(name) - 1 for name in names if _NUMBER.fullmatch(name)]
    if len(set(columns)) < len(names) or all(len(row.cells) <= max(columns) for row in sample):
        raise UsageError(
            f"{table.file.path} has no such columns as {', '.join(names)}. Give different "
            f"headings, or numbers from 1. {_shown(table, None)}"
        )
    return Layout(table, [[n] for n in columns], None, sample, _title_end(table))


def _without_header(
    table: Table, forms: Sequence[Roles], names: Names, allows_extra: bool
) -> Layout:
    start = _title_end(table)
    worded = (
        row for row in table.top if sum(not _NO_TEXT.fullmatch(c[:200]) for c in row.cells) > 1
    )
    first = table.top[0] if table.is_json else next(worded, None)
    headings = _headings(table, first) if first else []
    languages = list(dict.fromkeys(headings[n].text for n in _language_columns(headings)))
    has_role = any(role.fit(each) for roles in forms for role in roles for each in headings)
    if table.is_json or ((has_role or len(languages) > 1) and not _is_translation(headings)):
        lacking = [role.name for role in forms[-1] if not any(map(role.fit, headings))]
        cause = f"no heading names {' or '.join(lacking or [forms[-1][-1].name])}"
        is_foreign = len(languages) > 1 or table.is_json
        error = NoSuchColumnsError if is_foreign else InputError
        raise error(_doubt(table, first, cause, forms[-1], names))
    # Running text has commas too, but only in some of its lines.
    is_prose = table.separator != TAB and 2 * sum(len(r.cells) == 1 for r in table.top) > len(
        table.top
    )
    sample = [] if is_prose else _sample(table)
    texts = _text_columns(sample)
    if allows_extra:
        texts = [n for n in texts if mean(bool(part_of_speech(x.get(n))) for x in sample) <= 0.5]
    for roles in forms:
        if len(texts) == len(roles) or (allows_extra and len(texts) > len(roles)):
            return Layout(table, [[n] for n in texts[: len(roles)]], None, sample, start)
    error = NoSuchColumnsError if len(texts) < len(forms[-1]) else InputError
    cause = f"it has no header, and {len(texts) or 'no'} columns of text"
    if not sample:
        cause = "no tabs, commas, semicolons or ||| part it into filled columns"
    raise error(_doubt(table, next(iter(sample), None), cause, forms[-1], names))


def _in_one_sheet(
    file: TextFile, forms: Sequence[Roles], names: Names, comment: str | tuple[()]
) -> Layout:
    """Of a workbook's several sheets, take the only one whose header has the columns."""
    found = {}
    for name, sheet in file.sheets.items():
        try:
            layout = choose_columns(sheet, *forms, names=names, comment=comment)
        except (InputError, UsageError):
            continue
        if layout.header:
            found[name] = layout
    if len(found) != 1:
        raise InputError(
            f"{file.path} has the sheets {', '.join(file.sheets)}, and {len(found) or 'none'} of "
            "them have a header with the columns. Save the one to read as a file of its own."
        )
    ((name, layout),) = found.items()
    others = ", ".join(other for other in file.sheets if other != name)
    warn(f"{file.path}: the sheet {name} is read. No other has the columns: {others}.")
    return layout


def _sample(table: Table, start: int = 1) -> list[TableRow]:
    rows = (row for row in table if row.line >= start and row.filled > 1)
    return list(islice(rows, SAMPLE_ROWS))


def _text_columns(sample: Sequence[TableRow]) -> list[int]:
    """Return the columns in which most rows have text, less any that give the rows' languages."""
    width = min(max((len(row.cells) for row in sample), default=0), MAX_COLUMNS)
    texts = [
        column
        for column in range(width)
        if 2 * sum(not _NO_TEXT.fullmatch(row.get(column)[:200]) for row in sample) > len(sample)
    ]
    rest = [n for n in texts if not all(is_major_language(row.get(n)) for row in sample)]
    return rest if len(rest) > 1 else texts


def _title_end(table: Table) -> int:
    """Return the line of the first row if a few lines of one cell stand above it, or else 1."""

    def is_title(row: TableRow) -> bool:
        if len(row.cells) == 1:
            return not _RUNS_ON.search(row.cells[0])
        # pandas numbers the columns that have no names.
        if [cell for cell in row.cells if cell] == list(map(str, range(row.filled))):
            return True
        # A spreadsheet pads a title with empty cells. A sentence there only lacks its translation.
        return row.filled == 1 and may_be_title(row.cells[0])

    rows = table.top
    title = list(takewhile(is_title, rows))
    return rows[len(title)].line if 0 < len(title) <= MAX_TITLE_LINES and rows[len(title) :] else 1


def _doubt(table: Table, row: TableRow | None, cause: str, roles: Roles, names: Names) -> str:
    wanted = " and ".join(role.name for role in roles)
    ways = ("keys" if table.is_json else "a header") + ", or with --columns" * (names is not None)
    return f"{table.file.path}: {cause}. {_shown(table, row)} Name {wanted} with {ways}."


def _shown(table: Table, row: TableRow | None) -> str:
    rows = [row] if row else sorted(table.top[:HEADER_ROWS], key=lambda each: each.filled < 2)
    cells = [f"{n} {cell[:30]!r}" for n, cell in enumerate(rows[0].cells[:30] if rows else (), 1)]
    return f"Its {'JSON keys' if table.is_json else 'columns'} are {', '.join(cells) or 'empty'}."
