"""The sheets of an Excel or LibreOffice workbook, as lines with tabs between their cells."""

import io

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.archives import ZIP, Archive
from lexsel_rbmt.files.decoding import DecodedFile

# Empty cells take no room in the file, and one text may fill many cells, so a small workbook can
# stand for a huge table. This bounds its characters, with this many counted for each row and cell.
MAX_CHARACTERS = 1 << 27
_CHARACTERS_A_ROW = 64
_CHARACTERS_A_CELL = 8


def is_workbook(file: DecodedFile) -> bool:
    """Whether its content shows .xlsx or .ods, or else its name does. Only a name shows .xls."""
    name = str(file.file.path).lower()
    return "spreadsheet" in file.media_type or name.endswith((".xlsx", ".xls", ".ods"))


def read_sheets(decoded: DecodedFile) -> dict[str, list[str]]:
    """Return the lines of each visible sheet that has text. A line's number is its row's."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

    file, sheets, room = decoded.file, {}, MAX_CHARACTERS
    if file.read(2) == b"PK":
        # Such a workbook is a zip file, and has the limits of any archive.
        Archive(file, ZIP)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.read()))
        for about in book.sheets_metadata:
            if about.visible != SheetVisibleEnum.Visible:
                continue
            sheet, lines = book.get_sheet_by_name(about.name, load_merged_cells=False), []
            for row in sheet.iter_rows() if sheet.start else ():
                # The library leaves out the empty columns on the left. They count for --columns.
                margin = "\t" * sheet.start[1] if sheet.start and len(row) > 1 else ""
                lines.append(margin + "\t".join(_cell_text(value, len(row) > 1) for value in row))
                room -= len(lines[-1]) + _CHARACTERS_A_ROW + _CHARACTERS_A_CELL * len(row)
                if room < 0:
                    raise InputError(f"{file.path}: the workbook is too large. Save it as CSV.")
            if any(map(str.strip, lines)):
                sheets[about.name] = lines
    except CalamineError as error:
        cause = " ".join(str(error).split())[:80]
        raise InputError(
            f"{file.path}: cannot read the workbook ({cause}). Save it again, or save it as CSV."
        ) from error
    return sheets


def _cell_text(value: object, is_in_table: bool) -> str:
    """Write a cell as a spreadsheet shows it. A lone column is running text, and is not quoted."""
    is_whole = isinstance(value, float) and value.is_integer()
    text = " ".join((f"{value:.0f}" if is_whole else str(value)).split())
    return '"{}"'.format(text.replace('"', '""')) if is_in_table and '"' in text else text
