"""Makes a term's translation for each form of the term, with the tags that the pair needs."""

from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from msgspec import structs

from lexsel_rbmt.apertium.pair.runner import PairRunner, stream_of
from lexsel_rbmt.apertium.paradigms import Form, list_enclitics
from lexsel_rbmt.edits.probing.probes import NOBODY, Prober
from lexsel_rbmt.edits.propose.glossary.source_side import SourceSide
from lexsel_rbmt.edits.shape.analogy import Analogy
from lexsel_rbmt.edits.shape.drafts import MAX_FORMS, Draft, output_of_forms, working_shapes
from lexsel_rbmt.edits.shape.inflection import ADJECTIVE, NOUN, Inflected, Inflector
from lexsel_rbmt.examples.analysis.side import side_of
from lexsel_rbmt.model.edits import Output, Shape, Tags
from lexsel_rbmt.prefixes import common_prefix
from lexsel_rbmt.stage.matching.offers import candidate_of
from lexsel_rbmt.stream.units import Reading, escape, plain_lemma, tag_text
from lexsel_rbmt.stream.word_classes import FULL_VERBS, VERB, class_of

# In English, about a third of the verbs are nouns too, so that any verb may be meant as a noun.
# In Spanish, one in a hundred is.
MAX_NOUN_VERBS = 0.05


class TargetSide(NamedTuple):
    """A translation with one part of speech."""

    # Its words, of which the generator may have all as one.
    words: Sequence[str]
    head: int
    inflected: Inflected
    tail: str = ""

    @property
    def is_generated(self) -> bool:
        return self.inflected.is_known and len(self.words) == 1


class Translator:
    """Finds the forms of translations in the pair's generator, or else guesses them."""

    def __init__(
        self, inflector: Inflector, entries: Sequence[tuple[Reading, Reading]], runner: PairRunner
    ) -> None:
        self._inflector, self._entries, self._runner = inflector, entries, runner
        self._listed = {(left.lemma, right.lemma): right.tags for left, right in entries}
        self._analogy = cache(self._make_analogy)

    def side(self, text: str, pos: str, tags: Collection[str], term: str = "") -> TargetSide | None:
        """None if nothing shows how such a word inflects."""
        liked = self._listed.get((term.lower(), text.lower())) or self._inflector.usual_tags(
            text, pos
        )
        if whole := self._inflector.paradigms(pos).known(text, tags, liked):
            return TargetSide([text], 0, whole)
        head, inflected = self._inflector.words(words := text.split(), pos, tags)
        if inflected and inflected.is_known and class_of((pos,)) == VERB:
            return TargetSide(words[:1], 0, inflected, " ".join(words[1:]))
        return inflected and TargetSide(words, head, inflected)

    def possible_genders(self, noun: str, term: str) -> list[str]:
        """Return the genders that a translation may have. An entry of the bidix settles it."""
        is_listed = (term.lower(), noun.lower()) in self._listed
        return [] if is_listed else self._inflector.paradigms(NOUN).genders(noun)

    def is_only_verb(self, text: str) -> bool:
        """Whether it is a verb's lemma, in a language whose nouns are seldom spelt as verbs are."""
        lemmas = self._inflector.lemmas
        verbs = {lemma for pos in FULL_VERBS for lemma in lemmas[pos]}
        return text in verbs and len(verbs & lemmas[NOUN].keys()) < MAX_NOUN_VERBS * len(verbs)

    def outputs(self, sides: Sequence[tuple[SourceSide, TargetSide]]) -> list[Output]:
        """For each term: its translation, with guessed spellings if the pair cannot generate it."""
        units = [[_unit(source, form.tags) for form in source.variants] for source, _ in sides]
        side = side_of(stream_of([unit]) for own in units for unit in own[:MAX_FORMS])
        numbers, drafts = {unit: number for number, unit in enumerate(side.units)}, []
        for (source, target), own in zip(sides, units, strict=True):
            tried = zip(
                own[:MAX_FORMS] if target.is_generated else (), source.variants, strict=False
            )
            options = {numbers[unit]: self._shapes(source, target, form) for unit, form in tried}
            drafts.append(Draft(target.inflected.lemma, options))
        found = []
        verbs = self._verb_forms([each for each in sides if not each[1].is_generated])
        working = working_shapes(drafts, Prober(side, self._runner))
        for (source, target), own, shapes in zip(sides, units, working, strict=True):
            by_form = [shapes.get(numbers.get(unit, -1)) for unit in own]
            if cited := by_form[0]:
                output = self._generated(source, target, cited, by_form)
            else:
                output = self._guessed(source, target, verbs)
            found.append(structs.replace(output, tail=target.tail))
        return found

    def _generated(
        self, source: SourceSide, target: TargetSide, cited: Shape, shapes: Sequence[Shape | None]
    ) -> Output:
        """A form that was not tried, or that fails alone, is shaped as the cited one is."""
        by_tags = {}
        for form, shape in zip(source.variants, shapes, strict=True):
            is_alike = form.tags[: len(cited.source)] == cited.source
            by_tags[form.tags] = shape or (cited if is_alike else _exact(source, target, form))
        return output_of_forms(target.inflected.lemma, by_tags)

    def _guessed(
        self, source: SourceSide, target: TargetSide, verbs: Mapping[bytes, Tags]
    ) -> Output:
        """The generator passes the lemma of what it cannot make, so each form is spelt out."""
        shapes, inflected = [], target.inflected
        for form in source.variants:
            wanted = verbs.get(_unit(source, form.tags))
            own = inflected.nearest(wanted) if wanted else _nearest(source, target, form)
            words = self._inflector.agreeing(target.words, target.head, inflected.cited, own)
            shape = self._shapes(source, target, form)[-1 if own.tags[:1] == (NOUN,) else 0]
            # A name that stays as it is has no tags, and no forms to guess.
            spelling = " ".join(words) if form.tags else ""
            shapes.append(Shape(form.tags, shape.tags_for(form.tags), spelling))
        lemma = " ".join(target.words)
        return Output(lemma, tuple(dict.fromkeys(shapes)), guessed_forms=self._all_forms(target))

    def _all_forms(self, target: TargetSide) -> tuple[Form, ...]:
        """The forms of a guessed adjective or verb, among which its neighbours decide."""
        like, cited, forms, _ = target.inflected
        if cited.tags[:1] == (ADJECTIVE,):
            forms = [form for form in forms if len(form.tags) <= len(cited.tags)]
        elif class_of(cited.tags) != VERB:
            return ()
        # Of two spellings of one form, the likelier comes first.
        spellings = dict(reversed([cited, *forms]))
        own = [Form(tags, " ".join([spellings[tags], *target.words[1:]])) for tags in spellings]
        own.sort(key=lambda form: form.tags != cited.tags)
        if class_of(cited.tags) == VERB:
            model = Form(cited.tags, like)
            own += list_enclitics(self._runner.mode.generator(), like, model)
        return tuple(own)

    def _verb_forms(self, sides: Sequence[tuple[SourceSide, TargetSide]]) -> dict[bytes, Tags]:
        """By a guessed verb's unit: the form that transfer asks of a like verb in its place.

        Tenses have other names in each language, and only transfer knows which goes with which.
        """
        asked = [
            (source, target.inflected, form, self._shapes(source, target, form)[0])
            for source, target in sides
            if class_of(target.inflected.cited.tags) == VERB
            for form in source.variants
        ]
        units = (
            _unit(source, form.tags, Output(like.lemma, (shape,)))
            for source, like, form, shape in asked
        )
        found, texts = {}, self._runner.finish([stream_of([unit]) for unit in units])
        for (source, like, form, _), text in zip(asked, texts, strict=True):
            forms = self._inflector.paradigms(like.cited.tags[0]).forms.get(like.lemma, ())
            written = (own.tags for own in forms if own.surface in text.lower().split())
            found[_unit(source, form.tags)] = next(written, like.cited.tags)
        return found

    def _shapes(self, source: SourceSide, target: TargetSide, form: Form) -> list[Shape]:
        """Those of the pair's entries for like words, and last the generator's own tags."""
        cited, exact = target.inflected.cited, _exact(source, target, form)
        is_listed = source.inflected.is_lemma and target.inflected.is_lemma
        if not cited.tags or not (is_listed or cited.tags[0] == ADJECTIVE):
            return [exact]
        # Only the tags that all its forms have, or an entry for a noun with no singular would do.
        stem = (
            common_prefix([each.tags for each in source.inflected.forms] or [()]) or form.tags[:1]
        )
        word, analogy = (
            Reading(plain_lemma(target.inflected.lemma), cited.tags),
            self._analogy(stem[0]),
        )
        if not target.inflected.forms:
            return [*analogy.guesses(stem, word), exact]
        like = analogy.options(stem, word)
        if cited.tags[0] == NOUN:
            # An entry may leave the gender to transfer, but a glossary has chosen one.
            given = ((each, each.tags_for(form.tags)) for each in like)
            like = [each for each, own in given if own and own == (exact.target or ())[: len(own)]]
        return [*like, exact]

    def _make_analogy(self, pos: str) -> Analogy:
        forms = self._inflector.paradigms(pos).forms
        return Analogy(
            (each for each in self._entries if each[0].tags[:1] == (pos,)),
            ((Reading(plain_lemma(x), form.tags), 1) for x, own in forms.items() for form in own),
        )


def _nearest(source: SourceSide, target: TargetSide, form: Form) -> Form:
    """The translation's form that differs from the cited one as the term's does."""
    return target.inflected.nearest({*form.tags} - {*source.inflected.cited.tags})


def _exact(source: SourceSide, target: TargetSide, form: Form) -> Shape:
    return Shape(form.tags, _nearest(source, target, form).tags)


def _unit(source: SourceSide, tags: Tags, output: Output | None = None) -> bytes:
    """A unit for the term in one form. Without an output, a probe is to give it one."""
    is_own = source.inflected.is_known and len(source.words) == 1
    lemma = source.inflected.lemma if is_own else source.variants[source.inflected.cited]
    candidate = candidate_of(Reading("", tags), output)[0] if output else NOBODY
    return f"^{escape(lemma)}{tag_text(tags)}/{candidate}$".encode()


def cited_unit(source: SourceSide, output: Output) -> bytes:
    """The term as the glossary has it, with its translation."""
    return _unit(source, source.inflected.cited.tags, output)
