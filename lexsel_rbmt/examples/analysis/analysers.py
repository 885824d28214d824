"""Ways to turn plain lines into streams of units."""

import re
import sys
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property, lru_cache
from pathlib import Path

from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.bidix import Bidix
from lexsel_rbmt.apertium.identity import command_contents
from lexsel_rbmt.apertium.modes import Command
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.morphology.loading import grammar_key
from lexsel_rbmt.morphology.morphology import Morphology
from lexsel_rbmt.morphology.streams import TagFormat, sign_tag, tokenise
from lexsel_rbmt.readers.lexicons.dictionaries import find_dictionary

# Parts the tokens of text that comes tokenised, so that units can be traced back to them.
# To Apertium it is a space.
TOKEN_MARK = b"[ ]"
NO_STEMMER = "none"


class Analyser:
    """A way to turn plain lines into streams of units.

    If it is `marked`, the lines come tokenised, and a mark parts the units of different tokens.
    """

    # Whether it does its work in this interpreter, where threads would not help.
    in_python = False

    def __init__(self, marked: bool = False) -> None:
        self.marked = marked

    def __call__(self, lines: Sequence[str]) -> list[bytes]:
        return self.run([self.prepare(line) for line in lines]) if lines else []

    def prepare(self, line: str) -> bytes:
        """The line as `run` takes it, with no NUL in it."""
        raise NotImplementedError

    def run(self, lines: Sequence[bytes]) -> list[bytes]:
        raise NotImplementedError

    def identity(self) -> Iterator[bytes]:
        """All that the results depend on, besides the lines."""
        raise NotImplementedError


class PairAnalyser(Analyser):
    """An analyser that runs a pair's own programs."""

    def __init__(self, commands: Sequence[Command], marked: bool = False) -> None:
        super().__init__(marked)
        self._commands = commands

    def prepare(self, line: str) -> bytes:
        if not self.marked:
            return pipeline.deformat(line)
        tokens = (pipeline.escape(token).encode() for token in line.split())
        return TOKEN_MARK.join(tokens) + pipeline.LINE_END

    def run(self, lines: Sequence[bytes]) -> list[bytes]:
        return pipeline.analyse(self._commands, lines)

    def identity(self) -> Iterator[bytes]:
        return command_contents(self._commands)


class WordAnalyser(Analyser):
    """An analyser that tokenises, and then reads each word alone."""

    in_python = True

    def prepare(self, line: str) -> bytes:
        if not self.marked:
            return pipeline.clean(line).encode()
        return " ".join("".join(pipeline.clean(t).split()) or "_" for t in line.split()).encode()

    def run(self, lines: Sequence[bytes]) -> list[bytes]:
        unit = lru_cache(None)(self._unit)
        split, blank = (str.split, TOKEN_MARK) if self.marked else (self.tokeniser(), b" ")
        return [blank.join(map(unit, split(line.decode()))) for line in lines]

    def tokeniser(self) -> Callable[[str], list[str]]:
        return _tokeniser()

    def reading(self, word: str) -> str:
        raise NotImplementedError

    def _unit(self, token: str) -> bytes:
        if any(map(str.isalpha, token)):
            return f"^{self.reading(token)}$".encode()
        return f"^{pipeline.escape(token)}<{sign_tag(token)}>$".encode()


class Stemmer(WordAnalyser):
    """An analyser for a language that has none: Snowball stems, or the words as they are."""

    def __init__(self, language: str = NO_STEMMER, marked: bool = False) -> None:
        super().__init__(marked)
        self._language = language
        _stemmer(language)

    def reading(self, word: str) -> str:
        return pipeline.escape(_stemmer(self._language)(word) or word)

    def identity(self) -> Iterator[bytes]:
        yield f"stemmer {self._language} {self.marked}\0".encode()


class MorphAnalyser(WordAnalyser):
    """The project's own morphology, and if there is a dictionary, lookup in it."""

    def __init__(
        self,
        language: str,
        lexicons: Sequence[StrPath] = (),
        dictionary: StrPath | None = None,
        marked: bool = False,
        target: str = "",
    ) -> None:
        super().__init__(marked)
        self._target = Path(target).name
        self._language, self._lexicons, self._dictionary = (
            language,
            tuple(map(str, lexicons)),
            dictionary,
        )
        self._fingerprint = grammar_key(language, lexicons)

    def tokeniser(self) -> Callable[[str], list[str]]:
        return tokenise

    def reading(self, word: str) -> str:
        tag_format = _tag_format(self._language, self._lexicons, self._fingerprint)
        if self._dictionary is None:
            return tag_format.readings(word)[0]
        return self._bidix.look_up(tag_format.unit(word).encode())[1:-1].decode()

    def identity(self) -> Iterator[bytes]:
        yield f"morphology {self._fingerprint} {self.marked}\0".encode()
        if self._dictionary is not None:
            yield f"{self._target}\0".encode()
            yield Path(find_dictionary(self._dictionary)).read_bytes()

    @cached_property
    def _bidix(self) -> Bidix:
        assert self._dictionary is not None
        return Bidix(self._dictionary, language=Path(self._language).name, target=self._target)


@lru_cache(2)
def _tag_format(language: str, lexicons: tuple[str, ...], _fingerprint: str) -> TagFormat:
    return TagFormat(Morphology(language, lexicons, loose=True))


@cache
def _stemmer(language: str) -> Callable[[str], str]:
    if language == NO_STEMMER:
        return str
    from nltk.stem.snowball import SnowballStemmer

    if language not in SnowballStemmer.languages:
        names = ", ".join([NO_STEMMER, *SnowballStemmer.languages])
        raise UsageError(f"no stemmer for {language!r}. --stem takes two of: {names}.")
    stem: Callable[[str], str] = SnowballStemmer(language).stem
    return stem


@cache
def _tokeniser() -> Callable[[str], list[str]]:
    # `\w` lacks combining marks, without which Guarani and Indic words fall apart.
    characters = map(chr, range(min(sys.maxunicode, 0x20000)))
    marks = "".join(c for c in characters if unicodedata.category(c).startswith("M"))
    letters = rf"[\w{re.escape(marks)}\u200c\u200d]+"
    pattern = rf"\d+(?:[.,]\d+)+|{letters}(?:['’´`-]{letters})*|\S"
    return re.compile(pattern).findall
