"""Which tags the pair's transfer expects of a new translation, by analogy with its own entries.

A target word's profile is the tags that nearly all its occurrences have, such as a noun's gender.
A new entry is shaped as the entries are whose source has the same tags, and whose target has a
like profile. So `<GD>`, `<ND>` and `<sint>` come where the pair has them, in any language.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache

from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.model.edits import Shape, Tags
from lexsel_rbmt.stream.units import Reading, own_tags
from lexsel_rbmt.stream.word_classes import VERB, class_of, is_participle

Profile = frozenset[str]
# A tag is in a word's profile if this share of its occurrences has it. The rest are taken to be
# the tagger's mistakes.
PROFILE_SHARE = 0.9
# What is left of an entry's vote for each tag in which the profiles differ. It is small, so
# that a few entries of the right gender outvote many of the wrong one.
VOTE_PER_DIFFERENCE = 0.05
# This many shapes are offered from analogy, and this many from the target word's own entries.
MAX_OPTIONS = 3
# This many are offered for a target word that no text shows.
MAX_GUESSES = 12


class Analogy:
    """Ranks the shapes that a new entry may have."""

    def __init__(
        self, entries: Iterable[tuple[Reading, Reading]], target: Iterable[tuple[Reading, int]] = ()
    ) -> None:
        """`entries` are source words with a candidate each. `target` has words with counts."""
        self._forms: dict[str, Counter[Tags]] = defaultdict(Counter)
        for reading, count in target:
            self._forms[reading.word][reading.tags] += count
        has_text = bool(self._forms)
        self._profile = cache(self._find_profile)
        self._by_analogy = cache(self._vote)
        # By the start of the source's tags: the shapes of entries, by profile and by target word.
        self._votes: dict[Tags, Counter[tuple[Profile, Shape]]] = defaultdict(Counter)
        self._own: dict[tuple[Tags, str], Counter[Shape]] = defaultdict(Counter)
        for tags, word, _, shape in {
            (source.tags, candidate.word, source.word, Shape(*own_tags(source, candidate))): None
            for source, candidate in entries
            if source.tags and candidate.tags
        }:
            for size in range(len(shape.source), len(tags) + 1):
                self._own[tags[:size], word][shape] += 1
                if word in self._forms or not has_text:
                    self._votes[tags[:size]][self._profile(word), shape] += 1

    def options(self, tags: Tags, target: Reading) -> list[Shape]:
        """The shapes to try for a source word with these tags, the likeliest first."""
        forms = self._forms.get(target.word)
        if not tags:
            # An unknown word has no inflection to copy.
            return [Shape((), target.tags)] if forms else []
        starts = [tags[:size] for size in range(len(tags), 0, -1)]
        found = (self._own.get((start, target.word)) for start in starts)
        own = [shape for shape, _ in next(filter(None, found), Counter()).most_common(MAX_OPTIONS)]
        if not forms:
            return own
        like = self._by_analogy(tags, self._profile(target.word), target.tags[0])
        ranked = sorted(like, key=lambda shape: shape not in own[:1])
        return list(dict.fromkeys([*ranked, *own, Shape(tags[:1], target.tags[:1])]))

    def usual(self, tags: Tags, target: Reading) -> list[Shape]:
        """The shapes of most of the entries that a word with these tags would match.

        This is for entries as a bidix lists them. A few are just for `<n><m><pl>`, and must not
        outvote all those for `<n><m>`.
        """
        like = self._by_analogy(tags, self._profile(target.word), target.tags[0], True)
        return [*like, Shape(tags[:1], target.tags[:1])]

    def of_other_kind(self, tags: Tags, target: Reading) -> list[Shape]:
        """The shape for a target with another part of speech, if it need not agree with anything.

        A participle may, as transfer inflects it like the adjective in whose place it stands.
        """
        if is_participle(target.tags):
            return [Shape(tags, target.tags[:2])]
        forms = self._forms.get(target.word, Counter())
        is_fixed = forms[target.tags] >= PROFILE_SHARE * max(forms.total(), 1)
        return [Shape(tags, target.tags)] if is_fixed else []

    def guesses(self, tags: Tags, target: Reading) -> list[Shape]:
        """As `options`, with no text. Each shape has whatever tags the target has."""
        if not (target.lemma and tags):
            # A dropped word leaves no inflection behind, and an unknown word has none to copy.
            return [Shape(tags, target.tags)] if target.tags or not target.lemma else []
        votes: Counter[Shape] = Counter()
        for size in range(1, len(tags) + 1):
            votes.update({shape: n for (_, shape), n in self._votes.get(tags[:size], {}).items()})
        plain = Shape(tags[:1], target.tags or tags[:1])
        own = self.options(tags, Reading(target.lemma, plain.target or ()))
        ranked = sorted(votes, key=lambda s: (-len(s.source), s not in own, -votes[s], s))
        return [*[s for s in ranked if {*target.tags} <= {*(s.target or ())}][:MAX_GUESSES], plain]

    def _find_profile(self, word: str) -> Profile:
        counts: Counter[str] = Counter()
        forms = self._forms.get(word, Counter())
        for tags, count in forms.items():
            counts.update(dict.fromkeys(tags, count))
        least = PROFILE_SHARE * forms.total()
        return frozenset(tag for tag, count in counts.items() if count >= least)

    def _vote(
        self, tags: Tags, profile: Profile, pos: str, counts_all: bool = False
    ) -> list[Shape]:
        votes: dict[Shape, float] = defaultdict(float)
        for size in range(len(tags), 0, -1):
            for (other, shape), count in self._votes.get(tags[:size], {}).items():
                if shape.target and shape.target[0] == pos:
                    votes[shape] += count * VOTE_PER_DIFFERENCE ** len(profile ^ other)
            if votes and not counts_all:
                break
        return sorted(votes, key=votes.__getitem__, reverse=True)[:MAX_OPTIONS]


def is_same_kind(word: Reading, target: Reading, offered: Iterable[Reading]) -> bool:
    """Whether the target has the part of speech that transfer expects for this word."""
    are_verbs = class_of(word.tags) == class_of(target.tags) == VERB
    return are_verbs or any(each.tags[:1] == target.tags[:1] for each in offered)


def analogy_of(bitext: LinkedBitext, cited: Iterable[Reading] = ()) -> Analogy:
    """Go by the entries and the target words of this text, and by `cited` words that it lacks."""
    units = bitext.source.readings
    entries = ((word, c) for word, *offered in units for c in offered if c.lemma[:1] != "@")
    seen = {reading.word for reading in bitext.target.readings}
    more = [(reading, 1) for reading in cited if reading.word not in seen]
    return Analogy(entries, bitext.target.counted() + more)
