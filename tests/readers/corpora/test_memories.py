"""TMX, XLIFF and PO."""

import shutil
from collections import Counter

import polib
import pytest
from support import output_of

from lexsel_rbmt import LexselError
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.readers.corpora.bitext import read_bitext
from lexsel_rbmt.readers.corpora.messages import interface_text

PO = r"""# A comment
msgid ""
msgstr ""
"Content-Type: text/plain; charset=ISO-8859-2\n"
"Language: pl_PL\n"

#: main.c:3
msgctxt "menu"
msgid "_Open <b>%s</b> "
"now"
msgstr "_Otwórz <b>%s</b> już"

#, fuzzy
msgid "Close"
msgstr "Zgadnij"

msgid "Quit"
msgstr ""

msgid "%d file"
msgid_plural "%d files"
msgstr[0] "%d plik"
msgstr[1] "%d pliki"
msgstr[2] "%d plików"

#~ msgid "Old"
#~ msgstr "Stary"
"""
FROM_PO = [("Open now", "Otwórz już"), ("file", "plik"), ("files", "pliki")]


def read(folder, text, languages, encoding="utf-8", **options):
    (folder / "f").write_text(text, encoding)
    return list(read_bitext([], [], [folder / "f"], languages=languages, **options))


def tmx(*units):
    body = "".join(
        "<tu>"
        + "".join(f'<tuv xml:lang="{k}"><seg>{v}</seg></tuv>' for k, v in u.items())
        + "</tu>"
        for u in units
    )
    return f'<tmx><header srclang="en-GB"/><body>{body}</body></tmx>'


def test_regional_variants_stay_apart(tmp_path):
    text = tmx(
        {"en-GB": "car", "es-ES": "coche", "es-MX": "carro", "en-US": "auto"},
        {"en-GB": "bus", "es-ES": "", "es-MX": "camión"},
        {"en-GB": "juice", "es-ES": "zumo", "es-MX": " "},
    )
    assert read(tmp_path, text, ("en-GB", "es_ES")) == [("car", "coche"), ("juice", "zumo")]
    assert read(tmp_path, text, ("en-GB", "spa_MX")) == [("car", "carro"), ("bus", "camión")]
    assert read(tmp_path, text, ("en-US", "en-GB")) == [("auto", "car")]
    with pytest.warns(LexselWarning, match="es-es is used"):
        found = read(tmp_path, text, ("en-GB", "spa"))
    assert found == [("car", "coche"), ("bus", "camión"), ("juice", "zumo")]
    assert read(tmp_path, tmx({"en-US": "truck", "en-GB": "lorry"}), None) == [("lorry", "truck")]


@pytest.mark.parametrize(
    ("unit", "expected"),
    [
        ("<tu>{en}{draft}{es}</tu>", ["Un año"]),
        ("<tu>{en}{draft}</tu>", []),
        ('<tu creationid="MT!">{en}{es}</tu>', []),
        ('<tu creationid="MT!" changeid="eva">{en}{es}</tu>', ["Un año"]),
        ('<tu><prop type="x-LabelOrigin">MT</prop>{en}{es}</tu>', []),
        ('<tu><prop type="x-LabelOrigin">MT</prop>{confirmed}{en}{es}</tu>', ["Un año"]),
    ],
)
def test_a_machines_draft_is_never_learned_from(tmp_path, unit, expected):
    unit = unit.format(
        en='<tuv xml:lang="en"><seg>A year</seg></tuv>',
        es='<tuv xml:lang="es"><prop type="origin">user</prop><seg>Un año</seg></tuv>',
        draft='<tuv xml:lang="es"><prop type="origin">mt</prop><seg>Un mes</seg></tuv>',
        confirmed='<prop type="x-ConfirmationLevel">Translated</prop>',
    )
    found = read(tmp_path, f"<tmx><body>{unit}</body></tmx>", ("en", "es"))
    assert [target for _, target in found] == expected


def test_a_control_character_as_trados_exports_it(tmp_path):
    assert read(tmp_path, tmx({"en": "A&#x1E;B", "es": "C"}), ("en", "es")) == [("A B", "C")]


def test_po(tmp_path):
    dropped = Counter()
    assert read(tmp_path, PO, ("eng", "pol"), "iso-8859-2", dropped=dropped) == FROM_PO
    assert dropped.total() == 2
    assert read(tmp_path, PO, ("pol", "eng")) == [pair[::-1] for pair in FROM_PO]
    assert read(tmp_path, PO, None) == FROM_PO
    with pytest.raises(LexselError, match="it has en, pl_PL, not both"):
        read(tmp_path, PO, ("eng", "spa"))
    with pytest.raises(LexselError, match="go with --source and --target"):
        read(tmp_path, PO, ("szl", "pol"))
    with pytest.raises(LexselError, match="line 18: not a valid PO"):
        read(tmp_path, PO.replace('msgstr ""\n\n', "what\n\n"), None)


def test_a_folder_of_catalogues_and_a_pair_without_english(tmp_path):
    silesian = PO.replace("pl_PL", "szl").replace("Otwórz", "Ôtwōrz").replace('pliki"', 'zbiory"')
    (tmp_path / "pl.po").write_text(PO, "utf-8")
    (tmp_path / "szl.po").write_text(silesian, "utf-8")
    with pytest.warns(LexselWarning, match=r"passed over.*szl\.po"):
        assert list(read_bitext([], [], [tmp_path], languages=("en", "pl"))) == FROM_PO
    assert list(read_bitext([tmp_path / "pl.po"], [tmp_path / "szl.po"])) == [
        ("Otwórz już", "Ôtwōrz już"),
        ("plik", "plik"),
        ("pliki", "zbiory"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        """<xliff version="1.2" xmlns="urn:oasis:names:tc:xliff:document:1.2">
<file source-language="en-US" target-language="es"><body>
<trans-unit id="1"><source>A <g id="1">big</g><x id="2"/>year</source><seg-source>No</seg-source>
<target>Un <bpt id="1">&lt;b></bpt>gran<ept id="1">&lt;/b></ept> año</target><note>No</note>
<alt-trans><source>No</source><target>No</target></alt-trans></trans-unit>
<trans-unit id="2"><source>Day</source><target state="needs-translation">Day</target></trans-unit>
<trans-unit id="3"><source>Night</source></trans-unit></body></file></xliff>""",
        """<xliff version="2.0" xmlns="urn:oasis:names:tc:xliff:document:2.0" srcLang="en"
trgLang="es"><file id="f"><unit id="1"><notes><note>No</note></notes><segment>
<source>A <pc id="1">big</pc><ph id="2"/>year</source><target>Un gran año</target></segment>
<ignorable><source> </source></ignorable><segment><source>Day</source></segment></unit>
<unit id="2" translate="no"><segment><source>X</source><target>X</target></segment></unit>
</file></xliff>""",
    ],
)
def test_xliff(tmp_path, text):
    dropped = Counter()
    assert read(tmp_path, text, None, dropped=dropped) == [("A big year", "Un gran año")]
    assert dropped.total() == 2
    assert read(tmp_path, text, ("spa", "eng")) == [("Un gran año", "A big year")]


def po(body, header="Language: es"):
    return f'msgid ""\nmsgstr "{header}\\n"\n\n{body}\n'


@pytest.mark.parametrize(
    "body",
    [
        'msgid"A" " year"\nmsgstr"Un año"',
        'msgid "A year" msgstr "Un año" # on one line',
        'msgid\n"A year"\nmsgstr\n\n  "Un "\n"año"',
        r'msgid "A\tyear\n"' "\n" r'msgstr "Un a\303" "\261o"',
        'msgid "A year"\n' r'msgstr "Un a\xc3\xb1o"',
        '#note\n#:a.c:1\n#,c-format\n#msgid "No"\nmsgid "A year"\nmsgstr "Un año"',
        '#,fuzzy\nmsgid "A day"\nmsgstr "Un mes"\nmsgid "A year"\nmsgstr "Un año"',
        '#, fuzzy\n#~ msgid "A day"\n#~ msgstr "Un mes"\n\nmsgid "A year"\nmsgstr "Un año"',
        'msgid "Not yet done"\nmsgstr "Not yet done"\nmsgid "A year"\nmsgstr "Un año"',
    ],
)
def test_po_syntax(tmp_path, body):
    assert read(tmp_path, po(body), ("en", "es")) == [("A year", "Un año")]


@pytest.mark.parametrize(
    ("body", "line"),
    [
        ('msgid "A\nmsgstr "B"', 4),
        ('msgid "A"\nmsgid "B"\nmsgstr "C"', 4),
        ('msgid "A"\nmsgstr[0] "B"', 4),
        ('msgid "A"\nmsgstr "B"\nmsgid "C"', 6),
        ('msgid\nmsgstr "B"', 4),
    ],
)
def test_po_that_gettext_refuses(tmp_path, body, line):
    with pytest.raises(LexselError, match=f"line {line}: not a valid PO"):
        read(tmp_path, po(body), None)


@pytest.mark.parametrize(
    ("formula", "forms", "expected"),
    [
        ("n==0 ? 0 : n==1 ? 1 : n==2 ? 2 : n%100<=10 ? 3 : n%100>=11 ? 4 : 5", "abcdef", "bd"),
        ("n%100==1 ? 1 : n%100==2 ? 2 : n%100==3 || n%100==4 ? 3 : 0", "abcd", "bd"),
        ("(n != 1)", "ab", "ab"),
        ("0", "a", "a"),
        ("EXPRESSION", "abcdef", "bd"),
        ("n/0", "ab", "ab"),
    ],
)
def test_plural_forms(tmp_path, formula, forms, expected):
    body = 'msgid "One file"\nmsgid_plural "%d files"\n'
    body += "".join(f'msgstr[{n}] "{form}"\n' for n, form in enumerate(forms))
    text = po(body, f"Plural-Forms: nplurals={len(forms)}; plural={formula};")
    assert read(tmp_path, text, None) == list(zip(["One file", "files"], expected, strict=False))


@pytest.mark.parametrize(
    "placeholder",
    [
        "%zu",
        "%Id",
        "%c",
        "%.*s",
        "%2$-5.2lf",
        "%'lld",
        "%#x",
        "%(who)r",
        "%<PRIu64>",
        "%08<PRIx32>",
        "%<who>s",
        "%{who}",
        "%@",
        "%L1",
        "%count%",
        "%PRODUCTNAME",
        "{}",
        "{0:>8.2f}",
        "{who!r}",
        "{{who}}",
        "${who}",
        "$HOME",
        "<br/>",
    ],
)
def test_placeholders(placeholder):
    assert interface_text(f"Copied {placeholder} files") == "Copied files"


@pytest.mark.parametrize(
    ("message", "text"),
    [
        ("%d%% done", "% done"),
        ("E&xit", "Exit"),
        ("_Save all the files that have changed.", "Save all the files that have changed."),
        ("Our R&D", "Our R&D"),
        ("Write to eva_ruiz.", "Write to eva_ruiz."),
        ("50% of it, 20%-a", "50% of it, 20%-a"),
        ("%s%s: size %dx%d", ": size x"),
        ("{n, plural, one {a day} other {days}}", ""),
    ],
)
def test_what_only_looks_like_a_placeholder(message, text):
    assert interface_text(message) == text


def test_a_tiny_compiled_catalogue_is_not_taken_for_text(tmp_path):
    catalogue = polib.MOFile()
    catalogue.metadata = {"Content-Type": "text/plain; charset=UTF-8", "Language": "es"}
    catalogue.append(polib.MOEntry(msgid="Yes", msgstr="Sí"))
    catalogue.save(tmp_path / "a.mo")
    assert list(read_bitext([], [], [tmp_path / "a.mo"])) == [("Yes", "Sí")]


@pytest.mark.skipif(not shutil.which("msgfmt"), reason="needs gettext")
@pytest.mark.parametrize("order", ["little", "big"])
def test_a_compiled_catalogue_gives_what_its_source_does(tmp_path, order):
    (tmp_path / "pl.po").write_text(PO, "iso-8859-2")
    output_of("msgfmt", f"--endianness={order}", "-o", tmp_path / "pl.mo", tmp_path / "pl.po")
    assert sorted(read_bitext([], [], [tmp_path / "pl.mo"])) == FROM_PO
    with pytest.warns(LexselWarning, match=r"compiled from a PO file: pl\.mo"):
        assert list(read_bitext([], [], [tmp_path])) == FROM_PO
    (tmp_path / "pl.mo").write_bytes((tmp_path / "pl.mo").read_bytes()[:30])
    with pytest.raises(LexselError, match=r"pl\.mo: the compiled catalogue is cut short"):
        list(read_bitext([], [], [tmp_path / "pl.mo"]))


def xliff(units):
    return f'<xliff srcLang="en" trgLang="es" xmlns:sdl="s"><file>{units}</file></xliff>'


def marks(*texts):
    return "".join(f'<mrk mtype="seg" mid="{n}">{text}</mrk>' for n, text in enumerate(texts))


def test_segments_within_a_unit(tmp_path):
    struck = 'Un <mrk mtype="x-sdl-deleted">mes</mrk>año'
    text = xliff(
        f"""<trans-unit><source>All</source>
        <seg-source><g>{marks("A year", "A day", "Rain", "Snow")}</g></seg-source>
        <target><g>{marks(struck, "Un día", "", "Sol")}</g></target>
        <sdl:seg-defs><sdl:seg id="0" conf="Translated"/><sdl:seg id="3" conf="Draft"/>
        </sdl:seg-defs></trans-unit>
        <trans-unit><source>Yes No</source><target>{marks("Sí", "No")}</target></trans-unit>
        <trans-unit><source>Up Down</source><target>{marks("Arriba", "")}</target></trans-unit>"""
    )
    assert read(tmp_path, text, None) == [
        ("A year", "Un año"),
        ("A day", "Un día"),
        ("Yes No", "Sí No"),
    ]


@pytest.mark.parametrize(
    "unit",
    [
        '<trans-unit>{0}<target state="needs-adaptation">Un mes</target></trans-unit>',
        '<trans-unit>{0}<target state="needs-review-translation">Un mes</target></trans-unit>',
        '<trans-unit xmlns:m="urn:m" m:confirmed="0">{0}<target>Un mes</target></trans-unit>',
        '<trans-unit>{0}<target state-qualifier="fuzzy-match">Un mes</target></trans-unit>',
        '<trans-unit>{0}<target state-qualifier="mt-suggestion">Un mes</target></trans-unit>',
        '<trans-unit status="MachineTranslated">{0}<target>Un mes</target></trans-unit>',
        "<trans-unit>{0}<target>A long day</target></trans-unit>",
        '<unit><segment state="initial">{0}<target>Day</target></segment></unit>',
        '<group translate="no"><trans-unit>{0}<target>Day</target></trans-unit></group>',
    ],
)
def test_unfinished_units_are_counted_and_left_out(tmp_path, unit):
    kept = """<group translate="no"><trans-unit translate="yes"><source>Rio de Janeiro</source>
    <target state="final">Rio de Janeiro</target></trans-unit></group>"""
    text = xliff(unit.format("<source>A long day</source>") + kept)
    found = read(tmp_path, text, None, dropped=(dropped := Counter()))
    assert found == [("Rio de Janeiro", "Rio de Janeiro")]
    assert dropped == {"translations that are unfinished or out of date": 1}
