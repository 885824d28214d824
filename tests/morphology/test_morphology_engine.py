import re
from functools import reduce
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st
from nltk.featstruct import FeatStruct
from support import assert_fails, output_of, run

from lexsel_rbmt.errors import LexselError, LexselWarning
from lexsel_rbmt.morphology import compiler, loading, search
from lexsel_rbmt.morphology.alternations import Alternation, compile_alternations
from lexsel_rbmt.morphology.features import FeatureSpace, format_features, parse_features
from lexsel_rbmt.morphology.morphology import Morphology
from lexsel_rbmt.morphology.patterns import Automaton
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
    Alternation({"a": "bb"}, "#|c", "[ab]*c"),
    Alternation({"a": "", "b": "c"}, "", "#"),
    Alternation({"c": "a"}, "b", ""),
]
COMPILED_RULES = Search(compile_alternations(RULES, "abc"), FeatureSpace())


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
        ("(.+)", "(.+", "line 6: .* missing \\)"),
        ("\\1", "\\2", "line 7: invalid group"),
        ("<Sibilant> _", "<Vowel> _", "line 12: the class Vowel"),
        ("<Sibilant> _", "s", "line 12: a context needs one"),
        ("<Sibilant> _", "(s _", "line 12: .* not a plain regular expression"),
        ("+ -> 0", "ab -> 0", "line 14: 'ab' is not one letter"),
        ("! A toy.", "! A toy.\ntoy", "line 2: 'toy' is no keyword"),
    ],
)
def test_errors_name_the_line(tmp_path, old, new, message):
    with pytest.raises(LexselError, match=f"grammar.txt, {message}"):
        Morphology(language(tmp_path, GRAMMAR.replace(old, new)))


def with_roots(folder, grammar, roots):
    (language(folder, grammar) / "roots.tsv").write_text(roots)
    return folder / "toy"


DOUBLING = "rules Twice\n  a -> aaaaaaaa\n" * 12


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("<Sibilant> _", "a.{40} _", "line 11: .* grows too large"),
        ("<Sibilant> _", "_ .{40}a", "line 11: .* grows too large"),
        ("rules Plural", f"{DOUBLING}rules Plural", r"line \d+: .* grows too large"),
        ("<Sibilant> _", "((a{99}){99}){99} _", "line 12: .* repeats too often"),
        ("<Sibilant> _", "(){999999999} _", "line 12: .* repeats too often"),
        ("<Sibilant> _", "(?i)s _", "line 12: .* only letters"),
        ("<Sibilant> _", "(?=s) _", "line 12: .* only letters"),
        ("<Sibilant> _", "(" * 900 + " _", "line 12: .* not a plain"),
        ("(.+)", "((?:a|aa|.a)+)b.", "line 6: .* Simplify this paradigm"),
        ("\\1", "\\g<name>:\\1", "line 7: unknown group"),
        ("[+neg]", "[a=<\\>]", "line 5: .* not a feature structure"),
        ("[+neg]", "[a='b/c']", "line 5: the value of a"),
        ("[+neg]", "[a=" * 60 + "b" + "]" * 60, "line 5: over 50 structures"),
        ("[+neg]", "cost nan", "line 5: a cost"),
        ("! A toy.", "spelling a -> b / c _", "line 1: .* holds everywhere"),
        ("! A toy.", "hidden" + " x" * 600, "line 1: the line has over"),
    ],
)
def test_a_grammar_that_would_never_compile(tmp_path, monkeypatch, old, new, message):
    monkeypatch.setattr(compiler, "BASE_STEPS", 50_000)
    monkeypatch.setattr(compiler, "MAX_MATCH_SECONDS", 0.1)
    with pytest.raises(LexselError, match=f"grammar.txt, {message}"):
        Morphology(with_roots(tmp_path, GRAMMAR.replace(old, new), f"{'a' * 90}xbxx\tn\n"))


def test_classes_and_spellings_do_not_multiply(tmp_path):
    lines = ["class Sibilant = <Sibilant> <Sibilant>"] * 60
    lines += [f"spelling {chr(n)} -> {chr(n + 1) * 9}" for n in range(0x4E00, 0x4E40)]
    grammar = GRAMMAR.replace("lexicon Start", "\n".join([*lines, "lexicon Start"]))
    toy = Morphology(language(tmp_path, grammar))
    assert toy.analyse("foxes")[0].root == "fox"
    assert toy.normalise("\u4e00") == "\u4e01" * 9


def test_empty_forms_that_multiply(tmp_path):
    steps = "".join(f"lexicon L{n}\n 0 L{n + 1}\n 0 L{n + 1} cost 1\n" for n in range(60))
    grammar = f"{GRAMMAR}lexicon Start\n 0 L0\n{steps}lexicon L60\n word:x End\n"
    assert [a.root for a in Morphology(language(tmp_path, grammar)).analyse("x")] == ["word"]


def test_too_many_words_to_generate(tmp_path, monkeypatch):
    monkeypatch.setattr(search, "MAX_PATHS", 1000)
    toy = Morphology(with_roots(tmp_path, f"{GRAMMAR}rules\n a (->) b\n", f"{'a' * 40}\tn\n"))
    with pytest.raises(LexselError, match="too many paths"):
        toy.generate("a" * 40, {"agreement.number": "sg"})


PATTERNS = st.recursive(
    st.sampled_from(["a", "b", ".", "[^a]", "[a-b1]", r"\d", r"[^\W1]", ""]),
    lambda inner: st.builds(
        str.format, st.sampled_from(["{}{}", "({}|{})", "({})*{}", "{}({}){{1,2}}"]), inner, inner
    ),
    max_leaves=6,
)


@given(PATTERNS, st.text("ab1#", max_size=6), st.booleans())
def test_automata_agree_with_re(pattern, text, backward):
    machine = Automaton(pattern, backward)
    state = reduce(machine.step, text[::-1] if backward else text, machine.start)
    expected = re.match(pattern, text) if backward else re.search(f"(?:{pattern})$", text)
    assert machine.accepts(state) == bool(expected)


def test_a_root_that_fits_no_paradigm_is_named(tmp_path):
    with pytest.warns(LexselWarning, match="roots.tsv, line 3: .* fits 'cat'"):
        Morphology(language(tmp_path, GRAMMAR.replace("(.+)", "(.+x)")))


def test_a_folder_named_like_a_bundled_language(tmp_path, monkeypatch):
    language(tmp_path).rename(tmp_path / "grn")
    monkeypatch.chdir(tmp_path)
    assert Morphology("./grn").analyse("foxes")[0].root == "fox"


def test_the_encoding_flag_covers_a_grammar(tmp_path):
    folder = language(tmp_path)
    (folder / "grammar.txt").write_bytes(GRAMMAR.replace("un ", "без ").encode("koi8-r"))
    (folder / "roots.tsv").write_bytes("# Корни\nRoot\tPOS\nдом\tn\n".encode("koi8-r"))
    assert Morphology(folder, encoding="koi8-r").analyse("бездом")[0].root == "дом"


@pytest.mark.parametrize(
    "pattern",
    [
        r"[]a]b",
        r"[^]]",
        r"\x61\142",
        r"\N{DIGIT ONE}",
        "a{,2}b",
        "a{2}",
        "a{}",
        "a{1,}?b",
        "(?:a|)b",
        "(?P<x>a)(?#no)+",
        r"\.|\\",
    ],
)
def test_rarer_syntax_agrees_with_re(pattern):
    machine = Automaton(pattern, backward=True)
    for text in ["ab", "]b", "aab", "aaab", "1", "a{}", "b", ".", "\\", ""]:
        state = reduce(machine.step, text[::-1], machine.start)
        assert machine.accepts(state) == bool(re.match(pattern, text)), text


@pytest.mark.parametrize(
    "pattern", ["^a", "a$", r"\ba", r"(a)\1", "(?=a)", "(?i)a", "a*+", "(?>a)", "(a", "a{600}"]
)
def test_what_is_not_a_plain_pattern_is_refused(pattern):
    with pytest.raises(ValueError, match="not a plain regular expression"):
        Automaton(pattern)
