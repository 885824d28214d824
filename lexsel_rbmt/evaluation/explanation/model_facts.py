"""What a model holds, in lines for `info`: one word, its corrections, and the built-in models."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from lexsel_rbmt.apertium.pair.built_in_models import built_in_models
from lexsel_rbmt.apertium.placement import Placement
from lexsel_rbmt.edits.evidence import (
    EntryEvidence,
    LearnedEvidence,
    PhraseEvidence,
    TermEvidence,
    entry_name,
    terms_of,
)
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.evaluation.explanation.question_trees import Question, QuestionTrees
from lexsel_rbmt.model.edit_table import EditTable, by_word
from lexsel_rbmt.model.edits import Force, Origin
from lexsel_rbmt.model.file import Model, read_model
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.stage.matching.guessing import entries_named
from lexsel_rbmt.stage.scorers.corrections import Corrections
from lexsel_rbmt.stage.scorers.questions import INFORMANTS, Questions
from lexsel_rbmt.stage.search.mix import stored_scorers
from lexsel_rbmt.stream.units import NOTHING, names_of, parse_reading
from lexsel_rbmt.training.summary import summary_row

SHOWN_VALUES = 8
_BANNED = "learned, but banned by a correction or a review"


def word_lines(model: Model, entry: str) -> Iterator[str]:
    """A source word's learned translations and phrases, and its binary questions."""
    words, edits = Vocabularies.of(model).words, EditTable(model)
    seen = list(map(words.string, np.flatnonzero(model.arrays["mix.tiers"]).tolist()))
    wanted, offers = parse_reading(entry).word, by_word(edits.select(Force.OFFER))
    matches = [name for name in dict.fromkeys([*seen, *offers]) if wanted in names_of(name)]
    phrases = [
        edit
        for edit in edits.select(Force.SETTLE, Origin.CORPUS)
        if edit.matches_name(entry)
        or any(wanted in names_of(unit.words[0]) for unit in edit.pattern)
    ]
    terms = [
        edit
        for edit in terms_of(edits)
        if (term := edit.term)
        and wanted in (term.word, term.text.casefold(), *term.text.casefold().split())
    ]
    entries = entries_named(model, [entry])
    if not (matches or phrases or terms or entries):
        raise InputError(
            f"{model.path} has no examples of {entry!r}. "
            "Name an ambiguous source lemma, as `party` or `party<n>`."
        )
    questions = QuestionTrees(model) if model.section(Questions.name) else None
    for name in matches:
        yield f"Word: {name}"
        if name in offers:
            offered = dict.fromkeys(
                x for edit in offers[name] for x in edit.pattern[0].in_dictionary
            )
            own = [each or NOTHING for each in offered if not each.startswith(("@", "*"))]
            yield f"In the dictionary: {', '.join(own) or 'nothing'}"
            for edit in offers[name]:
                if edits.bans.forbids(edit):
                    yield f"  - {edit.output.word or NOTHING}: {_BANNED}"
                else:
                    yield f"  + {entry_name(edit.output)}: {LearnedEvidence.of(edit).in_words()}"
        elif not questions:
            yield "No translation is learned, and the model has no binary questions."
        if questions and name in seen:
            question = questions.describe(words.id(name))
            yield from _question_lines(question) if question else ["No question helps."]
    yield from (f"Term: {TermEvidence.of(each).in_words()}" for each in terms)
    for edit in entries:
        found = EntryEvidence.of(edit)
        reason = _BANNED if edits.bans.forbids(edit) else found.reason()
        yield f"Unknown word: {found.entry} -> {found.translation}: {reason}"
    if phrases:
        yield "Phrases:"
    for phrase in phrases:
        banned = f"  - {phrase.name}: {_BANNED}"
        yield (
            banned if edits.bans.forbids(phrase) else f"  + {PhraseEvidence.of(phrase).in_words()}"
        )


def change_lines(model: Model) -> Iterator[str]:
    """The translations that corrections have added or banned, and counts of the others."""
    edits = EditTable(model)
    if terms := {TermEvidence.of(edit)[:2]: edit for edit in terms_of(edits)}.values():
        guessed = ["/".join(edit.output.spellings) for edit in terms if edit.output.spellings]
        yield summary_row("Terms", f"{len(terms):,}")
        if guessed:
            more = ", ..." * (len(guessed) > SHOWN_VALUES)
            yield summary_row(
                "  with guessed forms",
                f"{len(guessed):,}: {', '.join(guessed[:SHOWN_VALUES])}{more}",
            )
            yield "  The generator lacks these, so they are inflected like words that end alike."
        if joined := sum(edit.joins_units for edit in terms):
            yield summary_row("  for --join-terms", f"{joined:,}")
    for edit in edits.select(Force.OFFER, Origin.USER):
        yield summary_row("Added", f"{edit.word} -> {entry_name(edit.output)}")
    for edit in edits.select(Force.FORBID, Origin.USER):
        yield summary_row("Banned", f"{edit.name} -> {edit.candidate or NOTHING}")
    if verdicts := Counter(edit.force for edit in edits.select(origin=Origin.REVIEW)):
        accepted, rejected = verdicts[Force.APPROVE], verdicts[Force.FORBID]
        yield summary_row("Reviewed", f"{accepted:,} accepted, and {rejected:,} rejected")


def correction_facts(model: Model) -> dict[str, dict[str, Any]]:
    """A user's corrections, additions and bans, as `info --json` lists them among the parts."""
    edits = EditTable(model)
    entries = [
        {"word": edit.word, "label": edit.candidate}
        | {"context": edit.condition.context, "cues": dict(edit.condition.cues)}
        for edit in edits.select(Force.PREFER)
    ]
    added = [
        {"word": edit.word, "offered": unit.in_dictionary, "contextual": unit.chosen_by_rules}
        | {"lemma": edit.output.lemma, "shapes": [shape[:2] for shape in edit.output.shapes]}
        for edit in edits.select(Force.OFFER, Origin.USER)
        for unit in edit.pattern
    ]
    bans = edits.select(Force.FORBID, Origin.USER)
    banned = [{"word": edit.name, "label": edit.candidate} for edit in bans]
    is_corrected = Corrections.name in stored_scorers(model)
    found = {"entries": entries, "added": added, "banned": banned}
    return {Corrections.name: found} if is_corrected else {}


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
