"""The step before the generator: it keeps every NUL, and any stream that has no note."""

from pathlib import Path

from lexsel_rbmt.stream.dropped_words import IN_SENTENCE, TRIM_AFTER, TRIM_BEFORE
from lexsel_rbmt.stream.notes import ENCODED_MARK, Note, read_notes, with_note

WORDS = [ENCODED_MARK, IN_SENTENCE, TRIM_AFTER, TRIM_BEFORE, b"^.<sent>$", b"\0", b"]]", b">+"]


def seeds(folder: Path) -> list[bytes]:
    forms = ((("vblex", "inf"), "tokenizar"), (("+lo", "prn"), "lo"))
    units = [
        with_note(b"^x/DNI<n><m><sg>$", Note("DNI")),
        with_note(b"^x/tokenizar<vblex><inf>+lo<prn>$", Note("tokenizar", True, forms)),
        with_note(b"^x/big city<n><pl>$", Note("*y", True, ((("n", "pl"), "*ies"),), 1)),
    ]
    noted = [b"[[t:b:1]]" + unit.replace(b"x/", b"", 1) + b" ^y<cnjcoo>$" for unit in units]
    return [*noted, b"^a<n>$  ^b<n>$ " + TRIM_BEFORE + IN_SENTENCE + b"^.<sent>$\0"]


def check(data: bytes, folder: Path) -> None:
    output = b"".join(read_notes([data]))
    assert output.count(b"\0") == data.count(b"\0"), output
    assert output == data or ENCODED_MARK in data, output
    cut = len(data) // 2
    assert b"".join(read_notes([data[:cut], data[cut:]])) == output, "a cut changes the output"
