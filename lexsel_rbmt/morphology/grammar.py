"""Reads a grammar: the text format of docs/morphology.md."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import cycle
from pathlib import Path
from typing import NamedTuple

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.morphology.alternations import Alternation
from lexsel_rbmt.morphology.features import Features, Value, parse_features
from lexsel_rbmt.morphology.patterns import Automaton
from lexsel_rbmt.readers.tables.titles import split_title

# The lexicon in which every word begins.
START = "Start"
# The lexicon in which every word ends.
END = "End"
# How a grammar writes a form that has no letters.
EMPTY_FORM = "0"
# How it writes a root that is to be guessed.
ANY_ROOT = "?"
# The class of the letters that a guessed root may have.
LETTERS = "Letter"
# The most characters in a line.
MAX_GRAMMAR_LINE = 1000
# The most values of all features together. Each takes a bit in every structure.
MAX_FEATURE_VALUES = 2000
# Where the grammar begins, after any title: a comment, a keyword, a rule or an indented line.
_OPENING = re.compile(
    r"\s*(!|(class|spelling|loose|hidden|lexicon|paradigm|rules)\b)|.*(=|->)|\s+\S"
)
_ENTRY = re.compile(r"(?P<fields>[^[]*?) ?(?P<features>\[.*\])?(?: ?\bcost (?P<cost>\S+))?")
_RULE = re.compile(r"(?P<old>.+?) (?P<arrow>->|\(->\)) (?P<new>.+?)(?: / (?P<context>.*))?")


class Continuation(NamedTuple):
    """A step from one lexicon to the next, which spells `form` and adds `root` to the analysis."""

    lexicon: str
    root: str
    form: str
    following: str
    features: Features
    cost: float
    place: str


class Paradigm(NamedTuple):
    """A rule for entering roots in the lexicons, by their part of speech or inflection class."""

    names: list[str]
    pattern: str
    # Their forms are templates for the pattern's groups.
    entries: list[Continuation]
    place: str


class Block(NamedTuple):
    """Rules that apply together, with the file and line at which they begin."""

    rules: list[Alternation]
    place: str


@dataclass
class Grammar:
    """All that a grammar file says, parsed but not yet compiled."""

    path: Path
    # Named sets of letters.
    classes: dict[str, list[str]] = field(default_factory=dict)
    # Other ways to write a letter, each with the grammar's own.
    spellings: dict[str, str] = field(default_factory=dict)
    # Accented letters, each with the plain one that people write for it.
    loose: dict[str, str] = field(default_factory=dict)
    # Features that no analysis shows.
    hidden: list[str] = field(default_factory=list)
    entries: list[Continuation] = field(default_factory=list)
    paradigms: list[Paradigm] = field(default_factory=list)
    blocks: list[Block] = field(default_factory=list)


def read_grammar(path: Path, encoding: str | None = None) -> Grammar:
    reader = _GrammarReader(path)
    for number, line in split_title(path, read_lines(path, encoding), _OPENING.match)[1]:
        reader.place = f"{path}, line {number}"
        if text := " ".join(line.partition("!")[0].split()):
            try:
                reader.read(text)
            except (ValueError, re.error, IndexError) as error:
                raise InputError(f"{reader.place}: {error}. See docs/morphology.md.") from error
    grammar = reader.grammar
    entries = [*grammar.entries, *(e for paradigm in grammar.paradigms for e in paradigm.entries)]
    defined = {END, *reader.lexicons, *(entry.lexicon for entry in entries)}
    if START not in defined:
        raise InputError(f"{path}: there is no `lexicon {START}`. Words begin there, so add it.")
    for entry in entries:
        if entry.following not in defined:
            raise InputError(
                f"{entry.place}: no lexicon {entry.following}. Define it, or mend the name."
            )
        if entry.form == ANY_ROOT and LETTERS not in grammar.classes:
            raise InputError(f"{entry.place}: a guess needs `class {LETTERS} = ...`. Add it.")
    return grammar


class _GrammarReader:
    """Builds a Grammar a line at a time. Raises ValueError for a line that is wrong."""

    def __init__(self, path: Path) -> None:
        self.grammar = Grammar(path)
        self.lexicons: list[str] = []
        self.place = ""
        self._section = ""
        self._parsed: dict[str, Features] = {}
        self._values: set[tuple[str, Value]] = set()

    def read(self, text: str) -> None:
        if len(text) > MAX_GRAMMAR_LINE:
            raise ValueError(f"the line has over {MAX_GRAMMAR_LINE:,} characters")
        keyword, *words = text.split()
        grammar = self.grammar
        if keyword == "class":
            if len(words) < 3 or words[1] != "=":
                raise ValueError("expected `class Name = a b c`")
            grammar.classes[words[0]] = list(dict.fromkeys(self._letters(words[2:])))
        elif keyword in ("spelling", "loose"):
            rule = self._rule(" ".join(words), single_letters=keyword == "loose")
            if rule.left or rule.right or rule.optional:
                raise ValueError(f"expected `{keyword} a -> b`, which holds everywhere")
            (grammar.loose if keyword == "loose" else grammar.spellings).update(rule.changes)
        elif keyword == "hidden":
            grammar.hidden += words
        elif keyword in ("lexicon", "paradigm", "rules"):
            self._begin(keyword, words)
        elif self._section == "lexicon":
            grammar.entries.append(self._entry(text, 2))
        elif self._section == "paradigm":
            entry = self._entry(text, 3)
            # Checks the templates' groups. The x keeps the pattern itself from being run.
            for template in (entry.root, entry.form):
                re.sub(f"x(?:{grammar.paradigms[-1].pattern})", template, "")
            grammar.paradigms[-1].entries.append(entry)
        elif self._section == "rules":
            grammar.blocks[-1].rules.append(self._rule(text))
        else:
            raise ValueError(
                f"{keyword!r} is no keyword, and no lexicon or other section has begun"
            )

    def _begin(self, keyword: str, words: list[str]) -> None:
        self._section = keyword
        if keyword == "rules":
            self.grammar.blocks.append(Block([], self.place))
        elif keyword == "lexicon" and len(words) == 1:
            self.lexicons += words
        elif keyword == "paradigm" and len(words) == 2:
            pattern = self._pattern(words[1])
            self.grammar.paradigms.append(Paradigm(words[0].split(","), pattern, [], self.place))
        else:
            raise ValueError("expected `lexicon Name` or `paradigm pos,pos pattern`")

    def _entry(self, text: str, count: int) -> Continuation:
        match = _ENTRY.fullmatch(text)
        if not match or len(fields := match["fields"].split()) != count:
            raise ValueError(f"expected `{'Lexicon ' if count == 3 else ''}form Next [features]`")
        lexicon = fields[0] if count == 3 else self.lexicons[-1]
        root, _, form = fields[-2].rpartition(":")
        written = match["features"] or "[]"
        if written not in self._parsed:
            self._parsed[written] = parse_features(written)
            self._values.update(self._parsed[written].items())
            if len(self._values) > MAX_FEATURE_VALUES:
                raise ValueError(f"the grammar has over {MAX_FEATURE_VALUES:,} feature values")
        form = "" if form == EMPTY_FORM else form
        cost = float(match["cost"] or (bool(form) and count == 2 and not root))
        if not abs(cost) < 1e6:
            raise ValueError("a cost must be a small number")
        return Continuation(
            lexicon, root, form, fields[-1], self._parsed[written], cost, self.place
        )

    def _rule(self, text: str, single_letters: bool = True) -> Alternation:
        if not (match := _RULE.fullmatch(text)):
            raise ValueError("expected `a -> b` or `a -> b / left _ right`")
        old = list(self._letters(match["old"].split(), single_letters))
        new = ["" if n == EMPTY_FORM else n for n in self._letters(match["new"].split(), False)]
        if len(new) not in (1, len(old)):
            raise ValueError(f"{len(old)} letters cannot become {len(new)}")
        contexts = [self._pattern(side) for side in (match["context"] or "_").split("_")]
        if len(contexts) != 2:
            raise ValueError("a context needs one `_`")
        changes = dict(zip(old, cycle(new)))
        return Alternation(changes, contexts[0], contexts[1], match["arrow"] != "->")

    def _letters(self, words: list[str], single: bool = True) -> Iterator[str]:
        for word in words:
            if re.fullmatch(r"<\w+>", word):
                yield from self._class(word[1:-1])
            elif single and len(word) > 1:
                raise ValueError(f"{word!r} is not one letter")
            else:
                yield word

    def _class(self, name: str) -> list[str]:
        if name not in self.grammar.classes:
            raise ValueError(f"the class {name} is not defined above")
        return self.grammar.classes[name]

    def _pattern(self, text: str) -> str:
        def expand(match: re.Match[str]) -> str:
            letters = "".join(map(re.escape, self._class(match[2])))
            return f"[{match[1]}{letters}]"

        pattern = re.sub(r"(?<!\(\?P)<(\^?)(\w+)>", expand, "".join(text.split()))
        Automaton(pattern)
        return pattern
