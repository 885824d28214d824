"""Explanations as text and as JSON."""

import json
from collections.abc import Iterator
from typing import Any

from lexsel_rbmt.edits.evidence import EntryEvidence, PhraseEvidence, TermEvidence, reach_in_words
from lexsel_rbmt.evaluation.explanation.explainer import (
    LEAST_INFLUENCE,
    Asked,
    Candidate,
    ExplainedPhrase,
    Explanation,
)
from lexsel_rbmt.evaluation.explanation.running_text import Explained
from lexsel_rbmt.stage.matching.vetoes import Veto
from lexsel_rbmt.stage.scorers import all_scorers
from lexsel_rbmt.stage.scorers.properties import Need
from lexsel_rbmt.stream.units import NOTHING, parse_reading

# This many context words are named for and against a choice.
SHOWN_WORDS = 5
# This many of the words that were in no doubt are listed.
SHOWN_SURE = 12
LEARNED_MARK = "+"
# The probability from which a learned rival's evidence is given too.
WORTH_A_NOTE = 0.05
_KINDS = {
    TermEvidence: "a term",
    PhraseEvidence: "a learned phrase",
    EntryEvidence: "from a lexicon",
}
_VETOES = {
    Veto.NAME: "the word looks like a name",
    Veto.CODE: "the word looks like a part of code",
    Veto.NEGATION: "the best translation would add a negation or lose one",
}


def as_lines(found: Explained, questions_count: bool, every: bool = False) -> Iterator[str]:
    """Unless `every` unit is wanted, those that were in no doubt share one line."""
    sentence = None
    shown = [
        *(
            (e.unit, e.sentence, _lines(e, questions_count))
            for e in found.units
            if e.in_doubt or every
        ),
        *((each.units[0], each.sentence, _phrase_lines(each)) for each in found.phrases),
    ]
    for _, own, lines in sorted(shown, key=lambda each: each[0]):
        if own != sentence:
            yield f"# {(sentence := own)}\n"
        yield from (*lines, "")
    for rule in found.decided_by_rules:
        yield f"{rule['source']} -> {rule['choice']}, by the pair's own rules"
    sure = [parse_reading(each.source).lemma.lower() for each in found.units if not each.in_doubt]
    if sure and not every:
        words = list(dict.fromkeys(sure))
        some = ", ".join(words[:SHOWN_SURE] + ["..."] * (len(words) > SHOWN_SURE))
        yield f"No learned translation came near the dictionary's for: {some}. --word shows one."


def as_json(found: Explained) -> str:
    return json.dumps(_plain(found), ensure_ascii=False)


def _plain(value: Any) -> Any:
    """The value with dicts for its named tuples, which JSON would make lists of."""
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    return list(map(_plain, value)) if isinstance(value, list) else value


def _lines(each: Explanation, questions_count: bool) -> Iterator[str]:
    choice = each.candidates[0]
    origin = f" ({choice.learned.origin})" if choice.learned else ""
    yield f"{each.source} -> {_name(choice)}{origin}"
    running = [c for c in each.candidates if _obstacle(c) <= _obstacle(choice)]
    names = list(map(_name, running))
    if len(running) > 1:
        yield from _table(running)
    yield from (f"  {note}" for note in _notes(each, running))
    if len(running) == 1:
        return

    weights = [(word.word, word.weight) for word in each.context]
    weights.append(("(other sentences)", each.other_sentences))
    for sign, name in zip((1, -1), names, strict=False):
        ranked = sorted(((word, sign * w) for word, w in weights), key=lambda pair: -pair[1])
        shown = [f"{word} {w:.2f}" for word, w in ranked[:SHOWN_WORDS] if w >= LEAST_INFLUENCE]
        yield f"  For {name}: {', '.join(shown) or 'no word of the context'}"
    if each.questions:
        yield "  Questions:" if questions_count else "  Questions, which this method does not use:"
        yield from (f"    {_in_words(asked)}" for asked in each.questions)


def _phrase_lines(each: ExplainedPhrase) -> Iterator[str]:
    choices = " ".join(choice or NOTHING for choice in each.choices)
    yield f"{' '.join(each.sources)} -> {choices} ({_KINDS[type(each.learned)]})"
    yield f"  {each.learned.in_words()}."


def _name(candidate: Candidate) -> str:
    return candidate.label or NOTHING


def _obstacle(candidate: Candidate) -> tuple[bool, bool]:
    return not candidate.generates, candidate.barred or candidate.lacks_cue


def _table(candidates: list[Candidate]) -> Iterator[str]:
    """Scores are taken from the mean of these rows, so that a barred candidate distorts none."""
    columns = {"score": [each.score for each in candidates]}
    for scorer in candidates[0].shares:
        shares = [each.shares[scorer] for each in candidates]
        if all_scorers()[scorer].needs is not Need.GUARD or min(shares) < max(shares):
            columns[scorer] = shares
    rows = [["", "P", *columns]]
    for row, each in enumerate(candidates):
        cells = (f"{own[row] - sum(own) / len(own):+z.2f}" for own in columns.values())
        mark = LEARNED_MARK if each.learned else ""
        rows.append([mark + _name(each), f"{each.probability:.3f}", *cells])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *rest in rows:
        yield "  ".join(["", name.ljust(widths[0]), *map(str.rjust, rest, widths[1:])])


def _notes(each: Explanation, running: list[Candidate]) -> Iterator[str]:
    choice, *rivals = each.candidates
    if each.veto:
        yield f"The pair's own choice stays whatever the scores: {_VETOES[each.veto]}."
    for candidate in running:
        if candidate.learned and (candidate is choice or candidate.probability >= WORTH_A_NOTE):
            yield f"{LEARNED_MARK}{_name(candidate)}: {candidate.learned.in_words()}."
    if faulty := [c.candidate or NOTHING for c in each.candidates if not c.generates]:
        yield f"The pair cannot generate {' or '.join(faulty)}."
    left_out = [c for c in rivals if c.generates and c not in running]
    for candidate in (c for c in left_out if c.lacks_cue):
        reach = reach_in_words(candidate.learned.cues if candidate.learned else ())
        yield f"{LEARNED_MARK}{_name(candidate)} applies {reach}, and none of those is near."
    barred = [_name(c) for c in left_out if not c.lacks_cue]
    held = next((c for c in running if c.label == each.held_back), None)
    if held:
        lead = held.score + held.margin - choice.score
        yield (
            f"The default stays for lack of evidence: {_name(held)} leads by {lead:.2f}, "
            f"and needs {held.margin:.2f}."
        )
    if barred:
        stays = choice.default and not held and (len(running) == 1 or each.held_back is not None)
        opening = "The default stays for lack of evidence" if stays else "Left out"
        yield f"{opening}: training did not show that {' or '.join(barred)} does better."


def _in_words(asked: Asked) -> str:
    if asked.unlike:
        question, answer = ", ".join(asked.unlike), "No"
    else:
        question, answer = ", ".join(asked.like), "Yes"
    value = {"(edge)": "there is none", "(other)": "it is a rare one"}
    best, share = next(iter(asked.translations.items()))
    return (
        f"Is {asked.informant} one like {question}? {answer}: "
        f"{value.get(asked.value, f'it is {asked.value}')}. Then {share:.0%} are {best or NOTHING}."
    )
