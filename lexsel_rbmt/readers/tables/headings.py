"""What a column's heading says, and how well it fits the roles that a reader needs."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from lexsel_rbmt.language_codes import closeness, language_in
from lexsel_rbmt.readers.tables.vocabulary import (
    MAX_LABEL_CHARACTERS,
    VOCABULARY,
    folded,
    look_up,
    split_words,
)

SOURCE, TARGET = "source", "target"
# How well a heading fits a role, from worst to best. A language adds its `closeness`.
_SIDE_LANGUAGE, _JUST_TEXT, _SIDE, _LANGUAGE, _EXACT = 1, 2, 3, 4, 10


class Heading:
    """One cell of a header. `Status [es]` has the attribute `status` and the language `es`."""

    def __init__(self, text: str) -> None:
        self.text = text
        is_label = len(text) <= MAX_LABEL_CHARACTERS and not text.endswith((".", "!", "?"))
        self._label = text if is_label and "<" not in text else ""
        self.name = folded(self._label)
        found = (
            (attribute, phrase)
            for attribute, phrases in VOCABULARY["attributes"].items()
            for phrase in phrases
            if f" {phrase} " in f" {self.name} "
        )
        # What the column says about another one, such as `status`. Empty for a column of text.
        self.attribute, phrase = next(found, ("", ""))
        words = [word for word in split_words(self._label) if folded(word) not in phrase.split()]
        # The lists of the vocabulary's `text` that its words are in, and its other words.
        self.kinds = {look_up("text", word) for word in words} - {""}
        self._rest = [word for word in words if not look_up("text", word)]

    @staticmethod
    @lru_cache(1024)
    def of(text: str) -> "Heading":
        """Return the heading for a name that comes often, as a note's type does in XML."""
        return Heading(text)

    @cached_property
    def language(self) -> str:
        """The code of the language that its other words name. Empty if they name none."""
        return language_in(" ".join(self._rest), "(" in self._label) or ""

    @property
    def side(self) -> str:
        return next((side for side in (SOURCE, TARGET) if side in self.kinds), "")

    @property
    def heads_text(self) -> bool:
        """Whether it has nothing but a language, or words such as `source` and `text`, or both."""
        is_known = self.language if self._rest else self.kinds
        return bool(is_known) and not self.attribute

    def closeness_to(self, language: str) -> int:
        """How well it names this language for a column of text. 0 means not at all."""
        # `id` and `no` are the codes of Indonesian and Norwegian too.
        is_code = self.attribute and len(self.name) <= 3
        if is_code or (language and self.name == language.casefold()):
            return closeness(self.name, language)
        return closeness(self.language, language) if self.heads_text and self.language else 0


class Role(NamedTuple):
    """Something that a reader needs a column for."""

    # For messages, as in "the source".
    name: str
    # How well a heading fits it. 0 means not at all.
    fit: Callable[[Heading], int]
    # Whether it is a language's text, and nothing has said which language.
    is_any_language: bool = False
    # Whether it may have several columns with one heading.
    has_synonyms: bool = False


def side_role(side: str, language: str, name: str = "") -> Role:
    """The role of the SOURCE's or the TARGET's text, whose language may be unknown and so empty."""

    def fit(heading: Heading) -> int:
        if close := heading.closeness_to(language):
            return _LANGUAGE + close
        if not heading.heads_text or (heading.language and language):
            return 0
        if heading.side == side:
            # `Source language` heads the sentences only if no other column does.
            return _SIDE_LANGUAGE if "language" in heading.kinds else _SIDE
        is_bare = not (heading.side or heading.language or "language" in heading.kinds)
        return _JUST_TEXT * (is_bare and side == SOURCE)

    return Role(name or f"the {side}" + f" ({language})" * bool(language), fit, not language)


def side_roles(languages: Sequence[str] | None) -> list[Role]:
    """The roles of the source and the target."""
    source, target = languages or ("", "")
    return [side_role(SOURCE, source), side_role(TARGET, target)]


def named_role(column: str) -> Role:
    """The role of a column that the vocabulary lists, such as `part_of_speech`."""
    name, pattern = f"the {column.replace('_', ' ')}", "|".join(VOCABULARY["columns"][column])
    return Role(name, lambda heading: _EXACT * bool(re.fullmatch(pattern, heading.name)))
