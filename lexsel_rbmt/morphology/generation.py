"""Generates running text from a stream: of a language's own analyses, or of translated units."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

from lexsel_rbmt.morphology.features import Features, Value
from lexsel_rbmt.morphology.mapping import Join, TagMapping, features_for
from lexsel_rbmt.morphology.streams import FORM_TAG, GUESS_TAG, TagFormat
from lexsel_rbmt.stream.scanner import Tokens, scan_chunks
from lexsel_rbmt.stream.units import escape, in_case_of, parse_reading, split_fields

# A clause is cut after this many units, which bounds memory.
MAX_CLAUSE_UNITS = 200


@dataclass
class Word:
    """A unit on its way to text."""

    # What is written for it. A dropped word has no text.
    text: str
    # The source's lemma in lower case, and what a mapping may call the word.
    lemma: str = ""
    names: frozenset[str] = frozenset()
    # The root to inflect, if there is one, and the features that the word is to have.
    root: str = ""
    features: Features = field(default_factory=dict)
    # Whether the source began with a capital.
    is_capital: bool = False
    # The postpositions that are written after it.
    ending: str = ""

    def __bytes__(self) -> bytes:
        text = self.text + self.ending
        if self.is_capital:
            text = re.sub(r"\w", lambda letter: letter[0].upper(), text, count=1)
        return text.encode(errors="surrogateescape")


class Generator:
    """Turns units into words, a clause at a time. `#` marks what cannot be generated."""

    def __init__(self, tag_format: TagFormat, mapping: TagMapping) -> None:
        self._format, self._mapping = tag_format, mapping
        self._read = lru_cache(100_000)(self._read_unit)
        self._form = lru_cache(100_000)(self._first_form)

    def stream(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        """Output is held until a clause ends: at punctuation, a line's end or a NUL."""
        blanks: list[bytes] = []
        words: list[Word] = []
        for tokens in scan_chunks(chunks):
            output = []
            for blank, unit in zip(tokens.blanks, tokens.units, strict=True):
                if b"\n" in blank or len(words) == MAX_CLAUSE_UNITS:
                    output.append(self._clause(blanks, words))
                    blanks, words = [], []
                blanks.append(blank)
                words.append(replace(self._read(unit)))
                if not words[-1].names:
                    output.append(self._clause(blanks, words))
                    blanks, words = [], []
            yield b"".join(output)

    def _read_unit(self, unit: bytes) -> Word:
        """Uses the first analysis or candidate. A word with no names ends its clause."""
        if not (fields := split_fields(unit)):
            return Word(unit.decode(errors="surrogateescape"))
        reading = fields[len(fields) > 1]
        root, tags = parse_reading(reading)
        # A dictionary may not copy the source's tags, so the source is read if it is there.
        source = parse_reading(fields[0]) if "<" in fields[0] else parse_reading(reading)
        lemma = source.lemma.removeprefix("@").casefold()
        names = frozenset([lemma, *(f"<{tag}>" for tag in (*source.tags, *tags[:1]))])
        word = Word(escape(root), lemma, names, is_capital=source.lemma.lstrip("@")[:1].isupper())
        if not any(map(str.isalnum, lemma)):
            return Word(word.text)
        if root.startswith("*"):
            word.names = frozenset(["<np>"])
        elif reading.startswith("@"):
            forms = [tag.removeprefix(FORM_TAG) for tag in tags if tag.startswith(FORM_TAG)]
            word.text = f"*{forms[0] if forms else escape(root[1:])}"
            if GUESS_TAG in tags:
                word.names = frozenset(["<np>"])
        elif any(map(str.isalpha, root)):
            has_source = len(fields) > 1 and "<" in fields[0]
            source_tags = self._mapping.source_tags
            if source_tags and (has_source or not names.isdisjoint(source_tags)):
                word.root = root
                word.features = {"pos": tags[0]} if tags else {}
            else:
                # This is an analysis in the language's own tags, which needs no mapping.
                analysis = self._format.analysis(reading)
                forms = self._format.morphology.generate(*analysis) if analysis else []
                return Word(escape(in_case_of(root, forms[0]) if forms else f"#{root}"))
        return word

    def _clause(self, blanks: list[bytes], words: list[Word]) -> bytes:
        """Gives each word its own features, and then those of the function words before it."""
        mapping = self._mapping
        earlier: dict[str, Value] = {}
        for word in words:
            own = features_for(word.names, mapping.features)
            defaults = features_for(word.names, mapping.defaults)
            earlier |= {name: own[name] for name in mapping.inherited if name in own}
            inherited = {name: earlier[name] for name in defaults if name in earlier}
            if word.lemma in mapping.dropped:
                word.text = word.root = ""
            elif word.root and not self._inflect(word, defaults | inherited | own):
                # A root that needs no inflection is right as the dictionary has it.
                word.text = f"#{word.text}" if defaults | own else word.text
        # From the right, so that `han` has gone by the time that `no` looks for `comido`.
        for place, word in reversed(list(enumerate(words))):
            if word.lemma in mapping.joins:
                self._join(word, words[place + 1 :], mapping.joins[word.lemma])
        return _written(blanks, words)

    def _join(self, word: Word, later: Sequence[Word], joins: Sequence[Join]) -> None:
        """Makes a function word part of its host, or else writes it as a word of its own."""
        for join in joins:
            if host := _host(later, join):
                is_added = self._add(host, join.features)
                if not is_added and join.follows and join.word:
                    host.ending += join.word if join.word[0] == "-" else f" {join.word}"
                elif not is_added and join.features:
                    break
                word.text = word.root = ""
                return
        if join.word is not None:
            word.text, word.root = join.word.lstrip("-"), ""

    def _add(self, host: Word, features: Features) -> bool:
        """Whether the host took the features. It cannot take one twice, as from `no no`."""
        is_new = bool(features) and host.features.keys().isdisjoint(features)
        return is_new and self._inflect(host, features)

    def _inflect(self, word: Word, more: Features) -> bool:
        """Gives the word more features, if the grammar has a form with them."""
        features = {**word.features, **more}
        # Of a root with several words, the first is inflected.
        first, space, rest = word.root.partition(" ")
        if form := first and self._form(first, frozenset(features.items())):
            word.text, word.features = escape(in_case_of(first, form) + space + rest), features
        return bool(form)

    def _first_form(self, root: str, features: frozenset[tuple[str, Value]]) -> str:
        return next(iter(self._format.morphology.generate(root, dict(features))), "")


def _host(later: Sequence[Word], join: Join) -> Word | None:
    """The first host among the later words, or with `follows` the last of a run of them."""
    found = None
    for word in later:
        if word.text and not word.names.isdisjoint(join.hosts):
            found = word
            if not join.follows:
                break
        elif found or word.names.isdisjoint(join.passes):
            break
    return found


def _written(blanks: list[bytes], words: Sequence[Word]) -> bytes:
    """The clause as text. A dropped word takes a space with it, and hands on its capital."""
    for place, word in enumerate(words):
        if word.text or not word.names:
            continue
        is_last = place + 1 == len(words)
        if not is_last and blanks[place + 1].startswith(b" "):
            blanks[place + 1] = blanks[place + 1][1:]
        elif not blanks[place].endswith(b"\\ "):
            blanks[place] = blanks[place].removesuffix(b" ")
        if word.is_capital and not is_last and words[place + 1].names:
            words[place + 1].is_capital = True
    return bytes(Tokens(blanks, [bytes(word) for word in words]))
