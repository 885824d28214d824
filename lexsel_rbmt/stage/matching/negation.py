"""Tells a choice that would take a negation from its sentence, or add one.

A corpus has `nenio` as `not ... anything`, and `not ... anybody` as `nadie`. So `anything` and
`nadie` are right only where another word has negated the clause already.
"""

from collections.abc import Iterable

from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stream.units import Reading, bare_lemma, parse_reading, split_unit
from lexsel_rbmt.stream.word_classes import NOUN, VERB, class_of

# A negation counts for this many units after it, which few clauses exceed.
CONCORD_REACH = 12
_CLAUSE_EDGES = frozenset(["cm", "cnjadv", "cnjcoo", "cnjsub", "rel", "itg"])


class Negation:
    """The negating words of a pair's two languages."""

    def __init__(self, source: Iterable[str] = (), target: Iterable[str] = ()) -> None:
        self._source, self._target = frozenset(source), frozenset(target)

    @classmethod
    def of(cls, model: Model) -> "Negation":
        """It finds no fault with any choice unless the model has the words of both languages."""
        lists = model.metadata.get("languages", {}).get("negating_words", ())
        return cls(*lists) if all(lists) else cls()

    def reverses(self, source: Reading, default: Reading, choice: Reading) -> bool:
        """Whether the choice differs in negation from both the word and the pair's own choice."""
        if _is_among(source, self._source):
            is_untranslated = default.lemma.startswith(("*", "@")) and choice != default
            is_shown = is_untranslated or _has_one(default, self._target)
            return is_shown and not _has_one(choice, self._target)
        # A word that the analyser lacks may be any spelling of a negation, as `dont` is.
        is_added = bool(source.tags) and _is_among(choice, self._target)
        return is_added and not (_has_one(source, self._source) or _has_one(default, self._target))

    def is_in_concord(self, source: Reading, before: list[bytes]) -> bool:
        """Whether the units before the word have negated its clause, and it can agree with that.

        A negated verb, as Croatian `nema` is, has a clause of its own.
        """
        if not source.tags or class_of(source.tags) == VERB:
            return False
        for unit in reversed(before[-CONCORD_REACH:]):
            word = parse_reading((split_unit(unit) or [""])[0])
            if _is_among(word, self._source):
                return True
            if not _CLAUSE_EDGES.isdisjoint(word.tags):
                break
        return False


def _is_among(word: Reading, negating: frozenset[str]) -> bool:
    """No noun negates: French `personne` is one when it means a person."""
    return bare_lemma(word) in negating and class_of(word.tags) != NOUN


def _has_one(word: Reading, negating: frozenset[str]) -> bool:
    """A part of a multiword may be enough, as in `not even`, but need not be: `sin embargo`."""
    lemma = bare_lemma(word)
    return not negating.isdisjoint([lemma, *lemma.split()])
