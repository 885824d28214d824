"""gettext's catalogues, as PO and compiled."""

import struct
from itertools import accumulate
from pathlib import Path

from lexsel_rbmt.readers.corpora.bitext import read_bitext

from .reading import Reader, bitext_in, read_with_one_of, seeds_of

WORDS = rb"""msgid msgstr msgctxt msgid_plural msgstr[1] domain "" #, #~ fuzzy \n \303 \x \"
charset= Language: plural= n%10 ?: && != %s %<PRIu64> %(a)r {0:> {{ <b> _A &amp;""".split()
WORDS += [b"\n", b"\0", b"\4", b"\xff\xff\xff\xff"]
_HEADER = "Language: es\nContent-Type: text/plain; charset=UTF-8\nPlural-Forms: plural=n==1?0:1;\n"
_PO = r"""#, fuzzy
msgctxt "menu" msgid "_Open %s¤"
msgstr "_Abrir " "%s"
msgid "%d year"
msgid_plural "%d years"
msgstr[0] "%d a\303\261o¤"
msgstr[1] "{0} <b>años</b>"
"""


def _as_one_side(path: Path) -> None:
    list(read_bitext([path], [path.with_name("other.po")], languages=("es", "ca")))


_READERS: list[Reader] = [bitext_in(("eng", "spa")), bitext_in(None), _as_one_side]


def _compiled(order: str, revision: int) -> bytes:
    originals = [b"", b"menu\4Open", b"year\0years"]
    strings = [*originals, _HEADER.encode(), b"Abrir", "año\0años".encode()]
    starts = accumulate((len(string) + 1 for string in strings), initial=96)
    spans = [
        n for string, start in zip(strings, starts, strict=False) for n in (len(string), start)
    ]
    numbers = [0x950412DE, revision, 3, 48, 72, 0, 0, 1, 48, revision, 36, 40, *spans]
    return struct.pack(f"{order}24I", *numbers) + b"\0".join(strings) + b"\0"


def seeds(folder: Path) -> list[bytes]:
    (folder / "other.po").write_text(_PO, "utf-8")
    text = 'msgid ""\nmsgstr "{}"\n'.format(_HEADER.replace("\n", '\\n"\n"')) + _PO
    compiled = [b"\0" + _compiled(order, revision) for order in "<>" for revision in (0, 1)]
    return seeds_of([[text], [_PO], [text]]) + compiled


def check(data: bytes, folder: Path) -> None:
    read_with_one_of(_READERS, data, folder)
