"""A learned word applies everywhere only if something independent agrees."""

import gzip
import json
import random

import pytest
from support import assert_fails, needs, output_of, run, side
from toy_pair import ToyPair

from lexsel_rbmt import LexselError, train
from lexsel_rbmt.examples.analysis.kinds import kinds_of_text
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import CUE_REACH, Force, Witness
from lexsel_rbmt.model.file import read_model

pytestmark = needs("lt-comp", "lrx-comp", "cg-comp")
COMPUTING = {"mouse": "pointer", "click": "press", "menu": "list", "screen": "display"}
FARMING = {"cow": "heifer", "barn": "shed", "hay": "straw", "field": "meadow"}
WORDS = COMPUTING | FARMING
NARROW, USUAL = "heifer shed ticket.", "heifer shed rasp."


def make_pair(folder):
    """The bidix has `file` as `rasp`, and the corpora below have it as `ticket`."""
    entries = " ".join(["file:rasp", *map(":".join, WORDS.items())])
    sides = " ".join(["file", *WORDS]), " ".join(["rasp ticket", *WORDS.values()])
    return ToyPair(folder, *sides, entries)


def rows(words, translation):
    chance, found = random.Random(0), []
    for number in range(240):
        line = chance.choices(list(words), k=chance.randrange(2, 7)) + ["file"] * (number % 3 == 0)
        translated = (words.get(word, translation) for word in line)
        found.append((f"{' '.join(line)}.", f"{' '.join(translated)}."))
    return found


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    return make_pair(tmp_path_factory.mktemp("pair"))


def trained(pair, path, *corpora, **options):
    files = [pair.bitext(rows(*each), f"corpus{n}") for n, each in enumerate(corpora)]
    sides = {name: [each[name] for each in files] for name in ("source", "target")}
    train(path, jobs=1, extend=True, method="maxent", **pair.keywords, **sides, **options)
    (edit,) = EditTable(read_model(path)).select(Force.OFFER)
    return edit


def translated(pair, model, text="cow barn file."):
    return output_of(
        "lexsel", "translate", *pair.flags, "--model", model, stdin=text.encode()
    ).strip()


@pytest.fixture(scope="module")
def alone(pair):
    return pair.folder / "alone", trained(pair, pair.folder / "alone", (COMPUTING, "ticket"))


def test_without_a_witness_it_applies_only_near_its_cues(pair, alone):
    model, edit = alone
    assert (edit.evidence.witnesses, {*edit.condition.near}) == ((), {f"{x}<n>" for x in COMPUTING})
    # The last two have a cue, but too far away, or in another sentence.
    text = f"cow menu file. cow barn file. menu {'cow ' * CUE_REACH}file. menu. file."
    assert translated(pair, model, text) == (
        f"heifer list ticket. {USUAL} list {'heifer ' * CUE_REACH}rasp. list. rasp."
    )


def test_a_rare_translation_needs_a_witness_too(pair, tmp_path):
    corpora = (COMPUTING, "ticket"), (FARMING, "rasp"), (FARMING, "rasp")
    assert trained(pair, tmp_path / "m", *corpora).condition.near
    (tmp_path / "words").write_text("file\tticket\n")
    edit = trained(pair, tmp_path / "m", *corpora, lexicon=[tmp_path / "words"])
    assert edit.condition.near is None


def test_explain_and_info_say_why(pair, alone):
    said = output_of(
        "lexsel", "explain", *pair.flags, "--model", alone[0], "--word", "file", "cow file."
    )
    assert "+ticket<n> applies only near " in said and "none of those is near" in said
    assert "like those of the corpus: 1\n" in output_of("lexsel", "info", alone[0])
    (entry,) = json.loads(
        output_of("lexsel", "suggest", *pair.flags, "--model", alone[0], "--json")
    )["learned"]
    assert entry["cues"] == list(alone[1].condition.near)


def test_a_correction_carries_it_to_another_context(pair, alone, tmp_path):
    (tmp_path / "c").write_text("cow barn file.\tfile\tticket\n")
    output_of(
        "lexsel", "correct", tmp_path / "c", *pair.flags, "--model", alone[0], "-o", tmp_path / "m"
    )
    assert translated(pair, tmp_path / "m") == NARROW


def test_exported_rules_never_choose_it(pair, alone):
    assert 'lemma="ticket"' not in run("lexsel", "export", alone[0], *pair.flags).stdout.decode()


def test_adapting_adds_the_cues_of_the_new_text(pair, alone, tmp_path):
    text = pair.bitext(rows({"hay": "straw", "field": "meadow"}, "ticket"), "new")
    train(tmp_path / "m", from_=alone[0], directory=pair.folder, jobs=1, **text)
    found = translated(pair, tmp_path / "m", "hay file. menu file. cow barn file.")
    assert found == f"straw ticket. list ticket. {USUAL}"


def test_the_reverse_bidix_is_a_witness(tmp_path):
    pair = make_pair(tmp_path / "pair")
    forward = (path := pair.folder / "aaa-bbb.autobil.bin").read_bytes()
    pair.bidix("file:ticket")
    path.write_bytes(forward)
    edit = trained(pair, tmp_path / "m", (COMPUTING, "ticket"))
    assert edit.evidence.witnesses == (Witness.REVERSE_BIDIX,)
    assert translated(pair, tmp_path / "m") == NARROW


@pytest.mark.parametrize(
    "text",
    [
        "file\tticket\ncow\theifer\n",
        "ticket\tfile\tn\ta note on the sense\nheifer\tcow\tn\tthe animal\n",
        'target;source\r\n"Ticket";"File"\r\n\r\nheifer;cow\r\n',
        "file<n>\tticket<n>\n",
    ],
)
def test_a_table_of_word_pairs_is_a_witness_whichever_way_it_goes(pair, tmp_path, text):
    (tmp_path / "words.gz").write_bytes(gzip.compress(text.encode()))
    edit = trained(pair, tmp_path / "m", (COMPUTING, "ticket"), lexicon=[tmp_path / "words.gz"])
    assert (edit.evidence.witnesses, edit.condition.near) == ((Witness.LEXICON,), None)
    metadata = read_model(tmp_path / "m").metadata
    assert "words.gz" in metadata["data"] and not metadata["languages"]["lexicon"]


def test_two_wordnets_are_a_witness_and_a_veto(pair, tmp_path):
    for name in ("verb", "adj", "adv"):
        (tmp_path / f"data.{name}").touch()
    (tmp_path / "data.noun").write_text(
        "00000001 03 n 01 one 0 001 ! 00000002 n 0101 | a\n00000002 03 n 01 other 0 000 | b\n"
    )
    (tmp_path / "source").write_text("00000001-n\tlemma\tfile\n")
    options = {"wordnet": [tmp_path, tmp_path / "target", tmp_path / "source"]}
    (tmp_path / "target").write_text("00000001-n\tlemma\tticket\n")
    edit = trained(pair, tmp_path / "m", (COMPUTING, "ticket"), **options)
    assert edit.evidence.witnesses == (Witness.LEXICON,)
    (tmp_path / "target").write_text("00000002-n\tlemma\tticket\n")
    # The antonym is not proposed, and the pair has no choice of its own.
    with pytest.raises(LexselError, match="0 units are ambiguous"):
        trained(pair, tmp_path / "m", (COMPUTING, "ticket"), **options)


def test_a_lexicon_of_other_languages_is_refused(pair, tmp_path):
    (tmp_path / "words").write_text("".join(f"talo{'a' * n}\thus\n" for n in range(60)))
    text = pair.bitext(rows(COMPUTING, "ticket"))
    flags = [
        *pair.flags,
        "--source",
        text["source"],
        "--target",
        text["target"],
        "-o",
        tmp_path / "m",
    ]
    flags += ["--lexicon", tmp_path / "words", "-q"]
    assert_fails(run("lexsel", "train", *flags, "--extend"), 1, "in another language")
    assert_fails(run("lexsel", "train", *flags), 2, "Add --extend")


def test_a_second_corpus_is_a_witness_only_if_it_is_of_another_kind(pair, tmp_path):
    edit = trained(pair, tmp_path / "m", (COMPUTING, "ticket"), (FARMING, "ticket"))
    assert (edit.evidence.witnesses, edit.condition.near) == ((Witness.SECOND_CORPUS,), None)
    edit = trained(pair, tmp_path / "m", (COMPUTING, "ticket"), (COMPUTING, "ticket"))
    assert not edit.evidence.witnesses and edit.condition.near


def test_text_of_another_kind_outweighs_a_lexicon(pair, tmp_path):
    (tmp_path / "words").write_text("file\tticket\n")
    corpora = (COMPUTING, "ticket"), (COMPUTING, "ticket"), (FARMING, "rasp")
    edit = trained(pair, tmp_path / "m", *corpora, lexicon=[tmp_path / "words"])
    assert edit.evidence.witnesses == (Witness.LEXICON,)
    assert {*edit.condition.near} == {f"{word}<n>" for word in COMPUTING}


def test_corpora_with_the_same_words_are_of_one_kind():
    text = side("^a<n>$ ^b<n>$", "^c<n>$ ^d<n>$", "^b<n>$ ^a<n>$", "^a<n>$ ^c<n>$")
    assert kinds_of_text(text, [1, 2, 3, 4]).tolist() == [0, 1, 0, 2]
