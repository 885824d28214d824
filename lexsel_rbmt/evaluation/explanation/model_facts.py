"""What a model holds, in lines for `info`: one word, its corrections, and the built-in models."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from lexsel_rbmt.apertium.pair.built_in_models import built_in_models
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.edits.evidence import (
    LearnedEvidence,
    PhraseEvidence,
    TermEvidence,
    entry_name,
)
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.evaluation.explanation.question_trees import Question, QuestionTrees
from lexsel_rbmt.model.file import Model, read_model
from lexsel_rbmt.model.learned import LearnedWords, additions_of, as_translation, bans_of
from lexsel_rbmt.model.learned_phrases import StoredPhrases
from lexsel_rbmt.model.terms import StoredTerms
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.stage.scorers.questions import INFORMANTS, Questions
from lexsel_rbmt.stream.units import NOTHING, names_of, parse_reading
from lexsel_rbmt.training.summary import summary_row

SHOWN_VALUES = 8


def word_lines(model: Model, entry: str) -> Iterator[str]:
    """A source word's learned translations and phrases, and its binary questions."""
    words, learned = Vocabularies.of(model).words, LearnedWords.of(model)
    seen = list(map(words.string, np.flatnonzero(model.arrays["mix.tiers"]).tolist()))
    wanted = parse_reading(entry).word
    names = dict.fromkeys([*seen, *learned])
    matches, stored = [name for name in names if wanted in names_of(name)], StoredPhrases(model)
    phrases = [
        each
        for each in stored
        if each.is_named(entry) or any(wanted in names_of(word) for word in each.words)
    ]
    terms = [
        t
        for t in StoredTerms(model)
        if wanted in (t.word, t.text.casefold(), *t.text.casefold().split())
    ]
    if not (matches or phrases or terms):
        raise InputError(
            f"{model.path} has no examples of {entry!r}. "
            "Name an ambiguous source lemma, as `party` or `party<n>`."
        )
    questions = QuestionTrees(model) if model.section(Questions.name) else None
    for name in matches:
        yield f"Word: {name}"
        if word := learned.get(name):
            own = [each or NOTHING for each in word.offered if not each.startswith(("@", "*"))]
            yield f"In the dictionary: {', '.join(own) or 'nothing'}"
            for each in word.translations:
                yield f"  + {entry_name(each)}: {LearnedEvidence.of(word, each).in_words()}"
            for ban in (ban for ban in bans_of(model) if ban["word"] == name):
                yield f"  - {ban['label'] or NOTHING}: learned, but banned by a correction"
        elif not questions:
            yield "No translation is learned, and the model has no binary questions."
        if questions and name in seen:
            question = questions.describe(words.id(name))
            yield from _question_lines(question) if question else ["No question helps."]
    yield from (f"Term: {TermEvidence.of(each).in_words()}" for each in terms)
    if phrases:
        yield "Phrases:"
    for phrase in phrases:
        banned = f"  - {phrase.name}: learned, but banned by a correction"
        yield banned if stored.is_banned(phrase) else f"  + {PhraseEvidence.of(phrase).in_words()}"


def change_lines(model: Model) -> Iterator[str]:
    """The translations that corrections have added or banned, and a count of the terms."""
    if terms := {(t.text, t.translation): t for t in StoredTerms(model)}.values():
        guessed = ["/".join(f.lemma for f in term.forms) for term in terms if term.is_guessed]
        yield summary_row("Terms", f"{len(terms):,}")
        if guessed:
            more = ", ..." * (len(guessed) > SHOWN_VALUES)
            yield summary_row(
                "  with guessed forms",
                f"{len(guessed):,}: {', '.join(guessed[:SHOWN_VALUES])}{more}",
            )
            yield "  The generator lacks these, so they get a # unless you translate with -u."
        if joined := sum(term.joins for term in terms):
            yield summary_row("  for --join-terms", f"{joined:,}")
    for each in additions_of(model):
        yield summary_row("Added", f"{each['word']} -> {entry_name(as_translation(each))}")
    for ban in bans_of(model):
        yield summary_row("Banned", f"{ban['word']} -> {ban['label'] or NOTHING}")


def built_in_facts() -> list[dict[str, Any]]:
    models = {name: read_model(path) for name, path in built_in_models().items()}
    return [
        {
            "name": name,
            "pair": model.metadata["languages"]["pair"],
            "size": model.stamp.size,
            "learned": model.metadata["summary"].get("learned", {}).get("kept", 0),
            "gain": model.metadata["summary"].get("gain"),
            "placement": model.metadata["summary"].get("placement", Placement.AFTER_RULES),
        }
        for name, model in models.items()
    ]


def built_in_lines() -> Iterator[str]:
    yield summary_row("Built-in models", "with their gains in chrF; `lexsel info NAME` shows one")
    for each in built_in_facts():
        learned = f", {each['learned']:,} learned translations" if each["learned"] else ""
        gain = "{chrf:+.2f} on {text}, ".format(**each["gain"]) if each["gain"] else ""
        facts = f"{gain}for --pair {each['pair']}, {each['size'] / 1e6:.1f} MB{learned}"
        yield summary_row(f"  {each['name']}", facts)


def _question_lines(question: Question, indent: str = "") -> Iterator[str]:
    yield f"{indent}Informant: {INFORMANTS[question.informant]}"
    yield f"{indent}Information: {question.bits:.3f} bits"
    for number, side in enumerate(question.sides, 1):
        values = side.values[:SHOWN_VALUES]
        if side.takes_the_rest:
            values.append("any rare or new value")
        shares = [f"{name or '(nothing)'} {p:.3f}" for name, p in side.translations.items()]
        yield f"{indent}Sense {number}"
        yield f"{indent}  Values: {', '.join(values)}"
        yield f"{indent}  Translations: {', '.join(shares)}"
        if side.question:
            yield from _question_lines(side.question, indent + "    ")
