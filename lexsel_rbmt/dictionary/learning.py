"""Makes entries of proposed translations, and keeps those that the pair can generate."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from typing import NamedTuple

from lexsel_rbmt.arrays import Mask
from lexsel_rbmt.dictionary.fragments import Fragments, find_fragments
from lexsel_rbmt.dictionary.multiwords import relinked, with_multiwords
from lexsel_rbmt.dictionary.placing import find_places
from lexsel_rbmt.dictionary.probes import Probe, Prober
from lexsel_rbmt.dictionary.proposals import Proposal, Proposer
from lexsel_rbmt.dictionary.shapes import Shaper
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.model.learned import Learned, LearnedWord, Shape, Tags
from lexsel_rbmt.model.places import Places
from lexsel_rbmt.selection.extension import Extension, candidate_of
from lexsel_rbmt.stream.units import (
    Reading,
    entry_of,
    own_tags,
    parse_reading,
    plain_lemma,
    split_word,
)
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

# The commonest forms of a word are tried, each in so many shapes at most.
MAX_FORMS, MAX_SHAPES = 12, 4
# The share of a word's occurrences that an entry must be able to translate.
MIN_COVERED = 0.8


class _Draft(NamedTuple):
    proposal: Proposal
    # A distinct unit for each form of the source word, with the shapes to try for it.
    options: dict[int, list[Shape]]
    mends: str = ""


class Learning(NamedTuple):
    """The entries that are worth a trial, and what goes with them."""

    words: dict[str, LearnedWord]
    places: Places
    fragments: Fragments
    # With the new candidates in its units, and each new multiword where its head word was linked.
    bitext: LinkedBitext
    # The source words and labels that just the lines of a mask would have brought.
    proposed_by: Callable[[Mask], set[tuple[str, str]]]


def learn_translations(
    bitext: LinkedBitext,
    prober: Prober,
    defaults: Mapping[str, str],
    listed: Container[tuple[str, str]] = (),
) -> Learning:
    """`defaults` are the labels that the pair's rules choose out of context."""
    readings, whole = bitext.source.readings, with_multiwords(bitext)
    forms: dict[str, dict[Tags, int]] = defaultdict(dict)
    for unit in prober.commonest_first():
        if len(readings[unit]) > 1 and len(own := forms[readings[unit][0].word]) < MAX_FORMS:
            own.setdefault(readings[unit][0].tags, unit)
    shaper = Shaper(
        ((word, c) for word, *offered in readings for c in offered if not c.lemma.startswith("@")),
        whole.target.counted(),
    )
    fragments = find_fragments(whole)
    proposer = Proposer(whole, listed)
    drafts = [
        _Draft(
            each, {n: shaper.options(tags, each.target) for tags, n in forms[each.source].items()}
        )
        for each in proposer.proposals()
    ]
    drafts = [_of_its_kind(draft, readings) for draft in drafts]
    clean = _fewest_marks(prober, sorted(unit for own in forms.values() for unit in own.values()))
    drafts = _completed(drafts, fragments, readings, prober, clean)
    drafts += _twins(readings, forms, shaper, prober, clean)
    translations = defaultdict(list)
    # By source word and linked target word: the entries that came from them.
    origins = defaultdict(list)
    for draft, shapes in zip(drafts, _working_shapes(drafts, readings, prober, clean), strict=True):
        counts = {unit: prober.side.counts[unit] for unit in draft.options}
        if shapes and sum(map(counts.__getitem__, shapes)) >= MIN_COVERED * sum(counts.values()):
            entry = _entry(draft, {readings[n][0].tags: shapes.get(n) for n in draft.options})
            translations[draft.proposal.source].append(entry)
            origins[draft.proposal.source, draft.proposal.linked].append(entry)

    def proposed_by(lines: Mask) -> set[tuple[str, str]]:
        found = ((each.source, each.linked) for each in proposer.proposals(lines))
        return {(pair[0], entry.word) for pair in found for entry in origins.get(pair, ())}

    multiwords = {
        pair: plain_lemma(own[0].lemma)
        for pair, own in origins.items()
        if " " in own[0].lemma and own[0].word not in bitext.spellings
    }
    unknown = [e for word, own in translations.items() if not split_word(word).tags for e in own]
    words = _words(translations, readings, prober, defaults)
    extended = bitext.source.extended(Extension(words))
    return Learning(
        words,
        find_places(unknown, whole, shaper, prober.runner),
        fragments,
        relinked(bitext, whole, multiwords)._replace(source=extended),
        proposed_by,
    )


def _completed(
    drafts: Sequence[_Draft],
    fragments: Fragments,
    readings: Sequence[Sequence[Reading]],
    prober: Prober,
    clean: Mapping[int, int],
) -> list[_Draft]:
    """The drafts, less the fragments. One is made whole if the generator has that multiword."""
    kept, wholes = [], []
    for draft in drafts:
        proposal = draft.proposal
        if (rests := fragments.doubtful.get((proposal.source, proposal.linked))) is None:
            kept.append(draft)
        for rest in rests or ():
            for pattern in ("{1} {0}", "{0}# {1}", "{0} {1}"):
                lemma = pattern.format(proposal.lemma, rest)
                wholes.append(draft._replace(proposal=proposal._replace(lemma=lemma)))
    # Few are in the generator, so only the likeliest shapes of the commonest form are tried here.
    quick = [
        each._replace(options={n: shapes[:2] for n, shapes in list(each.options.items())[:1]})
        for each in wholes
    ]
    taken = {(draft.proposal.source, plain_lemma(draft.proposal.lemma)) for draft in kept}
    for draft, shapes in zip(wholes, _working_shapes(quick, readings, prober, clean), strict=True):
        if (
            shapes
            and (key := (draft.proposal.source, plain_lemma(draft.proposal.lemma))) not in taken
        ):
            taken.add(key)
            kept.append(draft)
    return kept


def _of_its_kind(draft: _Draft, readings: Sequence[Sequence[Reading]]) -> _Draft:
    """A function word's second tag says what it is: a possessive must stay a possessive."""

    def fits(unit: int, shape: Shape) -> bool:
        word, first, *_ = readings[unit]
        if class_of(word.tags) != CLOSED:
            return True
        return (Learned("", (shape,)).tags_for(word.tags) or ())[:2] == first.tags[:2]

    options = {n: [shape for shape in own if fits(n, shape)] for n, own in draft.options.items()}
    return draft._replace(options=options)


def _fewest_marks(prober: Prober, units: Sequence[int]) -> dict[int, int]:
    """The marks that each unit's context has whatever the word: an unknown one is put there."""
    return dict(zip(units, prober.failures([Probe(n, "*zzz") for n in units]), strict=True))


def _twins(
    readings: Sequence[Sequence[Reading]],
    forms: Mapping[str, Mapping[Tags, int]],
    shaper: Shaper,
    prober: Prober,
    clean: Mapping[int, int],
) -> Iterator[_Draft]:
    """The dictionary's own candidates that fail in a word's commonest form, in other shapes."""
    probes = [
        Probe(unit, text)
        for own in forms.values()
        for unit in list(own.values())[:1]
        for text in prober.side.parsed[unit].texts[1:]
        if "<" in text and not text.startswith("@")
    ]
    for (unit, text), marks in zip(probes, prober.failures(probes), strict=True):
        if marks > clean[unit]:
            word, candidate = readings[unit][0], parse_reading(text)
            faulty = Shape(*own_tags(word, candidate))
            options = {
                number: [shape for shape in shaper.options(tags, candidate) if shape != faulty]
                for tags, number in forms[word.word].items()
            }
            lemma = text.partition("<")[0].replace("\\", "")
            lemma = lemma if word.lemma.islower() else lemma.lower()
            yield _Draft(
                Proposal(word.word, candidate, lemma, 0), options, entry_of(word, candidate)
            )


def _working_shapes(
    drafts: Sequence[_Draft],
    readings: Sequence[Sequence[Reading]],
    prober: Prober,
    clean: Mapping[int, int],
) -> list[dict[int, Shape]]:
    """For each draft and form, the first shape that the pair generates."""
    working: list[dict[int, Shape]] = [{} for _ in drafts]
    for rank in range(MAX_SHAPES):
        tried = [
            (found, unit, shapes[rank], Learned(draft.proposal.lemma, (shapes[rank],)))
            for draft, found in zip(drafts, working, strict=True)
            for unit, shapes in draft.options.items()
            if unit not in found and rank < len(shapes)
        ]
        probes = [Probe(n, candidate_of(readings[n][0], entry)[0]) for _, n, _, entry in tried]
        for (found, unit, shape, _), marks in zip(tried, prober.failures(probes), strict=True):
            if marks <= clean[unit]:
                found[unit] = shape
    return working


def _entry(draft: _Draft, shapes: Mapping[Tags, Shape | None]) -> Learned:
    """The fewest shapes that give each form what worked for it."""
    entry = Learned(draft.proposal.lemma, (), draft.proposal.links, mends=draft.mends)
    general: dict[Tags, Shape] = {}
    for shape in filter(None, shapes.values()):
        general.setdefault(shape.source, shape)
    for tags, own in sorted(shapes.items(), key=lambda item: len(item[0])):
        wanted = own and entry._replace(shapes=(own,)).tags_for(tags)
        if entry._replace(shapes=tuple(general.values())).tags_for(tags) != wanted:
            general[tags] = Shape(tags, wanted)
    return entry._replace(shapes=tuple(general.values()))


def _words(
    translations: Mapping[str, list[Learned]],
    readings: Sequence[Sequence[Reading]],
    prober: Prober,
    defaults: Mapping[str, str],
) -> dict[str, LearnedWord]:
    words = {name: LearnedWord((), (), 0, tuple(own)) for name, own in translations.items()}
    for (source, *candidates), count in zip(readings, prober.side.counts.tolist(), strict=True):
        if word := words.get(source.word):
            names = [candidate.word for candidate in candidates]
            default = parse_reading(defaults[source.word]).word if source.word in defaults else None
            rivals = [name for name in names if len(names) > 1 and name != default]
            words[source.word] = word._replace(
                offered=tuple(dict.fromkeys([*word.offered, *names])),
                contextual=tuple(dict.fromkeys([*word.contextual, *rivals])),
                occurrences=word.occurrences + count,
            )
    return words
