"""A model's metadata. A stored model is checked against these very types when it is loaded."""

import re
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, NotRequired, TypedDict

import msgspec
from msgspec import Meta

# Far past anything that training writes, and too small to overflow any sum.
MAX_MAGNITUDE = 1e15
# Tiers: how much training saw of a word decides how far each scorer can be trusted with it.
UNSEEN, SEEN, CLASSIFIED, FREQUENT = range(4)
TIERS = ("unseen", "seen", "classified", "frequent")
# The weights of a scorer that counts in full for every tier.
FULL_WEIGHT = [1.0] * len(TIERS)
# A feature's key has 8 bits for its template.
MAX_TEMPLATES = 256
# Each template that is a bag of words multiplies a batch's size.
MAX_BAGS = 8
# A tag that cannot break out of its unit.
TAG = re.compile(r"[^<>\\/$^\0\ud800-\udfff]+")
_BAG = re.compile("bag|sentences")
# A template that would look too far to be worth its time.
_FAR = re.compile(r"\d{4}|sentences\D*(?![0-3]$)\d")


def _are_usable(templates: Sequence[str]) -> bool:
    bags = sum(bool(_BAG.match(name)) for name in templates)
    is_near = not any(map(_FAR.search, templates))
    return 0 < len(templates) <= MAX_TEMPLATES and bags <= MAX_BAGS and is_near


Number = Annotated[float, Meta(ge=-MAX_MAGNITUDE, le=MAX_MAGNITUDE)]
Count = Annotated[int, Meta(ge=0, le=int(MAX_MAGNITUDE))]
# Text that may go into a stream.
StreamText = Annotated[str, Meta(pattern=r"\A[^\0\ud800-\udfff]*\Z")]
Tag = Annotated[str, Meta(pattern=rf"\A{TAG.pattern}\Z")]
# Tags as a stream writes them, such as `<n><sg>`.
TagText = Annotated[str, Meta(pattern=rf"\A(<{TAG.pattern}>)*\Z")]
# Each scorer's weight for each tier.
Weights = Annotated[
    Mapping[str, Annotated[Sequence[Number], Meta(min_length=len(TIERS), max_length=len(TIERS))]],
    Meta(min_length=1),
]


class ScorerSummary(TypedDict):
    """The record of how one scorer did on held-out lines."""

    # Its held-out errors alone, and the share of the mix's loss that it removes.
    errors: Count
    gain: Number | None
    mixed: bool


class PlacementSummary(TypedDict):
    """The record of how the finished translation did with the stage in one place."""

    chrf: Number
    p_value: Number
    # Lines that differ from the stock pair's, and that have more `#` marks.
    changed: Count
    new_marks: Count


class StartSummary(TypedDict):
    """The same for a starting model. The last two compare the result with it."""

    chrf: Number
    p_value: Number
    changed: Count


class ChangedLine(TypedDict):
    """A line that the stage changed, for showing."""

    source: str
    stock: str
    lexsel: str


class TranslationSummary(TypedDict):
    """What the whole pair made of held-out lines."""

    lines: Count
    stock: Number
    # By the value of a `Placement`.
    placements: dict[str, PlacementSummary]
    best: str
    # Ambiguous units before the pair's rules, and after them.
    ambiguous: Count
    left_by_rules: Count
    start: NotRequired[StartSummary]
    # Beside the starting model's, if there is one. A stored model holds no sentences.
    better: list[ChangedLine]
    worse: list[ChangedLine]


class GainSummary(TypedDict):
    """What a built-in model gains over the stock pair, on text that it never saw."""

    text: str
    chrf: Number


class Summary(TypedDict):
    """What training reports. `train` returns it."""

    pairs_read: Count
    pairs_skipped: dict[str, Count]
    ambiguous_units: Count
    examples: Count
    origins: NotRequired[dict[str, Count]]
    words: Count
    classifiers: Count
    # None if there were no labels to test on.
    held_out: Count | None
    held_out_errors: dict[str, Count]
    scorers: dict[str, ScorerSummary]
    translation: NotRequired[TranslationSummary]
    # The candidates that the pair cannot generate, with how many units offered each.
    faults: NotRequired[dict[str, Count]]
    target_mode: NotRequired[str]
    # The languages whose negating words are not known, so that no choice is checked for those.
    without_negating_words: NotRequired[list[str]]
    # Without bitext: how many words of target text were read.
    target_words: NotRequired[Count]
    # For each table of bitext, those that were used.
    columns: NotRequired[list[str]]
    # The name of the encoder that judged the trials.
    judge: NotRequired[str]
    # How many translations were `tried` and `kept`, how many of those are `mended` entries or apply
    # only `with_cues`, and how many `phrases` were kept.
    learned: NotRequired[dict[str, Count]]
    # How many of the lexicons' words that the pair lacks are `translated`, and how many `in_doubt`.
    entries: NotRequired[dict[str, Count]]
    # Where the model runs if no flag says. Some built-in models have one, and pass it on.
    placement: NotRequired[Annotated[str, Meta(pattern=r"\A(after|before|replace)-rules\Z")]]
    gain: NotRequired[GainSummary]


class LanguageRecord(TypedDict):
    """The record of how training analysed the two languages."""

    pair: str | None
    target_pair: str | None
    analysers: Sequence[str] | None
    dictionary: str | None
    lexicon: list[str] | None
    stem: Sequence[str] | None
    languages: Sequence[str] | None
    # The mode that analysed the target, whether `target_pair` named it or training chose it.
    target_mode: str | None
    # Of the mode's commands, and of the compiled bidix or the dictionary file.
    pipeline_checksum: str | None
    dictionary_checksum: str | None
    # The lemmas that negate a clause, in the source language and in the target language. The
    # stage keeps a choice from losing or adding a negation only if it has both.
    negating_words: Annotated[Sequence[Sequence[str]], Meta(min_length=2, max_length=2)]


class SettingsRecord(TypedDict):
    """The settings that are read again. The others are stored beside them."""

    method: str
    beam: Annotated[int, Meta(ge=1, le=int(MAX_MAGNITUDE))]
    scorers: Sequence[str] | None
    words: Sequence[str] | None


class PretrainedRecord(TypedDict):
    """Which pretrained encoder a part was fitted with."""

    name: StreamText
    checksum: StreamText
    revision: StreamText | None


class PartRecord(TypedDict, total=False):
    """The settings that parts are known to store. Each part has a few of them."""

    templates: list[str]
    no_context: Number
    earlier: Number
    pretrained: PretrainedRecord


class Metadata(TypedDict, total=False):
    """All that a model stores but arrays. One that is still being fitted has only `parts`."""

    lexsel: str
    data: list[str]
    languages: LanguageRecord
    settings: SettingsRecord
    # Each part's own settings, such as its feature templates. They are `PartRecord`s.
    parts: dict[str, dict[str, Any]]
    methods: dict[str, Weights]
    mixes: Annotated[list[Weights], Meta(min_length=1)]
    summary: Summary


def check_metadata(metadata: Any) -> None:
    """Raises ValueError, naming the first value at fault."""
    msgspec.convert(metadata, Metadata)
    for name, part in msgspec.convert(metadata.get("parts", {}), dict[str, PartRecord]).items():
        if "templates" in part and not _are_usable(part["templates"]):
            raise ValueError(f"the templates of {name[:80]} are out of range")
