"""Chooses the contexts that matter most, and groups them into rules that a person can read."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.apertium.lrx import LrxRule, LrxStep, Section
from lexsel_rbmt.apertium.lrx_patterns import (
    Attributes,
    Operation,
    PatternWriter,
    parse_label,
    tag_pattern,
)
from lexsel_rbmt.arrays import Array, joined, largest, offsets_of
from lexsel_rbmt.errors import warn
from lexsel_rbmt.export.exportable import selected_label, written_words
from lexsel_rbmt.export.rules.contexts import (
    EDGE,
    LEAST_WEIGHT,
    POS,
    TAGS,
    WORD,
    Condition,
    Context,
)
from lexsel_rbmt.export.rules.evidence import Evidence
from lexsel_rbmt.export.rules.limits import Fault, RuleLimits
from lexsel_rbmt.model.edits import MAX_GAP, Edit
from lexsel_rbmt.stage.scorers import corrections
from lexsel_rbmt.stream.units import NOTHING, tag_text

# Weights are rounded to powers of this, so that words of like weight can share a rule.
WEIGHT_STEP = 1.3
# The distances over which a correction's cue has one weight.
CUE_ZONES = ((-10, -5), (-4, -3), (-2, -1), (1, 2), (3, 4), (5, 10))

# At most this many contexts may stand anywhere from two to five words away. lrx-comp's memory grows
# with the square of their number. With this many, eng-spa's rules take it about 4 GB.
MAX_FAR_CONTEXTS = 1500


class Fitted(NamedTuple):
    """The rules of every word, before their weights are scaled."""

    sections: list[Section]
    contexts: int
    # No sum of weights is greater.
    bound: float


class _Draft(NamedTuple):
    """A weight for a label, in any of some contexts that differ only in their one value."""

    label: str
    weight: float
    contexts: list[Context]
    note: str = ""


def fit_rules(
    evidence: Sequence[Evidence],
    pins: Sequence[Edit],
    settling: Sequence[Edit],
    guards: RuleLimits,
    writer: PatternWriter,
    limit: int,
) -> Fitted:
    """Defaults, corrections, phrases and terms are all kept, and at most `limit` other contexts."""
    importance = joined([each.importance for each in evidence], float)
    is_far = joined(([x[0].first < x[0].last for x in each.contexts] for each in evidence), bool)
    far = np.flatnonzero(is_far)
    importance[far[np.argsort(-importance[far], kind="stable")[MAX_FAR_CONTEXTS:]]] = 0
    kept = np.zeros(len(importance), bool)
    if limit:
        kept[largest(importance, limit)] = True
    kept &= importance > 0
    starts = offsets_of(np.array([len(each.importance) for each in evidence], int))
    drafts: dict[str, list[_Draft]] = defaultdict(list)
    comments, left_out = {}, {each.word: each.left_out for each in evidence}
    for each, start, end in zip(evidence, starts, starts[1:], strict=False):
        drafts[each.word] = [*_defaults(each), *_grouped(each, np.flatnonzero(kept[start:end]))]
        comments[each.word] = _heading(each)
    for pin in pins:
        drafts[pin.word] += _cues(pin)
    for edit in (edit for edit in settling if edit.condition.has_gap):
        # Across a sentence's end such a rule's weight is 0, and would win if it had no rival.
        for _, word, unit, _ in written_words(edit):
            if not drafts[word]:
                drafts[word] += [_Draft(x, 1, [()], "default: ") for x in unit.in_dictionary[:1]]
    phrases, terms = ([e for e in settling if bool(e.term) == is_term] for is_term in (False, True))
    # As in the stage, a phrase beats the scores, a pin beats a phrase, and a term beats all.
    bounds = _add_overruling(drafts, (each for edit in phrases for each in _settled(edit)))
    pinned = ((pin.word, _Draft(pin.candidate, 0, [_pin(pin)], "corrected: ")) for pin in pins)
    _add_overruling(drafts, pinned)
    _add_overruling(drafts, (each for edit in terms for each in _settled(edit)))

    sections, lost = [], []
    for word in sorted({*drafts, *guards.faults}):
        labels = list(dict.fromkeys(draft.label for draft in drafts[word]))
        names, removed = _around_faults(word, labels, guards)
        rivals = [*names.values(), *left_out.get(word, ())]
        operations = {label: writer.operations(names[label], rivals) for label in labels}
        if not writer.matches(word) or not all(operations.values()):
            lost.append(word)
        rules = [
            LrxRule(_describe(draft), _weight(draft, op), op, steps)
            for draft in drafts[word]
            if (steps := _steps(word, draft.contexts, writer))
            for op in operations[draft.label]
        ]
        # Heavier than any sum of scores.
        heavy = bounds.get(word, 0) + 0.5
        rules += [
            LrxRule(f"the pair cannot generate {fault.candidate}", heavy, op, steps)
            for fault in removed
            if (steps := _steps(word, [()], writer))
            for op in writer.removals(parse_label(fault.candidate), not fault.form)
        ]
        if rules:
            sections.append(Section(comments.get(word, word), rules))
    if lost:
        warn(
            f"lrx rules cannot name {lost[0]} or one of its translations ({len(lost):,} such words "
            "in all), so those rules are left out. The stage has no such limit."
        )
    return Fitted(sections, int(kept.sum()), max(map(_bound, drafts.values()), default=0) + 1)


def _add_overruling(
    drafts: dict[str, list[_Draft]], new: Iterable[tuple[str, _Draft]]
) -> dict[str, float]:
    """Add rules that lead by more than all the others could give one label and take from another.

    Returns each word's bound on the sum of those others.
    """
    bounds = {word: _bound(own) for word, own in drafts.items()}
    for word, draft in new:
        drafts[word].append(draft._replace(weight=math.ceil(2 * bounds.get(word, 0) + 1)))
    return bounds


def _settled(edit: Edit) -> Iterator[tuple[str, _Draft]]:
    """A rule for each word that a phrase or a term writes, with its other words as the context."""
    for place, word, _, output in written_words(edit):
        context = []
        for other, unit in enumerate(edit.pattern):
            first = last = other - place
            if edit.condition.has_gap:
                first, last = sorted([2 * first, (MAX_GAP + 1) * first])
            context += [Condition(first, last, WORD, unit.words[0])] * (other != place)
        note = "a glossary's term: " if edit.term else "a learned phrase: "
        yield word, _Draft(selected_label(edit, output), 0, [tuple(context)], note)


def _around_faults(
    word: str, labels: list[str], guards: RuleLimits
) -> tuple[dict[str, str], list[Fault]]:
    """The name that selects each label, and the faults to remove.

    A retagged entry may only add tags to the faulty one, and then a removal would take them both.
    It is selected by its own tags instead.
    """
    names, removed = {label: label for label in labels}, []
    retagged = guards.retagged(word)
    for fault in guards.faults.get(word, ()):
        entry = parse_label(fault.entry)
        longer = [
            t for t in retagged.get(fault.entry, ()) if t.tags[: len(entry.tags)] == entry.tags
        ]
        if longer and not fault.form and entry.word in names:
            names[entry.word] = longer[0].lemma + tag_text(longer[0].tags)
        else:
            removed.append(fault)
    return names, removed


def _weight(draft: _Draft, operation: Operation) -> float:
    """A default's <remove> is slightly heavier, and so comes just before its own <select>."""
    return draft.weight + 0.01 * (operation.name == "remove" and not draft.contexts[0])


def _defaults(evidence: Evidence) -> Iterator[_Draft]:
    """Every label gets one: a label without a sum would lose even to a negative sum."""
    weights = evidence.default - evidence.default.min() + 1
    for rank, column in enumerate(np.argsort(-weights, kind="stable")):
        note = "" if rank else "default: "
        yield _Draft(evidence.labels[column], round(weights[column], 2), [()], note)


def _grouped(evidence: Evidence, rows: Array) -> Iterator[_Draft]:
    """By label, and then from the heaviest down."""
    weights = evidence.weights[rows]
    # Adding a constant to a context's weights changes no choice, and the median zeroes the most.
    weights = weights - np.sort(weights)[:, [(len(evidence.labels) - 1) // 2]]
    groups = defaultdict(list)
    for row, column in zip(*np.nonzero(np.abs(weights) >= LEAST_WEIGHT), strict=True):
        context, weight = evidence.contexts[rows[row]], weights[row, column]
        size = round(WEIGHT_STEP ** round(math.log(abs(weight), WEIGHT_STEP)), 2)
        alone = len(context) > 1 or not context[0].first
        shape = context if alone else (context[0]._replace(value=""),)
        order = -evidence.default[column], column, -math.copysign(size, weight), shape
        groups[order].append(context)
    for (_, column, weight, _), contexts in sorted(groups.items()):
        yield _Draft(evidence.labels[column], -weight, sorted(contexts))


def _cues(pin: Edit) -> Iterator[_Draft]:
    for cue, weight in sorted(pin.condition.cues):
        for first, last in CUE_ZONES:
            share = round(weight * corrections.nearness(first), 2)
            if share > 0:
                context = (Condition(first, last, WORD, cue),)
                yield _Draft(pin.candidate, share, [context], "corrected: ")


def _pin(pin: Edit) -> Context:
    words = dict(zip(corrections.PINNED, pin.condition.context, strict=False))
    return tuple(
        Condition(distance, distance, WORD if word else EDGE, word or "")
        for distance, word in words.items()
        # Of the places past the sentence's words, only the first is its edge.
        if word is not None or words.get(distance - int(np.sign(distance)), "") is not None
    )


def _bound(drafts: Sequence[_Draft]) -> float:
    """No sum lies further from 0. A unit at one distance matches one rule of each shape."""
    most: dict[tuple[str, str, object], float] = defaultdict(float)
    for draft in drafts:
        context = draft.contexts[0]
        shape = tuple(place[:3] for place in context)
        size = abs(draft.weight) * max([1, *(p.last - p.first + 1 for p in context)])
        # Several corrections may share a cue.
        key = draft.note, draft.label, shape
        most[key] = most[key] + size if draft.note else max(most[key], size)
    totals: dict[str, float] = defaultdict(float)
    for (_, label, _), size in most.items():
        totals[label] += size
    return max(totals.values(), default=0)


def _steps(word: str, contexts: list[Context], writer: PatternWriter) -> list[LrxStep]:
    """Empty if some part cannot be matched."""
    steps = {0: LrxStep(0, 0, writer.matches(word))}
    for places in zip(*contexts, strict=True):
        first, last, kind, value = places[0]
        if first:
            patterns = [pattern for place in places for pattern in _patterns(place, writer)]
            # A pin still means much the same without a word that cannot be spelt.
            steps[first] = LrxStep(first, last, patterns or ([{}] if len(contexts[0]) > 2 else []))
        elif kind == TAGS:
            tags = tag_pattern(parse_label(value).tags)
            steps[0] = LrxStep(0, 0, [match | {"tags": tags} for match in writer.matches(word)])
    return sorted(steps.values()) if all(step.patterns for step in steps.values()) else []


def _patterns(place: Condition, writer: PatternWriter) -> Sequence[Attributes | None]:
    if place.kind == WORD:
        return writer.matches(place.value)
    if place.kind == EDGE:
        end = {"tags": "*.sent.*"}
        return [None, end] if place.first < 0 else [end]
    tags = tag_pattern(parse_label(place.value).tags)
    return [{"tags": f"{tags}.*" if tags and place.kind == POS else tags}]


def _heading(evidence: Evidence) -> str:
    order = np.argsort(-evidence.default, kind="stable")
    counts = ", ".join(f"{_name(evidence.labels[n])} {evidence.counts[n]:,.0f}" for n in order)
    known = f"examples: {counts}" if evidence.counts.any() else "no examples"
    return f"===== {evidence.word} ===== {known}"


def _name(label: str) -> str:
    return label or NOTHING


def _describe(draft: _Draft) -> str:
    text = f"{draft.note}{'against ' if draft.weight < 0 else ''}{_name(draft.label)}"
    context = draft.contexts[0]
    if len(context) != 1:
        words = [(p.first, parse_label(p.value).lemma or p.value or "|") for p in context]
        phrase = " ".join(word for _, word in sorted([*words, (0, "_")]))
        return f"{text}, in: {phrase}" if context else text
    first, last, kind, value = context[0]
    if kind == EDGE:
        return f"{text}, at the start of a sentence"
    if not first:
        return f"{text}, when tagged {value}"
    near, far = sorted([abs(first), abs(last)])
    distance = f"{near} to {far} words" if near < far else f"{near} words" if near > 1 else "just"
    return f"{text}, {distance} {'after' if first < 0 else 'before'} this"
