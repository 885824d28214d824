import gzip
import re
from math import exp, log

import pytest
from support import assert_fails, output_of, run

from lexsel_rbmt import LexselError, train
from lexsel_rbmt.errors import LexselWarning
from lexsel_rbmt.files.text_file import VerbatimFile
from lexsel_rbmt.research.hiero.grammar_file import read_rules
from lexsel_rbmt.research.hiero.match_wsd import SentenceSenses, WsdMatcher, placements

# Rule (2) of Chan, Ng and Chiang (2007), with their names for its source words.
CHAN = "[X] ||| c1 c2 c3 [X,1] ||| go to [X,1] every month to ||| p=1 ||| 0-3 1-4 2-0 2-1 2-5"
SENTENCE = ["c1", "c2", "c3", "x", "c1", "c2", "c3", "x"]


def rules(folder, text):
    (folder / "g").write_text(text, "utf-8")
    return list(read_rules(VerbatimFile(folder / "g")))


def wsd_features(rule, sentence, proposals, costs=False):
    forms = {word: (word,) for word in rule.sides.target if word} | {"del": ("de", "el")}
    return WsdMatcher(SentenceSenses(sentence, proposals, forms), costs)(rule)


def features(folder, proposals, sentence=SENTENCE, text=CHAN):
    (rule,) = rules(folder, text)
    offered = {k: [(tuple(t.split()), p) for t, p in v.items()] for k, v in proposals.items()}
    found = wsd_features(rule, sentence, offered)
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


def test_a_target_word_counts_for_each_single_word_but_once_for_a_phrase(tmp_path):
    # Figure 1 empties seenChunk for each source word, unless the word ends a phrase.
    rule = "[X] ||| a sound ||| una ||| p=1 ||| 0-0 1-0"
    singles = {(0, 1): {"una": 0.5}, (1, 1): {"una": 0.1}}
    assert features(tmp_path, singles, ["a", "sound"], rule) == pytest.approx((0.05, exp(-2)))
    phrase = singles | {(0, 2): {"una": 0.2}}
    assert features(tmp_path, phrase, ["a", "sound"], rule) == pytest.approx((0.2, exp(-1)))


def test_a_word_of_two_lemmas_is_one_word(tmp_path):
    rule, proposals = "[X] ||| of the ||| del ||| p=1 ||| 0-0", {(0, 2): {"de el": 0.4, "de": 0.5}}
    assert features(tmp_path, proposals, ["of", "the"], rule) == pytest.approx((0.4, exp(-1)))


@pytest.mark.parametrize(
    ("pattern", "wanted"),
    [
        (("a",), [(0,), (2,), (4,)]),
        ((None, "a"), [(-1, 2), (-1, 4)]),
        (("a", None), [(0, -1), (2, -1)]),
        (("a", "b"), [(0, 1)]),
        (("b", None, "a"), [(1, -1, 4)]),
        (("a", None, None, "a"), [(0, -1, -1, 4)]),
        (("a", "z"), []),
    ],
)
def test_where_a_source_side_fits(pattern, wanted):
    assert placements(pattern, {"a": [0, 2, 4], "b": [1], "c": [3]}, 5) == wanted


def test_costs(tmp_path):
    (rule,) = rules(tmp_path, CHAN)
    proposals = {(0, 2): [(("every", "month"), 0.2)]}
    found = wsd_features(rule, SENTENCE, proposals, costs=True)
    assert found == pytest.approx({"P_wsd": -log(0.2), "Pty_wsd": 2})


def test_a_feature_of_the_same_name_is_replaced(tmp_path):
    (rule,) = rules(tmp_path, "[X] ||| a ||| b ||| P_wsd=0.1 MyP_wsd=2 ||| 0-0")
    assert rule.written({"P_wsd": 0.5}) == "[X] ||| a ||| b ||| MyP_wsd=2 P_wsd=0.5 ||| 0-0"


def test_a_title_and_a_header_row_are_kept(tmp_path):
    top = ["Rules, run 2", "lhs ||| source ||| target ||| features ||| links"]
    with pytest.warns(LexselWarning, match="title"):
        assert rules(tmp_path, "\n".join([*top, CHAN])) == [*top, *rules(tmp_path, CHAN)]


@pytest.fixture
def grammar(tmp_path):
    """Runs the command on a gzipped grammar whose last rule is not in the bitext."""
    pairs = [("river", "río"), ("bank", "orilla"), ("moon", "luna")]
    text = "".join(f"[X] ||| {s} ||| {t} ||| a=1 ||| 0-0\n" for s, t in pairs)
    (tmp_path / "g.gz").write_bytes(gzip.compress(text.encode()))
    (tmp_path / "s").write_text("\n" + "river bank\nriver\nbank\n" * 20)
    (tmp_path / "t").write_text("\n" + "río orilla\nrío\norilla\n" * 20, "utf-8")
    command = ["lexsel", "grammar", "g.gz", "--source", "s", "--target", "t"]
    return lambda *flags: run(*command, *flags, cwd=tmp_path)


def last_features(output):
    return [float(line.split(b"=")[-1].split()[0]) for line in output.splitlines()]


def test_aligning_and_writing_gzip(tmp_path, grammar):
    result = grammar("--no-context", "-7", "-o", "out.gz")
    assert b"skipped 1 pairs" in result.stderr
    assert b"1 of 3 rules have no context, and get -7." in result.stderr
    found = last_features(gzip.decompress((tmp_path / "out.gz").read_bytes()))
    assert found == pytest.approx([0, 0, -7], abs=0.1)


def test_a_rule_without_context_never_comes_first(tmp_path, grammar):
    # Many rare context words make the IBM function tiny.
    for name, words in [("s", "river bank"), ("t", "río orilla")]:
        lines = (f"{words} {name}{n}\n" for n in range(60))
        (tmp_path / name).write_text("".join(lines), "utf-8")
    (tmp_path / "l").write_text("0-0 1-1 2-2\n" * 60)
    *known, unknown = last_features(grammar("--links", "l", "--similarity", "alg1-ibm").stdout)
    assert unknown <= min(known) < -5


def test_what_the_command_refuses(tmp_path, grammar):
    (tmp_path / "l").write_text("\n0-0 1-1\n0-1\n")
    assert_fails(grammar("--links", "l"), 1, "l, line 3", "past the end")
    (tmp_path / "l").write_text("\n" * 61)
    assert_fails(grammar("--links", "l"), 1, "no pair has links")
    assert_fails(grammar("--costs"), 2, "--costs needs --model")
    assert_fails(grammar("--no-context", "nan"), 2, "--no-context")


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
        ("[X] ||| a ||| b ||| 1 ||| 0-1", "past the end"),
        ("[X] ||| a [X,1] ||| b ||| 1 ||| 0-0", "nonterminals"),
        ("[X] ||| a [X,1] ||| b [X,2] ||| 1 ||| 0-0", "nonterminals"),
        ("[X] ||| [X,1] a [X,1] ||| [1] b [1] ||| 1 ||| 1-1", "nonterminals"),
        ("[X] ||| ||| b ||| 1 |||", "source side is empty"),
        ("[X] ||| a ||| b ||| 1 ||| 0:0", "not a link"),
        ("The end", "no rule"),
    ],
)
def test_bad_rules(tmp_path, line, cause):
    with pytest.raises(LexselError, match=f"line 2: .*{cause}"):
        rules(tmp_path, f"{CHAN}\n{line}\n")


@pytest.mark.parametrize("stored", ["svm", "svm,maxent"])
def test_the_svm_can_give_p_wsd_for_words_and_phrases(tmp_path, stored):
    rows = [("old bank river", "vieja orilla río"), ("old bank money", "antiguo banco dinero")] * 30
    for name, lines in zip("st", zip(*rows, strict=True), strict=True):
        (tmp_path / name).write_text("\n".join(lines), "utf-8")
    (tmp_path / "l").write_text("0-0 1-1 2-2\n" * 60)
    files = {"source": tmp_path / "s", "target": tmp_path / "t", "links": tmp_path / "l"}
    train(tmp_path / "m", open_vocabulary=True, phrases=True, scorers=stored, **files)
    (tmp_path / "g").write_text(
        "[X] ||| bank ||| orilla ||| a=1 ||| 0-0\n"
        "[X] ||| old bank ||| vieja orilla ||| a=1 ||| 0-0 1-1\n"
    )

    def p_wsd(scorer):
        flags = ["--model", tmp_path / "m", "--sentence", "old bank river", "--scorers", scorer]
        output = output_of("lexsel", "grammar", tmp_path / "g", *flags)
        return [float(value) for value in re.findall(r"P_wsd=(\S+)", output)]

    word, phrase = p_wsd("svm")
    assert 0.8 < word < 1 and 0.8 < phrase < 1
    if "maxent" in stored:
        assert all(a != b for a, b in zip(p_wsd("maxent"), [word, phrase], strict=True))


def test_links_are_inferred_for_a_rule_without_them(tmp_path):
    (rule,) = rules(tmp_path, "[X] ||| c1 c2 [X,1] c3 ||| bank [X,1] old bank ||| p=1")
    proposals = {
        (0, 1): [(("bank",), 0.5), (("old",), 0.1)],
        (1, 1): [(("old",), 0.8)],
        (3, 1): [(("river",), 0.9)],
    }
    found = wsd_features(rule, ["c1", "c2", "x", "c3"], proposals)
    assert found == pytest.approx({"P_wsd": 0.5 * 0.8, "Pty_wsd": exp(-2)})


@pytest.mark.parametrize(
    ("source", "target", "wanted"),
    [
        ("a [sic] [X,1]", "[1] b [sic]", (("a", "[sic]", None), (None, "b", "[sic]"))),
        ("[NP] see [2]", "[1] ver [2]", ((None, "see", None), (None, "ver", None))),
        ("[X,1] see [7]", "[X,1] ver", ((None, "see", "[7]"), (None, "ver"))),
        ("the [EU]", "la unión", (("the", "[EU]"), ("la", "unión"))),
        ("10\xa0000 a|||b", "10\u2009000", (("10\xa0000", "a|||b"), ("10\u2009000",))),
    ],
)
def test_what_is_a_word(tmp_path, source, target, wanted):
    (rule,) = rules(tmp_path, f"[X] ||| {source} ||| {target} ||| 1")
    assert rule.sides[:2] == wanted


@pytest.mark.parametrize(
    ("own", "wanted"),
    [("P_wsd=5;F=1", "F=1 P_wsd=0.5"), ("F=1;P_wsd=5", "F=1 P_wsd=0.5"), ("2", "2 0 0 0.5")],
)
def test_other_features_stay(tmp_path, own, wanted):
    (rule,) = rules(tmp_path, f"[X] ||| a ||| b ||| {own}")
    assert rule.written({"P_wsd": 0.5}, 3) == f"[X] ||| a ||| b ||| {wanted}"


@pytest.mark.parametrize(("start", "letter"), [(b"\xef\xbb\xbf", b"a"), (b"", b"\xe1")])
def test_every_byte_is_kept_and_unnamed_features_get_one_width(tmp_path, grammar, start, letter):
    lines = [
        start + b"[X] ||| river ||| ri\xcc\x81o |||  1  2%s  ||| 0-0\r\n",
        b"# A comment\n",
        b"[X]\t|||\tmoon ||| lun" + letter + b" ||| 1%s",
    ]
    (tmp_path / "g.gz").write_bytes(b"".join(lines) % (b"", b""))
    assert grammar("--no-context", "-7", "--exponents", 0, 0, 0).stdout == b"".join(lines) % (
        b" 0",
        b" 0 -7",
    )
