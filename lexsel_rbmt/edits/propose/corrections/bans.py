"""Makes the edits by which a user forbids a learned translation."""

from collections.abc import Iterable, Sequence

from lexsel_rbmt.edits.propose.corrections.locating import Located, fits
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.model.edits import Condition, Edit, Force, Origin, Output, pattern_of
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.readers.corrections.correction_file import ADD, BAN
from lexsel_rbmt.stage.matching.guessing import entries_named
from lexsel_rbmt.stream.units import Reading, names_of, parse_reading, parse_unit, split_word


def entries_to_ban(model: Model, located: Sequence[Located]) -> list[Edit]:
    """The lexicons' entries for the words that these lines would ban a translation of."""
    names = (
        name
        for line in located
        if line.sign == BAN
        for name in (
            _sources(line, ()) if line.correction.sentence else _either(line.correction.word)
        )
    )
    return entries_named(model, names)


def _either(word: str) -> list[str]:
    """It may be a lemma, or a form that the analyser lacks."""
    return [word, f"*{word}"]


def find_bans(located: Sequence[Located], learned: Sequence[Edit]) -> list[Edit]:
    """A ban of what the model never learned is no error, as one file serves many models."""
    bans: list[Edit] = []
    for line in (line for line in located if line.sign == BAN and not line.fault):
        place, sources = line.correction.place, _sources(line, learned)
        for other in located:
            is_same = other.sign == ADD and fits(line.translation, other.translation)
            if is_same and sources & _sources(other, learned):
                raise InputError(f"{place}: contradicts {other.correction.place}. Drop one.")
        if found := bans_of_line(line, learned):
            bans += found
        elif fault := dictionary_fault(line, learned):
            raise InputError(f"{place}: {fault}")
    return list(dict.fromkeys(bans))


def bans_of_line(line: Located, learned: Sequence[Edit]) -> list[Edit]:
    """The bans of the translations that this line names: in one phrase, or else anywhere."""
    if of_phrases := [
        _ban([unit.words[0] for unit in edit.pattern], output, edit.condition.has_gap)
        for edit in learned
        if len(edit.pattern) > 1 and edit.matches_name(line.correction.word)
        for output in edit.outputs
        if output and _is_meant(line, output)
    ]:
        return of_phrases
    sources = _sources(line, learned)
    bans = (
        _ban(unit.words, output)
        for edit in learned
        for unit, output in zip(edit.pattern, edit.outputs, strict=True)
        if output and unit.words[0] in sources and _is_meant(line, output)
        # A phrase may use one of the dictionary's own candidates, which cannot be banned.
        if edit.force is Force.OFFER or output.word not in unit.in_dictionary
    )
    return list(dict.fromkeys(bans))


def dictionary_fault(line: Located, learned: Sequence[Edit]) -> str | None:
    """What to say if the line names a candidate of the dictionary, and not a retagged one."""
    offers = [edit for edit in learned if edit.force is Force.OFFER]
    sources = _sources(line, offers)
    has_multiword = any(" " in split_word(word).lemma for word in sources)
    if len(line.correction.word.split()) > 1 and not has_multiword:
        # It names a phrase, which may well use the dictionary's words.
        return None
    offers = [edit for edit in offers if edit.word in sources]
    offered = [c for n in line.positions for c in parse_unit(line.units[n]).readings[1:]]
    offered += [split_word(name) for edit in offers for name in edit.pattern[0].in_dictionary]
    retagged = {edit.output.word for edit in offers if edit.candidate}
    if all(each.word in retagged for each in offered if fits(line.translation, each)):
        return None
    return (
        f"{line.correction.signed[1]!r} is the dictionary's own, and only a learned translation "
        "can be banned. Take it out of the bidix, or correct the sentences that it spoils."
    )


def _ban(words: Iterable[str], output: Output, has_gap: bool = False) -> Edit:
    pattern, condition = pattern_of(*words), Condition(has_gap)
    return Edit(Force.FORBID, Origin.USER, pattern, candidate=output.word, condition=condition)


def _is_meant(line: Located, output: Output) -> bool:
    lemma, forms = split_word(output.word).lemma, [shape.target for shape in output.shapes]
    return any(fits(line.translation, Reading(lemma, tags or ())) for tags in forms or [()])


def _sources(line: Located, learned: Sequence[Edit]) -> set[str]:
    """The source words that the line names: in its sentence, or else among these edits."""
    if line.correction.sentence:
        return {parse_unit(line.units[n]).readings[0].word for n in line.positions}
    name = parse_reading(line.correction.word).word
    words = {unit.words[0] for edit in learned for unit in edit.pattern}
    return {word for word in words if name in names_of(word)}
