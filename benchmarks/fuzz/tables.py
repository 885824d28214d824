"""Tables of bitext, corrections, entries, roots and words. What csv writes is read back."""

import csv
import io
from pathlib import Path

from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.readers.corrections.correction_file import read_corrections
from lexsel_rbmt.readers.lexicons.dictionaries import read_dictionary, read_roots
from lexsel_rbmt.readers.lexicons.word_list import read_word_list
from lexsel_rbmt.readers.tables.rows import Table

from .reading import Reader, bitext_in, read_with_one_of, seeds_of

WORDS = b'" "" , ; ||| sep=; source target word English es id fuzzy True <n> LR #1 + -'.split()
WORDS += [b"verdict", b"no", b"\t", b"\r", b"\n", b"# ", b"\0", b"\xff\xfe"]
_READERS: list[Reader] = [
    bitext_in(("eng", "spa")),
    bitext_in(None, ["b", "1"]),
    lambda path: read_corrections(path, None, None, ("eng", "spa")),
    lambda path: read_dictionary(path, None, ("eng", "spa")),
    lambda path: list(read_roots(path, "spa", {"n", "m"})),
    read_word_list,
]
_TEXTS = [
    [
        'Title\nid,Spanish,English,fuzzy\n1,"Sí, ¤\n""ya""",Yes,\n2,"No,No,True\n',
        'en\tes\t"A¤\tb"\tC\nes\ten\tD\t"E\nf"\nen\tes\tG\tH\n',
        "A year¤ ||| Un año\nA day ||| Un día\n",
    ],
    ["sep=;\na;b\nOne¤;Uno\n"],
    [
        "sentence\tword\ttranslation\nA day¤.\tday #1\t+día\nday\t-jornada\n",
        "Spanish,English\nfichero¤,file\n,a day\n",
        "verdict,pattern,writes\nno,turn¤<vblex> ... off<adv>,apagar<vblex> NULL\n,*a,b<n>\n",
        '<tbx><conceptEntry><langSec xml:lang="en"><termSec><term>a¤</term></termSec></langSec>'
        '<langSec xml:lang="es"><termSec><term>b</term></termSec></langSec></conceptEntry></tbx>',
    ],
    ["Spanish,English,dir\naño¤<n>,year<n>,LR\nsol<n>,,\n"],
    ["root\tpos\naño¤\tn\tm\n"],
    ["count\tword\n3\taño¤\n# note\n", "word\naño\n"],
]


def seeds(folder: Path) -> list[bytes]:
    return seeds_of(_TEXTS)


def check(data: bytes, folder: Path) -> None:
    read_with_one_of(_READERS, data, folder)
    # The mark and the accent keep any content from passing for JSON or another encoding.
    lines = data.decode("latin-1").replace("\0", "").split("\n")
    rows = [["é", *(" ".join(cell.split()) for cell in line.split("\t"))] for line in lines]
    csv.writer(text := io.StringIO()).writerows(rows)
    (folder / "file").write_text(text.getvalue(), "utf-8-sig")
    again = [row.cells for row in Table(TextFile(folder / "file"), ",")]
    assert again == rows, "a table that csv wrote was misread"
