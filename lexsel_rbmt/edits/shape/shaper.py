"""Turns the words and phrases that a bitext proposes into outputs that the pair can generate."""

from collections.abc import Iterable, Sequence

from lexsel_rbmt.edits.probing.asked_pair import AskedPair
from lexsel_rbmt.edits.proposal import Choice
from lexsel_rbmt.edits.shape.analogy import analogy_of, is_same_kind
from lexsel_rbmt.edits.shape.drafts import Draft, forms_among, pattern_unit, working_shapes
from lexsel_rbmt.edits.shape.genders import gender_of, meant_gender
from lexsel_rbmt.examples.linking import LinkedBitext
from lexsel_rbmt.model.edits import DROPPED, Output, PatternUnit, Shape
from lexsel_rbmt.stream.units import Reading, own_tags, parse_reading
from lexsel_rbmt.stream.word_classes import GENDERS

# Each form of a word is tried in this many shapes at most. Analogy seldom offers more.
MAX_SHAPES = 4


class Shaper:
    """Shapes each choice once, however many proposals have it."""

    def __init__(self, bitext: LinkedBitext, pair: AskedPair, cited: Iterable[Reading]) -> None:
        """`cited` are target words as lexicons cite them, which the bitext may lack."""
        self._bitext, self._pair, self._prober = bitext, pair, pair.prober
        self.analogy = analogy_of(bitext, cited)
        self._shaped: dict[Choice, Output | None] = {}

    def shaped(self, choices: Iterable[Choice]) -> dict[Choice, Output | None]:
        """Each choice's output, or None if the pair cannot generate it in any form."""
        new = [choice for choice in dict.fromkeys(choices) if choice not in self._shaped]
        self._shaped |= {choice: DROPPED for choice in new if not choice.target.lemma}
        new = [choice for choice in new if choice.target.lemma]
        drafts = list(map(self._draft, new))
        for choice, draft, shapes in zip(
            new, drafts, working_shapes(drafts, self._prober), strict=True
        ):
            self._shaped[choice] = draft.output(shapes, self._prober) if shapes else None
        return self._shaped

    def _draft(self, choice: Choice) -> Draft:
        """The shapes to try for each of the source word's common forms."""
        readings = self._prober.side.readings
        forms = forms_among(self._prober.units_by_word.get(choice.word, ()), self._prober)
        options = {number: self._shapes(choice, readings[number]) for number in forms}
        # A source word with a gender of its own may pass that on, as a noun for people does.
        varies = len({gender_of(readings[number][0]) for number in forms}) > 1
        if choice.linked and choice.target.tags[:1] == ("n",) and not varies:
            gender = meant_gender(self._bitext, choice.word, choice.linked)
            options = {n: _in_gender(shapes, gender) for n, shapes in options.items()}
        return Draft(choice.lemma, options)

    def pattern_unit(self, word: str) -> PatternUnit:
        """What matches this word with the candidates that the dictionary now has for it."""
        units = [self._prober.side.readings[n] for n in self._prober.units_by_word[word]]
        return pattern_unit(units, self._pair.defaults.get(word))

    def occurrences(self, word: str) -> int:
        return int(self._prober.side.counts[self._prober.units_by_word[word]].sum())

    def _shapes(self, choice: Choice, unit: Sequence[Reading]) -> list[Shape]:
        (word, *offered), target = unit, choice.target
        if choice.is_fixed:
            return [Shape(word.tags, target.tags)]
        shapes = self.analogy.options(word.tags, target)
        if choice.replaces:
            faulty = parse_reading(choice.replaces).tags
            return [shape for shape in shapes if shape.target != faulty][:MAX_SHAPES]
        if word.tags and not is_same_kind(word, target, offered):
            return self.analogy.of_other_kind(word.tags, target)
        # A phrase may use one of the dictionary's own candidates, whose tags are known.
        listed = [Shape(*own_tags(word, each)) for each in offered if each.word == target.word]
        return list(dict.fromkeys([*listed[:1], *shapes]))[:MAX_SHAPES]


def _in_gender(shapes: list[Shape], gender: str | None) -> list[Shape]:
    """The shapes with this gender in the place of any other.

    `GD` leaves the gender to transfer, which makes it masculine unless a neighbour has another.
    """
    if gender is None:
        return shapes
    others = {*GENDERS, "GD"} - ({"GD"} if gender == "m" else set())
    changed = (
        Shape(shape.source, tuple(gender if tag in others else tag for tag in shape.target or ()))
        for shape in shapes
    )
    return list(dict.fromkeys(changed))
