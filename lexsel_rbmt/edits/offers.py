"""Makes entries of proposed translations, and keeps those that the pair can generate."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress, islice, starmap
from operator import not_
from typing import NamedTuple

from lexsel_rbmt.arrays import Mask
from lexsel_rbmt.edits.meaning.edges import cut_short
from lexsel_rbmt.edits.meaning.fragments import Fragments, WordPair, find_fragments
from lexsel_rbmt.edits.probing.probes import Prober
from lexsel_rbmt.edits.propose.places import TriedForms, find_places
from lexsel_rbmt.edits.propose.words import Proposal, Proposer, is_same_kind
from lexsel_rbmt.edits.shape.analogy import Shaper, shaper_of
from lexsel_rbmt.edits.shape.drafts import (
    Draft,
    forms_among,
    units_by_word,
    with_offers,
    working_shapes,
)
from lexsel_rbmt.examples.analysis.side import Side
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.examples.multiwords import relinked, with_multiwords
from lexsel_rbmt.model.learned import Learned, LearnedWord, Shape
from lexsel_rbmt.model.places import Places
from lexsel_rbmt.stage.matching.offers import Extension
from lexsel_rbmt.stream.units import (
    Reading,
    entry_of,
    own_tags,
    plain_lemma,
    split_word,
)
from lexsel_rbmt.stream.word_classes import CLOSED, class_of

# Each form of a word is tried in so many shapes at most.
MAX_SHAPES = 4
# The share of a word's occurrences that an entry must be able to translate.
MIN_COVERED = 0.8


# A proposal, and the shapes that it is tried in.
_Tried = tuple[Proposal, Draft]


class Learning(NamedTuple):
    """The entries that are worth a trial, and what goes with them."""

    words: dict[str, LearnedWord]
    places: Places
    fragments: Fragments
    # With the new candidates in its units, and each new multiword where its head word was linked.
    bitext: LinkedBitext
    # The source words and labels that just the lines of a mask would have brought.
    proposed_by: Callable[[Mask], set[tuple[str, str]]]
    # For phrases: the bitext with its multiwords whole, its shaper, and `Proposer.written`.
    whole: LinkedBitext
    shaper: Shaper
    written: Mapping[str, str]
    # The pairs of words that no phrase may use, as one does not say what the other does.
    unfit: set[WordPair]


def learn_translations(
    bitext: LinkedBitext,
    prober: Prober,
    defaults: Mapping[str, str],
    listed: Container[tuple[str, str]],
    tried_forms: TriedForms,
    earlier: Mapping[str, LearnedWord],
) -> Learning:
    """`defaults` are the labels that the pair's rules choose out of context.

    The `earlier` translations are a starting model's, and need no proposal.
    """
    readings, whole = bitext.source.readings, with_multiwords(bitext)
    forms = {word: forms_among(own, prober) for word, own in units_by_word(prober).items()}
    shaper, fragments, proposer = shaper_of(whole), find_fragments(whole), Proposer(whole, listed)

    def draft(proposal: Proposal, faulty: Shape | None = None) -> _Tried:
        options = {
            n: _shapes(readings[n], proposal.target, shaper, faulty)
            for n in forms.get(proposal.source, ())
        }
        return proposal, Draft(proposal.lemma, options)

    tried = [each for each in map(draft, proposer.proposals()) if any(each[1].options.values())]
    doubtful = cut_short([proposal for proposal, _ in tried], whole) | fragments.doubtful
    tried = _completed(tried, doubtful, prober)
    tried += starmap(draft, _twins([own[0] for own in forms.values()], prober))
    translations = defaultdict(list)
    # By source word and linked target word: the entries that came from them.
    origins = defaultdict(list)
    working, counts = working_shapes([each for _, each in tried], prober), prober.side.counts
    for (proposal, each), shapes in zip(tried, working, strict=True):
        if shapes and counts[list(shapes)].sum() >= MIN_COVERED * counts[list(each.options)].sum():
            entry = each.entry(shapes, prober)._replace(links=proposal.links, mends=proposal.mends)
            translations[proposal.source].append(entry)
            origins[proposal.source, proposal.linked].append(entry)

    kept = {name: earlier[name] for name in forms if name in earlier}

    def proposed_by(lines: Mask) -> set[tuple[str, str]]:
        found = ((each.source, each.linked) for each in proposer.proposals(lines))
        new = {(pair[0], entry.word) for pair in found for entry in origins.get(pair, ())}
        return new | {(name, each.word) for name in kept for each in kept[name].translations}

    multiwords = {
        pair: plain_lemma(own[0].lemma)
        for pair, own in origins.items()
        if " " in own[0].lemma and own[0].word not in bitext.spellings
    }
    unknown = [e for word, own in translations.items() if not split_word(word).tags for e in own]
    words = joined_words(kept, _words(translations, bitext.source, defaults))
    extended = bitext.source.extended(Extension(words))
    return Learning(
        words,
        find_places(unknown, whole, shaper, prober.runner, tried_forms),
        fragments,
        replace(relinked(bitext, whole, multiwords), source=extended),
        proposed_by,
        whole,
        shaper,
        proposer.written,
        fragments.partial | proposer.conversions(),
    )


def joined_words(
    earlier: Mapping[str, LearnedWord], later: Mapping[str, LearnedWord]
) -> dict[str, LearnedWord]:
    """The translations of both. Of two that name the same word, the earlier stays."""
    words = {**later, **earlier}
    for name in words.keys() & earlier.keys() & later.keys():
        old, new = earlier[name], later[name]
        known = {(each.word, each.mends) for each in old.translations}
        more = tuple(each for each in new.translations if (each.word, each.mends) not in known)
        words[name] = LearnedWord(
            tuple(dict.fromkeys(old.offered + new.offered)),
            tuple(dict.fromkeys(old.contextual + new.contextual)),
            max(old.occurrences, new.occurrences),
            old.translations + more,
        )
    return words


def _shapes(
    unit: Sequence[Reading], target: Reading, shaper: Shaper, faulty: Shape | None
) -> list[Shape]:
    word, *offered = unit
    if word.tags and not (faulty or is_same_kind(word, target, offered)):
        return shaper.of_other_kind(word.tags, target)
    shapes = (shape for shape in shaper.options(word.tags, target) if shape != faulty)
    return [shape for shape in shapes if faulty or _keeps_kind(unit, shape)][:MAX_SHAPES]


def _completed(
    tried: Sequence[_Tried], doubtful: Mapping[WordPair, list[str]], prober: Prober
) -> list[_Tried]:
    """Leave out the fragments, but make one whole if the generator has that multiword."""
    kept, wholes = [], []
    for proposal, draft in tried:
        if (rests := doubtful.get((proposal.source, proposal.linked))) is None:
            kept.append((proposal, draft))
        wholes += [
            (proposal, draft._replace(lemma=pattern.format(draft.lemma, rest)))
            for rest in rests or ()
            for pattern in ("{1} {0}", "{0}# {1}", "{0} {1}")
        ]
    # Few are in the generator, so only the likeliest shapes of the commonest form are tried here.
    quick = [
        Draft(lemma, {n: shapes[:2] for n, shapes in islice(options.items(), 1)})
        for _, (lemma, options) in wholes
    ]
    taken = {(proposal.source, plain_lemma(draft.lemma)) for proposal, draft in kept}
    for proposal, draft in compress(wholes, working_shapes(quick, prober)):
        if (key := (proposal.source, plain_lemma(draft.lemma))) not in taken:
            taken.add(key)
            kept.append((proposal, draft))
    return kept


def _keeps_kind(unit: Sequence[Reading], shape: Shape) -> bool:
    """A function word's second tag says what it is: a possessive must stay a possessive."""
    word, first, *_ = unit
    tags = Learned("", (shape,)).tags_for(word.tags) or ()
    return class_of(word.tags) != CLOSED or tags[:2] == first.tags[:2]


def _twins(units: Sequence[int], prober: Prober) -> Iterator[tuple[Proposal, Shape]]:
    """Propose again each of the dictionary's candidates that fails, with the shape that does."""
    offered = [
        (probe, candidate)
        for unit in units
        for probe, candidate in prober.offered(unit)
        if candidate.tags and not candidate.lemma.startswith("@")
    ]
    working = prober.generates([probe for probe, _ in offered])
    for (unit, text), candidate in compress(offered, map(not_, working)):
        word, lemma = prober.side.readings[unit][0], text.partition("<")[0].replace("\\", "")
        lemma = lemma if word.lemma.islower() else lemma.lower()
        twin = Proposal(word.word, candidate, lemma, 0, mends=entry_of(word, candidate))
        yield twin, Shape(*own_tags(word, candidate))


def _words(
    translations: Mapping[str, list[Learned]], source: Side, defaults: Mapping[str, str]
) -> dict[str, LearnedWord]:
    units = defaultdict(list)
    for number, unit in enumerate(source.readings):
        units[unit[0].word].append(number)
    return {
        name: with_offers(
            LearnedWord((), (), int(source.counts[units[name]].sum()), tuple(own)),
            (source.readings[number] for number in units[name]),
            defaults.get(name),
        )
        for name, own in translations.items()
    }
