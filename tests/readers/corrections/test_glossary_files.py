"""Glossaries as translation tools save them."""

import pytest

from lexsel_rbmt import LexselError
from lexsel_rbmt.readers.corrections.correction_file import read_corrections

pytestmark = pytest.mark.filterwarnings("ignore::lexsel_rbmt.errors.LexselWarning")
TERMS = [("file", "fichero"), ("support ticket", "incidencia")]
# Each gives just TERMS. The translation `bote` is always ruled out.
TABLES = {
    "plain": "file,fichero\nsupport ticket,incidencia\n",
    "spaced": "source text, target text\nfile, fichero\nsupport ticket, incidencia\n",
    "reversed": "id;es;en;notes\n1;fichero;file;x\n2;incidencia;support ticket;\n",
    "among corrections": "sentence,word,target\n,file,fichero\nA day.,day,día\n"
    ",support ticket,incidencia\n",
    "with examples": "Term,Translation,Example\nfile,fichero,Open a file.\n"
    "support ticket,incidencia,\n",
    "DeepL": '"file","fichero","EN","ES"\n"boat","bote","EN","PT"\n'
    '"incidencia","support ticket","ES","EN"\n',
    "one column of codes": "term,translation,locale\nfile,fichero,es\nboat,bote,pt_BR\n"
    "support ticket,incidencia,es\n",
    "memoQ": "Entry_ID,English_United_States_Def,English_United_States,Term_Info,Spanish_Def,"
    "Spanish,Term_Info,Spanish,Term_Info,French,Term_Info\n"
    "0,a document,file,CaseInsense;Exact,un documento,bote,Exact;NonTerm,fichero,Exact,x,NonTerm\n"
    "1,,support ticket,CaseInsense;Exact,,incidencia,Exact;Prefix,,,,\n",
    "Matecat": "Forbidden,Domain,Definition,en-US,Notes,es-ES,Notes\nFALSE,IT,,file,,fichero,\n"
    "TRUE,IT,,boat,,bote,\n,IT,A request,support ticket,,incidencia,new\n",
    "statuses by language": "Term [en],Status [en],Term [fr],Status [fr],Term [es],Status [es]\n"
    "file,deprecated,dossier,obsolete,fichero,Preferred\nboat,,,,bote,Not recommended\n"
    "support ticket,,,,incidencia,New\n",
    "OmegaT": "# Glossary in tab-separated format -*- coding: utf-8 -*-\n"
    "file\tfichero\tnot a tool\nboat\tbote\tdo not use\nsupport ticket\tincidencia\tticket\n",
    "OmegaT, typed": "file\tfichero\nsupport ticket\tincidencia\tin the help desk\n",
    "a spreadsheet's title": "Our terms,\n,\nfile,fichero\nsupport ticket,incidencia\n",
    "memoQ's stems": "English,Term_Info,Spanish,Term_Info\nfil|e,Custom,ficher|o,Custom\n"
    "support ticket,Exact,incidencia,Exact\n",
    "pandas": ",0,1\n0,file,fichero\n1,support ticket,incidencia\n",
    "two files joined": "en,es\nfile,fichero\nen,es\nsupport ticket,incidencia\n",
    "a question": "en,es,Approved?\nfile,lima,No\nfile,fichero,Yes\n"
    "support ticket,incidencia,Yes\n",
    "a row for each synonym": "en,es,status\nfile,archivo,admitted\nfile,fichero,preferred\n"
    "support ticket,incidencia,admitted\n",
    "Weblate": "location,source,target,id,fuzzy,context,translator_comments\n"
    ",file,fichero,,False,,\n,boat,bote,,True,,\n,support ticket,incidencia,,False,IT,\n",
}


def read(tmp_path, text, columns=()):
    (tmp_path / "c").write_text(text, "utf-8")
    found = read_corrections(tmp_path / "c", None, columns, ("eng", "spa"))
    return [each for each in found if each.is_term]


def rows_of(tmp_path, text, columns=()):
    return [(each.word, each.translation) for each in read(tmp_path, text, columns)]


@pytest.mark.parametrize("tool", TABLES)
def test_tables(tmp_path, tool):
    assert rows_of(tmp_path, TABLES[tool]) == TERMS


def test_named_columns(tmp_path):
    assert rows_of(tmp_path, "x,fichero,file\ny,incidencia,support ticket\n", ["3", "2"]) == TERMS


def test_rows_that_the_file_rules_out_are_named(tmp_path):
    with pytest.warns(UserWarning, match="Forbidden or unfinished .* left out: line 3"):
        rows_of(tmp_path, TABLES["Matecat"])


def test_a_status_in_the_place_of_a_translation(tmp_path):
    text = "en,es\nTeams,DNT\ndo not translate,no traducir\n"
    assert rows_of(tmp_path, text) == [("Teams", "Teams"), ("do not translate", "no traducir")]


@pytest.mark.parametrize(("header", "wanted"), [("source,target", False), ("source,es", True)])
def test_only_a_language_spares_a_glossary_the_check_of_its_sides(tmp_path, header, wanted):
    assert read(tmp_path, f"{header}\nfile,fichero\n")[0].has_named_sides == wanted


@pytest.mark.parametrize("cell", ["N/A", "TBD", "-", "?", "nan", "#N/A"])
def test_a_filler_is_no_translation(tmp_path, cell):
    assert rows_of(tmp_path, f"en,es\nboat,{cell}\nall,todo\n") == [("boat", ""), ("all", "todo")]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("We had a birthday party\tparty\n", "line 1: not a correction"),
        ("English,French,German\nboat,bateau,Boot\n", r"names the target \(spa\).*2 'French'"),
        ("en,es-ES,es-MX\ncar,coche,carro\n", "several columns could be the target.*--columns"),
        ("English,Approved word\nboat,barco\n", "names the target.*--columns"),
        ("boat,bateau,EN,FR\n", "no corrections. Rows in other languages"),
        ("en,es,status\nboat,bote,ask Eva\n", "line 2: the status 'ask Eva'"),
        ('<?xml version="1.0"?><mtf><conceptGrp/></mtf>\n', "XML, but not TBX"),
        ("en,es\nboat,bote, barco\n", "line 2: too many cells"),
    ],
)
def test_a_doubt_is_an_error(tmp_path, text, message):
    with pytest.raises(LexselError, match=message):
        rows_of(tmp_path, text)


def term(text, **notes):
    written = "".join(f'<termNote type="{kind}">{note}</termNote>' for kind, note in notes.items())
    return f"<tig><term>{text}</term>{written}</tig>"


def tbx(english, spanish, entry="<termEntry>"):
    sides = [("en-US", english), ("fr", term("mot")), ("es", spanish)]
    sections = "".join(f'<langSet xml:lang="{code}">{own}</langSet>' for code, own in sides)
    other = f'<termEntry><langSet xml:lang="es">{term("sol")}</langSet></termEntry>'
    return f"<martif><text><body>{entry}{sections}</termEntry>{other}</body></text></martif>"


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            tbx(
                term("commit", partOfSpeech="Noun") + term("check-in"),
                term("commit", administrativeStatus="deprecatedTerm-admn-sts")
                + term("entrega")
                + term("envío", grammaticalGender="masculine", usageStatus="preferred"),
            ),
            [("commit", "envío<n><m>", "n"), ("check-in", "envío<n><m>", "n")],
        ),
        (tbx(term("book", partOfSpeech="verb"), term("reservar")), [("book", "reservar", "vblex")]),
        (
            tbx(
                term("United Nations") + term("UN", termType="acronym"),
                term("ONU", termType="acronym", administrativeStatus="preferredTerm-admn-sts")
                + term("Naciones Unidas", termType="fullForm"),
            ),
            [("United Nations", "Naciones Unidas", ""), ("UN", "ONU", "")],
        ),
        (
            tbx(term("Red Oak"), "", '<termEntry><descrip type="Translation needed">No</descrip>'),
            [("Red Oak", "Red Oak", "")],
        ),
        (
            tbx(term("Red Oak"), term(""), '<termEntry weblate-flags="terminology, read-only">'),
            [("Red Oak", "Red Oak", "")],
        ),
    ],
)
def test_tbx(tmp_path, text, expected, version):
    names = {"martif": "tbx", "termEntry": "conceptEntry", "langSet": "langSec", "tig>": "termSec>"}
    for old, new in names.items() if version == 3 else ():
        text = text.replace(old, new)
    assert [(c.word, c.translation, c.part_of_speech) for c in read(tmp_path, text)] == expected


def test_tbx_without_the_target_language(tmp_path):
    with pytest.raises(LexselError, match=r"lacks terms in spa. It has de, en-US, fr"):
        read(tmp_path, tbx(term("day"), term("Tag")).replace('"es"', '"de"'))
