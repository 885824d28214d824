"""P_wsd and Pty_wsd, by the matchWSD procedure of Chan, Ng and Chiang (2007, Figure 1)."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from math import exp, log

from lexsel_rbmt.all_words.labeller import Proposals
from lexsel_rbmt.hiero.grammar_file import HieroRule, Pattern

# A translation's lemmas, and its probability.
_Match = tuple[tuple[str, ...], float]
# For each target word of a rule, its lemmas as the proposals spell them.
Forms = Mapping[str, tuple[str, ...]]
# Rules of many nonterminals fit in too many ways to try them all. This bounds the search.
STEPS_A_WORD = 1000


def wsd_features(
    rule: HieroRule,
    sentence: Sequence[str],
    proposals: Proposals,
    forms: Forms,
    costs: bool = False,
) -> dict[str, float]:
    """The rule's two features. Each is a product over its matched translations, and 1 for none.

    A grammar cannot say where a rule is used. If it fits several places, the one that matches the
    most words counts, and then the likeliest. With `costs`, the values are negative logarithms.
    """
    best = 0, 0.0
    for places in placements(rule.source, sentence):
        matched = match_rule(rule, places, proposals, forms)
        words = sum(len(translation) for translation, _ in matched)
        best = max(best, (words, sum(log(max(p, 1e-30)) for _, p in matched)))
    if costs:
        return {"P_wsd": -best[1], "Pty_wsd": best[0]}
    return {"P_wsd": exp(best[1]), "Pty_wsd": exp(-best[0])}


def placements(pattern: Pattern, sentence: Sequence[str]) -> Iterator[list[int]]:
    """The ways that a source side fits a sentence, as each symbol's first position."""
    pending = [(list[int](), start) for start in reversed(range(len(sentence)))]
    for _ in range(STEPS_A_WORD * len(sentence)):
        if not pending:
            return
        places, position = pending.pop()
        if len(places) == len(pattern):
            yield places
        elif position < len(sentence):
            symbol, more = pattern[len(places)], [*places, position]
            if symbol is None:
                # One word is enough for a nonterminal at either end.
                inner = 0 < len(places) < len(pattern) - 1
                ends = range(position + 1, len(sentence) + 1 if inner else position + 2)
                pending += [(more, end) for end in ends]
            elif symbol == sentence[position]:
                pending.append((more, position + 1))


def match_rule(
    rule: HieroRule, places: Sequence[int], proposals: Proposals, forms: Forms
) -> list[_Match]:
    """The proposed translations that the rule's target side has, with its source at `places`.

    Two-word phrases are tried before single words. A chunk is a run of target words, and matches
    each source word or phrase once at most.
    """
    runs = groupby(range(len(rule.target)), lambda index: rule.target[index] is not None)
    chunks = [list(run) for is_terminal, run in runs if is_terminal]
    links = rule.links or _inferred_links(rule, places, proposals, forms)
    matched: list[_Match] = []
    index = 0
    while index < len(rule.source):
        is_pair = all(rule.source[index : index + 2]) and index + 1 < len(rule.source)
        width = 2 if is_pair and (places[index], 2) in proposals else 1
        offered = proposals.get((places[index], width), []) if rule.source[index] else []
        seen: list[list[int]] = []
        for word in range(index, index + width):
            aligned = {target for source, target in links if source == word}
            for chunk in chunks:
                if aligned.intersection(chunk) and chunk not in seen:
                    seen.append(chunk)
                    words = [(n, form) for n in chunk for form in forms[rule.target[n] or ""]]
                    fitting = [p for p in offered if _fits(p[0], words, aligned)]
                    matched += sorted(fitting, key=lambda p: (-len(p[0]), -p[1]))[:1]
        index += width
    return matched


def _inferred_links(
    rule: HieroRule, places: Sequence[int], proposals: Proposals, forms: Forms
) -> list[tuple[int, int]]:
    """Links for a rule that has none: each target word to the source word likeliest to give it.

    A source word takes each form once, so that it is not matched in two chunks.
    """
    options = [
        (-probability / width, abs(source - target), source, target, form)
        for source, symbol in enumerate(rule.source)
        for width in (1, 2)
        if symbol and all(rule.source[source : source + width])
        if source + width <= len(rule.source)
        for translation, probability in proposals.get((places[source], width), [])
        for target, word in enumerate(rule.target)
        for form in (forms[word] if word else ())
        if form in translation
    ]
    links: dict[int, int] = {}
    taken = set()
    for _, _, source, target, form in sorted(options):
        if target not in links and (source, form) not in taken:
            links[target] = source
            taken.add((source, form))
    return [(source, target) for target, source in links.items()]


def _fits(translation: tuple[str, ...], chunk: list[tuple[int, str]], aligned: set[int]) -> bool:
    """Whether the translation is a stretch of the chunk, with an aligned word in it."""
    stretches = (chunk[start : start + len(translation)] for start in range(len(chunk)))
    return any(
        tuple(form for _, form in stretch) == translation and any(n in aligned for n, _ in stretch)
        for stretch in stretches
    )
