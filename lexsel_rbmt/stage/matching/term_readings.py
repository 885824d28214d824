"""Tells where the words of a term are used as something else, going by the tagger.

A term matches every reading that the analyser has for its words, because taggers often misread
terms. That must not cost a sentence its verb, as in `We support ticket sales`.
"""

from lexsel_rbmt.model.edits import Edit, PatternUnit
from lexsel_rbmt.stream.scanner import Tokens
from lexsel_rbmt.stream.units import Reading, parse_units, split_word
from lexsel_rbmt.stream.word_classes import VERB, class_of

_NO_WORD = Reading("", ())
# After these parts of speech a verb cannot stand, so the tagger has misread a noun.
_BEFORE_NOUNS = {"det", "adj", "num", "gen"}
# These forms of a verb may be parts of a noun phrase, as in `value added tax`.
_PARTICIPLES = {"pp", "pprs", "ger", "subs"}


def is_read_otherwise(edit: Edit, tokens: Tokens, first: int) -> bool:
    """Whether the term's units, which begin at this token, are not used as the term here."""
    assert edit.term
    end = first + len(edit.pattern)
    words = [unit[0] for unit in parse_units(tokens.units[max(first - 1, 0) : end + 1])]
    before, *own, after = [_NO_WORD] * (not first) + words + [_NO_WORD] * (end >= len(tokens.units))
    if not any(map(str.isalnum, before.lemma + after.lemma)):
        # With no word beside it, as in `Warning:`, a tagger can only guess.
        return False
    if len(own) == 1:
        return bool(edit.term.word) and own[0].word != edit.term.word
    if class_of(edit.output.tags) == VERB or _rules_out_verb(before, own[0], after):
        return False
    return any(map(_is_verb_by_choice, own, edit.pattern))


def _rules_out_verb(before: Reading, first: Reading, after: Reading) -> bool:
    """Whether the term is a noun phrase whatever the tagger says, going by its neighbours."""
    is_first_misread = (
        _is_main_verb(first)
        and (
            not _BEFORE_NOUNS.isdisjoint(before.tags[:1])
            # An infinitive may follow a preposition, as in `to support ticket sales`.
            or (before.tags[:1] == ("pr",) and "inf" not in first.tags)
        )
    )
    return is_first_misread or _is_main_verb(after)


def _is_verb_by_choice(word: Reading, wanted: PatternUnit) -> bool:
    """Whether the tagger has made a verb of a word that it could have read otherwise."""
    others = (class_of(split_word(name).tags) != VERB for name in wanted.words)
    return _is_main_verb(word) and any(others)


def _is_main_verb(word: Reading) -> bool:
    return class_of(word.tags) == VERB and _PARTICIPLES.isdisjoint(word.tags)
