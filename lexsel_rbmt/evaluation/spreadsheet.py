"""CSV for spreadsheets, in which corpus text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_TEXT = re.compile(r"(?i)[\s\0]*[-=+@'＝＋－＠]|[^a-z]*\d|\w+[-/ ]\d+$|(true|false)$")


def as_csv(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """With a byte-order mark, without which Excel reads UTF-8 as a code page."""
    text = io.StringIO()
    # Quotes keep a semicolon inside its cell, where a locale parts columns at those.
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(headings)
    writer.writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode("utf-8-sig")


def _cell(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _NOT_TEXT.match(value) else value
