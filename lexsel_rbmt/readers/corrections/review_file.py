"""A review: the table of `lexsel suggest --review`, with a maintainer's verdicts filled in."""

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.readers.tables.columns import find_header
from lexsel_rbmt.readers.tables.headings import named_role
from lexsel_rbmt.readers.tables.layout import Layout
from lexsel_rbmt.readers.tables.rows import readings_of
from lexsel_rbmt.readers.tables.spreadsheet import unguarded
from lexsel_rbmt.readers.tables.vocabulary import look_up

# The columns that are read back. A review's others are for the maintainer alone.
COLUMNS = ("verdict", "pattern", "writes")
# The first word that a row writes. Before it, a phrase may drop words or leave them as they are.
_FIRST_WRITTEN = re.compile(r"(?:(?:_|null) )*([^<>]+<[^<>]+>)")
_PATTERN = re.compile(r"\*[^<>]+|([^<>]+<[^<>]+>)+")


class ReviewedRow(NamedTuple):
    """A row that has a verdict."""

    place: str
    # The edit's source words, as in `turn<vblex> ... off<adv>`, and the first word that it writes.
    pattern: str
    written: str
    is_accepted: bool


def review_layout(file: TextFile) -> Layout | None:
    """Return the table's layout if its header is a review's."""
    forms = [list(map(named_role, COLUMNS))]
    layouts = (
        find_header(readings_of(each, "# "), forms) for each in file.sheets.values() or [file]
    )
    return next(filter(None, layouts), None) if file.head else None


def reviewed_rows(layout: Layout) -> Iterator[ReviewedRow]:
    """A row with an empty verdict, or with `?`, is left for a later review."""
    for row in layout:
        place = f"{layout.table.file.path}, line {row.line}"
        said, pattern, writes = (_plain(row.get(n)) for n in layout.columns)
        if said in ("", "?"):
            continue
        if not (verdict := look_up("verdicts", said)):
            raise InputError(
                f"{place}: {said!r} is no verdict. Write yes or no, or leave it empty."
            )
        if not (_PATTERN.fullmatch(pattern) and (written := _FIRST_WRITTEN.match(writes))):
            raise InputError(
                f"{place}: the pattern or what it writes has been changed. Fill in only the "
                "verdict, and give other translations as corrections."
            )
        yield ReviewedRow(place, pattern, written[1], verdict == "accepted")


def _plain(cell: str) -> str:
    """Return it with single spaces and in lower case, but for its tags, such as `<ADI>`."""
    parts = re.split(r"(<[^<>]+>)", " ".join(unguarded(cell).split()))
    return "".join(part if part.startswith("<") else part.casefold() for part in parts)


def has_verdicts(path: StrPath, encoding: str | None) -> bool:
    """Whether this file exists, and is a review in which someone has written."""
    layout = review_layout(TextFile(path, encoding)) if os.path.isfile(path) else None
    return layout is not None and any(row.get(layout.columns[0]) for row in layout)
