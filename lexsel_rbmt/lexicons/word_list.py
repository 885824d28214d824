"""Lists of words, one a row."""

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import HEAD_LINES, TextFile
from lexsel_rbmt.tables import columns as kinds
from lexsel_rbmt.tables.table import Table
from lexsel_rbmt.tables.titles import title_of_text, warn_of_title


def read_word_list(path: StrPath, encoding: str | None = None) -> list[str]:
    """The column that is headed as the words, or else the first with text.

    A title, empty lines and comment lines, which start with `#`, are left out.
    """
    table = Table(TextFile(path, encoding), kinds.is_header)
    header = next((row for row in table.tops if kinds.is_header(row.cells)), None)
    start = header.line if header else 0
    wide = [row for row in table.sample if row.line > start and row.filled > 1]
    texts = kinds.text_columns(wide, header) if len(wide) > len(table.sample) / 2 or header else []
    column = kinds.sides_by_heading(header, texts, None)[0] if header else None
    column = next(iter(texts), None) if column is None else column
    entries = []
    for row in table:
        cell = next(filter(None, row.cells), "") if column is None else row.get(column)
        is_used = row.line > start and not row.cells[0].startswith("#")
        entries.append(" ".join(cell.split()) if is_used else "")
    size = 0 if header else title_of_text(entries[:HEAD_LINES])
    title = [entry for entry in entries[:size] if entry]
    # A word above an empty line is an entry, and so are those above one such as `text`.
    if title and (title[-1].lower().rstrip("s") in ("word", "lemma") or " " in title[0]):
        warn_of_title(path, size)
        entries = entries[size:]
    words = [entry for entry in entries if entry]
    if not words:
        raise InputError(f"{path}: the list is empty. Put one word on each line.")
    return words
