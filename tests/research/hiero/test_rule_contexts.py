from collections import Counter, defaultdict
from itertools import combinations
from math import isnan, log

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lexsel_rbmt.examples.analysis.corpus import Corpus
from lexsel_rbmt.files.text_file import VerbatimFile
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.research.hiero import aligned_tokens, contexts
from lexsel_rbmt.research.hiero.aligned_tokens import AlignedTokens
from lexsel_rbmt.research.hiero.grammar_file import Sides, read_rules
from lexsel_rbmt.research.hiero.rule_keys import grammar_keys
from lexsel_rbmt.research.hiero.similarity import RuleSimilarities, Similarity


def counted(rules, pairs):
    """For each side: the rules' bags where they occur whole, F(c), and R."""
    keys = grammar_keys(rules)
    distinct = [np.unique(keys[0]), np.unique(keys[1]), keys[2]]
    for side, own in enumerate(
        contexts.count_contexts(distinct, AlignedTokens.of(pairs), Workers(1))
    ):
        words = list(dict.fromkeys(word for pair in pairs for word in pair[side]))
        bags = [+Counter(dict(zip(words, row, strict=True))) for row in own.shared.toarray()]
        yield bags, +Counter(dict(zip(words, own.totals, strict=True))), own.units


def similarities(rules, pairs, variant, exponents=()):
    found = RuleSimilarities(grammar_keys(rules), AlignedTokens.of(pairs), Workers(1))
    return found.logs(variant, exponents).tolist()


def by_definition(source, target, links):
    """Chiang's (2007) rules, one at a time, each with its two contexts."""
    phrases = []
    for start, stop in combinations(range(len(source) + 1), 2):
        if {start, stop - 1} <= {s for s, _ in links}:
            linked = [t for s, t in links if start <= s < stop]
            ours, theirs = range(start, stop), range(min(linked), max(linked) + 1)
            if (
                all(s in ours for s, t in links if t in theirs)
                and max(len(ours), len(theirs)) <= 10
            ):
                phrases.append((ours, theirs))
    for phrase in phrases:
        inner = [each for each in phrases if set(each[0]) <= set(phrase[0])]
        apart = [(a, b) for a, b in combinations(inner, 2) if a[0].stop < b[0].start]
        holed = [(phrase, holes) for holes in [*((each,) for each in inner), *apart]]
        for extent, holes in [*((each, ()) for each in inner), *holed]:
            patterns, bags, places = [], [], []
            for side, words in enumerate((source, target)):
                places.append(set(extent[side]).difference(*(hole[side] for hole in holes)))
                symbols = sorted([*places[side], *(hole[side].start for hole in holes)])
                patterns.append(tuple(words[n] if n in places[side] else None for n in symbols))
                bags.append([words[n] for n in phrase[side] if n not in places[side]])
            if len(patterns[0]) <= 5 and any(s in places[0] for s, _ in links):
                order = sorted(range(len(holes)), key=lambda n: holes[n][1].start)
                yield Sides(*patterns, tuple(order)), bags


@st.composite
def aligned_pairs(draw):
    """Links near the diagonal, or few phrases would be consistent with them."""
    source, target = (draw(st.text(own, min_size=1, max_size=13)) for own in ("abc", "xyz"))
    near = st.tuples(st.integers(0, len(source) - 1), st.sampled_from([0, 0, 0, 1, -1, -3]))
    links = {(s, (s + step) % len(target)) for s, step in draw(st.lists(near, min_size=1))}
    return source, target, sorted(links)


@settings(max_examples=40, deadline=None)
@given(st.lists(aligned_pairs(), min_size=1, max_size=4))
def test_contexts_are_those_of_the_definition(pairs):
    wanted = defaultdict(lambda: (Counter(), Counter()))
    for rule, bags in (found for pair in pairs for found in by_definition(*pair)):
        for total, bag in zip(wanted[rule], bags, strict=True):
            total.update(bag)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(aligned_tokens, "PART_WORDS", 12)
        sides = list(counted([*wanted, Sides(("a",), ("a",))], pairs))
    for side, (bags, totals, patterns) in enumerate(sides):
        assert bags == [*(own[side] for own in wanted.values()), Counter()]
        assert totals == sum((own[side] for own in wanted.values()), Counter())
        assert patterns == len({rule[side] for rule in wanted})


def test_chens_example():
    # Figure 1 of Chen, Foster and Kuhn (2010), with letters for its source words.
    links = [(0, 0), (1, 1), (2, 1), (3, 2), (3, 3)]
    pair = ["ta", "cx", "le", "hy"], ["he", "attended", "the", "meeting"], links
    rules = [
        Sides(("ta", "cx", "le", None), ("he", "attended", None), (0,)),
        Sides(("ta", None, "hy"), ("he", None, "the", "meeting"), (0,)),
        Sides(("ta", "cx", "le"), ("he", "attended")),
    ]
    _, (bags, _, _) = counted(rules, [pair])
    assert list(map(sorted, bags)) == [["meeting", "the"], ["attended"], ["meeting", "the"]]


def test_many_patterns_are_estimated(monkeypatch):
    words = np.random.RandomState(0).randint(1000, size=(50, 12)).astype(str).tolist()
    pairs = [(line, line, [(n, n) for n in range(12)]) for line in words]
    exact = next(counted([], pairs))[2]
    monkeypatch.setattr(contexts, "COUNTED_PATTERNS", 4000)
    assert exact > 10_000 and next(counted([], pairs))[2] == pytest.approx(exact, rel=0.05)


def test_similarity_prefers_the_translation_with_the_same_company():
    lines = [
        ("river bank", "río orilla"),
        ("money bank", "dinero banco"),
        ("river flow", "río flujo"),
    ]
    pairs = [(s.split(), t.split(), [(0, 0), (1, 1)]) for s, t in [*lines * 3, lines[1]]]
    rules = [Sides(("bank",), (word,)) for word in ("orilla", "banco", "nada")]
    orilla, banco, nothing = similarities(rules, pairs, "alg2-cos", [1, 0, 0])
    # R = 11: 4 words, 3 pairs, and 4 of a word and a hole. A word is context twice in each of
    # its pairs, for the other word and for that word with a hole.
    river, money = (3 + 0.5) / (12 + 5.5), (4 + 0.5) / (8 + 5.5)
    length = (river**2 + money**2) ** 0.5
    assert (orilla, banco) == pytest.approx((log(river / length), log(money / length)))
    assert isnan(nothing)
    assert similarities(rules[:1], pairs, "alg2-cos", [2, 0, 0]) == pytest.approx([2 * orilla])
    rules = [Sides(("flow",), (word,)) for word in ("orilla", "banco")]
    for variant in ("alg1-cos", "alg1-ibm"):
        orilla, banco = similarities(rules, pairs, variant)
        assert orilla > banco


def test_the_order_of_nonterminals_tells_rules_apart(tmp_path):
    (tmp_path / "g").write_text(
        "[X] ||| [X,1] of [X,2] ||| [X,2] de [X,1] ||| 1\n"
        "[X] ||| [X] of [X] ||| [2] de [1] ||| 1\n"
        "[X] ||| [X,1] of [X,2] ||| [X,1] de [X,2] ||| 1\n"
    )
    joshua, cdec, straight = (rule.sides for rule in read_rules(VerbatimFile(tmp_path / "g")))
    assert joshua == cdec
    pairs = [(["a", "of", "b"], ["B", "de", "A"], [(0, 2), (1, 1), (2, 0)])]
    swapped, absent = similarities([joshua, straight], pairs, "alg2-cos", [1, 0, 1])
    assert swapped == pytest.approx(0) and isnan(absent)


def test_one_outlier_does_not_set_the_value_for_no_context(tmp_path):
    # Each of many rare context words lowers the IBM function, here for the first rule alone.
    lines = [f"w0 rare{n}" for n in range(80)] + [f"w{n} common" for n in range(1, 12)]
    for name, rows in [("s", lines), ("t", lines), ("l", ["0-0 1-1"] * len(lines))]:
        (tmp_path / name).write_text("\n".join(rows))
    bitext = Corpus(source=tmp_path / "s", target=tmp_path / "t", links=tmp_path / "l")
    keys = grammar_keys(Sides((f"w{n}",), (f"w{n}",)) for n in range(13))
    (values,) = Similarity(bitext, similarity=["alg2-ibm"]).features(keys, Workers(1)).values()
    outlier, *others, without = values
    assert outlier < without - 1 and without == min(others)
