"""Reads a grammar: the text format of docs/grammars.md."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from lexsel_rbmt.corpora.text import read_lines
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.morphology.features import Features, parse_features
from lexsel_rbmt.morphology.rules import Rule, automaton

START, END, NOTHING, ANY_ROOT = "Start", "End", "0", "?"
# The class of the letters that a guessed root may have.
LETTERS = "Letter"
_ENTRY = re.compile(r"(?P<fields>[^[]*?)\s*(?P<features>\[.*\])?\s*(?:cost\s+(?P<cost>\S+))?")
_RULE = re.compile(r"(?P<old>.+?)\s+(?P<arrow>->|\(->\))\s+(?P<new>.+?)(?:\s+/\s(?P<context>.*))?")


class Entry(NamedTuple):
    """A step from one lexicon to the next, which spells `form` and adds `root` to the analysis."""

    lexicon: str
    root: str
    form: str
    following: str
    features: Features
    cost: float
    place: str


class Paradigm(NamedTuple):
    """How roots of some parts of speech, or of one named class, enter the lexicons."""

    names: list[str]
    pattern: re.Pattern[str]
    # Their forms are templates for the pattern's groups.
    entries: list[Entry]


@dataclass
class Grammar:
    classes: dict[str, list[str]] = field(default_factory=dict)
    spellings: dict[str, str] = field(default_factory=dict)
    loose: dict[str, str] = field(default_factory=dict)
    hidden: list[str] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)
    paradigms: list[Paradigm] = field(default_factory=list)
    blocks: list[list[Rule]] = field(default_factory=list)


def read_grammar(path: Path) -> Grammar:
    reader = _Reader()
    for number, line in enumerate(read_lines(path), 1):
        reader.place = f"{path}, line {number}"
        if text := line.partition("!")[0].strip():
            try:
                reader.read(text)
            except (ValueError, re.error, RecursionError, OverflowError) as error:
                raise InputError(f"{reader.place}: {error}. See docs/grammars.md.") from error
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


class _Reader:
    def __init__(self) -> None:
        self.grammar = Grammar()
        self.lexicons: list[str] = []
        self.place = ""
        self._section = ""
        self._parsed: dict[str, Features] = {}

    def read(self, text: str) -> None:
        keyword, *words = text.split()
        grammar = self.grammar
        if keyword == "class":
            if len(words) < 3 or words[1] != "=":
                raise ValueError("expected `class Name = a b c`")
            grammar.classes[words[0]] = list(self._letters(words[2:]))
        elif keyword in ("spelling", "loose"):
            changes = self._rule(" ".join(words), single_letters=keyword == "loose").changes
            (grammar.loose if keyword == "loose" else grammar.spellings).update(changes)
        elif keyword == "hidden":
            grammar.hidden += words
        elif keyword in ("lexicon", "paradigm", "rules"):
            self._begin(keyword, words)
        elif self._section == "lexicon":
            grammar.entries.append(self._entry(text, 2))
        elif self._section == "paradigm":
            entry = self._entry(text, 3)
            # Checks the template's group numbers.
            grammar.paradigms[-1].pattern.sub(entry.form, "")
            grammar.paradigms[-1].entries.append(entry)
        elif self._section == "rules":
            grammar.blocks[-1].append(self._rule(text))
        else:
            raise ValueError(
                f"{keyword!r} is no keyword, and no lexicon or other section has begun"
            )

    def _begin(self, keyword: str, words: list[str]) -> None:
        self._section = keyword
        if keyword == "rules":
            self.grammar.blocks.append([])
        elif keyword == "lexicon" and len(words) == 1:
            self.lexicons += words
        elif keyword == "paradigm" and len(words) == 2:
            pattern = re.compile(self._pattern(words[1]))
            self.grammar.paradigms.append(Paradigm(words[0].split(","), pattern, []))
        else:
            raise ValueError("expected `lexicon Name` or `paradigm pos,pos pattern`")

    def _entry(self, text: str, count: int) -> Entry:
        match = _ENTRY.fullmatch(text)
        if not match or len(fields := match["fields"].split()) != count:
            raise ValueError(f"expected `{'Lexicon ' * (count - 2)}form Next [features]`")
        lexicon = fields[0] if count == 3 else self.lexicons[-1]
        root, _, form = fields[-2].rpartition(":")
        written = match["features"] or "[]"
        if written not in self._parsed:
            self._parsed[written] = parse_features(written)
        form = "" if form == NOTHING else form
        cost = float(match["cost"] or (bool(form) and count == 2 and not root))
        if not abs(cost) < 1e6:
            raise ValueError("a cost must be a small number")
        return Entry(lexicon, root, form, fields[-1], self._parsed[written], cost, self.place)

    def _rule(self, text: str, single_letters: bool = True) -> Rule:
        if not (match := _RULE.fullmatch(text)):
            raise ValueError("expected `a -> b` or `a -> b / left _ right`")
        old = list(self._letters(match["old"].split(), single_letters))
        new = ["" if n == NOTHING else n for n in self._letters(match["new"].split(), False)]
        if len(new) not in (1, len(old)):
            raise ValueError(f"{len(old)} letters cannot become {len(new)}")
        contexts = [self._pattern(side) for side in (match["context"] or "_").split("_")]
        if len(contexts) != 2:
            raise ValueError("a context needs one `_`")
        for context in contexts:
            automaton(context)
        changes = dict(zip(old, new * len(old), strict=False))
        return Rule(changes, contexts[0], contexts[1], match["arrow"] != "->")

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
            letters = "".join(re.sub(r"[]\\^[-]", r"\\\g<0>", c) for c in self._class(match[2]))
            return f"[{match[1]}{letters}]"

        return re.sub(r"<(\^?)(\w+)>", expand, "".join(text.split()))
