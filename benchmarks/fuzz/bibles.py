"""The five Bible formats: a file gives pairs of verses, or else an InputError of one line."""

from contextlib import suppress
from pathlib import Path

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import TextFile
from lexsel_rbmt.readers.corpora.bitext import read_bitext
from lexsel_rbmt.readers.corpora.formats import BIBLES
from lexsel_rbmt.readers.corpora.spacing import WORD_BOUNDARY

from .toy import grown_at_times, repeated

WORDS = rb"""\id \c \v \f \f* \w \w* \add* \esb \s1 \q1 $$$ $$$[ Gen. 1:1 1-2 01001001 <verse
</verse> osisID=" sID=" eID=" <note> </note> <w> </w> <seg </seg> <div type="glossary" &# &#x &amp;
<!-- --> <![CDATA[ ]]> <!ENTITY encoding=" """.split()
WORDS += [b"\r", b"\t", b'"', b"\xff\xfe", b"\xef\xbb\xbf", b"\x1f\x8b", b"\xcc\x81\xcc\xa3"]
_OTHER = "".join(f"Gén {c}:{v} {'Dijo. ' * v}\n" for c in (1, 2) for v in range(1, 9))
_TEXTS = {
    "OSIS": """<?xml version="1.0" encoding="UTF-8"?><!DOCTYPE osis [<!ENTITY a "día">]>
<osis xmlns="x"><verse osisID="Gen.1.1 Gen.1.2"><title>T</title><w>One</w><w>lo</w> &a;@</verse>
<verse sID="a" osisID="KJV:Gen.2.1-Gen.2.8!b"/>Two<note>n</note>.<div type="glossary" sID="g"/>
<div eID="g"/><verse eID="a"/></osis>""",
    "CES": """<cesDoc><seg id="b.GEN.1.1-8" type="verse">One<note>n</note> día@</seg>
<seg id="b.GEN.2.1">Two.</seg></cesDoc>""",
    "mod2imp": """$$$[ Module Heading ]\n$$$Genesis 1:1\n<w a="b">One</w><w>lo</w>&#233;@<lb/>
$$$Genesis 1:2\nTwo<note>n</note>\n$$$Genesis 1:3\nTwo<note>n</note>\n""",
    "USFM": r"""\id GEN x
\c 1
\s1 Title
\v 1-7 \w One|a="b"\w*\add lo\add*\f + n\f* día@
\q1 \v 8a Two~\esb x \esbe
\id GLO""",
    "USX": """<usx><book code="GEN"/><chapter number="1"/><para style="s1">Title</para>
<para style="p"><verse number="1-8"/><char style="w">One</char><note style="f">n</note> día@
<verse eid="GEN 1:8"/></para></usx>""",
    "verse per line": 'Title\nGen 1:1-6 One@\n01001007 Día\n"Gen"\t1.0\t8\t"A\nb"\n'
    + "".join(f"Gen|2|{v}|{'x' * v}\n" for v in range(1, 9)),
}
_READERS = list(BIBLES.items())


def seeds(folder: Path) -> list[bytes]:
    (folder / "other").write_text(_OTHER, "utf-8")
    return [
        bytes([number]) + text
        for number, (kind, _) in enumerate(_READERS)
        for text in [
            _TEXTS[kind].encode("cp1252"),
            _TEXTS[kind].encode("utf-16"),
            _TEXTS[kind].encode().replace(b"@", repeated(b"<a>", 16)),
            _TEXTS[kind].encode().replace(b"1", repeated(b"1", 16), 1),
        ]
    ] + [b"\5text,verse,chapter,book\nOne,1,1,Gen\n"]


def check(data: bytes, folder: Path) -> None:
    path = folder / "bible"
    path.write_bytes(grown_at_times(data[1:]))
    # Each reader also gets files that would be taken for something else.
    with suppress(InputError):
        for verse in _READERS[data[0] % len(_READERS) if data else 0][1](TextFile(path), ""):
            assert verse.first <= verse.last, verse
            assert WORD_BOUNDARY not in verse.text and b"\n" not in verse.text.encode(), verse
    try:
        for pair in read_bitext([path], [folder / "other"]):
            assert all(pair), pair
    except InputError as error:
        assert str(path) in str(error) and "\n" not in str(error), error
