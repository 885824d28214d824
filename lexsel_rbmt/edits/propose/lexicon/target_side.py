"""Finds how a lexicon's translations inflect, and the tags that transfer needs for them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

from lexsel_rbmt.apertium.pair.runner import PairRunner, stream_of
from lexsel_rbmt.apertium.paradigms import Form, list_enclitics, list_forms
from lexsel_rbmt.edits.probing.probes import NOBODY, Prober
from lexsel_rbmt.edits.propose.lexicon.paradigms import ParadigmGuesser, Templates, plainest_first
from lexsel_rbmt.edits.shape.analogy import Analogy
from lexsel_rbmt.edits.shape.drafts import Draft, output_of_forms, working_shapes
from lexsel_rbmt.edits.shape.inflection import NOUN, Inflector
from lexsel_rbmt.examples.analysis.side import side_of
from lexsel_rbmt.model.edits import Shape, Tags
from lexsel_rbmt.model.entries import Inflection
from lexsel_rbmt.stream.units import Reading, tag_text
from lexsel_rbmt.stream.word_classes import FULL_VERBS

# Shapes are tried in the pair for this many of the source's forms, the commonest ones.
TRIED_FORMS = 30


class TargetWords:
    """The target language's words. A part of speech is named by the source language's tag."""

    def __init__(
        self,
        bidix: Sequence[tuple[Reading, Reading]],
        translations: Iterable[str],
        classes: Iterable[str],
        runner: PairRunner,
    ) -> None:
        self._bidix, self._runner = bidix, runner
        generator, sides = runner.mode.generator(), (x.lemma + tag_text(x.tags) for _, x in bidix)
        self._inflector = Inflector(generator, False, sides, ())
        known = self._inflector.lemmas
        verb = max(FULL_VERBS, key=lambda pos: len(known[pos]))
        words = {word for text in translations for word in text.lower().split()}
        self._forms = {
            pos: list_forms(generator, words.union(known[tag]), tag, False)
            for pos in classes
            for tag in [verb if pos in FULL_VERBS else pos]
        }
        self.guessers = {pos: ParadigmGuesser(forms) for pos, forms in self._forms.items()}
        # Every form of every word that the generator was asked for.
        self.surfaces = {
            form.surface for own in self._forms.values() for x in own.values() for form in x
        }
        self.paradigm = cache(self._find_paradigm)

    def is_generated(self, translation: str, pos: str) -> bool:
        return translation in self.guessers[pos].known

    def _find_paradigm(self, translation: str, pos: str) -> tuple[Templates, int] | None:
        """Its paradigm, and which of its words inflects. None if it cannot be inflected."""
        words, guesser = translation.lower().split(), self.guessers[pos]
        head = self._inflector.head(words) if pos == NOUN else 0 if pos in FULL_VERBS else -1
        if words[head] not in guesser.known:
            # `kept` is no lemma, and `se rendre` does not begin with its verb.
            is_form = not words[1:] and words[0] in self.surfaces and not self._is_lemma(words[0])
            if is_form or (words[1:] and pos in FULL_VERBS):
                return None
        guesses = guesser.guesses(words[head])
        return (guesses[0][0], head % len(words)) if guesses else None

    def _is_lemma(self, word: str) -> bool:
        return any(word in guesser.known for guesser in self.guessers.values())

    def inflections(
        self, pos: str, paradigms: Sequence[Templates], source_forms: Sequence[Tags]
    ) -> list[Inflection]:
        """One for each paradigm, with shapes for these forms, which come the commonest first."""
        examples = self.guessers[pos].examples
        # Paradigms whose forms all have the same own tags, such as a gender, are shaped alike.
        kinds = {_own_tags(each): each for each in reversed(paradigms)}
        found = self._shapes(pos, [examples[each] for each in kinds.values()], source_forms)
        shapes = dict(zip(kinds, found, strict=True))
        enclitics = self._enclitics(pos) if pos in FULL_VERBS else []
        # Where transfer leaves a choice of forms, the first one is taken.
        return [
            Inflection(x.ending, (*plainest_first(x), *enclitics), shapes[_own_tags(x)])
            for x in paradigms
        ]

    def _enclitics(self, verb: str) -> list[Form]:
        """The pronouns that may be joined to a verb, going by one of the commonest paradigm."""
        guesser = self.guessers[verb]
        for paradigm, _ in Counter(guesser.known.values()).most_common(1):
            example = guesser.examples[paradigm]
            cited = Form(plainest_first(paradigm)[0].tags, example)
            return list_enclitics(self._runner.mode.generator(), example, cited)
        return []

    def _shapes(
        self, pos: str, examples: Sequence[str], forms: Sequence[Tags]
    ) -> list[tuple[Shape, ...]]:
        """For each of these known words: how the pair's own entries for such words are tagged."""
        listed = self._forms[pos]
        analogy = Analogy(
            (entry for entry in self._bidix if entry[0].tags[:1] == (pos,)),
            ((Reading(lemma, form.tags), 1) for lemma, own in listed.items() for form in own),
        )
        units = [f"^{NOBODY[1:]}{tag_text(tags)}/{NOBODY}$".encode() for tags in forms]
        side = side_of(stream_of([unit]) for unit in units[:TRIED_FORMS])
        options = [
            {tags: analogy.usual(tags, Reading(lemma, listed[lemma][0].tags)) for tags in forms}
            for lemma in examples
        ]
        drafts = [
            Draft(lemma, dict(enumerate(own[tags] for tags in forms[:TRIED_FORMS])))
            for lemma, own in zip(examples, options, strict=True)
        ]
        # Many forms fail when they stand alone, and then the likeliest shape is kept.
        return [
            output_of_forms("", {x: working.get(n, own[x][0]) for n, x in enumerate(forms)}).shapes
            for own, working in zip(
                options, working_shapes(drafts, Prober(side, self._runner)), strict=True
            )
        ]


def _own_tags(paradigm: Templates) -> frozenset[str]:
    return frozenset.intersection(*(frozenset(form.tags) for form in paradigm.forms))
