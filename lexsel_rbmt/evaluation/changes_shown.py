"""The changes between two translations, for a terminal, a program and a browser."""

import json
from collections.abc import Iterator, Sequence

from lexsel_rbmt.apertium.markup import Element, printable
from lexsel_rbmt.edits.evidence import learned_in_words
from lexsel_rbmt.evaluation.changes import (
    WDIFF_MARKS,
    ChangedLine,
    Changes,
    CommonChange,
    Piece,
    marked,
    pieces_of,
)
from lexsel_rbmt.evaluation.page import element, number_cell, page, search_box, section, table
from lexsel_rbmt.evaluation.review import HEADINGS, ReviewRow
from lexsel_rbmt.readers.tables.spreadsheet import as_csv, csv_text

# This many of the commonest changes are shown in a terminal,
TERMINAL_CHANGES = 20
# and this many on a page.
PAGE_CHANGES = 500
# Around what goes and what comes, in a terminal that has colours.
_COLOURS = ("\x1b[9;31m{}\x1b[0m", "\x1b[1;32m{}\x1b[0m")


def as_lines(changes: Changes, in_colour: bool) -> Iterator[str]:
    gone, come = marks = _COLOURS if in_colour else WDIFF_MARKS
    yield f"{gone.format(changes.names[0])} {come.format(changes.names[1])}\n"
    for line in changes.lines:
        gain = "" if line.gain is None else f" ({line.gain:+z.1f})"
        yield f"{line.number}{gain}: {printable(line.source)}"
        yield f"    {marked(line.pieces, marks)}"
        if line.reference is not None:
            yield f"  = {printable(line.reference)}"
    if changes.commonest:
        yield f"\nLines{'    Gain' * bool(changes.scores)}  Commonest changes"
    for name, count, mean in changes.commonest[:TERMINAL_CHANGES]:
        yield f"{count:5,}{'' if mean is None else f'{mean:+z8.1f}'}  {printable(name)}"
    yield from [""] * bool(changes.lines)
    yield from changes.summary()


def as_json(changes: Changes) -> str:
    lines = [
        {
            "number": line.number,
            "source": line.source,
            "before": "".join(each.before for each in line.pieces),
            "after": "".join(each.after for each in line.pieces),
            "changes": [[a.strip(), b.strip()] for a, b, is_changed in line.pieces if is_changed],
            "reference": line.reference,
            "gain": line.gain,
        }
        for line in changes.lines
    ]
    scores = {
        name: {"before": own["stock"], "after": own["lexsel"], "p_value": own["p_value"]}
        for name, own in changes.scores.items()
    }
    commonest = [each._asdict() for each in changes.commonest]
    whole = {"total": changes.total, "lines": lines, "commonest": commonest, **scores}
    return json.dumps(whole, ensure_ascii=False)


def as_page(changes: Changes, review: Sequence[ReviewRow]) -> bytes:
    """`review` has the edits that may be accepted or rejected on the page."""
    gain = ["Gain "] * bool(changes.scores)
    order = "The greatest loss in chrF comes first." if gain else "In the text's order."
    return page(
        f"{changes.names[1]} against {changes.names[0]}",
        element("p", " ".join(changes.summary()), class_="lead"),
        section(
            "changes",
            "The commonest changes",
            "Choose one to see its lines." + " The gain is the mean of theirs." * bool(gain),
            table(["Change", "Lines ", *gain], map(_change_row, changes.commonest[:PAGE_CHANGES])),
        ),
        section(
            "lines",
            "The lines that differ",
            order,
            *search_box("Search the lines", "lines"),
            table(["Line ", *gain, "Source, before and after"], map(_line_row, changes.lines)),
        ),
        *([_review_section(review)] if review else []),
    )


def _review_section(rows: Sequence[ReviewRow]) -> Element:
    """Each row carries its line of the CSV file, less the verdict that a click puts before it."""
    header = as_csv(HEADINGS, []).decode()
    return section(
        "review",
        "Review the learned translations",
        "The riskiest come first. Save your verdicts, and give the file to `lexsel correct`.",
        element("p", element("button", "Save the review", id="save", data_header=header)),
        table(["Verdict", "Edit", "Uses ", "Source, before and after"], map(_review_row, rows)),
    )


def _review_row(row: ReviewRow) -> Element:
    buttons = (
        element("button", text, data_verdict=verdict, aria_pressed="false")
        for text, verdict in [("Accept", "yes"), ("Reject", "no")]
    )
    edit = element("p", f"{row.edit.name} → {row.writes}")
    evidence = element("small", learned_in_words(row.edit))
    examples = (_example(x.sentence, pieces_of(x.before, x.after)) for x in row.examples)
    return element(
        "tr",
        element("td", *buttons),
        element("td", edit, evidence),
        number_cell(row.uses, ","),
        element("td", *(element("div", *texts, class_="example") for texts in examples)),
        data_cells=csv_text([row.cells()[1:]]),
    )


def _query(name: str) -> str:
    """The brackets keep `el → la` from finding `del → las`."""
    return f"[{name}]"


def _change_row(change: CommonChange) -> Element:
    button = element("button", change.name, data_query=_query(change.name))
    gain = [] if change.gain is None else [number_cell(change.gain, "+z.1f")]
    return element("tr", element("td", button), number_cell(change.lines, ","), *gain)


def _example(source: str, pieces: Sequence[Piece]) -> list[Element]:
    texts = [element("p", source, class_="note")]
    for side, tag in enumerate(["del", "ins"]):
        parts: list[Element] = []
        for piece in pieces:
            text = (piece.before, piece.after)[side]
            tagged = [" " * text.startswith(" "), element(tag, text.strip())]
            parts += tagged if piece.is_changed and text else [text]
        texts.append(element("p", *parts))
    return texts


def _line_row(line: ChangedLine) -> Element:
    texts = _example(line.source, line.pieces)
    if line.reference is not None:
        texts.append(element("p", element("small", "Reference: "), line.reference, class_="note"))
    names = " ".join(_query(each.name) for each in line.pieces if each.is_changed)
    texts.append(element("p", names, hidden=""))
    gain = [] if line.gain is None else [number_cell(line.gain, "+z.1f")]
    return element("tr", number_cell(line.number, "d"), *gain, element("td", *texts))
