"""Asks the pair beside which words the translation of an unknown word fits.

Transfer has no rule for a word without tags, so `a mob` comes out as `un turba`. A place fits if
the pair writes there what it would write for a known word. Both are tried in real contexts.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.apertium.pair.runner import FAILURE, PairRunner, stream_of, unmarked
from lexsel_rbmt.arrays import ABSENT, Array, Indices
from lexsel_rbmt.edits.shape.analogy import Analogy
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.model.edits import Edit, FormFacts, Output, Places, Tags
from lexsel_rbmt.stage.matching.agreement import with_tags
from lexsel_rbmt.stage.matching.offers import candidate_of
from lexsel_rbmt.stage.matching.places import NO_NEIGHBOUR, Place, neighbour_tags, place_key, pooled
from lexsel_rbmt.stream.units import Reading, plain_lemma, split_word, tag_text

# This many words on the left are tried, as a verb agrees with a subject that is further off.
LEFT_WORDS = 3
# The commonest kinds of neighbour that are tried on each side.
MAX_NEIGHBOURS = 150
# The contexts that each is tried in.
CONTEXTS = 8
# The share of those that must fit.
MIN_FITTING = 0.75
# Any word of a part of speech fits if this many of its forms were tried,
MIN_POOLED = 3
# and this share of their contexts fit. A language with cases has too many forms to try each.
MIN_POOLED_FITTING = 0.9
# An open tag, such as `GD`, stands for the values that fill this share of its places.
MIN_VALUE_SHARE = 0.02
# Up to this many translations are tried for one that can stand for all those of its form.
STAND_INS = 8
# Only this many tokens are counted, at even steps.
MAX_TOKENS = 1_000_000

# By a form's tags: its facts, and the places that it fits, each with whether the left neighbour
# must be made to agree.
TriedForms = dict[str, tuple[FormFacts, dict[Place, bool]]]


class _Form(NamedTuple):
    """One translation that stands for all those with its tags."""

    tags: str
    like: Tags
    agreement: dict[str, str]
    # Its unit as the stage will write it, and as it would be if the pair knew the word.
    unknown: bytes
    known: bytes


def find_places(
    edits: Sequence[Edit],
    bitext: LinkedBitext,
    analogy: Analogy,
    runner: PairRunner,
    known: TriedForms,
) -> Edit:
    """Return the edit that keeps these edits' translations of unknown words to the places that fit.

    Forms that are `known` are not tried again, and the others are added to those.
    """
    outputs = {
        edit.output: edit.evidence.links
        for edit in edits
        if edit.outputs and not split_word(edit.word).tags
    }
    tags = {each: tag_text(each.tags_for(()) or ()) for each in outputs}
    new = sorted((each for each in outputs if tags[each] not in known), key=lambda x: -outputs[x])
    forms = _forms(new, _links(bitext), bitext, analogy, runner)
    contexts = _Contexts(bitext.source)
    tried: list[tuple[Place, list[bytes]]] = []
    for form in forms:
        for near, before in contexts.beside(form.like, -1):
            agreeing = [*before[:-1], *(with_tags(unit, form.agreement) for unit in before[-1:])]
            lines = [*before, form.known], [*before, form.unknown], [*agreeing, form.unknown]
            tried.append(((form.tags, "left", near), list(map(stream_of, lines))))
        for near, after in contexts.beside(form.like, 1):
            wanted_line, line = (stream_of([unit, *after]) for unit in (form.known, form.unknown))
            tried.append(((form.tags, "right", near), [wanted_line, line, line]))
    texts = iter(runner.finish([stream for _, streams in tried for stream in streams]))
    outcomes: dict[Place, list[list[bool]]] = defaultdict(list)
    for place, _ in tried:
        wanted = next(texts)
        outcomes[place].append([_fits(next(texts), wanted) for _ in range(2)])
    for form in forms:
        known[form.tags] = FormFacts(form.tags, tag_text(form.like), (*form.agreement.items(),)), {}
    for place, agrees in _fitting(outcomes).items():
        known[place[0]][1][place] = agrees
    used = [name for name in known if name in tags.values()]
    fitting = {place_key(p): agrees for name in used for p, agrees in known[name][1].items()}
    return Places.of((known[name][0] for name in used), fitting).as_edit()


def _fitting(outcomes: Mapping[Place, list[list[bool]]]) -> dict[Place, bool]:
    """The places that fit, and whether each needs agreement.

    Each context's outcome is whether it fits as it is, and if the neighbour agrees.
    """
    fitting, shares = {}, defaultdict(list)
    for place, own in outcomes.items():
        as_it_is, if_agreeing = np.mean(own, axis=0)
        shares[pooled(place)].append(as_it_is)
        if max(as_it_is, if_agreeing) >= MIN_FITTING:
            fitting[place] = bool(if_agreeing > as_it_is)
    for place, pool in shares.items():
        if len(pool) >= MIN_POOLED and np.mean(pool) >= MIN_POOLED_FITTING:
            fitting[place] = False
    return fitting


def _fits(text: str, wanted: str) -> bool:
    """Whether `wanted` has the same words in the same order. It may add some, such as a subject."""
    words = iter(unmarked(wanted).casefold().split())
    return all(word in words for word in unmarked(text).casefold().split())


# A known source word, its first candidate, the target word that it is linked to, and how often.
_Link = tuple[Reading, Reading, Reading, int]


def _links(bitext: LinkedBitext) -> list[_Link]:
    counted = bitext.counted(_thinned(np.flatnonzero(bitext.places != ABSENT)))
    return [(unit[0], unit[1], word, n) for unit, word, n in counted if unit[1:] and unit[0].tags]


def _thinned(positions: Indices) -> Indices:
    return positions[:: len(positions) // MAX_TOKENS + 1]


def _forms(
    translations: Sequence[Output],
    links: Sequence[_Link],
    bitext: LinkedBitext,
    analogy: Analogy,
    runner: PairRunner,
) -> list[_Form]:
    sources: dict[Tags, Counter[Tags]] = defaultdict(Counter)
    for word, first, linked, count in links:
        if first.tags[:1] == linked.tags[:1]:
            sources[linked.tags][word.tags] += count
    by_form = defaultdict(list)
    for each in translations:
        by_form[each.tags_for(()) or ()].append(each)
    values, drafts = _open_tags(links, bitext), []
    for tags in (tags for tags in by_form if tags in sources):
        like = Reading("zzz", sources[tags].most_common(1)[0][0])
        agreement = {name: tag for name in values for tag in tags if tag in values[name]}
        for each in by_form[tags][:STAND_INS]:
            unknown = f"^*zzz/{candidate_of(Reading('*zzz', ()), each)[0]}$".encode()
            for shape in analogy.options(like.tags, Reading(plain_lemma(each.lemma), tags)):
                candidate, _ = candidate_of(like, Output(each.lemma, (shape,)))
                known = f"^zzz{tag_text(like.tags)}/{candidate}$".encode()
                drafts.append(_Form(tag_text(tags), like.tags, agreement, unknown, known))
    as_known = runner.finish([stream_of([draft.known]) for draft in drafts])
    as_unknown = runner.finish([stream_of([draft.unknown]) for draft in drafts])
    forms: dict[str, _Form] = {}
    # Best is one that comes out alike both ways when alone. Some forms need a context for that.
    for must_fit in (True, False):
        for draft, wanted, text in zip(drafts, as_known, as_unknown, strict=True):
            if FAILURE not in wanted + text and (_fits(text, wanted) or not must_fit):
                forms.setdefault(draft.tags, draft)
    return list(forms.values())


def _open_tags(links: Sequence[_Link], bitext: LinkedBitext) -> dict[str, set[str]]:
    """The tags that candidates have and the target text never does, with what it has instead."""
    written = {tag for reading in bitext.target.readings for tag in reading.tags}
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for _, first, linked, count in links:
        if first.word == linked.word and len(first.tags) == len(linked.tags):
            for tag, value in zip(first.tags, linked.tags, strict=True):
                if tag not in written:
                    counts[tag][value] += count
    return {
        tag: {value for value, count in own.items() if count >= MIN_VALUE_SHARE * own.total()}
        for tag, own in sorted(counts.items())
    }


class _Contexts:
    """Draws from the source text the words that stand beside known words with given tags."""

    def __init__(self, source: Side) -> None:
        self._source = source
        self._tags = np.array([tag_text(unit[0].tags) for unit in source.readings], object)
        names = [*map(neighbour_tags, source.units), NO_NEIGHBOUR]
        self._names, kinds = np.unique(names, return_inverse=True)
        self._kinds, self._edge = kinds[:-1], kinds[-1]

    def beside(self, tags: Tags, step: int) -> Iterator[tuple[str, list[bytes]]]:
        """The nearest word's tags, and the units. `step` is -1 for left, and 1 for right."""
        source = self._source
        positions = _thinned(np.flatnonzero((self._tags == tag_text(tags))[source.tokens]))
        reach = range(1, LEFT_WORDS + 1 if step < 0 else 2)
        kinds = np.array([self._kinds_at(positions, step * distance) for distance in reach])
        counts = np.bincount(kinds[0], minlength=len(self._names))
        sizes = np.cumprod(kinds != self._edge, axis=0).sum(axis=0)
        # A preposition begins a phrase of its own, which agrees with nothing before it.
        sizes[self._names[kinds[0]] == "<pr>"] = 1
        for kind in np.argsort(-counts, kind="stable")[:MAX_NEIGHBOURS].tolist():
            rows = np.flatnonzero(kinds[0] == kind)
            for row in rows[:: len(rows) // CONTEXTS or 1][:CONTEXTS].tolist():
                start = positions[row] + (1 if step > 0 else -sizes[row])
                tokens = source.tokens[start : start + sizes[row]]
                yield str(self._names[kind]), [source.units[token] for token in tokens]

    def _kinds_at(self, positions: Indices, offset: int) -> Array:
        lines, others = self._source.lines, positions + offset
        line = lines.searchsorted(positions, "right")
        kinds = self._kinds[self._source.tokens.take(others, mode="clip")]
        return np.where((others >= lines[line - 1]) & (others < lines[line]), kinds, self._edge)
