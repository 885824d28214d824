"""`--extend`, through the real programs."""

import re

import pytest
from edit_support import offer, output, proposed
from hypothesis import given, settings
from hypothesis import strategies as st
from support import needs, output_of, side
from toy_pair import ENTRIES, SOURCE_WORDS, TARGET_WORDS, ToyPair, bank_rows

from lexsel_rbmt import LexselError, Selector, train
from lexsel_rbmt.edits.shape.analogy import Analogy
from lexsel_rbmt.examples.linking import link_bitext
from lexsel_rbmt.model.edit_table import EditTable, with_edits
from lexsel_rbmt.model.edits import Force
from lexsel_rbmt.model.file import read_model, write_model
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import parse_reading, split_unit

pytestmark = needs("lt-comp", "lrx-comp", "cg-comp")
MORE_ROWS = [
    # An unambiguous word, one that the bidix lacks, and one whose entry has the wrong gender.
    ("river boat.", "stream ferry."),
    ("coin oar.", "penny paddle."),
    ("coin net.", "penny mesh."),
    # A word that the generator lacks, a preposition, and a word that the analyser lacks.
    ("coin rope.", "penny hawser."),
    ("money up coin.", "cash upon penny."),
    ("coin kayak.", "penny canoe."),
    ("boat up river.", "ship above stream."),
    ("coin coin bank.", "penny penny vault."),
]


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    target = f"{TARGET_WORDS} ferry.n.f paddle.n.m mesh.n.f cord.n.m sail.n.f above.pr"
    target += " upon.pr vault canoe"
    entries = f"{ENTRIES} net:mesh.n.m rope:cord.n.m canvas:sail.n.f up.pr:above.pr"
    source = f"{SOURCE_WORDS} oar net rope canvas up.pr"
    pair = ToyPair(tmp_path_factory.mktemp("pair"), source, target, entries, "boat+bank:shore")
    generator = (pair.folder / "bbb.autogen.bin").read_bytes()
    pair.monodix("bbb", f"{target} hawser.n.m")
    (pair.folder / "bbb.autogen.bin").write_bytes(generator)
    rows = bank_rows(200) + [*MORE_ROWS, ("canvas rope.", "sail cord.")] * 40
    rows = [rows[n * 7 % len(rows)] for n in range(len(rows))]
    pair.model = pair.folder / "m"
    pair.summary = train(pair.model, jobs=1, extend=True, **pair.keywords, **pair.bitext(rows))
    return pair


def translated(pair, text, *flags):
    command = ["lexsel", "translate", *pair.flags, "--model", pair.model, *flags]
    return " ".join(output_of(*command, stdin=text.encode()).split())


def test_learned_translations_are_chosen_by_context_and_generate(pair):
    cases = {
        "river boat.": "stream ferry.",
        "coin boat money bank.": "penny ship cash lender.",
        "Oar.": "Paddle.",
        "coin net.": "penny mesh.",
        "coin rope.": "penny cord.",
        "money up coin.": "cash upon penny.",
        "kayak.": "canoe.",
        "boat up river.": "ship above stream.",
        "coin coin bank.": "penny penny vault.",
        # The pair's rule has decided this one in context.
        "coin coin boat bank.": "penny penny ship shore.",
    }
    assert translated(pair, " ".join(cases)) == " ".join(cases.values())
    assert pair.summary["learned"]["mended"] == 1


def test_without_the_flag_nothing_is_put_in(pair):
    text = "river boat. oar. net. river bank."
    assert translated(pair, text, "--no-extend") == "stream ship. @oar. #mesh. stream shore."


def test_the_model_holds_each_entrys_evidence(pair):
    (edit,) = EditTable(read_model(pair.model)).of_word("boat<n>", Force.OFFER)
    assert edit.outputs == (output("ferry", "n", "n f"),)
    assert 30 < edit.evidence.links <= 40 and edit.evidence.trials > 0 and edit.evidence.gain > 10


def test_a_unit_of_another_dictionary_is_left_alone(pair):
    stream = b"^river<n>/stream<n>$ ^boat<n>/barco<n>$"
    assert Selector(pair.model, extend=True).select(stream) == stream


def test_a_decision_lists_the_learned_candidates(pair):
    stream = b"^river<n>/stream<n>$ ^BOAT<n><pl>/SHIP<n><pl>$^.<sent>/.<sent>$"
    (decision,) = Selector(pair.model, extend=True).decisions(stream)
    assert decision.candidates == ("SHIP<n><pl>", "FERRY<n><f><pl>") and decision.choice == 1


SOURCES = ["river<n>", "boat<n>", "Boat<n><pl>", "oar<n>", "net<n>", "up<pr>", "bank<n>", ".<sent>"]
TARGETS = [
    "stream<n>",
    "ship<n>",
    "@oar<n>",
    "mesh<n><m>",
    "above<pr>",
    "lender<n>",
    "shore<n>",
    "",
]
UNITS = st.tuples(st.sampled_from(SOURCES), st.lists(st.sampled_from(TARGETS), max_size=3))
BLANKS = st.sampled_from([" ", "", "\0", "\n", "[^boat<n>/ship<n>$]"])


@settings(max_examples=150)
@given(st.lists(st.tuples(BLANKS, UNITS), max_size=20))
def test_only_extend_puts_in_a_candidate_and_it_changes_nothing_else(pair, items):
    data = "".join(f"{blank}^{'/'.join([s, *c])}$" for blank, (s, c) in items).encode()
    before = scan(data)
    for extend in (False, True):
        after = scan(Selector(pair.model, extend=extend).select(data))
        assert after.blanks == before.blanks
        for old, new in zip(before.units, after.units, strict=True):
            (source, *offered), (same, *kept) = (split_unit(u) or [""] for u in (old, new))
            assert same == source and len(kept) == min(len(offered), 1)
            assert extend or set(kept) <= set(offered)


@pytest.mark.parametrize("new", [output("a\0"), output("a", "", "n>$^<n")])
def test_a_stored_entry_cannot_break_out_of_its_unit(pair, tmp_path, new):
    edits = [offer("boat<n>", "ship<n>", new)]
    write_model(with_edits(read_model(pair.model), edits), tmp_path / "m")
    with pytest.raises(LexselError, match="damaged"):
        Selector(tmp_path / "m", extend=True).select(b"^boat<n>/ship<n>$")


@pytest.mark.parametrize(
    ("tags", "forms", "shape"),
    [
        ("<n><pl>", "<n><f><sg> <n><f><pl>", "<n> <n><f>"),
        ("<n><sg>", "<n><m><sg> <n><f><sg> <n><m><pl>", "<n> <n><GD>"),
        ("<adj><sint>", "<adj><mf><sg> <adj><mf><pl>", "<adj><sint> <adj><mf>"),
        ("<adj>", "<adj><mf><sg> <adj><mf><pl>", "<adj> <adj><mf>"),
    ],
)
def test_a_new_entry_is_shaped_like_the_pairs_own(tags, forms, shape):
    known = {
        "x<n><sg>/a<n><f><sg>": "<n><f><sg> <n><f><pl>",
        "x<n><pl>/b<n><m><pl>": "<n><m><sg> <n><m><pl>",
        "y<n><pl>/a<n><f><pl>": "",
        "y<n><sg>/c<n><GD><sg>": "<n><m><sg> <n><f><pl>",
        "z<adj><sint>/d<adj><mf>": "<adj><mf><sg> <adj><mf><pl>",
        "z<adj><sint>/e<adj>": "<adj><m><sg> <adj><f><pl>",
        "w<adj>/d<adj><mf>": "",
        "new/new": forms,
    }
    entries = [tuple(map(parse_reading, unit.split("/"))) for unit in known]
    text = [
        (parse_reading(target.lemma + form), 1)
        for (_, target), own in zip(entries, known.values(), strict=True)
        for form in own.split()
    ]
    best = Analogy(entries, text).options(parse_reading(tags).tags, text[-1][0])[0]
    assert [best.source, best.target] == [tuple(re.findall(r"\w+", side)) for side in shape.split()]


def test_a_verb_does_not_take_the_place_of_a_verb_with_its_conjunction():
    source = side(*["^think# that<vblex>/creer# que<vblex>$", "^think<vblex>/creer<vblex>$"] * 20)
    target = side(*["^pensar<vblex>$"] * 39, "^que<cnjsub>$")
    found = proposed(link_bitext(source, target))
    assert found == [("think<vblex>", "pensar")]


@pytest.mark.parametrize(
    ("listed", "lemmas"), [([], []), ([("boat", "barca"), ("oar", "remo")], ["barca"])]
)
def test_one_link_will_do_for_a_translation_that_wiktionary_lists(listed, lemmas):
    source = side(*["^boat<n>/barco<n>$"] * 9)
    target = side(*["^barco<n>$"] * 7, "^barca<n>$", "^nave<n>$")
    linked = link_bitext(source, target, listed=listed)
    found = proposed(linked, listed)
    assert [lemma for _, lemma in found] == lemmas


@pytest.mark.parametrize(("numbers", "lemmas"), [("8 1.600 dos", []), ("5 1.000 uno", ["legua"])])
def test_a_converted_measure_is_no_translation(numbers, lemmas):
    ours = ["5<num>/5<num>", "1,000<num>/1,000<num>", "one<num>/uno<num>"]
    source = side(*[f"^{number}$ ^mile<n>/milla<n>$" for number in ours] * 9)
    target = side(*[f"^{number}<num>$ ^legua<n>$" for number in numbers.split()] * 9)
    found = proposed(link_bitext(source, target))
    assert [lemma for word, lemma in found if word == "mile<n>"] == lemmas


def test_extend_needs_a_pair(gold, tmp_path):
    with pytest.raises(LexselError, match=r"--extend .* Give --pair with bitext"):
        train(tmp_path / "m", biltrans=gold[0], ref=gold[1], extend=True)


@pytest.mark.parametrize(("lemma", "lemmas"), [("20 years old", []), ("aged", ["aged"])])
def test_a_translation_brings_no_number_of_its_own(lemma, lemmas):
    source, target = side(*["^*årig/*årig$"] * 9), side(*[f"^{lemma}<adj>$"] * 9)
    found = proposed(link_bitext(source, target))
    assert [lemma for _, lemma in found] == lemmas


@pytest.mark.filterwarnings("ignore:.*no clear gain")
def test_a_rare_translation_does_not_inherit_the_units_of_a_barred_one(tmp_path):
    """The analyser tags `is` otherwise than the bidix, so the default gets no example at all."""
    target = f"{TARGET_WORDS} is.vbser exists.vblex"
    source, entries = f"{SOURCE_WORDS} be.vblex", f"{ENTRIES} be.vblex:is.vblex"
    pair = ToyPair(tmp_path, source, f"{target} is.vblex", entries)
    generator = (tmp_path / "bbb.autogen.bin").read_bytes()
    pair.monodix("bbb", target)
    (tmp_path / "bbb.autogen.bin").write_bytes(generator)
    ends = [("boat be.", "ship is.")] * 11 + [("coin be.", "penny exists.")]
    rows = [
        (f"{a} {ends[n % 12][0]}", f"{b} {ends[n % 12][1]}")
        for n, (a, b) in enumerate(bank_rows(600))
    ]
    pair.model = tmp_path / "m"
    train(pair.model, jobs=1, extend=True, **pair.keywords, **pair.bitext(rows))
    assert translated(pair, "river bank. boat be.") == "stream shore. ship is."


@pytest.mark.parametrize(("target", "lemmas"), [("anar<vblex>", []), ("ser<vbser>", ["ser"])])
def test_the_perfects_auxiliary_gets_only_another_auxiliary(target, lemmas):
    source = side(*["^avere<vbhaver>/haver<vbhaver>$"] * 9)
    found = proposed(link_bitext(source, side(*[f"^{target}$"] * 9)))
    assert [lemma for _, lemma in found] == lemmas
