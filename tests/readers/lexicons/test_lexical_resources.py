import json
from pathlib import Path

import pytest
from support import ROOT

from lexsel_rbmt import LexselError
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.readers.lexicons.wiktionary import Sense, read_wiktionary
from lexsel_rbmt.readers.lexicons.wordnet import SharedSenses, read_wordnet

SPANISH = {"orilla", "banco", "correr"}
REAL_TAB = ROOT.parent / "shared/data/lexical/wn-data-spa.tab"


def wiktionary(folder, text):
    (folder / "w").write_text(text, "utf-8")
    return read_wiktionary(folder / "w", ("eng", "spa"), SPANISH)


def test_source_words_with_senses(tmp_path):
    text = "# English :: Spanish\n"
    text += "bank {n} /bæŋk/ (edge (of a river)) :: Orilla {f}, ribera {f} (rare, old)\n"
    text += (
        "run {v} [sport] (move fast) :: correr\nof {prep} (from) :: banco\nrim {n} SEE: edge ::\n"
    )
    assert wiktionary(tmp_path, text) == [
        Sense("bank", "n", "edge (of a river)", ("orilla", "ribera")),
        Sense("run", "v", "move fast", ("correr",)),
    ]


def test_target_words_with_glosses(tmp_path):
    with pytest.warns(LexselWarning, match="line 3.* 1 such"):
        senses = wiktionary(tmp_path, "banco {m} [finance] :: bank\ncorrer {vi} :: to run\n]] ::\n")
    assert senses == [Sense(None, "n", "bank", ("banco",)), Sense(None, "v", "to run", ("correr",))]


def test_json_lines(tmp_path):
    translations = [
        {"code": "es", "sense": "edge", "word": "orilla (old)"},
        {"code": "it", "sense": "firm", "word": "banco"},
        {"code": "es", "sense": "no word given"},
    ]
    nested = {"glosses": ["a firm"], "translations": [{"lang_code": "es", "word": "banco"}]}
    forms = [{"glosses": ["to run"]}, {"glosses": ["a form"], "form_of": []}]
    entries = [
        {
            "word": "bank",
            "pos": "noun",
            "lang_code": "en",
            "translations": translations,
            "senses": [nested],
        },
        {"word": "correr", "pos": "verb", "lang_code": "es", "senses": forms},
        {"word": "correr", "pos": "verb", "lang_code": "pt", "senses": forms},
    ]
    text = "".join(json.dumps(entry) + "\n" for entry in entries)
    assert wiktionary(tmp_path, text) == [
        Sense("bank", "n", "edge", ("orilla",)),
        Sense("bank", "n", "a firm", ("banco",)),
        Sense(None, "v", "to run", ("correr",)),
    ]
    with pytest.raises(LexselError, match="line 4: not a kaikki"):
        wiktionary(tmp_path, text + '{"word": "cut sh')


@pytest.mark.parametrize("text", ["", "Some prose.\n", "bank {n} (edge) :: rive {f}\n"])
def test_a_file_with_nothing_for_the_pair(tmp_path, text):
    with pytest.raises(LexselError, match="no entry has a word of the target"):
        wiktionary(tmp_path, text)


OFFSETS = [1000 * n + n * n % 97 for n in range(1, 31)]


def wordnet(folder, listed, moved=lambda index: 0):
    offsets = [offset + moved(index) for index, offset in enumerate(OFFSETS)]
    lines = [
        f"{o:08} 29 v 01 word 0 001 @ {offsets[0]:08} v 0000 | @ 00000001 v 0\n" for o in offsets
    ]
    for name in ("noun", "verb", "adj", "adv"):
        (folder / f"data.{name}").write_text("  1 licence\n" + "".join(lines) * (name == "verb"))
    rows = [
        f"{offset:08}-v\tspa:lemma\tw{offset}\n{offset:08}-v\tspa:def\t0\tx\n" for offset in listed
    ]
    (folder / "tab").write_text("# title\n" + "".join(rows))
    return read_wordnet(folder, folder / "tab")


def test_a_stretch_of_shifted_offsets_is_followed(tmp_path):
    joined = wordnet(tmp_path, OFFSETS, lambda index: 18 * (10 <= index < 20))
    assert joined[2:] == (20, 10, 0)
    assert joined.synsets[f"w{OFFSETS[12]}", "v"] == [("v", OFFSETS[12] + 18)]
    assert joined.parents["v", OFFSETS[1]] == [("v", OFFSETS[0])]


def test_one_near_miss_is_lost_and_counted_not_guessed(tmp_path):
    with pytest.warns(LexselWarning, match="1 of 30 synsets"):
        assert wordnet(tmp_path, OFFSETS, lambda index: 5 * (index == 7))[2:] == (29, 0, 1)


def test_wordnet_itself_gives_the_english_lemmas_on_either_side(tmp_path):
    other = wordnet(tmp_path, OFFSETS[:1])
    word = f"w{OFFSETS[0]}"
    assert list(SharedSenses(tmp_path, None, other).translations()) == [("word", word, "v")]
    assert list(SharedSenses(tmp_path, other, None).translations()) == [(word, "word", "v")]


def test_the_wrong_wordnet_or_none(tmp_path):
    with pytest.raises(LexselError, match=r"no data\.noun"):
        read_wordnet(tmp_path, tmp_path / "tab")
    with pytest.raises(LexselError, match="30 of 30 synsets"):
        wordnet(tmp_path, OFFSETS, lambda index: 500)


@pytest.mark.skipif(
    not (REAL_TAB.exists() and Path("/usr/share/wordnet/data.noun").exists()),
    reason="needs wordnet-base and the shared data",
)
def test_debians_wordnet_loses_nothing():
    joined = read_wordnet("/usr/share/wordnet", REAL_TAB)
    assert (joined.shifted, joined.lost) == (4287 + 2602, 0)
