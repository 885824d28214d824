import re
from collections import Counter
from pathlib import Path

import pytest
from support import output_of

from lexsel_rbmt import LexselError
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.readers.corpora.bibles.books import book_code
from lexsel_rbmt.readers.corpora.bitext import read_bitext, read_sentences

pytestmark = pytest.mark.filterwarnings("ignore:.*taken for a title")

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
    "usx": """<usx version="3.0"><book code="1JN" style="id">A test</book>
<para style="h">John</para><chapter number="1" style="c" sid="1JN 1"/><para style="p">
<verse number="1" style="v"/>The <char style="nd">Lord</char>'s word<note caller="+" style="f">
<char style="ft">a note</char></note>,</para><para style="s1">A heading</para>
<para style="q1">came.<verse eid="1JN 1:1"/> Between.
<verse number="2-3" style="v"/>Two<optbreak/>and
</para><sidebar style="esb"><para style="p">Aside.</para></sidebar>
<table><row style="tr"><cell style="tc1">three.</cell></row></table><chapter eid="1JN 1"/></usx>""",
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
    text = " ".join(map(" ".join, verses))
    assert "hay allí también bdelio" in text
    assert "oyéndolo" in text
    assert not re.search(r"[a-zñáéíóú][A-Z]|”\w", text)
    # The Spanish of Numbers 13 runs one verse behind.
    assert "Send men, that they may spy out" not in text


OSIS = '<osis><verse osisID="Gen.1.1">{}</verse></osis>'


@pytest.mark.parametrize("form", [OSIS, "$$$Genesis 1:1\n{}"])
@pytest.mark.parametrize(
    ("markup", "text"),
    [
        ("<w>hay</w><transChange>también</transChange><w>oro</w>", "hay también oro"),
        ("<w>oyéndo</w><transChange>lo</transChange><w>él</w>", "oyéndolo él"),
        ("<w>Dios</w><transChange>lo</transChange> ve", "Dios lo ve"),
        ("¿<w>Quién</w>? <w>king</w><transChange>’s</transChange>", "¿Quién? king’s"),
        ("<q>“Go.”</q><w>Then</w> “<q>come</q>”", "“Go.” Then “come”"),
        ("God<note><reference>1:1</reference> a</note>’s day<note>b</note>came", "God’s day came"),
        ("one<title>A heading</title>two", "one two"),
    ],
)
def test_osis_neither_glues_nor_splits_words(tmp_path, form, markup, text):
    assert pairs(tmp_path, form.format(markup), "Gen 1:1 x") == [(text, "x")]


@pytest.mark.parametrize(
    ("english", "text"),
    [
        (r"\w hay|strong=H1\w*\add también\add*\w oro\w*", "hay también oro"),
        (r"\w oyéndo\w*\add lo\add* él", "oyéndolo él"),
        (r"God\f + \ft a note\f*’s day", "God’s day"),
        ("one\n\\esb\n\\p A sidebar.\n\\esbe\n\\p two", "one two"),
    ],
)
def test_usfm_neither_glues_nor_splits_words(tmp_path, english, text):
    assert pairs(tmp_path, f"\\id GEN\n\\c 1\n\\v 1 {english}", "Gen 1:1 x") == [(text, "x")]


@pytest.mark.parametrize(
    "english",
    [
        "1\xa0John\xa01:1\xa0One, two.",
        "1 John\t1.0\t1.0\tOne, two.",
        "1 John\t1\t1\tOne, two.\tchecked",
        '1 John\t1\t1\t"One,\ntwo."',
        '1 John,1,1,"One, two."',
        "1 John 1:1 One,\ttwo.",
    ],
)
def test_verse_lines_as_saved(tmp_path, english):
    assert pairs(tmp_path, english, "1 Juan 1:1 x") == [("One, two.", "x")]


def test_a_bible_with_no_known_book_names_its_line(tmp_path):
    with pytest.raises(LexselError, match="en, line 2: unknown book 'Zork'"):
        pairs(tmp_path, "A title\nZork 1:1 One.\nZork 1:2 Two.\n")


@pytest.mark.parametrize(("moved", "kept"), [(True, 0), (False, 8)])
def test_a_chapter_that_begins_a_verse_early_is_dropped(tmp_path, moved, kept):
    def bible(*chapters):
        return "".join(
            f"Jonah {c}:{v} {text}\n"
            for c, verses in enumerate(chapters, 1)
            for v, text in enumerate(verses, 1)
        )

    verses, dropped = ["x" * n for n in (10, 80, 30, 120, 20, 60, 15, 90)], Counter()
    second = ["last", *verses[:-2], " ".join(verses[-2:])] if moved else verses
    sides = bible(["first", "last"], verses), bible(["first"], second)
    with pytest.warns(LexselWarning, match="JON 1, JON 2" if moved else r"JON 1\."):
        assert len(pairs(tmp_path, *sides, dropped=dropped)) == kept
    assert dropped["verses in chapters numbered out of step"] == 8 - kept
    assert len(pairs(tmp_path, *sides, uneven_chapters=True)) == 9


@pytest.mark.parametrize(
    ("markup", "text"),
    [
        (r"a | b \bd c|d\bd*", "a | b c|d"),
        (r"a \tr \tc1-2 b\thc3 c \tcr4 d", "a b c d"),
        (r"river\fm a\fm* ran", "river ran"),
        (r"ri\f + \ft a note\f*ver ran\f + \ft a note \f*far", "river ran far"),
        (r"a\f + \ft left open" + "\n\\q1 b", "a b"),
        (r"\qac B\qac*e\pb fore \w a\w*\pro ah\pro* \rb b|bee\rb* \cat x\cat*c", "Before a b c"),
        ('\\zaln-s |x-strong="G1"\nx-lemma="y"\\*\\w a|x-n="1"\\w*\\zaln-e\\*\n\\ts\\*b', "a b"),
        (r'\qt-s |who="Eve"\*a\qt-e\* \jmp b|link-href="x"\jmp* c~d // e', "a b c d e"),
        (r"a \esb \ms Aside \p more \esbe \p b \li1 \litl c\litl*", "a b c"),
        (r"\it in\it*side \+wj a\+wj* \vp 3b\vp* b \fig x|y\fig*", "inside a b"),
    ],
)
def test_no_usfm_marker_drops_splits_or_adds_text(tmp_path, markup, text):
    found = pairs(tmp_path, f"\\id GEN\n\\c 1\n\\v\n1 {markup}\n", "Gen 1:1 Uno.\n")
    assert found == [(text, "Uno.")]


@pytest.mark.parametrize(
    ("markup", "text"),
    [
        (
            '<verse osisID="Gen.1.1">a<milestone type="x-page"/>b<index/>c <name>d</name>e',
            "abc de",
        ),
        ('<verse osisID="Gen.1.1">a<milestone type="line"/>b<rdg>c</rdg><l>d</l>', "a b d"),
        ('<verse osisID="Gen.1.1"/>a b<verse osisID="Gen.1.2">', "a b"),
        (
            '<title><verse sID="Gen.1.1"/>a</title> b<verse osisID="Gen.1.2">',
            "a b",
        ),
    ],
)
def test_no_osis_element_drops_splits_or_adds_text(tmp_path, markup, text):
    assert pairs(tmp_path, f"<osis>{markup}</verse></osis>", "Gen 1:1 Uno.\n") == [(text, "Uno.")]


def test_range_lines_join_verses(tmp_path):
    english, spanish = (
        "One.\nTwo.\nThree.\n<range>\nFive.\n",
        "Uno dos.\n<range>\nTres.\nCuatro.\nCinco.\n",
    )
    assert list(filter(any, pairs(tmp_path, english, spanish))) == [
        ("One. Two.", "Uno dos."),
        ("Three.", "Tres. Cuatro."),
        ("Five.", "Cinco."),
    ]


@pytest.mark.parametrize(
    ("language", "before", "word", "text"),
    [
        ("eng", "after", "me", "after me"),
        ("", "after", "me", "after me"),
        ("fra", "créé", "les", "créé les"),
        ("spa", "hacer", "me", "hacerme"),
    ],
)
@pytest.mark.parametrize(
    "form",
    [
        "\\id GEN\n\\c 1\n\\v 1 \\w {}\\w*\\add {}\\add*",
        OSIS.format("<w>{}</w><transChange>{}</transChange>"),
        "$$$Genesis 1:1\n<w>{}</w><transChange>{}</transChange>",
    ],
)
def test_only_spanish_joins_its_pronouns(tmp_path, form, language, before, word, text):
    (tmp_path / "f").write_text(form.format(before, word), "utf-8")
    assert list(read_sentences([tmp_path / "f"], None, language)) == [text]


@pytest.mark.parametrize(
    "text",
    [
        "Text\tVerse\tChapter\tBook\nOne, two.\t1\t2\tExodus\n",
        'My Bible\nid,book,chapter,verse,text,notes\n7,2,2,1,"One, two.",seen\n',
    ],
)
def test_a_table_of_verses_in_any_order(tmp_path, text):
    assert pairs(tmp_path, text, "Exodus 2:1 Uno.") == [("One, two.", "Uno.")]
