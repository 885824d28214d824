"""Morphology grammars and Hiero grammars: a file can be used, or else gives an InputError."""

from pathlib import Path

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import VerbatimFile
from lexsel_rbmt.morphology.morphology import Morphology
from lexsel_rbmt.research.hiero.grammar_file import HieroRule, read_rules

from .toy import grown_at_times, repeated

WORDS = rb"""class lexicon paradigm rules spelling loose hidden cost Start End -> (->) / _ # <V>
<^V> ?:? 0 \1 \g<0> (.+) .* {9} (?= (?i) | [+neg] [a=[b=c]] =?x ||| [X] [X,1] [1] 0-0""".split()
WORDS += [b" ", b"\n", b"\n 0 Start\n", b" ||| "]
_MORPHOLOGY = r"""class V = a e é
class Letter = <V> b s u n
spelling â -> a
loose é -> e
hidden h
lexicon Start ! a comment
  0 Roots [-neg]
  un Roots [+neg, s=[p=1]] cost 2
lexicon Roots
  ?:? Number [pos=n]
paradigm n,v (.+)(<V>?)
  Roots \1\2 Number [h=x]
lexicon Number
  0 End
  +s End [number=pl]
rules Plural
  + -> e / <^V> _ s#
  + (->) 0
"""
_SMALL = "lexicon Start\n bus End\n a Start\nparadigm n .+\n"
_HIERO = """Title
# A comment
[X] ||| [X,1] of [X,2] ||| [X,2] de [X,1] ||| a=1 P_wsd=2 ||| 1-1
[S] ||| [X] ||| [1] ||| 0.5 1
[X] ||| el año ||| year ||| 1 ||| 0-0 1-0 ||| 3
"""
_WORDS = ["bus", "unbuses", "éa", "a" * 40, "ba" * 20 + "s"]


def seeds(folder: Path) -> list[bytes]:
    (folder / "toy").mkdir()
    (folder / "toy/roots.tsv").write_text(f"bus\tn\n{'ba' * 20}\tn\n")
    rules = [f"rules\n {rule}\n" for rule in ["a -> b / _ (b|#)", "a (->) 0 / a.{2} _", "u -> ss"]]
    grammars = [_MORPHOLOGY, _SMALL, _SMALL + " Start \\g<0> End\n", *(_SMALL + r for r in rules)]
    hiero = [_HIERO.encode(), _HIERO.encode("utf-16")]
    hiero += [_HIERO.encode().replace(t, repeated(t, 16), 1) for t in (b" a=1", b"[X,1] ", b"T")]
    return [b"\0" + text.encode() for text in grammars] + [b"\1" + text for text in hiero]


def check(data: bytes, folder: Path) -> None:
    path = folder / "toy/grammar.txt"
    path.write_bytes(grown_at_times(data[1:]))
    try:
        (_hiero if data and data[0] % 2 else _morphology)(path)
    except InputError as error:
        assert str(path.parent) in str(error) and "\n" not in str(error), error


def _morphology(path: Path) -> None:
    try:
        morphology = Morphology(path.parent, loose=True)
    finally:
        for cached in (path.parents[1] / "lexsel").glob("*"):
            cached.unlink()
    for word in _WORDS:
        for analysis in morphology.analyse(word)[:1]:
            str(analysis).encode()
            morphology.generate(*analysis)


def _hiero(path: Path) -> None:
    rules = [rule for rule in read_rules(VerbatimFile(path)) if isinstance(rule, HieroRule)]
    text = "".join(f"{rule.written({'P_wsd': 0.5})}\r\n" for rule in rules)
    path.write_text(text, "utf-8-sig", "surrogateescape")
    again = [rule[1:] for rule in read_rules(VerbatimFile(path)) if isinstance(rule, HieroRule)]
    assert again == [rule[1:] for rule in rules], "adding a feature changed a rule"
