"""Reads the edits of formats 1 and 2, which had a separate store for each kind.

The small stores are converted as the model loads. Learned words, phrases and terms may be many
thousands, and converting them all would double the time to the stage's first reply. So their arrays
are kept, under EARLIER, and their rows in the table of edits hold just a record's number there.
"""

import re
import zlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypedDict

import msgspec

from lexsel_rbmt.buffers import Buffer
from lexsel_rbmt.model.checks import EDITS, ArrayChecker, require
from lexsel_rbmt.model.edit_rows import (
    FORCES,
    ORIGINS,
    edit_arrays,
    edit_rows,
    record_at,
    record_of,
)
from lexsel_rbmt.model.edits import (
    DROPPED,
    GAP,
    Condition,
    Edit,
    Evidence,
    Force,
    KnownForm,
    KnownForms,
    Origin,
    Output,
    PatternUnit,
    Shape,
    Tags,
    Term,
    forbidding,
    pattern_of,
)
from lexsel_rbmt.model.metadata import Count, Number, StreamText, TagText
from lexsel_rbmt.model.vocabulary import FIRST_ID, Vocabulary, packed_strings
from lexsel_rbmt.stream.units import parse_reading
from lexsel_rbmt.stream.word_classes import VERB, class_of

EARLIER = "earlier"
_WORDS, _PHRASES, _TERMS = "learned", "learned-phrases", "terms"
_FAULTS, _PLACES, _CORRECTIONS = "faults", "places", "corrections"
# The stores that are read record by record, by the force and the origin of their edits.
_LARGE_STORES = {
    (Force.OFFER, Origin.CORPUS): _WORDS,
    (Force.SETTLE, Origin.CORPUS): _PHRASES,
    (Force.SETTLE, Origin.USER): _TERMS,
}

_Strings = tuple[str, ...]
# The lemma, its shapes, its links, its trials, its gain, and the entry that it replaces.
_Translation = tuple[StreamText, tuple[Shape, ...], Count, Count, Number, str]
# The dictionary's candidates, those that rules choose, the occurrences, and the translations.
_Word = tuple[_Strings, _Strings, Count, tuple[_Translation, ...]]
_Phrase = tuple[_Strings, bool, tuple[_Word | None, ...], Count, Count, Count, Number, Number]
_Term = tuple[
    StreamText,
    str,
    tuple[tuple[_Strings, _Strings, str, str], ...],
    Count,
    str,
    dict[str, Tags],
    tuple[_Translation, ...],
    StreamText,
    bool,
    tuple[tuple[_Strings, StreamText], ...],
    bool,
]
_read_word = msgspec.json.Decoder(_Word).decode


class _Ban(TypedDict):
    word: str
    label: str


class _Pin(_Ban):
    context: tuple[str | None, ...]
    cues: dict[str, Number]


class _Addition(TypedDict):
    word: str
    offered: _Strings
    contextual: _Strings
    lemma: StreamText
    shapes: tuple[Shape, ...]


class _Form(TypedDict):
    like: TagText


def migrate_edits(arrays: dict[str, Buffer], metadata: Any) -> None:
    """Put a table of edits in the place of any earlier stores. Damage raises ValueError."""
    require(not any(name.startswith(f"{EDITS}.{EARLIER}") for name in arrays), EDITS)
    check, parts = ArrayChecker(arrays), metadata.get("parts", {})
    edits = list(_corrections(parts.pop(_CORRECTIONS, {})))
    stores = {*_LARGE_STORES.values(), _FAULTS, _PLACES} & check.parts
    if not (edits or stores):
        return
    require(EDITS not in check.parts and "vocabulary" in check.parts, EDITS)
    if _FAULTS in stores:
        edits += _faults(arrays, check, metadata)
    if _PLACES in stores:
        edits.append(_known_forms(parts.pop(_PLACES, {})))
    words = Vocabulary(_under("vocabulary.words", arrays))
    rows = edit_rows(edits, words)
    for (force, origin), store in _LARGE_STORES.items():
        kind = FORCES.index(force), ORIGINS.index(origin)
        keys = _keys(store, arrays, check, words) if store in stores else ()
        # A unit's learned candidates come before those that a correction adds.
        rows[:0] = [(key, *kind, b"%d" % number) for number, key in enumerate(keys)]
    for name in [name for name in arrays if name.partition(".")[0] in stores]:
        if name.partition(".")[0] in _LARGE_STORES.values():
            arrays[f"{EDITS}.{EARLIER}.{name}"] = arrays[name]
        del arrays[name]
    arrays |= {f"{EDITS}.{name}": each for name, each in edit_arrays(rows).items()}


def is_earlier(record: memoryview) -> bool:
    """Whether a row's record is just a number in one of the earlier stores, and no JSON list."""
    return bytes(record[:1]) != b"["


def converted_record(table: Mapping[str, Buffer], row: int, record: memoryview) -> list[Edit]:
    """The edits that such a record stands for. Damage raises ValueError."""
    store = _LARGE_STORES.get(
        (FORCES[table["forces"].data[row]], ORIGINS[table["origins"].data[row]])
    )
    require(f"{EARLIER}.{store}.text" in table, EDITS)
    if store == _WORDS:
        number = FIRST_ID + int(record)
        name = str(record_at(table, number, f"{EARLIER}.{store}.words."), "utf-8")
        return _offers(name, _read_word(record_at(table, number, f"{EARLIER}.{store}.")))
    text = record_at(table, int(record), f"{EARLIER}.{store}.")
    if store == _PHRASES:
        return [_phrase(msgspec.json.decode(text, type=_Phrase))]
    return [_term(msgspec.json.decode(text, type=_Term))]


def converted_records(table: Mapping[str, Buffer]) -> dict[str, Buffer]:
    """The table's `text` and `offsets` with every record converted, for writing the model."""
    records = [record_at(table, row) for row in range(table["keys"].shape[0])]
    return packed_strings(
        [
            record_of(converted_record(table, row, record)) if is_earlier(record) else bytes(record)
            for row, record in enumerate(records)
        ]
    )


def _under(prefix: str, arrays: Mapping[str, Buffer]) -> dict[str, Buffer]:
    start = f"{prefix}."
    return {name.removeprefix(start): x for name, x in arrays.items() if name.startswith(start)}


def _keys(
    store: str, arrays: Mapping[str, Buffer], check: ArrayChecker, words: Vocabulary
) -> Sequence[int]:
    """Check a large store, and return the key of each of its records."""
    if store == _WORDS:
        check.records(store, check.vocabulary(f"{store}.words"))
        return list(map(words.key, Vocabulary(_under(f"{store}.words", arrays)).strings()))
    check.records(store, check.rows(store))
    keys: Sequence[int] = arrays[f"{store}.keys"].view("i8")
    return keys


def _offers(name: str, word: _Word) -> list[Edit]:
    offered, chosen_by_rules, occurrences, translations = word
    pattern = (PatternUnit((name,), offered, chosen_by_rules),)
    return [
        Edit(
            Force.OFFER,
            Origin.CORPUS,
            pattern,
            (Output(lemma, shapes),),
            Evidence(occurrences, links, trials, gain),
            replaced,
        )
        for lemma, shapes, links, trials, gain, replaced in translations
    ]


def _phrase(record: _Phrase) -> Edit:
    words, has_gap, parts, *evidence = record
    pattern, outputs = [], list[Output | None]()
    for word, part in zip(words, parts, strict=True):
        pattern.append(PatternUnit((word,), *(part[:2] if part else ())))
        outputs += [Output(*each[:2]) for each in part[3]] if part else [None]
    return Edit(
        Force.SETTLE,
        Origin.CORPUS,
        tuple(pattern),
        tuple(outputs),
        Evidence(*evidence),  # type: ignore[arg-type]
        condition=Condition(has_gap),
    )


def _term(record: _Term) -> Edit:
    text, translation, units, head, word, misread, forms, tail, is_guessed, *adjective = record
    require(forms, _TERMS)
    # A word that the generator lacks had a translation for each form, spelt as that form.
    shapes = tuple(
        shape._replace(spelling=spelling if is_guessed or forms[1:] else "")
        for spelling, own, *_ in forms
        for shape in own
    )
    output = Output(forms[0][0], shapes, tail, *adjective)  # type: ignore[arg-type]
    pattern = tuple(
        PatternUnit(words, forms=own, separator=separator.strip(), capitals=capitals)
        for words, own, separator, capitals in units
    )
    outputs = tuple(output if number == head else DROPPED for number in range(len(units)))
    term = Term(text, translation, head, word, tuple(misread.items()))
    return Edit(Force.SETTLE, Origin.USER, pattern, outputs, term=term)


def _corrections(part: Mapping[str, Any]) -> Iterator[Edit]:
    for pin in msgspec.convert(part.get("entries", []), list[_Pin]):
        condition = Condition(context=pin["context"], cues=tuple(pin["cues"].items()))
        pattern = pattern_of(pin["word"])
        yield Edit(Force.PREFER, Origin.USER, pattern, candidate=pin["label"], condition=condition)
    for ban in msgspec.convert(part.get("banned", []), list[_Ban]):
        # A phrase was banned by its name, in which each word ends with a tag.
        pattern = pattern_of(*re.split("(?<=>) ", ban["word"].replace(f"> {GAP} ", "> ")))
        condition = Condition(has_gap=f"> {GAP} " in ban["word"])
        yield Edit(Force.FORBID, Origin.USER, pattern, candidate=ban["label"], condition=condition)
    for added in msgspec.convert(part.get("added", []), list[_Addition]):
        unit = PatternUnit((added["word"],), added["offered"], added["contextual"])
        yield Edit(Force.OFFER, Origin.USER, (unit,), (Output(added["lemma"], added["shapes"]),))


def _faults(arrays: Mapping[str, Buffer], check: ArrayChecker, metadata: Any) -> Iterator[Edit]:
    if check.has(name := f"{_FAULTS}.names"):
        faults = msgspec.json.decode(arrays[name].data, type=list[tuple[str, str, str]])
    else:
        # Format 1 stored only hashes. Its summary names each fault, as an entry or as one form.
        check.rows(_FAULTS)
        hashes, faults = set(arrays[f"{_FAULTS}.keys"].view("i8")), []
        for each in metadata.get("summary", {}).get("faults", {}):
            word, _, candidate = each.partition(" -> ")
            is_entry = zlib.crc32(f"{word}/{candidate}".encode()) >> 1 << 32 in hashes
            faults.append((word, candidate, "" if is_entry else candidate))
    yield from (forbidding(*fault) for fault in faults)


def _known_forms(part: Mapping[str, Any]) -> Edit:
    """That store also had the places where an unknown word fits. A known word fits in any.

    Its verbs are left out. They were never tried as known words, and many would get a `#`.
    """
    forms = msgspec.convert(part.get("forms"), dict[str, _Form])
    kept = (tags for tags in forms if class_of(parse_reading(tags).tags) != VERB)
    return KnownForms(tuple(KnownForm(tags, forms[tags]["like"]) for tags in kept)).as_edit()
