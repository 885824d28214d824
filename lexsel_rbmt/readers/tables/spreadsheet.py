"""Tables for spreadsheets, in which corpus text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_TEXT = re.compile(r"(?i)[\s\0]*[-=+@'＝＋－＠]|[^a-z]*\d|\w+[-/ ]\d+$|(true|false)$")
_FORMULA = re.compile(r"[-=+@＝＋－＠].")
# Without it, Excel reads UTF-8 as a code page.
BYTE_ORDER_MARK = "\ufeff"


def as_csv(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    return (BYTE_ORDER_MARK + csv_text([headings]) + csv_text(rows)).encode()


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    text = io.StringIO()
    # Quotes keep a semicolon inside its cell, where a locale parts columns at those.
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows(map(_cell, row) for row in rows)
    return text.getvalue()


def tsv_cell(text: str) -> str:
    """Guard a cell for TSV. Scripts read those too, so only a quote or a formula is changed."""
    text = f"'{text}" if _FORMULA.match(text) else text
    return '"{}"'.format(text.replace('"', '""')) if '"' in text else text


def unguarded(cell: str) -> str:
    """Return a cell less the apostrophe that `as_csv` may have put before it."""
    return cell[1:] if cell.startswith("'") and _NOT_TEXT.match(cell[1:]) else cell


def _cell(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _NOT_TEXT.match(value) else value
