"""Phrases in the stage. They are written out here, and laid over the built-in eng-spa model."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import assert_fails, needs, output_of, run

from lexsel_rbmt import Selector
from lexsel_rbmt.apertium.pair.built_in_models import built_in_models
from lexsel_rbmt.model.file import Model, read_model, write_model
from lexsel_rbmt.model.learned import Learned, LearnedWord, Shape
from lexsel_rbmt.model.learned_phrases import DROPPED, Phrase, phrase_arrays
from lexsel_rbmt.model.vocabulary import Vocabularies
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


def part(offered, lemma="", source=(), target=(), contextual=()):
    translation = Learned(lemma, (Shape(source, target),)) if lemma else DROPPED
    return LearnedWord((offered, *contextual), contextual, 0, (translation,))


def phrase(words, *parts, has_gap=False, gain=10.0):
    return Phrase(tuple(words.split()), has_gap, parts, 20, 10, 8, gain, 0.8)


APAGAR = part("girar<vblex>", "apagar", ("vblex",), ("vblex",), ("doblar<vblex>",))
PHRASES = [
    phrase("turn<vblex> off<adv>", APAGAR, part("fuera<adv>")),
    phrase("turn<vblex> off<adv>", APAGAR, part("fuera<adv>"), has_gap=True),
    phrase(
        "even<adv> though<cnjadv>",
        part("incluso<adv>"),
        part("aunque<cnjadv>", "aunque", ("cnjadv",), ("cnjadv",)),
    ),
    phrase("off<adv> so<preadv>", part("fuera<adv>", "lejos", ("adv",), ("adv",)), None, gain=5.0),
    phrase(
        "so<preadv> far<adv>",
        part("tan<preadv>"),
        part("lejos<adv>", "hasta ahora", ("adv",), ("adv",)),
    ),
    phrase(
        "so<preadv> far<adv> off<adv>",
        None,
        part("lejos<adv>", "lejos", ("adv",), ("adv",)),
        part("fuera<adv>"),
        gain=1.0,
    ),
]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    """It has no other learned translations, so that only phrases change a unit."""
    model, path = read_model(built_in_models()["eng-spa"]), tmp_path_factory.mktemp("m") / "m"
    arrays = {name: each for name, each in model.arrays.items() if not name.startswith("learned")}
    write_model(
        Model(model.metadata, arrays | phrase_arrays(PHRASES, Vocabularies.of(model).words)), path
    )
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


def lemmas(output):
    units = (split_unit(unit) for unit in scan(output).units if unit.startswith(b"^"))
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
        ("[<b>]{turn}[<\\/b> ]{off}{stop}", True),
        ("[<b>]{turn} {off}[<\\/b>]", True),
        ("[[t:b:1]]{turn} [[t:b:1]]{off}", True),
        ("[[t:b:1]]{turn} {off}", True),
        ("{turn}[  ]{off}{stop}[][\n]", True),
        # A link or the like would be left with no text.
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
    output = selector.select(given := stream(template))
    assert lemmas(output) == ("apagar -" if is_one else "girar fuera") + " ." * ("stop" in template)
    assert scan(output).blanks == scan(given).blanks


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
    output = selector.select(given)
    reads = [given[start : start + size] for start in range(0, len(given), size)]
    assert b"".join(selector.select_stream(reads)) == output
    before, after = scan(given), scan(output)
    assert before.blanks == after.blanks
    assert [u.partition(b"/")[0] for u in before.units] == [
        u.partition(b"/")[0] for u in after.units
    ]


def test_phrases_may_bring_many_new_types(selector):
    forms = [plain("turn off .").replace(b"<past>", b"<t%d>" % n) for n in range(3000)]
    assert lemmas(selector.select(b" ".join(forms))) == " ".join(["apagar - ."] * 3000)


def test_a_damaged_phrase_gets_a_message(path, tmp_path):
    model = read_model(path)
    text = model.arrays["learned-phrases.text"].copy()
    text[text == ord("t")] = ord("[")
    write_model(
        Model(model.metadata, model.arrays | {"learned-phrases.text": text}), tmp_path / "m"
    )
    result = run("lexsel-proc", "--extend", tmp_path / "m", stdin=plain("turn it off"))
    assert_fails(result, 1, "learned phrase")


@needs("eng-spa")
def test_the_real_pair_writes_phrases_and_keeps_their_markup(path):
    html = b"<p>She <b>turned it</b> off, even <i>though</i> it works.</p>"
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
    output = " ".join(output_of(*command, stdin=html).split())
    assert "apagó" in output and "<i>aunque</i>" in output and "<b>" in output
    assert "fuera" not in output and "incluso" not in output
