"""Phrases in the stage. They are written out here, and laid over the built-in eng-spa model."""

import pytest
from edit_support import EVIDENCE, output, phrase
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace
from support import assert_fails, needs, output_of, run

from lexsel_rbmt import Selector
from lexsel_rbmt.apertium.pair.built_in_models import built_in_models
from lexsel_rbmt.model.edit_table import with_edits
from lexsel_rbmt.model.edits import DROPPED
from lexsel_rbmt.model.file import Model, read_model, write_model
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import split_unit

UNITS = {
    "turn": "turn<vblex><past>/girar<vblex><past>",
    "off": "off<adv>/fuera<adv>",
    "it": "prpers<prn><obj><p3><nt><sg>/prpers<prn><pro><p3><m><sg>",
    "see": "see<vblex><past>/ver<vblex><past>",
    "even": "even<adv>/incluso<adv>",
    "Even": "Even<adv>/Incluso<adv>",
    "though": "though<cnjadv>/aunque<cnjadv>",
    "so": "so<preadv>/tan<preadv>",
    "far": "far<adv>/lejos<adv>",
    ",": ",<cm>/,<cm>",
    ".": ".<sent>/.<sent>",
}
TURN_OFF = "turn<vblex>/girar<vblex>/doblar<vblex> off<adv>/fuera<adv>"
APAGAR, LEJOS = output("apagar", "vblex"), output("lejos", "adv")
PHRASES = [
    phrase(TURN_OFF, APAGAR, DROPPED),
    phrase(TURN_OFF, APAGAR, DROPPED, has_gap=True),
    phrase("even<adv> though<cnjadv>", DROPPED, output("aunque", "cnjadv")),
    phrase("off<adv> so<preadv>", LEJOS, None, evidence=replace(EVIDENCE, gain=5.0)),
    phrase("so<preadv> far<adv>", DROPPED, output("hasta ahora", "adv")),
    phrase(
        "so<preadv> far<adv> off<adv>", None, LEJOS, DROPPED, evidence=replace(EVIDENCE, gain=1.0)
    ),
]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    """It has no other learned translations, so that only phrases change a unit."""
    model, path = read_model(built_in_models()["eng-spa"]), tmp_path_factory.mktemp("m") / "m"
    write_model(with_edits(model, PHRASES), path)
    return path


@pytest.fixture(scope="module")
def selector(path):
    return Selector(path, extend=True)


def stream(template):
    """A word in braces becomes its unit."""
    return template.format_map(
        {k.replace(".", "stop"): f"^{v}$" for k, v in UNITS.items()}
    ).encode()


def plain(words):
    return b" ".join(f"^{UNITS[word]}$".encode() for word in words.split())


def lemmas(data):
    units = (split_unit(unit) for unit in scan(data).units if unit.startswith(b"^"))
    return " ".join(unit[1].partition("<")[0] or "-" for unit in units)


@pytest.mark.parametrize(
    ("words", "wanted"),
    [
        ("turn off .", "apagar - ."),
        ("turn it off", "apagar prpers -"),
        ("turn it it it off", "apagar prpers prpers prpers -"),
        ("so far", "- hasta ahora"),
        ("Even though", "- Aunque"),
        ("it . Even though", "prpers . - Aunque"),
        # The longer phrase wins, and then the one that gained more.
        ("so far off", "tan lejos -"),
        ("turn off so", "apagar - tan"),
        ("see off so", "ver lejos tan"),
        # These are no phrases.
        ("off", "fuera"),
        ("turn it it it it off", "girar prpers prpers prpers prpers fuera"),
        ("turn see off", "girar ver fuera"),
        ("turn , off", "girar , fuera"),
        ("turn . off", "girar . fuera"),
        ("it Even though", "prpers Incluso aunque"),
    ],
)
def test_what_is_one_choice(selector, words, wanted):
    assert lemmas(selector.select(plain(words))) == wanted


@pytest.mark.parametrize(
    ("template", "is_one"),
    [
        ("[<b>]{turn} {off}[<\\/b>]", True),
        ("[[t:b:1]]{turn} [[t:b:1]]{off}", True),
        ("[[c:Aa/aa]]{turn} {off}", True),
        ("{turn}[  ]{off}{stop}[][\n]", True),
        # Markup within a phrase would end up around other words, or around none.
        ("[<b>]{turn}[<\\/b> ]{off}{stop}", False),
        ("[[t:b:1]]{turn} {off}", False),
        ("{turn}[\t]{off}", False),
        ("{turn} [[c:Aa/aa]]{off}", False),
        ("\\{{\\{{ {turn} {off} \\}}\\}}", False),
        ("`{turn} {off}`", False),
        ("[<code>] {turn} {off} [<\\/code>]", False),
        ("{turn}[ <a>]{off}[<\\/a>]", False),
        ("{turn} [[t:a:1]]{off}", False),
        ("{turn}_{off}", False),
        ("--{turn} {off}", False),
        ("{turn} {off}=", False),
        ("{turn} {off}-", False),
        ('{turn} "{off}', False),
        ("{turn}[\n]{off}", False),
        ("{turn}\0{off}", False),
    ],
)
def test_formatting_survives_and_code_is_left_alone(selector, template, is_one):
    result = selector.select(given := stream(template))
    assert lemmas(result) == ("apagar -" if is_one else "girar fuera") + " ." * ("stop" in template)
    assert scan(result).blanks == scan(given).blanks


def test_a_phrase_needs_extend_and_its_confidence(path):
    given = plain("turn off")
    assert Selector(path).select(given) == given
    assert Selector(path, extend=True, min_confidence=0.9).select(given) == given
    assert lemmas(Selector(path, extend=True, min_confidence=0.7).select(given)) == "apagar -"


@pytest.mark.parametrize("candidate", ["doblar", "tourner"])
def test_a_rules_choice_and_another_dictionary_are_respected(selector, candidate):
    given = plain("turn off").replace(b"girar", candidate.encode())
    assert selector.select(given) == given


def test_decisions_come_in_order_with_the_phrases_among_them(selector):
    party = b"^party<n><sg>/fiesta<n><f><sg>/partido<n><m><sg>$"
    decisions = selector.decisions(b" ".join([party, plain("turn off"), party]))
    assert [each.source.partition("<")[0] for each in decisions] == [
        "party",
        "turn",
        "off",
        "party",
    ]
    off = decisions[2]
    assert (off.candidates, off.choice) == (("fuera<adv>", ""), 1)
    assert off.probabilities == pytest.approx((0.2, 0.8))


@given(
    st.lists(
        st.tuples(
            st.sampled_from([" ", " ", " ", "[<i>]", "_", "\0"]), st.sampled_from(list(UNITS))
        )
    ),
    st.integers(1, 60),
)
def test_only_candidates_change_however_the_input_is_cut(selector, pieces, size):
    given = "".join(f"{blank}^{UNITS[word]}$" for blank, word in pieces).encode()
    result = selector.select(given)
    reads = [given[start : start + size] for start in range(0, len(given), size)]
    assert b"".join(selector.select_stream(reads)) == result
    before, after = scan(given), scan(result)
    assert before.blanks == after.blanks
    assert [u.partition(b"/")[0] for u in before.units] == [
        u.partition(b"/")[0] for u in after.units
    ]


def test_phrases_may_bring_many_new_types(selector):
    forms = [plain("turn off .").replace(b"<past>", b"<t%d>" % n) for n in range(3000)]
    assert lemmas(selector.select(b" ".join(forms))) == " ".join(["apagar - ."] * 3000)


def test_a_damaged_phrase_gets_a_message(path, tmp_path):
    model = read_model(path)
    text = model.arrays["edits.text"].copy()
    text[text == ord("t")] = ord("[")
    write_model(Model(model.metadata, model.arrays | {"edits.text": text}), tmp_path / "m")
    result = run("lexsel-proc", "--extend", tmp_path / "m", stdin=plain("turn it off"))
    assert_fails(result, 1, "damaged", "of its edits")


@needs("eng-spa")
def test_the_real_pair_writes_phrases_and_keeps_their_markup(path):
    html = b"<p>She <b>turned it off</b>, even though it <i>works</i>.</p>"
    command = [
        "lexsel",
        "translate",
        "-u",
        "-f",
        "html-noent",
        "--pair",
        "eng-spa",
        "--model",
        path,
    ]
    wanted = "<p> <b> Lo apagó</b>, aunque <i> funciona</i>.</p>"
    # The stock pair itself puts a space after each opening tag.
    assert output_of(*command, stdin=html).split() == wanted.split()
