"""Excel's .xlsx workbooks as tab-separated text, in which a line's number is its row's."""

import datetime
import io
import warnings
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from lexsel_rbmt.errors import InputError, warn

# A zip with this file is a workbook.
WORKBOOK_PART = "xl/workbook.xml"
# Empty cells take no room in the file, and one text may fill many cells, so a small workbook can
# stand for a huge table. This bounds its characters, with so many counted for each row.
MAX_CHARACTERS = 1 << 27
_CHARACTERS_A_ROW = 64
# Short rows get empty cells, as in a sheet that is saved as text, up to this many.
_MAX_PADDED_WIDTH = 50
# What a formula that failed leaves in its cell.
_ERRORS = {"#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!"}


def workbook_text(path: object, data: bytes) -> str:
    """The visible sheet with the most text. A warning names any other that has some."""
    try:
        text, names = _fullest_sheet(data)
    except OverflowError as error:
        raise InputError(f"{path}: the workbook is too large. Save its sheet as CSV.") from error
    # openpyxl has no exception of its own, and lets through whatever a damaged part causes.
    except Exception as error:
        cause = " ".join(str(error).split())[:80]
        raise InputError(
            f"{path}: the workbook is damaged ({cause}). Save it again, or save it as CSV."
        ) from error
    if len(names) > 1:
        warn(
            f"{path}: the sheet {names[0]!r} is read. Passed over: "
            f"{', '.join(map(repr, names[1:]))}. To use one, save it as a file of its own."
        )
    return text


# A file is looked into before it is read, and openpyxl is slow.
@lru_cache(1)
def _fullest_sheet(data: bytes) -> tuple[str, list[str]]:
    """Its text, and the names of the sheets with text, its own first."""
    import openpyxl

    sheets: list[tuple[bool, int, str, list[list[str]]]] = []
    room = MAX_CHARACTERS
    # openpyxl warns of styles and extensions that it does not keep.
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        for sheet in book.worksheets:
            rows, size = [], 0
            for width, cells in _rows(sheet):
                size += (length := sum(map(len, cells)))
                if (room := room - length - 8 * width - _CHARACTERS_A_ROW) < 0:
                    raise OverflowError
                rows.append(cells)
            sheets += [(sheet.sheet_state == "visible", size, sheet.title, rows)] if size else []
    sheets.sort(key=lambda sheet: sheet[:2], reverse=True)
    return _as_text(sheets[0][3]) if sheets else "", [sheet[2] for sheet in sheets]


def _rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    """Each row's width in the file, and its cells up to the last that is filled."""
    from openpyxl.utils.escape import unescape

    # Some programs write a wrong size, which would cut the sheet short.
    sheet.reset_dimensions()
    for values in sheet.iter_rows(values_only=True):
        cells = ["" if v is None else " ".join(unescape(_shown(v)).split()) for v in values]
        while cells and not cells[-1]:
            cells.pop()
        yield len(values), cells


def _shown(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return str(value.date())
    return "" if value in _ERRORS else str(value)


def _as_text(rows: list[list[str]]) -> str:
    width = min(max(map(len, rows)), _MAX_PADDED_WIDTH)
    # A single column may be read as running text, where a quote needs no guard.
    guarded = (map(_guarded, row) if width > 1 else row for row in rows)
    padding = ("\t" * (width - max(len(row), 1)) for row in rows)
    return "".join("\t".join(row) + f"{tabs}\n" for row, tabs in zip(guarded, padding, strict=True))


def _guarded(cell: str) -> str:
    return '"{}"'.format(cell.replace('"', '""')) if cell.startswith('"') else cell
