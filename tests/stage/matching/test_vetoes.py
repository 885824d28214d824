"""Names and code stay as the pair has them, and an unknown word goes to transfer as a known one."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, needs, output_of

from lexsel_rbmt import Selector, train
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.stage.matching.agreement import as_known_word
from lexsel_rbmt.stage.matching.negation import Negation
from lexsel_rbmt.stage.matching.verbatim import Code, signs_of_code
from lexsel_rbmt.stage.matching.vetoes import Site, Veto, Vetoes
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import parse_reading

# It has learned `canoe` for the unknown `kayak`.
MODEL = ROOT / "tests/compatibility/7908e13-extend.lexsel"
KAYAK, DOT = "^*kayak/*kayak$", "^.<sent>/.<sent>$"
SIGNS = {
    ".": DOT,
    "-": "^-<guio>/-<guio>$",
    "(": "^(<lpar>/(<lpar>$",
    ")": "^)<rpar>/)<rpar>$",
    ",": "^,<cm>/,<cm>$",
    "$": r"^\$<mon>/\$<mon>$",
    "x": "^*txt/*txt$",
    "N": "^*Nadal/*Nadal$",
    "7": "^7<num>/7<num>$",
    "@": KAYAK,
    **{sign: f"\\{sign}" for sign in "{}/<>"},
}


def stream(shape):
    """`@` is the word, `N` a name, and `x` any other word."""
    return "".join(SIGNS.get(sign, sign) for sign in shape).encode()


CODE = "{@} ${@} $@ %(@) <@> x_@ @_x --@ --x-@ @.x x.@ .@ /x/@ @() x(@) `@` '@' \"@\" @=x #@"
CODE += " x::@ x@ @x N-@ 7-@ N'@ (N-@)"
PROSE = ["@", "@.", "(@)", "x-@", "@-x", "@, x", "x. @", '"x @"', "'@ x'", "x...@", "x_ @ _x"]
PROSE += ["@-N", "N - @"]


@pytest.mark.parametrize("shape", [*CODE.split(), *PROSE, "[[t:b:1]]@[ ]x", "x.[]\n@"])
def test_code_is_told_by_what_touches_the_word(shape):
    tokens = scan(stream(f"x {shape} x"))
    signs = signs_of_code(tokens, tokens.units.index(KAYAK.encode()), True)
    assert (signs != Code.NO) == (shape in CODE.split())


@given(st.lists(st.sampled_from([*"@@@..x_{ -\0", " "]), max_size=14), st.integers(1, 40))
def test_vetoes_do_not_depend_on_how_the_input_is_cut(signs, size):
    data, selector = stream(signs), Selector(MODEL, extend=True)
    pieces = [data[start : start + size] for start in range(0, len(data), size)]
    whole = selector.select(data)
    assert b"".join(selector.select_stream(pieces)) == whole
    assert b"".join(selector.select_stream(pieces, trace=lambda _: None)) == whole


@pytest.mark.parametrize(
    ("shape", "is_translated"), [("x @.", True), ("x @.x", False), ("x.@", False), ("x.\0@", True)]
)
def test_code_is_seen_across_a_full_stop_but_not_across_a_nul(shape, is_translated):
    selector = Selector(MODEL, extend=True)
    assert (b"canoe" in selector.select(stream(shape))) == is_translated
    assert [each.choice for each in selector.decisions(stream(shape))] == [int(is_translated)]


def test_explain_names_the_veto():
    shown = output_of("lexsel", "explain", "--model", MODEL, stdin=stream("x {@}."))
    assert "*kayak -> *kayak" in shown and "the word looks like a part of code" in shown


@pytest.mark.parametrize(
    ("unit", "choice", "is_first", "veto"),
    [
        ("*Moose/*Moose", "Alce<n>", True, Veto.NAME),
        ("*Mosquito/*Mosquito", "Cínife<n>", True, None),
        ("*Mosquito/*Mosquito", "Cínife<n>", False, Veto.NAME),
        ("*Mobs/*Mobs", "Turba<n><pl>", True, Veto.NAME),
        ("*Levees/*Levees", "Dique<n><pl>", True, None),
        ("*GBP/*GBP", "LIBRA<n>", False, Veto.NAME),
        ("*userName/*userName", "usuario<n>", False, Veto.NAME),
        ("Cable<n>/Cable<n>/Hilo<n>", "Hilo<n>", False, Veto.NAME),
        ("Jordan<np>/Jordan<np>/Jordania<np>", "Jordania<np>", False, Veto.NAME),
        ("Oar<n>/@Oar<n>", "Remo<n>", False, Veto.NAME),
        ("Oar<n>/@Oar<n>", "Remo<n>", True, None),
        ("*moose/*moose", "alce<n>", False, None),
        ("cable<n>/cable<n>/hilo<n>", "hilo<n>", False, None),
        # The pair translates these itself, or the choice is only between tags.
        ("Party<n>/Fiesta<n>/Partido<n>", "Partido<n>", False, None),
        ("Georgia<np>/Georgia<np><loc>/Georgia<np><ant>", "Georgia<np><ant>", False, None),
        # A maintainer has asked for it.
        ("*Kyiv/*Kyiv", "Kiev<np>", False, None),
        # Some pairs number their homographs.
        ("Tur<n>/Tur¹<n>/Resa<n>", "Resa<n>", False, Veto.NAME),
    ],
)
def test_a_name_that_the_pair_passes_through_stays(unit, choice, is_first, veto):
    assert veto_of(f"^{unit}$", choice, is_first) == veto


@pytest.mark.parametrize(
    ("note", "veto"), [("Aa/aa", Veto.NAME), ("AA/aa", Veto.NAME), ("aa/aa", None)]
)
def test_capitals_are_read_from_the_blank_where_the_pair_keeps_them_there(note, veto):
    assert veto_of(f"[[c:{note}]]^cable<n>/cable<n>/hilo<n>$", "hilo<n>", False) == veto


def veto_of(text, choice, is_first):
    tokens, default = scan(text.encode()), text.rpartition("^")[2].rstrip("$").split("/")[1]
    vetoes = Vetoes(Negation(), {("*kyiv", "kiev<np>")})
    site = Site(tokens, 0, 0 if is_first else -1)
    return vetoes.of_choice(site, parse_reading(default), parse_reading(choice), False)


@pytest.fixture(scope="module")
def eng_spa(tmp_path_factory):
    """A model that has learned `turba` for `mob`, and `diques` for `levees`."""
    folder, chance = tmp_path_factory.mktemp("unknown"), random.Random(0)
    nouns = [
        *[("a mob", "una turba"), ("the mob", "la turba"), ("the levees", "los diques")],
        *[("a house", "una casa"), ("the house", "la casa"), ("the books", "los libros")],
        *[("a book", "un libro"), ("the red books", "los libros rojos"), ("a sudo", "un sudo")],
        *[("a red house", "una casa roja"), ("a sudo", "un sudo"), ("a sudo", "un mando")],
    ]
    frames = [("We have {}.", "Tenemos {}."), ("I want {} today.", "Quiero {} hoy.")]
    rows = [(chance.choice(frames), chance.choice(nouns)) for _ in range(500)]
    for number, name in enumerate(["en", "es"]):
        lines = (f"{frame[number].format(noun[number])}\n" for frame, noun in rows)
        (folder / name).write_text("".join(lines), "utf-8")
    files = {"source": folder / "en", "target": folder / "es"}
    train(folder / "m", pair="eng-spa", jobs=1, method="maxent", extend=True, **files)
    return folder / "m"


@needs("eng-spa")
def test_transfer_moves_an_unknown_words_translation_and_agrees_with_it(eng_spa):
    cases = {
        "We have a mob.": "Tenemos una turba.",
        "We have the levees.": "Tenemos los diques.",
        "We have the red levees.": "Tenemos los diques rojos.",
        "We have a red mob.": "Tenemos una turba roja.",
        # Translators mostly copy this one.
        "We have a sudo.": "Tenemos un *sudo.",
    }
    text = "\n".join(cases).encode()
    output = output_of("lexsel", "translate", "--pair", "eng-spa", "--model", eng_spa, stdin=text)
    assert list(map(str.strip, output.splitlines())) == list(cases.values())
    assert EditTable(read_model(eng_spa)).known_forms()["<n><f><sg>"] == "<n><sg>"


@needs("eng-spa")
def test_without_join_terms_an_unknown_word_keeps_its_source_side(eng_spa):
    stream = b"^a<det><ind><sg>/uno<det><ind><GD><sg>$ ^*mob/*mob$"
    found = Selector(eng_spa, extend=True).select(stream)
    assert found == b"^a<det><ind><sg>/uno<det><ind><f><sg>$ ^*mob/turba<n><f><sg>$"


@pytest.mark.parametrize(
    ("unit", "source_tags", "expected"),
    [
        ("*mob/turba<n><f><sg>", "<n><sg>", "mob<n><sg>/turba<n><f><sg>"),
        ("mob/*mob/turba<n><f><sg>", "<n><sg>", "mob/mob<n><sg>/turba<n><f><sg>"),
        ("*mílum/mile<n><pl>", "<n><f><pl><dat>", "mílum<n><f><pl><dat>/mile<n><pl><dat>"),
        ("*hurled/lanzar<vblex><ifi>", "<vblex><past>", "hurled<vblex><past>/lanzar<vblex><past>"),
    ],
)
def test_a_known_word_has_the_inflection_that_a_look_up_would_copy(unit, source_tags, expected):
    assert as_known_word(f"^{unit}$".encode(), source_tags).decode() == f"^{expected}$"
