"""No choice takes a negation from its sentence, or adds one."""

import pytest
from edit_support import output, phrase
from hypothesis import given
from hypothesis import strategies as st
from support import needs, output_of

from lexsel_rbmt import Selector, train
from lexsel_rbmt.apertium.lrx import apply_rules
from lexsel_rbmt.apertium.pair.built_in_models import built_in_models
from lexsel_rbmt.model.edit_table import with_edits
from lexsel_rbmt.model.file import read_model, write_model
from lexsel_rbmt.stage.matching.negation import CONCORD_REACH, Negation
from lexsel_rbmt.stream.units import parse_reading

UNITS = {
    "nada": "nada<prn>/nothing<prn>/anything<prn>",
    "algo": "algo<prn>/something<prn>/nothing<prn>",
    "no": "no<adv>/not<adv>",
    "ni": "ni<cnjcoo>/nor<cnjcoo>",
    "nunca": "nunca<adv>/never<adv>",
    "ver": "ver<vblex>/see<vblex>",
    "si": "si<cnjadv>/if<cnjadv>",
    ",": ",<cm>/,<cm>",
    ".": ".<sent>/.<sent>",
}


def stream(sentence):
    return " ".join(f"^{UNITS[word]}$" for word in sentence.split()).encode()


def made(folder, pair):
    """A model that always prefers the second candidate, and has `ever see` for `nunca ver`."""
    lines = stream("nunca ver nada algo .").decode() + "\n"
    (folder / "in").write_text(lines * 20)
    decided = lines.replace("nothing<prn>/any", "any").replace("something<prn>/", "")
    (folder / "ref").write_text(decided * 20)
    train(folder / "m", biltrans=folder / "in", ref=folder / "ref", jobs=1)
    model = read_model(folder / "m")
    # As in a model that is older than the stored lists of negating words.
    model.metadata["languages"]["pair"] = pair
    del model.metadata["languages"]["negating_words"]
    del model.metadata["summary"]["without_negating_words"]
    ever = phrase("nunca<adv>/never<adv> ver<vblex>", output("ever", "adv"), None)
    write_model(with_edits(model, [ever]), folder / "model")
    return folder / "model"


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return made(tmp_path_factory.mktemp("negation"), "eco-es-en_US")


@pytest.mark.parametrize(
    ("before", "is_negated"),
    [
        ("", False),
        ("ver", False),
        ("no ver", True),
        ("no ver ni", True),
        ("no" + " ver" * (CONCORD_REACH - 1), True),
        ("no" + " ver" * CONCORD_REACH, False),
        ("no ver ,", False),
        ("no ver .", False),
        ("no ver si ver", False),
    ],
)
def test_a_word_is_reversed_only_in_a_clause_that_is_negated_already(path, before, is_negated):
    selector = Selector(path)
    for word, kept, reversal in [("nada", "nothing", "anything"), ("algo", "something", "nothing")]:
        wanted = f"^{word}<prn>/{reversal if is_negated else kept}<prn>$"
        assert selector.select(stream(f"{before} {word}")).endswith(wanted.encode())


@given(st.lists(st.sampled_from([*UNITS, *["ver"] * 9]), max_size=30), st.integers(1, 60))
def test_it_does_not_depend_on_how_the_input_is_cut(path, words, size):
    data, selector = stream(" ".join(words)), Selector(path)
    pieces = [data[start : start + size] for start in range(0, len(data), size)]
    assert b"".join(selector.select_stream(pieces)) == selector.select(data)


def test_a_phrase_keeps_its_negation_if_both_languages_are_listed(path, tmp_path):
    data = stream("nunca ver")
    assert Selector(path, extend=True).select(data) == data
    assert b"/ever<" in Selector(made(tmp_path, "spa-xyz"), extend=True).select(data)


def test_explain_names_the_veto(path):
    shown = output_of("lexsel", "explain", "--model", path, stdin=stream("ver nada . no ver nada"))
    assert shown.count("add a negation or lose one") == shown.count("-> anything<prn>") == 1


@needs("eng-spa")
def test_a_correction_overrules_the_veto(tmp_path):
    (tmp_path / "c").write_text("I fail to see anyone.\tanyone\tnadie\n")
    output_of("lexsel", "correct", tmp_path / "c", "-o", tmp_path / "m")
    flags = ["--pair", "eng-spa", "--model", tmp_path / "m"]
    assert "nadie" in output_of("lexsel", "translate", *flags, stdin=b"I fail to see anyone.")


@needs("lrx-comp")
@pytest.mark.parametrize(("pair", "wanted"), [("spa-eng", "nothing"), ("spa-xyz", "anything")])
def test_exported_rules_reverse_no_word(tmp_path, pair, wanted):
    output_of("lexsel", "export", made(tmp_path, pair), "-o", tmp_path / "r")
    result = apply_rules((tmp_path / "r").read_bytes(), stream("ver nada"))
    assert f"^nada<prn>/{wanted}<prn>$" in result.decode()


@pytest.mark.parametrize(
    ("unit", "is_reversed"),
    [
        ("nunca<adv>/never<adv>/ever<adv>", True),
        ("Nunca<adv>/Never<adv>/Ever<adv>", True),
        ("*nunca/*nunca/ever<adv>", True),
        ("nunca<adv>/@nunca<adv>/ever<adv>", True),
        ("nunca<adv>/not once<adv>/once<adv>", True),
        ("apenas<adv>/hardly<adv>/not<adv>", True),
        ("nunca<adv>/never<adv>/not once<adv>", False),
        ("*nunca/*nunca/*nunca", False),
        # The pair's own choice is the one that is wrong.
        ("nadie<prn>/anybody<prn>/nobody<prn>", False),
        ("siempre<adv>/never<adv>/always<adv>", False),
        # A spelling that the analyser lacks, and words that negate no clause.
        ("*nunk/*nunk/never<adv>", False),
        ("nada<n>/nothing<n>/void<n>", False),
        ("empero<adv>/however<adv>/none the less<adv>", False),
    ],
)
def test_what_reverses_a_word(unit, is_reversed):
    negation = Negation(["nunca", "nadie", "nada"], ["never", "not", "nobody", "nothing", "none"])
    assert negation.reverses(*map(parse_reading, unit.split("/"))) == is_reversed


def test_the_languages_of_every_built_in_model_are_listed():
    for path in built_in_models().values():
        source, target = read_model(path).metadata["languages"]["negating_words"]
        assert source and target


@pytest.mark.parametrize(
    ("pair", "source", "wanted"),
    [
        pytest.param(pair, *case, marks=needs(pair))
        for pair, *case in [
            ("eng-spa", "You can talk to anybody.", "cualquiera"),
            ("eng-spa", "I did not see anyone.", "nadie"),
            ("eng-cat", "I will do anything for you.", "qualsevol cosa"),
            ("eng-cat", "I did not say anything.", "res"),
        ]
    ],
)
def test_real_pairs(pair, source, wanted):
    assert wanted in output_of("lexsel", "translate", "--pair", pair, stdin=source.encode())


def test_info_says_if_a_models_negation_is_not_checked(path, tmp_path):
    assert "Negation" not in output_of("lexsel", "info", path)
    shown = output_of("lexsel", "info", made(tmp_path, "spa-xyz"))
    assert "not checked, as no negating words are known for xyz" in shown
