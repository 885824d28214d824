"""Training gives a mode no word or spelling of another written standard."""

import random
from pathlib import Path

import pytest
from support import ROOT, needs, output_of
from toy_pair import ToyPair

from building.scoring import runner_of
from lexsel_rbmt import LexselError, train
from lexsel_rbmt.edits.standards import word_lists
from lexsel_rbmt.edits.standards.standard import Standard, Translation
from lexsel_rbmt.edits.standards.word_lists import WordList, standard_of
from lexsel_rbmt.examples.analysis.side import side_of

COMMON = {"river": "stream", "boat": "ship", "coin": "penny", "money": "cash"}
# The bidix's first translation of each word, and the corpus's.
AMERICAN = {"fuel": ("petrol", "gasoline"), "season": ("autumn", "fall"), "hue": ("tint", "color")}
NEUTRAL = {"drop": ("bead", "fall"), "rock": ("boulder", "stone")}
TEXT = "fuel season hue drop rock."
toy = needs("lt-comp", "lrx-comp", "cg-comp", "lt-paradigm")


@pytest.mark.parametrize(
    ("mode", "name"),
    [
        ("spa-eng", "GB"),
        ("spa-eng_US", "US"),
        ("es-pt_BR", "BR"),
        ("cat-por_PTpre1990", "PT"),
        ("eng-cat_iec2017", "general"),
        ("eng-cat_valencia_uni", "valencia"),
        ("es-oc_aran", "aran"),
        ("es-fr", ""),
    ],
)
def test_a_modes_name_gives_its_standard(mode, name):
    assert standard_of(mode) == name


@pytest.mark.parametrize(
    "path", sorted(ROOT.glob("data/languages/standards/*.tsv")), ids=Path.stem.fget
)
def test_each_row_of_a_list_has_words_for_every_standard(path):
    names, *rows = (line.split("\t") for line in path.read_text("utf-8").splitlines())
    assert len(rows) > 100 and not [row for row in rows if len(row) != len(names) or not all(row)]


def make_pair(folder, words, is_offered=False, target="eng"):
    """With `is_offered`, the bidix has the corpus's word as its second candidate."""
    entries = [f"{word}:{each}" for word, own in words.items() for each in own[: 1 + is_offered]]
    sources, targets = (
        [*COMMON, *words],
        [*COMMON.values(), *(x for o in words.values() for x in o)],
    )
    entries = " ".join([*map(":".join, COMMON.items()), *entries])
    return ToyPair(folder, " ".join(sources), " ".join(set(targets)), entries, target=target)


def translated(pair, words, text, **options):
    chance, corpus = random.Random(0), COMMON | {word: own[1] for word, own in words.items()}
    lines = [chance.sample(sorted(corpus), chance.randrange(2, 6)) for _ in range(400)]
    rows = [(f"{' '.join(line)}.", f"{' '.join(map(corpus.get, line))}.") for line in lines]
    model, options = pair.folder / "model", pair.bitext(rows) | options
    train(model, **pair.keywords, jobs=1, method="maxent", force=True, **options)
    flags = [*pair.flags, "--model", model]
    return output_of("lexsel", "translate", *flags, stdin=text.encode()).strip()


@toy
@pytest.mark.parametrize("is_offered", [False, True], ids=["learned", "in the bidix"])
def test_an_american_corpus_teaches_a_british_mode_only_what_both_say(tmp_path, is_offered):
    pair, words = make_pair(tmp_path, AMERICAN | NEUTRAL, is_offered), AMERICAN | NEUTRAL
    options = {"extend": not is_offered}
    assert translated(pair, words, TEXT, **options) == "petrol autumn tint fall stone."
    as_asked = translated(pair, words, TEXT, standard="us", **options)
    assert as_asked == "gasoline fall color fall stone."


@toy
def test_target_text_alone_keeps_the_standard_too(tmp_path):
    pair = make_pair(tmp_path, AMERICAN | NEUTRAL, is_offered=True)
    found = translated(pair, AMERICAN | NEUTRAL, "fuel rock.", source=None)
    assert found == "petrol stone."


@toy
def test_a_lexicons_word_of_another_standard_gives_way_to_the_modes_own(tmp_path):
    pair = make_pair(tmp_path, {})
    rows = ["gangbraut\tsidewalk", "gangbraut\tpavement", "ruslagamur\tdumpster", "steinar\tpebble"]
    rows += ["gangstett\tsidewalk", "gangstett\tpavement"]
    (lexicon := tmp_path / "words.tsv").write_text("".join(f"{row}\tn\n" for row in rows))
    train(tmp_path / "m", **pair.keywords, extend=True, lexicon=[lexicon], jobs=1)
    flags, text = [*pair.flags, "--model", tmp_path / "m"], b"boat gangbraut ruslagamur."
    assert (
        output_of("lexsel", "translate", *flags, stdin=text).strip() == "ship pavement *ruslagamur."
    )


@toy
@pytest.mark.parametrize("told_by", ["bidix", "rules"])
def test_the_pairs_own_variant_shows_its_words_in_a_language_with_no_list(tmp_path, told_by):
    words = {"train": ("comboio", "trem"), "rock": ("boulder", "stone")}
    pair = make_pair(tmp_path / "a", words, told_by == "rules", target="bbb")
    other = make_pair(tmp_path / "b", {"train": words["train"]}, True, target="bbb")
    if told_by == "rules":
        other.rules("train:trem")
    mode = other.write_mode("aaa-bbb_X", "aaa", "bbb", told_by == "rules")
    assert translated(pair, words, "train rock.", extend=True) == "trem stone."
    mode.rename(pair.folder / "modes" / mode.name)
    assert translated(pair, words, "train rock.", extend=True) == "comboio stone."


def foreign(mode, text, *translations):
    runner = runner_of(mode)
    standard = Standard(runner, side_of(runner.streams([text])))
    return {each.lemma for each in standard.foreign([Translation(*x, "n") for x in translations])}


@needs("spa-eng", "hunspell")
def test_debians_english_modes_and_spelling_dictionaries():
    words = [("color", "colour"), ("color", "color"), ("programa", "programme")]
    words += [("tumor", "tumor"), ("sulfuro", "sulphide"), ("rumor", "rumor mill")]
    assert foreign("spa-eng", "El programa", *words) == {"color", "tumor", "rumor mill"}
    # Its generator writes `color` for `colour`, and leaves `programme` as it is.
    assert foreign("spa-eng_US", "El programa", *words) - {"sulphide"} == {"programme"}


@needs("es-pt")
def test_debians_portuguese_modes():
    text = "El tren, los caramelos y la bala"
    words = [("tren", "trem"), ("tren", "comboio"), ("caramelos", "bala"), ("bala", "bala")]
    assert foreign("es-pt", text, *words[:3]) == {"trem", "bala"}
    assert foreign("es-pt", text, words[3]) == set()
    assert foreign("es-pt_BR", text, *words) == {"comboio"}


def test_without_hunspell_the_list_still_holds(monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(word_lists, "_is_installed", word_lists._is_installed.__wrapped__)
    words = WordList("eng", "GB")
    assert words.is_foreign("color", set()) and not words.foreign_spellings(["tumor"])


def test_a_standard_that_is_not_listed_is_refused():
    with pytest.raises(LexselError, match="Choose one of: GB, US"):
        standard_of("spa-eng", "AU")
    with pytest.raises(LexselError, match="Drop --standard"):
        standard_of("es-fr", "CA")
