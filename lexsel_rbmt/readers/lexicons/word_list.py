"""Lists of words, one a row."""

from collections.abc import Sequence

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.readers.tables.columns import choose_columns
from lexsel_rbmt.readers.tables.headings import SOURCE, Heading, side_role
from lexsel_rbmt.readers.tables.rows import readings_of
from lexsel_rbmt.readers.tables.titles import MAX_TITLE_LINES, warn_of_title


def read_word_list(
    path: StrPath,
    encoding: str | None = None,
    language: str = "",
    columns: Sequence[str] | None = None,
) -> list[str]:
    """Read a plain list, or a table's column of words. Lines that start with `#` are comments."""
    file, role = TextFile(path, encoding), side_role(SOURCE, language, "the words")
    table = readings_of(file, "#")[0]
    top = table.top
    if columns or file.sheets or table.is_json or 2 * sum(row.filled > 1 for row in top) > len(top):
        layout = choose_columns(file, [role], names=columns, comment="#")
        words = [row.get(layout.columns[0]) for row in layout]
    else:
        words = [next(filter(None, row.cells), "") for row in table]
        if size := _title_size(words, language):
            warn_of_title(path, size)
            del words[:size]
    if not any(words):
        raise InputError(f"{path}: the list is empty. Put one word on each line.")
    return [" ".join(word.split()) for word in words if word]


def _title_size(lines: list[str], language: str) -> int:
    """Any word may be an entry. So a title has several words, and ends in a heading or a gap."""
    for number, line in enumerate(lines[: MAX_TITLE_LINES + 1]):
        heading = Heading(line)
        if (heading.heads_text and "word" in heading.kinds) or heading.closeness_to(language):
            return number + 1
        if " " not in line:
            return number if number and not line else 0
    return 0
