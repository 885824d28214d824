"""A model's edits as entries that add to the pair's bidix, and hide none of it.

`lt-proc -b` uses only the entries that match the most of a word's tags. So a new entry must have
the very left side of the word's own, and one that needs more tags brings copies of those along.
"""

import json
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import NamedTuple

from lexsel_rbmt.apertium import dix, pipeline
from lexsel_rbmt.apertium.checkout.bidix_file import BidixFile
from lexsel_rbmt.apertium.compiled_bidix import look_up, read_bidix
from lexsel_rbmt.apertium.dix import NewEntry
from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.edits.evidence import (
    LearnedEvidence,
    PhraseEvidence,
    TermEvidence,
    entry_name,
    evidence_of,
)
from lexsel_rbmt.edits.propose.corrections.verdicts import accepted_only
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.export.entries.first_candidates import without_unsafe
from lexsel_rbmt.export.entries.unknown_words import NewWords, new_words
from lexsel_rbmt.export.exportable import Exportable, written_words
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Edit, Force, Output, PatternUnit
from lexsel_rbmt.model.entries import has_entries
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.readers.lexicons.dix import Entry
from lexsel_rbmt.stage.matching.offers import Offers
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.stream.units import (
    ParsedUnit,
    escape,
    parse_reading,
    split_unit,
    split_word,
    tag_text,
)

# Candidates come out lightest first, so this keeps the pair's own first one first.
WEIGHT = 1000
SECTION = "learned"
_TAGS = re.compile(r"<[^<>]*>")


class Suggested(NamedTuple):
    """One word's new translation, with the entries that would hold it."""

    word: str
    translation: Output
    # Of the first edit that writes it.
    evidence: LearnedEvidence | PhraseEvidence | TermEvidence
    # Empty if no entry can hold it, or if the bidix has it by now.
    rows: list[NewEntry]


class LearnedEntries(NamedTuple):
    """All of a model's new translations, ready to be written for its bidix."""

    translations: list[Suggested]
    # By word: the bidix's own entries, for left sides that it lacks.
    copies: Mapping[str, list[NewEntry]]
    # Whether the source language is on the right side of the bidix.
    reverse: bool
    # The phrases and the terms that no entry can hold.
    phrases: list[PhraseEvidence]
    terms: list[TermEvidence]
    # The translations that would come before the pair's own if the build dropped weights.
    unsafe: list[Suggested]
    # Those that entries can hold, each with its entries.
    held: list[tuple[PhraseEvidence | TermEvidence, list[NewEntry]]]
    # The words that the pair lacks.
    unknown: NewWords

    @property
    def written(self) -> int:
        known = sum(bool(each.rows) for each in self.translations)
        return known + sum(bool(each.rows) for each in self.unknown.words)

    def as_json(self) -> str:
        learned = [
            {"source": word, "target": entry_name(translation), **evidence._asdict()}
            | {"entries": [row.text(self.reverse) for row in rows]}
            for word, translation, evidence, rows in self.translations
            if isinstance(evidence, LearnedEvidence)
        ]
        copies = [row.text(self.reverse) for rows in self.copies.values() for row in rows]
        settling = [*self.held, *((each, []) for each in (*self.phrases, *self.terms))]
        phrases, terms = (
            [
                each._asdict() | {"entries": [row.text(self.reverse) for row in rows]}
                for each, rows in settling
                if isinstance(each, kind)
            ]
            for kind in (PhraseEvidence, TermEvidence)
        )
        whole: dict[str, object] = {
            "learned": learned,
            "copies": copies,
            "phrases": phrases,
            "terms": terms,
        }
        whole["unknown"] = [
            {"source": each.entry.word, "target": each.entry.label, "reason": each.reason}
            | {"entries": [row.text(self.reverse) for row in each.rows]}
            for each in self.unknown.words
        ]
        return json.dumps(whole, ensure_ascii=False) + "\n"

    def less(self, merged: Collection[str]) -> "LearnedEntries":
        """Without the entries that a bidix's source has already, as `BidixFile` lists them.

        Nor may a merged entry have a translation that the generator lacks.
        """

        def new(rows: Iterable[NewEntry]) -> list[NewEntry]:
            return [row for row in rows if "".join(row.text(self.reverse).split()) not in merged]

        words = [
            x._replace(rows=[] if x.lacks_translation else new(x.rows)) for x in self.unknown.words
        ]
        return self._replace(
            unknown=self.unknown._replace(words=words),
            translations=[each._replace(rows=new(each.rows)) for each in self.translations],
            copies={word: new(rows) for word, rows in self.copies.items()},
        )

    def document(self) -> dix.Document:
        """The entries alone."""
        document, copies = dix.Document(self.reverse, SECTION), dict(self.copies)
        for each in (each for each in self.translations if each.rows):
            if own := copies.pop(each.word, []):
                document.comment(f"{each.word}: the bidix's own, which longer entries would hide.")
            document.add(*own)
            document.comment(_note(each))
            document.add(*each.rows)
        for word in (word for word in self.unknown.words if word.rows):
            document.comment(f"{word.entry.word} -> {word.entry.label}: {word.reason}.")
            document.add(*word.rows)
        return document

    def as_dix(self) -> str:
        document = self.document()
        if self.unsafe:
            heading = "These would come before the pair's own in a build that drops weights:"
            document.comment(heading, *map(_note, self.unsafe))
        if self.terms:
            heading = "These terms need an entry in the source's or the target's dictionary too:"
            document.comment(heading, *(f"{each.in_words()}." for each in self.terms))
        if self.phrases:
            heading = (
                "These need a multiword in the source language's dictionary, or a transfer rule:"
            )
            document.comment(heading, *(f"{each.in_words()}." for each in self.phrases))
        return document.text()


def learned_entries(
    model: Model,
    mode: Mode,
    source_side: str | None = None,
    bidix: BidixFile | None = None,
    top: int | None = None,
    is_accepted_only: bool = False,
) -> LearnedEntries:
    """`source_side` is "left" or "right". By default the `bidix` tells, or else the pair's name.

    `top` is how many unknown words to take.
    """
    model = accepted_only(model) if is_accepted_only else model
    edits = Exportable.of(EditTable(model))
    if not (any(edits) or has_entries(model)):
        raise InputError(
            f"{model.path} has no learned translations. Train a model with --extend, "
            "or give bitext with --source and --target."
        )
    # By source word and new translation: the edits that write it, each with the word's pattern.
    new: dict[str, dict[Output, list[tuple[Edit, PatternUnit]]]] = defaultdict(dict)
    for edit in (*edits.offers, *edits.settling):
        for _, word, wanted, output in written_words(edit):
            new[word].setdefault(output, []).append((edit, wanted))
    own = left_sides(compiled := read_bidix(mode), new)
    found_side = bidix.source_side(compiled) if bidix else None
    rows: dict[tuple[str, Output], list[NewEntry]] = defaultdict(list)
    copies: dict[str, list[NewEntry]] = defaultdict(list)
    for unit in look_up(mode, _needed_sides(new, own, mode)):
        (left, *offered), source = unit.texts, unit.readings[0]
        rights = set(offered)
        for rank, (output, uses) in enumerate(new.get(source.word, {}).items()):
            right = escape(output.lemma) + tag_text(output.tags_for(source.tags) or ())
            if right not in rights and any(_adds_to(unit, output, *use) for use in uses):
                rights.add(right)
                rows[source.word, output].append(NewEntry(left, right, WEIGHT + rank, is_late=True))
        if left not in own.get(source.word, ()) and not offered[0].startswith("@"):
            copies[source.word] += [NewEntry(left, x, n, n > 0) for n, x in enumerate(offered)]
    unknown = new_words(model, mode, top, is_accepted_only)
    # A word that only the bidix lacks may have entries from a bitext already.
    has_rows = {word for (word, _), own in rows.items() if own}
    unknown = unknown._replace(words=[x for x in unknown.words if x.entry.word not in has_rows])
    unsafe = without_unsafe(rows, copies, mode)
    translations = [
        Suggested(word, output, evidence_of(uses[0][0]), rows[word, output])
        for word in sorted(new)
        for output, uses in new[word].items()
    ]
    held = [
        (evidence, [row for _, word, _, x in written_words(edit) for row in rows[word, x]])
        for edit in edits.settling
        if not isinstance(evidence := evidence_of(edit), LearnedEvidence)
    ]
    used = {each.word for each in translations if each.rows}
    found = LearnedEntries(
        translations,
        {word: copies[word] for word in copies if word in used},
        dix.has_source_on_right(mode, source_side or found_side),
        list(map(PhraseEvidence.of, edits.other_phrases)),
        list(map(TermEvidence.of, edits.other_terms)),
        [each for each in translations if each[:2] in unsafe],
        held,
        unknown,
    )
    return found.less(bidix.entries(SECTION)) if bidix else found


def _adds_to(unit: ParsedUnit, output: Output, edit: Edit, wanted: PatternUnit) -> bool:
    """Whether the stage would give this unit the output as a new candidate."""
    if edit.term:
        return output.form_for(unit.readings[0].tags) is not None
    alone = Edit(Force.OFFER, edit.origin, (wanted,), (output,), candidate=edit.candidate)
    return bool(Offers.among([alone]).by_place(unit))


def left_sides(entries: Iterable[Entry], words: Collection[str]) -> dict[str, set[str]]:
    """Return the source sides of the bidix's entries for each of these words."""
    sides = defaultdict(set)
    for entry in entries:
        if (word := parse_reading(entry.left).word) in words:
            sides[word].add(entry.left)
    return sides


def _needed_sides(
    words: Mapping[str, Iterable[Output]], own: Mapping[str, set[str]], mode: Mode
) -> Iterator[str]:
    lemmas = {word: {side.partition("<")[0] for side in sides} for word, sides in own.items()}
    lemmas |= _analysed([w for w in words if w not in own and split_word(w).tags], mode)
    for name, spellings in lemmas.items():
        starts = {shape.source for each in words[name] for shape in each.shapes}
        needed = {lemma + tag_text(tags) for lemma in spellings for tags in starts if tags}
        yield from needed | own.get(name, set())


def _analysed(words: list[str], mode: Mode) -> dict[str, set[str]]:
    """The lemmas of words that the bidix lacks. Only the analyser knows where a `#` stands."""
    lemmas = [split_word(word).lemma for word in words]
    outputs = pipeline.analyse(mode.up_to_lookup()[:1], list(map(pipeline.deformat, lemmas)))
    found = {}
    for word, lemma, output in zip(words, lemmas, outputs, strict=True):
        texts = (text for unit in scan(output).units for text in (split_unit(unit) or [])[1:])
        spellings = {_TAGS.sub("", text) for text in texts if parse_reading(text).word == word}
        found[word] = spellings or {escape(lemma)}
    return found


def _note(each: Suggested) -> str:
    reason = each.evidence.in_words()
    if not isinstance(each.evidence, LearnedEvidence):
        reason = f"for {reason}"
    return f"{each.word} -> {entry_name(each.translation)}: {reason}."
