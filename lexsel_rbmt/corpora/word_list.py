"""Lists of words, one a line."""

from lexsel_rbmt.corpora.text_file import HEAD_LINES, read_lines
from lexsel_rbmt.corpora.titles import title_of_text, warn_of_title
from lexsel_rbmt.corpora.tsv import cells
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files import StrPath


def read_word_list(path: StrPath, encoding: str | None = None) -> list[str]:
    """The first column, without a title, empty lines and comment lines, which start with `#`."""
    firsts = (" ".join(cells(line.strip())[0].split()) for line in read_lines(path, encoding))
    entries = ["" if entry.startswith("#") else entry for entry in firsts]
    size = title_of_text(entries[:HEAD_LINES])
    title = [entry for entry in entries[:size] if entry]
    # A word above an empty line is an entry, and so are those above one such as `text`.
    if title and (title[-1].lower().rstrip("s") in ("word", "lemma") or " " in title[0]):
        warn_of_title(path, size)
        entries = entries[size:]
    words = [entry for entry in entries if entry]
    if not words:
        raise InputError(f"{path}: the list is empty. Put one word on each line.")
    return words
