"""Inflects one language's words: as its dictionary does, or else as those with a like ending."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from lexsel_rbmt.apertium.modes import Command
from lexsel_rbmt.apertium.paradigms import Form, list_forms, spellings
from lexsel_rbmt.model.edits import Tags
from lexsel_rbmt.prefixes import common_prefix
from lexsel_rbmt.stream.units import parse_reading, plain_lemma
from lexsel_rbmt.stream.word_classes import GENDERS, VERB, class_of

# This many forms on either side of a word, in the order of their endings, vote on its inflection.
VOTERS = 20
# Each letter of a shared ending multiplies a vote by this.
LETTER_WEIGHT = 4.0
# A new word is more likely to be given as a lemma than in another form.
LEMMA_WEIGHT = 2.0
# A guessed form may have a second spelling, as `logged` has, with this share of the first's votes.
RIVAL_SHARE = 0.05
# This many of a dictionary's lemmas of one part of speech are enough to guess from.
MAX_LEMMAS = 20_000
# An unknown word beside a noun is taken for an adjective if it ends in this many letters of one.
ADJECTIVE_ENDING = 3
NOUN, ADJECTIVE = "n", "adj"
# Of several forms that are spelt alike, a glossary means the one with these tags.
CITED_TAGS = {"sg", "inf", "nom", "ind", "m"}
# A noun's ending shows a gender if, for each of these numbers of last letters, more than this share
# of the nouns that end so have it. Most nouns in `ón` are feminine, but not those in `pón`.
GENDER_ENDINGS = {2: 0.85, 3: 0.5}
_HEAD = re.compile(r"[^<\\]*(?=<)")


class Inflected(NamedTuple):
    """A word's forms."""

    # Its lemma if it is known, and otherwise that of a word which inflects alike.
    lemma: str
    # The form in which it was given.
    cited: Form
    forms: Sequence[Form]
    # How many letters of its ending the guess rests on. None if it is known.
    ending: int | None = None

    @property
    def is_known(self) -> bool:
        return self.ending is None

    @property
    def is_lemma(self) -> bool:
        """Whether it was given as a dictionary would list it, and not as `settings` is."""
        return not self.is_known or plain_lemma(self.lemma).lower() == self.cited.surface.lower()

    def nearest(self, tags: Iterable[str]) -> Form:
        """The form with the most of these tags, and of those the most like the cited one."""
        wanted, cited = set(tags), set(self.cited.tags)
        return max(
            [self.cited, *self.forms],
            key=lambda form: (
                len(wanted & {*form.tags}),
                len(cited & {*form.tags}),
                len(CITED_TAGS & {*form.tags}) - len(form.tags),
            ),
        )


class Paradigms:
    """The words of one part of speech."""

    def __init__(self, forms: Mapping[str, list[Form]], pos: str) -> None:
        self.forms = forms
        self._by_surface: dict[str, list[tuple[str, Form]]] = defaultdict(list)
        for lemma, own in forms.items():
            for form in own:
                # A glossary gives a verb as its lemma, and `copia` is no verb in it.
                if class_of((pos,)) != VERB or form.surface == plain_lemma(lemma):
                    self._by_surface[form.surface].append((lemma, form))
        self._endings = cache(self._sorted_endings)

    def known(self, text: str, tags: Collection[str] = (), liked: Tags = ()) -> Inflected | None:
        """The word that has this form, with these tags, and if possible with the `liked` ones.

        Its first letter may be a capital.
        """
        for surface in dict.fromkeys([text, text[:1].lower() + text[1:]]):
            found = [x for x in self._by_surface.get(surface, ()) if {*tags} <= {*x[1].tags}]
            if found:
                lemma, form = min(found, key=lambda each: _distance(each[0], each[1], liked))
                first = str if surface == text else _capitalised
                forms = [Form(tags, first(own)) for tags, own in self.forms[lemma]]
                return Inflected(first(lemma), Form(form.tags, text), forms)
        return None

    def genders(self, text: str) -> list[str]:
        """Return the genders that a known noun may have: its own, and any that its ending shows.

        The generator may have `papa` only as the pope, while nearly all nouns in `pa` are feminine.
        """
        own = {tag for _, form in self._by_surface.get(text, ()) for tag in form.tags}
        if not (own := own.intersection(GENDERS)) or " " in text:
            return sorted(own)
        endings, usual = self._endings(frozenset()), set(GENDERS)
        for letters, share in GENDER_ENDINGS.items():
            backwards = text[::-1][:letters]
            start, end = (bisect_left(endings, (backwards + last,)) for last in ("", "\uffff"))
            votes = Counter(t for *_, form in endings[start:end] for t in form.tags if t in GENDERS)
            usual &= {tag for tag, count in votes.items() if count > share * votes.total()}
        return sorted(own | usual)

    def guessed(self, word: str, tags: Collection[str] = ()) -> Inflected | None:
        """None only if no word has these tags."""
        endings, backwards = self._endings(frozenset(tags)), word.lower()[::-1]
        place = bisect_left(endings, (backwards,))
        voters = []
        for ending, lemma, form in endings[max(place - VOTERS, 0) : place + VOTERS]:
            shared = len(common_prefix([ending, backwards]))
            weight = LETTER_WEIGHT**shared * (LEMMA_WEIGHT if form.surface == lemma else 1)
            voters.append((weight, shared, lemma, form))
        if not voters:
            return None
        totals: dict[Tags, float] = defaultdict(float)
        for weight, *_, form in voters:
            totals[form.tags] += weight
        cited = max(totals, key=lambda tags: (totals[tags], len(CITED_TAGS & {*tags})))
        voters = sorted((each for each in voters if each[3].tags == cited), reverse=True)
        votes: dict[Tags, dict[str, float]] = defaultdict(lambda: defaultdict(float))
        for weight, shared, lemma, form in voters:
            for tags, surface in self.forms[lemma]:
                stem = len(common_prefix([form.surface, surface]))
                if (cut := len(form.surface) - stem) <= shared:
                    votes[tags][word[: len(word) - cut] + surface[stem:]] += weight
        forms = [
            Form(tags, surface)
            for tags, own in votes.items()
            for surface in sorted(own, key=own.__getitem__, reverse=True)
            if own[surface] >= RIVAL_SHARE * max(own.values())
        ]
        return Inflected(voters[0][2], Form(cited, word), forms, voters[0][1])

    def _sorted_endings(self, tags: frozenset[str]) -> list[tuple[str, str, Form]]:
        return sorted(
            (surface[::-1], lemma, form)
            for surface, own in self._by_surface.items()
            if surface.isalpha() and surface.islower()
            for lemma, form in own
            if tags <= {*form.tags}
        )


class Inflector:
    """One language's words, from an analyser or a generator."""

    def __init__(
        self,
        program: Command | None,
        is_analyser: bool,
        sides: Iterable[str],
        texts: Iterable[str],
    ) -> None:
        """`sides` are this language's of the bidix's entries, which may lack the `texts`."""
        self._program, self._is_analyser = program, is_analyser
        # By part of speech and lemma: the tags of its entries.
        self.lemmas: dict[str, dict[str, list[Tags]]] = defaultdict(lambda: defaultdict(list))
        for side in sides:
            if (head := _HEAD.match(side)) and (tags := parse_reading(side).tags):
                self.lemmas[tags[0]][head[0] + side.rpartition(">")[2]].append(tags)
        words = {word for text in texts for word in (text, *text.split())}
        words |= {word[:1].lower() + word[1:] for word in words}
        # An inflected word's lemma is mostly a little shorter.
        self._wanted = {x for word in words for x in (*spellings(word), word[:-1], word[:-2])}
        self.paradigms = cache(self._listed)

    def words(
        self, words: Sequence[str], pos: str, tags: Collection[str] = ()
    ) -> tuple[int, Inflected | None]:
        """Which of several words inflects, and its forms."""
        head, own = self.head(words) if pos == NOUN else 0, self.paradigms(pos)
        return head, own.known(words[head], tags, self.usual_tags(words[head], pos)) or own.guessed(
            words[head], tags
        )

    def usual_tags(self, lemma: str, pos: str) -> Tags:
        """Those that most of its entries have. They tell `la clave` from `el clave`."""
        counts = Counter(self.lemmas[pos].get(lemma.lower(), [()]))
        return counts.most_common(1)[0][0]

    def agreeing(self, words: Sequence[str], head: int, cited: Form, form: Form) -> list[str]:
        """The words with the head in another form. The adjectives beside a noun agree."""
        changed = [*words[:head], form.surface, *words[head + 1 :]]
        for step in (-1, 1) if form != cited and form.tags[:1] == (NOUN,) else ():
            place = head + step
            while 0 <= place < len(words) and (adjective := self._adjective(words[place], cited)):
                changed[place] = adjective.nearest({*form.tags} - {*cited.tags}).surface
                place += step
        return changed

    def _listed(self, pos: str) -> Paradigms:
        every = sorted(self.lemmas[pos])
        # An inflected word's lemma may also end in other letters.
        near = (
            lemma for lemma in every if lemma[:-1] in self._wanted or lemma[:-2] in self._wanted
        )
        lemmas = {*every[:: len(every) // MAX_LEMMAS + 1], *near, *self._wanted}
        return Paradigms(list_forms(self._program, lemmas, pos, self._is_analyser), pos)

    def head(self, words: Sequence[str]) -> int:
        """A noun before any preposition, as in `support ticket` or `base de datos`."""
        ends = (n for n, word in enumerate(words) if n and word.lower() in self.lemmas["pr"])
        end = next(ends, len(words))
        if end == 1 or self.is_head_last:
            return end - 1
        nouns, adjectives = self.paradigms(NOUN), self.paradigms(ADJECTIVE)
        return int(
            bool(
                adjectives.known(words[0])
                and nouns.known(words[1])
                and not adjectives.known(words[1])
            )
        )

    @cached_property
    def is_head_last(self) -> bool:
        """Whether most of the dictionary's nouns of two words inflect only the second."""
        votes: Counter[bool] = Counter()
        for forms in self.paradigms(NOUN).forms.values():
            surfaces = {tuple(form.surface.split()) for form in forms}
            if len(surfaces) > 1 and {*map(len, surfaces)} == {2}:
                votes[len({first for first, _ in surfaces}) == 1] += 1
        return votes[True] > votes[False]

    def _adjective(self, word: str, noun: Form) -> Inflected | None:
        adjectives = self.paradigms(ADJECTIVE)
        if word.lower() in self.lemmas["pr"]:
            return None
        if (known := adjectives.known(word, (), noun.tags)) or self.paradigms(NOUN).known(word):
            return known
        guess = adjectives.guessed(word) if word.isalpha() and word[ADJECTIVE_ENDING:] else None
        return guess if guess and (guess.ending or 0) >= ADJECTIVE_ENDING else None


def _capitalised(word: str) -> str:
    return word[:1].upper() + word[1:]


def _distance(lemma: str, form: Form, liked: Tags) -> tuple[bool, int, int]:
    """How far a form is from being the one that a dictionary would list."""
    own = {*form.tags}
    return plain_lemma(lemma) != form.surface, -len(own & {*liked}), -len(own & CITED_TAGS)
