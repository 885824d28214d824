"""What a table's columns hold, going by their headings and by their cells."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto

from lexsel_rbmt.language_codes import closeness, language_in
from lexsel_rbmt.tables.rows import MAX_COLUMNS, TableRow

# What may follow a heading's first word, as in `source text`.
_TEXT = r"([ _-]?(text|sentence|segment|string|side|word|lemma|term|phrase|lang(uage)?)s?)?"
# And a language or a remark after that, as in `source_en`.
_REST = r"([ _-]*\(?[a-z]{2,3}([_-]\w+)?\)?| \(.{1,30}\))?"
SOURCE = re.compile(
    rf"(?i)(source|src|orig(inal|en)?|fuente|input|from|left|msgid|sl|l1|headword){_TEXT}{_REST}"
)
TARGET = re.compile(
    r"(?i)(target|tgt|trg|translat(ion|ed)|traduc(ci[oó]n?|tion)|tradução|destino|output|to|right"
    rf"|ref(erence)?|msgstr|tl|l2|gloss){_TEXT}{_REST}"
)
# Headings of the source, if no column has one that is more definite.
TEXT = re.compile(
    r"(?i)(text|sentence|segment|string|word|lemma|root|term|phrase|ra[ií]z|lema|palabra|frase)s?"
)
# Headings of columns that hold neither side.
ASIDE = re.compile(
    r"(?i)(.*[ _-])?(id|no\.?|nr|n|#|num(ber)?|index|key|url|uri|link|address|file(name)?|path"
    r"|location|context|score|similarity|confidence|count|freq(uency)?|date|time(stamp)?|notes?"
    r"|notas?|comments?|comentarios?|remarks?|status|state|fuzzy|domain|topic|genre|category"
    r"|author|translator|licen[cs]e|attribution|code|lang|language|locale|split|doc(ument)?"
    r"|dir(ection)?|restriction)"
)
# What translation tools call a translation that is missing, a guess, or left from an older source.
UNFINISHED = re.compile(
    r"(?i)(x-)?(new|initial|draft|fuzzy|stale|obsolete|outdated|vanished|unfinished|untranslated"
    r"|not[ _-]?(started|translated)|to[ _-]?do|needs[ _-].*|rejected.*)"
)
# Headings of a column that holds such words.
_STATE = re.compile(r"(?i)(.*[ _-])?(state|status|flags?)")
_YES = re.compile(r"(?i)true|yes|y|x|1|fuzzy|s[ií]|verdadero|vrai|wahr")
_CODE = re.compile(r"[a-z]{2,3}([_-][A-Za-z0-9]{2,8}){0,2}|[A-Z]{2,3}([_-][A-Z]{2})?")
_ADDRESS = re.compile(r"(?i)(\w+://|www\.)\S+|[\w.+-]+@[\w.-]+|\S*[/\\]\S*\.\w{2,4}(:\d+)?")
_ID = re.compile(r"(?=\S*(\d|\w[_.:/]\w))[!-;=?-~]+")
_VERSE = re.compile(r"(\d ?)?[^\W\d]+\.? \d+[:.]\d+(-\d+)?")


class Content(Enum):
    """What a column holds, going by its cells."""

    TEXT = auto()
    LANGUAGE = auto()
    # Ids, numbers, addresses, and the few values of a label.
    OTHER = auto()


def content_of(rows: Sequence[TableRow], column: int) -> Content:
    cells = [cell for row in rows if (cell := row.get(column))]
    values = Counter(cells)
    if sum(n for cell, n in values.items() if _is_text(cell)) <= len(cells) / 2:
        return Content.OTHER
    if len(values) < max(len(cells) / 3, 2) and len(cells) > 1:
        if all(_CODE.fullmatch(value) and language_in(value) for value in values):
            return Content.LANGUAGE
        most = max(len({row.get(n) for row in rows}) for n in range(len(rows[-1].cells)))
        if all(len(value.split()) < 3 for value in values) and len(values) <= most / 3:
            return Content.OTHER
    return Content.TEXT


def text_columns(rows: Sequence[TableRow], header: TableRow | None = None) -> list[int]:
    """The columns that hold text, less those headed as notes and the like."""
    width = max((len(row.cells) for row in rows), default=0)
    return [
        column
        for column in range(min(width, MAX_COLUMNS))
        if content_of(rows, column) is Content.TEXT and not (header and is_aside(header, column))
    ]


def is_aside(header: TableRow, column: int) -> bool:
    return bool(ASIDE.fullmatch(header.get(column)))


def unfinished_test(header: TableRow | None) -> Callable[[TableRow], bool]:
    """Return a test for rows with a yes under a heading such as `fuzzy`, or with such a state."""
    headings = list(enumerate(header.cells if header else ()))
    flags = [n for n, cell in headings if UNFINISHED.fullmatch(cell)]
    states = [n for n, cell in headings if _STATE.fullmatch(cell)]
    return lambda row: (
        any(_YES.fullmatch(row.get(n)) for n in flags)
        or any(UNFINISHED.fullmatch(word.strip()) for n in states for word in row.get(n).split(","))
    )


def has_role(cell: str) -> bool:
    """Whether it is a heading such as `source` or `notes`."""
    return any(role.fullmatch(cell) for role in (SOURCE, TARGET, TEXT, ASIDE))


def is_heading(cell: str) -> bool:
    return len(cell) < 50 and (has_role(cell) or bool(language_in(cell)))


def is_header(cells: Sequence[str], languages: Sequence[str] = ()) -> bool:
    """Whether both languages are named, or most cells are headings and at least two."""
    if (
        len({language_column(dict(enumerate(cells[:MAX_COLUMNS])), c) for c in languages} - {None})
        == 2
    ):
        return True
    filled = [cell for cell in cells[:100] if cell]
    named = [cell for cell in filled if is_heading(cell)]
    # `Spanish` beside `Español`, or `Target` beside `Destino`, is a word and its translation.
    is_translation = len({_meaning(cell) for cell in filled}) == 1
    return len(named) > 1 and len(named) >= len(filled) / 2 and not is_translation


def headed(header: TableRow | None, heading: re.Pattern[str]) -> int | None:
    """The first column with such a heading."""
    return next(
        (n for n, c in enumerate(header.cells if header else ()) if heading.fullmatch(c)), None
    )


def sides_by_heading(
    header: TableRow | None, usable: Sequence[int], languages: Sequence[str] | None = None
) -> list[int | None]:
    """The columns among `usable` that are headed as the source and as the target."""
    headings = {column: header.get(column) for column in usable} if header else {}
    sides = [language_column(headings, code) for code in languages or ("", "")]
    if sides[0] == sides[1]:
        sides = [None, None]
    for side, role in [(0, SOURCE), (1, TARGET), (0, TEXT)]:
        found = [n for n, cell in headings.items() if role.fullmatch(cell) and n not in sides]
        if sides[side] is None and found:
            sides[side] = found[0]
    return sides


def completed(sides: Sequence[int | None], texts: Sequence[int]) -> list[int]:
    """Give each side that has no column the next of `texts`. Empty if those are too few."""
    rest = [column for column in texts if column not in sides]
    if len(rest) < sides.count(None):
        return []
    return [rest.pop(0) if column is None else column for column in sides]


def language_column(headings: Mapping[int, str], code: str) -> int | None:
    fits = {
        column: max(closeness(language_in(cell) or "", code), closeness(cell, code))
        for column, cell in headings.items()
        if code and len(cell) < 50
    }
    return max(fits, key=fits.__getitem__) if any(fits.values()) else None


def _meaning(heading: str) -> object:
    role = next((role for role in (SOURCE, TARGET) if role.fullmatch(heading)), None)
    is_bare = heading.isalpha()
    return language_in(heading) or (is_bare and role) or heading.casefold()


def _is_text(cell: str) -> bool:
    is_other = len(cell) < 2000 and any(p.fullmatch(cell) for p in (_ADDRESS, _ID, _VERSE))
    return any(map(str.isalpha, cell)) and not is_other
