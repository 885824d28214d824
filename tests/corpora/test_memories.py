"""TMX, XLIFF and PO."""

from collections import Counter

import pytest

from lexsel_rbmt import LexselError
from lexsel_rbmt.corpora.bitext import read_bitext
from lexsel_rbmt.errors import LexselWarning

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
