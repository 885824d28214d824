"""Lists of words, one a row."""

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import HEAD_LINES, TextFile
from lexsel_rbmt.tables import columns as kinds
from lexsel_rbmt.tables.table import TableFile
from lexsel_rbmt.tables.titles import title_of_text, warn_of_title


def read_word_list(path: StrPath, encoding: str | None = None) -> list[str]:
    """The column that is headed as the words, or else the first with text.

    A title, empty lines and comment lines, which start with `#`, are left out.
    """
    table = TableFile(TextFile(path, encoding), kinds.is_header, is_record=any)
    header, rows = table.header, table.sample
    wide = [row for row in rows if row.filled > 1]
    texts = kinds.text_columns(wide, header) if len(wide) > len(rows) / 2 or header else []
    columns = kinds.completed(kinds.sides_by_heading(header, texts)[:1], texts)
    entries = []
    for row in table:
        cell = row.get(columns[0]) if columns else next(filter(None, row.cells), "")
        entries.append("" if row.cells[0].startswith("#") else " ".join(cell.split()))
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
