import re
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from nltk.featstruct import FeatStruct
from support import assert_fails, output_of, run

from lexsel_rbmt import LexselError
from lexsel_rbmt.morphology import loading
from lexsel_rbmt.morphology.features import FeatureSpace, format_features, parse_features
from lexsel_rbmt.morphology.morphology import Morphology
from lexsel_rbmt.morphology.rules import Rule, compile_rules
from lexsel_rbmt.morphology.search import Search
from lexsel_rbmt.morphology.transducer import Arc, Transducer, compose

STRUCTURES = st.recursive(
    st.sampled_from(["x", "y"]),
    lambda values: st.dictionaries(st.sampled_from("abc"), values, min_size=1),
    max_leaves=4,
).filter(lambda value: isinstance(value, dict))


def notation(value):
    if isinstance(value, dict):
        return f"[{', '.join(f'{name}={notation(inner)}' for name, inner in value.items())}]"
    return value


@given(STRUCTURES, STRUCTURES)
def test_unification_agrees_with_nltk(first, second):
    space = FeatureSpace()
    found = space.unify(*[space.encode(parse_features(notation(s))) for s in (first, second)])
    expected = FeatStruct(notation(first)).unify(FeatStruct(notation(second)))
    assert (found and FeatStruct(format_features(space.decode(found)))) == expected


def space_and_weights():
    space = FeatureSpace()
    return space, [0, *(space.encode({name: value}) for name in "fg" for value in (True, False))]


SYMBOLS = st.sampled_from(["", "a", "b"])
# Arcs only lead on, so that every path can be listed.
MACHINES = st.lists(
    st.tuples(st.integers(0, 2), st.integers(1, 3), SYMBOLS, SYMBOLS, st.integers(0, 4)), max_size=9
)


def machine(rows, weights):
    arcs = [[] for _ in range(4)]
    for state, step, upper, lower, weight in rows:
        arcs[state].append(Arc(upper, lower, min(state + step, 3), weights[weight]))
    return Transducer(arcs, [2, 3])


def relation(transducer, space, state=0):
    found = {("", "", 0)} if state in transducer.finals else set()
    for arc in transducer.arcs[state]:
        for upper, lower, weight in relation(transducer, space, arc.target):
            if (both := space.unify(weight, arc.features)) is not None:
                found.add((arc.input + upper, arc.output + lower, both))
    return found


@given(MACHINES, MACHINES)
def test_operations_against_listed_paths(first, second):
    space, weights = space_and_weights()
    first, second = machine(first, weights), machine(second, weights)
    pairs = product(relation(first, space), relation(second, space))
    joined = {(a, d, space.unify(v, w)) for (a, b, v), (c, d, w) in pairs if b == c}
    assert relation(compose(first, second, space), space) == {p for p in joined if p[2] is not None}
    assert relation(first.merged(), space) == relation(first, space)
    assert relation(first.inverted(), space) == {(b, a, w) for a, b, w in relation(first, space)}
    for text in ("", "a", "ab"):
        found = {(text, path.output, path.features) for path in Search(first, space)(text)}
        assert found == {path for path in relation(first, space) if path[0] == text}


def test_epsilon_cycles_end():
    space, weights = space_and_weights()
    arcs = [[Arc("", "x", 1), Arc("a", "a", 2)], [Arc("", "", 0, weights[1]), Arc("", "y", 1)], []]
    paths = Search(Transducer(arcs, [2]), space)("a")
    assert {path[:2] for path in paths} == {("a", 0), ("xa", weights[1])}


RULES = [
    Rule({"a": "bb"}, "#|c", "[ab]*c"),
    Rule({"a": "", "b": "c"}, "", "#"),
    Rule({"c": "a"}, "b", ""),
]
COMPILED_RULES = Search(compile_rules(RULES, "abc"), FeatureSpace())


@given(st.text("abc", max_size=8))
def test_rules_against_regular_expressions(word):
    def rewritten(index):
        for changes, left, right, _ in RULES:
            fits = re.search(f"({left})$", f"#{word[:index]}") and re.match(
                right, f"{word[index + 1 :]}#"
            )
            if word[index] in changes and fits:
                return changes[word[index]]
        return word[index]

    expected = "".join(map(rewritten, range(len(word))))
    assert [path.output for path in COMPILED_RULES(word)] == [expected]


GRAMMAR = """! A toy.
class Sibilant = s x
lexicon Start
  0   Roots  [-neg]
  un  Roots  [+neg]
paradigm n (.+)
  Roots  \\1  Number
lexicon Number
  0   End  [agreement=[number=sg]]
  +s  End  [agreement=[number=pl]]
rules Plural
  + -> e / <Sibilant> _
  + (->) '
  + -> 0
"""


def language(folder, grammar=GRAMMAR):
    (folder / "toy").mkdir(exist_ok=True)
    (folder / "toy/grammar.txt").write_text(grammar)
    (folder / "toy/roots.tsv").write_text("root\tpos\nfox\tn\ncat\tn\n")
    return folder / "toy"


def test_a_new_language_is_a_folder(tmp_path):
    analysed = output_of("lexsel", "morph", "analyse", language(tmp_path), stdin=b"Unfoxes foxs")
    assert analysed == "Unfoxes\tfox[pos=n, +neg, agreement=[number=pl]]\nfoxs\t*foxs\n"
    request = b"cat[agreement=[number=pl]]\ncat<n><neg><sg>\ncat[number=dual]\n"
    lines = output_of("lexsel", "morph", "generate", tmp_path / "toy", stdin=request).splitlines()
    assert [sorted(line.split("\t")[1:]) for line in lines] == [
        ["cat's", "cats"],
        ["uncat"],
        ["#cat"],
    ]
    assert_fails(
        run("lexsel", "morph", "generate", tmp_path / "toy", stdin=b"\ncat[a"), 1, "line 2"
    )
    assert_fails(run("lexsel", "morph", "analyse", "xyz"), 2, "grn, spa")


def test_the_cache_is_used_until_a_file_changes(tmp_path, monkeypatch):
    folder = language(tmp_path)
    Morphology(folder)
    with monkeypatch.context() as patch:
        patch.setattr(loading, "compile_grammar", None)
        assert Morphology(folder).analyse("cats")[0].root == "cat"
    (folder / "more.tsv").write_text("dog\tn\n")
    assert Morphology(folder).analyse("dogs")[0].root == "dog"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("un  Roots", "un  Rots", "line 5: no lexicon Rots"),
        ("[+neg]", "[neg=]", "line 5: .* not a feature structure"),
        ("[+neg]", "[a=?x]", "line 5: a must be an atom"),
        ("un  Roots", "un", "line 5: expected `form Next"),
        ("(.+)", "(.+", "line 6: missing \\)"),
        ("\\1", "\\2", "line 7: invalid group"),
        ("<Sibilant> _", "<Vowel> _", "line 12: the class Vowel"),
        ("<Sibilant> _", "s", "line 12: a context needs one"),
        ("<Sibilant> _", "(s _", "line 12: .* not a plain regular expression"),
        ("+ -> 0", "ab -> 0", "line 14: 'ab' is not one letter"),
        ("! A toy.", "toy", "line 1: 'toy' is no keyword"),
    ],
)
def test_errors_name_the_line(tmp_path, old, new, message):
    with pytest.raises(LexselError, match=f"grammar.txt, {message}"):
        Morphology(language(tmp_path, GRAMMAR.replace(old, new)))
