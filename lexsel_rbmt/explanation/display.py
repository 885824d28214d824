"""Explanations as text and as JSON."""

import json
from collections.abc import Iterator
from typing import Any

from lexsel_rbmt.explanation.explainer import LEAST_INFLUENCE, Asked, Explanation
from lexsel_rbmt.explanation.running_text import Explained
from lexsel_rbmt.stream.units import NOTHING

SHOWN_WORDS = 5


def as_lines(found: Explained, questions_count: bool) -> Iterator[str]:
    sentence = None
    for each in found.units:
        if each.sentence != sentence:
            yield f"# {(sentence := each.sentence)}\n"
        yield from (*_lines(each, questions_count), "")
    for rule in found.decided_by_rules:
        yield f"{rule['source']} -> {rule['choice']}, by the pair's own rules"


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
    names = [candidate.label or NOTHING for candidate in each.candidates]
    yield f"{each.source} -> {names[0]}"
    rows = [["", "P", "score", *each.candidates[0].shares]]
    for name, candidate in zip(names, each.candidates, strict=True):
        scores = [candidate.score, *candidate.shares.values()]
        rows.append([name, f"{candidate.probability:.3f}", *(f"{s:+z.2f}" for s in scores)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for name, *cells in rows:
        yield "  ".join(["", name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])

    weights = [(word.word, word.weight) for word in each.context]
    weights.append(("(other sentences)", each.other_sentences))
    for sign, name in zip((1, -1), names, strict=False):
        ranked = sorted(((word, sign * w) for word, w in weights), key=lambda pair: -pair[1])
        shown = [f"{word} {w:.2f}" for word, w in ranked[:SHOWN_WORDS] if w >= LEAST_INFLUENCE]
        yield f"  For {name}: {', '.join(shown) or 'no word of the context'}"
    if each.questions:
        yield "  Questions:" if questions_count else "  Questions, which this method does not use:"
        yield from (f"    {_in_words(asked)}" for asked in each.questions)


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
