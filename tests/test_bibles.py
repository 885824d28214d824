import re
from collections import Counter
from pathlib import Path

import pytest
from support import output_of

from lexsel_rbmt import LexselError
from lexsel_rbmt.corpora.bibles.books import book_code
from lexsel_rbmt.corpora.bitext import read_bitext
from lexsel_rbmt.errors import LexselWarning

SPANISH = "1 Juan 1:1 Uno.\n1 Juan 1:2 Dos.\n1 Juan 1:3 Tres.\n"
EXPECTED = [("The Lord's word, came.", "Uno."), ("Two and three.", "Dos. Tres.")]
ENGLISH = {
    "lines": "A Bible\n1Jn 1:1\tThe Lord's word, came.\n1 John 1.2-3 Two and three.\n",
    "columns": "book\tc\tv\ttext\nI John\t1\t1\tThe Lord's word, came.\n1JN|1|2-3|Two and three.\n",
    "numbers": "# id\n62001001\tThe Lord's word, came.\n1 John 1:2-3\tTwo and three.\n",
    "usfm": r"""\id 1JN a test
\h John
\ip An introduction.
\c 1
\s1 A heading
\p
\v 1 The \nd Lord\nd*'s \w word|strong="G1"\w*\f + \fr 1:1 \ft a note\f*,
\q1 came.
\s1 Another \em heading\em*
\p \v 2-3 Two\x - \xo 1:2 \xt Gen 1:1\x*and \add three\add*.
\id GLO
\c 1
\v 1 A glossary.
""",
    "osis": """<osis xmlns="http://www.bibletechnologies.net/2003/OSIS/namespace"><osisText>
<verse osisID="1John.1.1"><title>A heading</title>The <divineName>Lord</divineName>'s
<w>word</w><note>a <hi>note</hi></note>, came.</verse>Between.
<verse osisID="1John.1.2 1John.1.3">Two<lb/>and three.</verse></osisText></osis>""",
    "milestones": """<?xml version="1.0"?><!-- <tmx> --><osis><p><verse sID="a" osisID="1John.1.1"/>
The Lord's word,</p>
<title>A heading</title><p>came.<verse eID="a"/>Between.
<verse sID="b" osisID="1John.1.2-1John.1.3"/>Two and three.<verse eID="b"/></p></osis>""",
    "ces": """<cesDoc><text><body><div id="b.1JO" type="book">
<seg id="b.1JO.1.1" type="verse">\n\t\tThe Lord's word, came.\n</seg>
<seg id="b.1JO.1.2-3" type="verse">Two and three.</seg></div></body></text></cesDoc>""",
    "imp": """$$$[ Module Heading ]\n\n$$$I John 1:0\nAn introduction.\n$$$I John 1:1
<title>A heading</title><w a="b">The</w> Lord&apos;s word,<note>a note</note><w>came</w>.
<div sID="g" type="glossary"/>A glossary.\n$$$I John 1:2\nTwo and three.
$$$I John 1:3\nTwo and three.\n$$$I John 1:4\n<note>Left out.</note>\n""",
}


def pairs(folder, english, spanish=SPANISH, **options):
    (folder / "en").write_text(english, "utf-8")
    (folder / "es").write_text(spanish, "utf-8")
    return list(read_bitext([folder / "en"], [folder / "es"], **options))


@pytest.mark.parametrize("kind", ENGLISH)
def test_each_format_pairs_with_another(tmp_path, kind):
    assert pairs(tmp_path, ENGLISH[kind]) == EXPECTED


@pytest.mark.parametrize("kind", ["lines", "usfm", "osis", "ces", "imp"])
def test_an_unknown_book_names_its_line(tmp_path, kind):
    text = ENGLISH[kind] + "1Jn 2:1 More.\n1Jn 2:2 More.\n" * (kind == "lines")
    text = re.sub(r"1Jn(?= 1)|1JN|1John|1JO|I John", "Zork", text)
    line = next(n for n, s in enumerate(text.split("\n"), 1) if "Zork" in s and "book" not in s)
    with pytest.raises(LexselError, match=f"en, line {line}: unknown book 'Zork'"):
        pairs(tmp_path, text)


def test_uneven_chapters_and_extra_books(tmp_path):
    english = "1Jn 1:1 One.\n1Jn 1:3 Three.\n1Jn 2:1 Next.\nTobit 1:1 Extra.\n"
    spanish, dropped = SPANISH + "1 Juan 2:1 Otro.\n", Counter()
    with pytest.warns(LexselWarning, match="1JN 1, TOB"):
        assert pairs(tmp_path, english, spanish, dropped=dropped) == [("Next.", "Otro.")]
    assert dropped == {
        "verses in chapters of unequal length": 3,
        "verses in books on one side only": 1,
    }
    with pytest.warns(LexselWarning, match="Bibles: TOB"):
        kept = pairs(tmp_path, english, spanish, uneven_chapters=True)
    assert kept == [("One.", "Uno."), ("Three.", "Tres."), ("Next.", "Otro.")]


def test_a_bible_does_not_pair_with_plain_text(tmp_path):
    with pytest.raises(LexselError, match="other side has only"):
        pairs(tmp_path, "One.\nTwo.\nThree.\n")


def test_book_names():
    names = [
        "Génesis",
        "II Kgs.",
        "Judg",
        "Jude",
        "Phil",
        "Phlm",
        "San Mateo",
        "Eccl",
        "Jo",
        "Zork",
    ]
    assert list(map(book_code, names)) == [
        "GEN",
        "2KI",
        "JDG",
        "JUD",
        "PHP",
        "PHM",
        "MAT",
        "ECC",
        None,
        None,
    ]


MODULES = ["engWEB2015eb", "spaRV1909eb"]


@pytest.mark.skipif(
    not all(
        Path(p).exists()
        for p in ["/usr/bin/mod2imp", *(f"/usr/share/sword/mods.d/{m}.conf" for m in MODULES)]
    ),
    reason="needs sword-text-web, sword-text-sparv and libsword-utils",
)
def test_debians_bibles(tmp_path):
    with pytest.warns(LexselWarning, match="TOB"):
        verses = pairs(tmp_path, *(output_of("mod2imp", module) for module in MODULES))
    assert 30_000 < len(verses) < 31_103
    assert verses[0][0] == "In the beginning, God created the heavens and the earth."
    assert verses[-1][0].endswith("Amen.")
    assert verses[-1][1].endswith("Amén.")
    assert not any(re.search("[<>]|Hebrew word rendered", a + b) for a, b in verses)
