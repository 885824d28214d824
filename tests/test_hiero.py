from math import exp, log

import pytest
from support import assert_fails, output_of, run

from lexsel_rbmt import LexselError, train
from lexsel_rbmt.corpora.hiero import read_rules
from lexsel_rbmt.training.rules.extraction import occurrences
from lexsel_rbmt.training.rules.match_wsd import wsd_features
from lexsel_rbmt.training.rules.similarity import RuleContexts

# Rule (2) of Chan, Ng and Chiang (2007), with their names for its source words.
CHAN = "[X] ||| c1 c2 c3 [X,1] ||| go to [X,1] every month to ||| p=1 ||| 0-3 1-4 2-0 2-1 2-5"
SENTENCE = ["c1", "c2", "c3", "x", "c1", "c2", "c3", "x"]


def rules(folder, text):
    (folder / "g").write_text(text, "utf-8")
    return list(read_rules(folder / "g"))


def features(folder, proposals, sentence=SENTENCE):
    (rule,) = rules(folder, CHAN)
    offered = {k: [(tuple(t.split()), p) for t, p in v.items()] for k, v in proposals.items()}
    found = wsd_features(rule, sentence, offered, {word: (word,) for word in rule.target if word})
    return found["P_wsd"], found["Pty_wsd"]


def test_chans_example(tmp_path):
    proposals = {
        # The phrase comes before its words. "every to" is no stretch of the chunk, and the
        # longest match beats the likeliest.
        (0, 2): {"every to": 0.4, "month": 0.3, "every month": 0.2},
        (0, 1): {"every": 0.9},
        # c3 is aligned to both chunks, and "month" has no word aligned to it.
        (2, 1): {"month": 0.5, "to": 0.3, "go to": 0.1},
    }
    assert features(tmp_path, proposals) == pytest.approx((0.2 * 0.1 * 0.3, exp(-5)))


def test_single_words_and_the_best_of_several_places(tmp_path):
    proposals = {(0, 1): {"every": 0.5}, (4, 1): {"every": 0.9}, (5, 1): {"month": 0.8, "": 0.2}}
    assert features(tmp_path, proposals) == pytest.approx((0.9 * 0.8, exp(-2)))
    # The nonterminal needs a word.
    assert features(tmp_path, proposals, SENTENCE[:3]) == (1, 1)


# Figure 1 of Chen, Foster and Kuhn (2010), with letters for its source words.
CHEN = (
    ["ta", "cx", "le", "hy"],
    ["he", "attended", "the", "meeting"],
    [(0, 0), (1, 1), (2, 1), (3, 2), (3, 3)],
)


@pytest.mark.parametrize(
    ("pattern", "context"),
    [
        (("he", "attended", None), ["the", "meeting"]),
        (("the", "meeting"), ["he", "attended"]),
        (("he", None, "the", "meeting"), ["attended"]),
        (("attended",), ["he", "the", "meeting"]),
    ],
)
def test_chens_example(pattern, context):
    _, target, links = CHEN
    whole = [found for found in occurrences(links) if len(found.phrase.target) == 4]
    assert [f.context(1, target) for f in whole if f.pattern(1, target) == pattern] == [context]


def test_similarity_prefers_the_translation_with_the_same_company():
    links = [(0, 0), (1, 1)]
    bitext = [
        ("river bank", "río orilla"),
        ("money bank", "dinero banco"),
        ("river flow", "río flujo"),
    ]
    bitext = [
        (s.split(), t.split(), links) for s, t in bitext * 3 + [("money bank", "dinero banco")]
    ]
    sides = [(("bank",), (word,)) for word in ("orilla", "banco", "nada")]
    contexts = RuleContexts(sides, bitext)
    orilla, banco, nothing = contexts.log_similarities("alg2-cos", [1, 0, 0]).values()
    # With R = 1: river is 3 of 3 contexts, and money 4 of 4.
    assert (orilla, banco, nothing) == (
        pytest.approx(log(0.5**0.5)),
        pytest.approx(log(0.5**0.5)),
        None,
    )
    sides = [(("flow",), (word,)) for word in ("orilla", "banco")]
    for variant in ("alg1-cos", "alg1-ibm"):
        orilla, banco = RuleContexts(sides, bitext).log_similarities(variant, []).values()
        assert orilla > banco


def test_the_command_only_adds_features(tmp_path):
    lines = {
        "source": "river bank\nmoney bank\n",
        "target": "río orilla\ndinero banco\n",
        "links": "0-0 1-1\n" * 2,
    }
    files = {name: tmp_path / name for name in lines}
    for name, text in lines.items():
        files[name].write_text(text * 12, "utf-8")
    train(tmp_path / "m", open_vocabulary=True, phrases=True, method="maxent", **files)
    grammar = "# note\n[X] ||| bank ||| orilla ||| a=1 ||| 0-0\n"
    grammar += "[X] ||| [X,1] bank ||| [1] banco ||| 0.5 2 ||| 1-1 ||| x\n"
    rules(tmp_path, grammar)
    flags = [word for name, path in files.items() for word in (f"--{name}", path)]
    output = output_of(
        "lexsel",
        "grammar",
        tmp_path / "g",
        "--model",
        tmp_path / "m",
        "--sentence",
        "river bank",
        *flags,
    )
    note, named, bare = (line.split(" ||| ") for line in output.splitlines())
    assert (note, named[:3], bare[4:]) == (["# note"], ["[X]", "bank", "orilla"], ["1-1", "x"])
    values = dict(feature.split("=") for feature in named[3].split())
    assert list(values) == ["a", "P_wsd", "Pty_wsd", "LogSim_alg2_cos"]
    assert bare[3].split()[:2] == ["0.5", "2"]
    assert float(values["P_wsd"]) + float(bare[3].split()[2]) == pytest.approx(1, abs=1e-5)
    assert float(values["P_wsd"]) > 0.8
    assert_fails(
        run("lexsel", "grammar", tmp_path / "g", "--model", tmp_path / "m"), 2, "--sentence"
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("a ||| b", "no rule"),
        ("[X] ||| a ||| b ||| 1", "no word alignment"),
        ("[X] ||| a ||| b ||| 1 ||| 0-1", "past the end"),
        ("[X] ||| a [X,1] ||| b ||| 1 ||| 0-0", "nonterminals"),
    ],
)
def test_bad_rules(tmp_path, line, cause):
    with pytest.raises(LexselError, match=f"line 2: .*{cause}"):
        rules(tmp_path, f"{CHAN}\n{line}\n")
