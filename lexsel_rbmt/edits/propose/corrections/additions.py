"""Makes the edit by which a user adds a translation. It is shaped as a learned one is."""

from collections.abc import Sequence
from functools import cached_property

from msgspec import structs

from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.compiled_bidix import read_bidix
from lexsel_rbmt.apertium.pair.runner import PairRunner, stream_of
from lexsel_rbmt.apertium.paradigms import list_forms, spellings
from lexsel_rbmt.edits.probing.defaults import find_defaults
from lexsel_rbmt.edits.probing.probes import Prober
from lexsel_rbmt.edits.propose.corrections.locating import Located
from lexsel_rbmt.edits.propose.glossary.term_maker import make_glossary
from lexsel_rbmt.edits.shape.analogy import Analogy
from lexsel_rbmt.edits.shape.drafts import (
    MAX_FORMS,
    Draft,
    output_of_forms,
    pattern_unit,
    working_shapes,
)
from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.examples.analysis.side import side_of
from lexsel_rbmt.model.edits import Edit, Force, Origin, Output
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.readers.corrections.correction_file import Correction
from lexsel_rbmt.stream.units import NOTHING, Reading, own_tags, parse_reading, parse_unit, tag_text

# A warning shows this many of a word's guessed forms, which is enough to notice a typing mistake.
SHOWN_FORMS = 4


class AdditionMaker:
    """Finds the tags with which a pair generates the translations that corrections add."""

    def __init__(self, model: Model, languages: Languages, lines: Sequence[Located]) -> None:
        """`lines` are all those that may be asked about."""
        self._model, self._languages, self._lines = model, languages, lines

    def addition(self, line: Located) -> Edit:
        """Raises InputError unless the translation can be written in the line's sentence."""
        place, written = line.correction.place, line.correction.signed[1]
        if not self._languages.pair:
            raise InputError(f"{place}: a new translation must be tried in a pair. Add --pair.")
        at = line.positions[0]
        forms = self._forms(line.units[at])
        side = side_of(stream_of([*line.units[:at], form, *line.units[at + 1 :]]) for form in forms)
        tags = {n: side.readings[n][0].tags for n in map(side.units.index, forms)}
        source = side.readings[first := next(iter(tags))][0]
        entries = [each for each in self._entries if each[0].tags[:1] == source.tags[:1]]
        listed = [(left, right) for left, right in entries if left.word == source.word]
        # Only tags that the word's own entries consume, such as <sint>, are not to be copied.
        consumed = max((len(own_tags(*each)[0]) for each in listed), default=1)
        analogy = Analogy(each for each in entries if len(own_tags(*each)[0]) <= consumed)
        options = {n: analogy.guesses(own, line.translation) for n, own in tags.items()}
        lemmas = spellings(written.removeprefix(NOTHING).partition("<")[0].strip())
        working = working_shapes([Draft(x, options) for x in lemmas], Prober(side, self._runner))
        lemma, shapes = max(
            zip(lemmas, working, strict=True), key=lambda x: (first in x[1], len(x[1]))
        )
        pattern = pattern_unit(
            [side.readings[n] for n in tags],
            find_defaults(side, self._runner, unseen=False).get(source.word),
            [right.word for _, right in listed],
        )
        if first in shapes:
            # The mere start of a form that works, such as a verb with no tense, is no form.
            starts = {tags[n][:size] for n in shapes for size in range(len(tags[n]))}
            forms_tried = (n for n, own in tags.items() if n == first or own not in starts)
            output = output_of_forms(lemma, {tags[n]: shapes.get(n) for n in forms_tried})
        else:
            output = self._guessed(line, source)
        return Edit(Force.OFFER, Origin.USER, (pattern,), (output,))

    def _guessed(self, line: Located, source: Reading) -> Output:
        """The output for a word that the generator lacks. It is inflected as a term would be."""
        place, written = line.correction.place, line.correction.signed[1]
        fault = f"{place}: {self._runner.mode.name} cannot generate {written!r} for {source.word}."
        if not source.tags:
            raise InputError(
                f"{fault} For an unknown word, write the lemma with all its tags, as in "
                "x<n><f><sg>. Or leave out the sentence and the +, to make it a term."
            )
        # A glossary gives a word just one translation, so a second one is made apart.
        row = _as_term(line)
        terms = self._terms.get(row) or make_glossary([row], self._languages).terms.get(row, [])
        outputs = [term.output for term in terms if term.output.form_for(source.tags)]
        if not (outputs and outputs[0].spellings) or outputs[0].tail:
            raise InputError(f"{fault} Write its lemma as the target's dictionary has it.")
        output = outputs[0]
        shown = ", ".join(output.spellings[:SHOWN_FORMS])
        warn(f"{place}: the generator lacks {written!r}, so its forms are guessed: {shown}.")
        # The scorers know a candidate by its lemma, so all its forms must keep that one.
        forms = {shape.target or (): shape.spelling for shape in reversed(output.shapes)}
        shapes = tuple(shape._replace(spelling="") for shape in output.shapes)
        guessed = output.guessed_forms or tuple(reversed(forms.items()))
        return structs.replace(output, shapes=shapes, guessed_forms=guessed)

    @cached_property
    def _terms(self) -> dict[Correction, list[Edit]]:
        """All lines as a glossary, since reading the generator takes seconds each time."""
        return make_glossary(list(map(_as_term, self._lines)), self._languages).terms

    @cached_property
    def _runner(self) -> PairRunner:
        return PairRunner(self._languages.mode(), tolerant=True)

    @cached_property
    def _entries(self) -> list[tuple[Reading, Reading]]:
        entries = read_bidix(self._runner.mode)
        return [(parse_reading(each.left), parse_reading(each.right)) for each in entries]

    def _forms(self, unit: bytes) -> list[bytes]:
        """The unit, and then its word's other forms, or else those of its part of speech."""
        (text, *_), ((_, tags), *_) = parse_unit(unit)
        lemma, analyser = text.partition("<")[0], self._runner.mode.up_to_analyser()[-1]
        listed = list_forms(analyser, [lemma.lower()], tags[0], True) if tags else {}
        sequences = [form.tags for own in listed.values() for form in own] or [
            parse_reading(each).tags for each in Vocabularies.of(self._model).tags.strings()
        ]
        forms = [each for each in sequences if tags and each[:1] == tags[:1] and each != tags]
        asked = [f"^{lemma}{tag_text(f)}$".encode() for f in forms[:MAX_FORMS]]
        return [unit, *pipeline.analyse([self._runner.mode.bidix()], asked)]


def _as_term(line: Located) -> Correction:
    word = parse_unit(line.units[line.positions[0]]).readings[0].word
    place, written = line.correction.place, line.correction.signed[1]
    return Correction(place, "", word, None, written, has_named_sides=True)
