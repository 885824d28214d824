"""A glossary's terms, through real pairs, and its files."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import assert_fails, needs, output_of, run
from toy_pair import ToyPair

from lexsel_rbmt import Selector
from lexsel_rbmt.apertium import paradigms
from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.apertium.pair.stage import Stage
from lexsel_rbmt.edits.propose.glossary.term_maker import make_glossary
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.readers.corrections.correction_file import Correction
from lexsel_rbmt.stage.scorers.loading import load_model
from lexsel_rbmt.stream.scanner import scan

TERMS = """Spanish,English,Notes
fichero,file,the generator lacks it
controlador,driver
enrutador,router,the analyser lacks it
clave,key,both genders are words
incidencia,support ticket
clave primaria,primary key
hoja de cálculo,spreadsheet
Teams,Teams
Papelera,Recycle Bin
Carpeta,Folder
ajustes,settings
datos,data
inválido,invalid
iniciar sesión,log in
tokenizar,tokenize
confirmación,commit
C++,C++
archivo,file
a; b,table
,orphan
espino,may
"""
CASES = {
    "These files are new.": "Estos ficheros son nuevos.",
    "They file a complaint.": "Presentan una queja.",
    "We need a driver.": "Necesitamos un controlador.",
    "I see the new routers.": "Veo los enrutadores nuevos.",
    "I lost the key.": "Perdí la clave.",
    "I see the new support tickets.": "Veo las incidencias nuevas.",
    "I see the primary keys.": "Veo las claves primarias.",
    "I see these spreadsheets.": "Veo estas hojas de cálculo.",
    "I see the teams in Teams.": "Veo los equipos en Teams.",
    "I see the Recycle Bin.": "Veo la Papelera.",
    "I see the folders.": "Veo las carpetas.",
    "I see my settings.": "Veo mis ajustes.",
    "I see the data.": "Veo los datos.",
    "I see the invalid options.": "Veo las opciones inválidas.",
    "We will log in.": "Iniciaremos sesión.",
    "He tokenizes it.": "Lo tokeniza.",
    "I see --router and router.conf.": "Veo --router y router.conf.",
}
TICKETS = b"^support<n><sg>/apoyo<n><m><sg>$%s^ticket<n><pl>/entrada<n><f><pl>$"
JOINED = b"^support ticket<n><pl>/incidencia<n><f><pl>$"


@pytest.fixture(scope="module")
def glossary(tmp_path_factory):
    folder = tmp_path_factory.mktemp("glossary")
    (folder / "terms.csv").write_text(TERMS, "utf-8")
    printed = output_of(
        "lexsel", "correct", "terms.csv", "--pair", "eng-spa", "-o", "m", cwd=folder
    )
    return folder / "m", printed


def translated(pair, lines, *models):
    runner = PairRunner(find_mode(pair))
    stages = (Stage(load_model(model)) for model in models)
    return runner.translate(runner.streams(list(lines)), *stages, marks=False)[1:]


@needs("eng-spa", "lt-paradigm")
class TestEngSpa:
    def test_terms_hold_in_all_their_forms_and_their_neighbours_agree(self, glossary):
        (found,) = translated("eng-spa", CASES, glossary[0])
        assert dict(zip(CASES, found, strict=True)) == CASES

    def test_lines_without_a_term_stay(self, glossary):
        lines = ["The party won the election.", "They supported tickets.", "A nice setting."]
        before, after = translated("eng-spa", lines, "eng-spa", glossary[0])
        assert before == after

    def test_rows_that_cannot_be_applied_are_listed(self, glossary):
        *_, commit, sign, twice, several, empty, auxiliary, total = glossary[1].splitlines()
        assert "line 17: commit: the pair reads it only as <vblex>" in commit
        assert "line 18: C++: it begins or ends with a sign" in sign
        assert "line 19: file: terms.csv, line 2 has given it another" in twice
        assert "several translations" in several
        assert "orphan: it has no translation" in empty
        assert "may: the pair reads it only as <vaux>" in auxiliary
        assert total == "15 of 21 hold"

    def test_a_row_is_left_out_rather_than_given_a_wrong_gender_or_part_of_speech(self):
        rows = [
            Correction("", "", "potato", None, "papa"),
            Correction("", "", "earplug", None, "tapón"),
            Correction("", "", "flag", None, "marcar"),
            Correction("", "", "flag", None, "señalar", "vblex"),
            Correction("", "", "potato", None, "papa<n><f>"),
            Correction("", "", "book", None, "reservar", "vblex"),
        ]
        glossary = make_glossary(rows, Languages("eng-spa"))
        pope, untagged, verb = glossary.faults.values()
        assert "papa<n><f> or papa<n><m>" in pope
        assert "the translation is a verb" in untagged and "reads it only as <n>" in verb
        assert [[edit.term.word for edit in own] for own in glossary.terms.values()] == [
            ["earplug<n>"],
            ["potato<n>"],
            ["book<vblex>"],
        ]

    def test_extend_alone_keeps_every_source_side(self, glossary):
        stream = b"^file<n><pl>/lima<n><f><pl>$ ^*router/*router$ " + TICKETS % b" "
        result = run("lexsel-proc", "--extend", glossary[0], stdin=stream)
        assert b"only with --join-terms" in result.stderr
        units = scan(result.stdout).units
        assert units[0] == b"^file<n><pl>/ficheros<n><m><pl>$"
        assert [u.partition(b"/")[0] for u in units] == [
            u.partition(b"/")[0] for u in scan(stream).units
        ]
        assert Selector(glossary[0]).select(stream) == stream

    @pytest.mark.parametrize(
        ("before", "between", "expected"),
        [
            (b"a ", b" ", b"a " + JOINED),
            (b"[<b>]", b" ", b"[<b>]" + JOINED),
            (b" [[t:b:1]]", b" [[t:b:1]]", b" [[t:b:1]]" + JOINED),
        ],
    )
    def test_formatting_survives_joining(self, glossary, before, between, expected):
        assert Selector(glossary[0], join_terms=True).select(before + TICKETS % between) == expected

    @pytest.mark.parametrize("between", [b"[\n]", b", ", b"\0", b"[\t]", b"[</b>] ", b" [[t:i:2]]"])
    def test_words_that_are_parted_are_no_term(self, glossary, between):
        assert b"incidencia" not in Selector(glossary[0], join_terms=True).select(TICKETS % between)

    @given(st.lists(st.integers(0, 400), max_size=6))
    def test_cuts_change_nothing(self, glossary, cuts):
        invalid = b"^invalid<adj>/nulo<adj>$ "
        stream = (invalid + b"[[b]]" + TICKETS % b" [[b]]" + b"^.<sent>/.<sent>$ ") * 3
        selector, bounds = Selector(glossary[0], join_terms=True), [0, *sorted(cuts), len(stream)]
        whole = b"".join(
            selector.select_stream(map(stream.__getitem__, map(slice, bounds, bounds[1:])))
        )
        assert whole == selector.select(stream)
        assert whole.count("/inválidas<adj>".encode()) == whole.count(JOINED) == 3

    def test_explain_and_info_show_terms(self, glossary):
        printed = output_of(
            "lexsel", "explain", "--model", glossary[0], "--json", "Support tickets."
        )
        assert json.loads(printed)["phrases"][0]["learned"]["translation"] == "incidencia"
        shown = output_of("lexsel", "info", glossary[0], "--word", "router")
        assert "written enrutador or enrutadores" in shown


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    return ToyPair(tmp_path_factory.mktemp("pair"), rules="bank:lender")


@needs("lt-comp", "lrx-comp", "cg-comp", "lt-paradigm")
class TestWithNoModel:
    def test_a_term_beats_the_rules_and_all_else_is_stock(self, pair, tmp_path):
        (tmp_path / "c").write_text("bank\tshore\nboat coin\tstream\n")
        (tmp_path / "d").write_text("river money.\tmoney\t+penny\n")
        flags = [*pair.flags, "--model", tmp_path / "m"]
        result = run(
            "lexsel", "correct", tmp_path / "c", tmp_path / "d", *pair.flags, "-o", tmp_path / "m"
        )
        assert (result.returncode, result.stderr) == (0, b"")
        assert (tmp_path / "m").stat().st_size < 10_000
        text = b"money bank. money boat coin. coin boat. river money."
        assert output_of("lexsel", "translate", *flags, stdin=text).strip() == (
            "cash shore. cash stream. penny ship. stream penny."
        )
        assert "2 of 2 hold" in output_of("lexsel", "correct", tmp_path / "c", "--check", *flags)
        (tmp_path / "c").write_text("bank\tship\n")
        assert (
            b"the model lacks it"
            in run("lexsel", "correct", tmp_path / "c", "--check", *flags).stdout
        )
        result = run("lexsel", "correct", tmp_path / "c", *flags, "-o", tmp_path / "other")
        assert b"2 earlier corrections" in result.stderr

    @pytest.mark.parametrize(
        ("rows", "message"),
        [
            ("shore,bank ship,boat cash,money", "columns are swapped"),
            ("bank,rive boat,bateau money,argent river,fleuve coin,sou", "another language"),
        ],
    )
    def test_columns_that_look_wrong_must_be_named(self, pair, tmp_path, rows, message):
        (tmp_path / "c").write_text(rows.replace(" ", "\n"))
        command = ["lexsel", "correct", tmp_path / "c", *pair.flags, "-o", tmp_path / "m"]
        assert_fails(run(*command), 1, message, "--columns")
        assert not (tmp_path / "m").exists()
        output_of(*command, "--columns", 1, 2)

    def test_a_pair_whose_words_cannot_be_listed(self, pair, monkeypatch):
        monkeypatch.setattr(paradigms.shutil, "which", lambda _: None)
        rows = [Correction("", "", term, None, "shore") for term in ("bank", "boat coin", "zorp")]
        with pytest.warns(UserWarning, match="lt-paradigm is missing"):
            glossary = make_glossary(rows, Languages(**pair.keywords))
        outputs = [own[0].output for own in glossary.terms.values()]
        assert [(each.lemma, each.spellings) for each in outputs] == [("shore", [])] * 2
        assert list(glossary.faults) == rows[2:]

    def test_two_words_of_a_sentence_are_not_cut_to_one(self, pair, tmp_path):
        (tmp_path / "c").write_text("money boat coin.\tboat coin\t+stream\n")
        result = run("lexsel", "correct", tmp_path / "c", *pair.flags, "-o", tmp_path / "m")
        assert_fails(result, 1, "as 2 words", "make it a term")

    def test_train_takes_a_glossary(self, pair, tmp_path):
        (tmp_path / "c").write_text("bank,shore\nboat,\n")
        text = [f"--{side}={path}" for side, path in pair.bitext().items()]
        options = [
            "-q",
            "-j1",
            "--method=maxent",
            "--corrections",
            tmp_path / "c",
            "-o",
            tmp_path / "m",
        ]
        assert (
            b"boat: it has no translation"
            in run("lexsel", "train", *pair.flags, *text, *options).stderr
        )
        unit = b"^money<n>/cash<n>$ ^bank<n>/lender<n>$"
        assert Selector(tmp_path / "m", extend=True).select(unit).endswith(b"/shore<n>$")
