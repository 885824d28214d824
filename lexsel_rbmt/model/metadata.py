"""A model's metadata: its types, and the check that a stored model has them."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NotRequired, TypedDict

# Far past anything that training writes, and too small to overflow any sum.
MAX_MAGNITUDE = 1e15
# Tiers: how much training saw of a word decides how far each scorer can be trusted with it.
UNSEEN, SEEN, CLASSIFIED, FREQUENT = range(4)
TIERS = ("unseen", "seen", "classified", "frequent")
# A feature's key has 8 bits for its template, and each bag multiplies a batch's size.
MAX_TEMPLATES, MAX_BAGS = 256, 8
_BAG = re.compile("bag|sentences")
# A tag that cannot break out of its unit.
TAG = re.compile(r"[^<>\\/$^\0\ud800-\udfff]+")
_TEXT = re.compile(r"[^\0\ud800-\udfff]*")
_FAR = re.compile(r"\d{4}|sentences\D*(?![0-3]$)\d")


# Each scorer's weight for each tier.
Weights = Mapping[str, Sequence[float]]


class ScorerSummary(TypedDict):
    # Its held-out errors alone, and the share of the mix's loss that it removes.
    errors: int
    gain: float | None
    mixed: bool


class PlacementSummary(TypedDict):
    chrf: float
    p_value: float
    # Lines that differ from the stock pair's, and that have more `#` marks.
    changed: int
    new_marks: int


class ChangedLine(TypedDict):
    source: str
    stock: str
    lexsel: str


class TranslationSummary(TypedDict):
    """Of held-out lines, through the whole pair."""

    lines: int
    stock: float
    # By the value of a `Placement`.
    placements: dict[str, PlacementSummary]
    best: str
    # Ambiguous units before the pair's rules, and after them.
    ambiguous: int
    left_by_rules: int
    # A stored model has none of these, as it holds no sentences.
    better: list[ChangedLine]
    worse: list[ChangedLine]


class Summary(TypedDict):
    pairs_read: int
    pairs_skipped: dict[str, int]
    ambiguous_units: int
    examples: int
    origins: NotRequired[dict[str, int]]
    words: int
    classifiers: int
    # None if there were no labels to test on.
    held_out: int | None
    held_out_errors: dict[str, int]
    scorers: dict[str, ScorerSummary]
    translation: NotRequired[TranslationSummary]
    # The candidates that the pair cannot generate, with how many units offered each.
    faults: NotRequired[dict[str, int]]
    target_mode: NotRequired[str]
    # For each table of bitext, those that were used.
    columns: NotRequired[list[str]]
    # How many translations were `tried` and `kept`, and how many of those are `mended` twins.
    learned: NotRequired[dict[str, int]]


class LanguageRecord(TypedDict):
    pair: str | None
    target_pair: str | None
    analysers: Sequence[str] | None
    dictionary: str | None
    lexicon: list[str]
    stem: Sequence[str] | None
    languages: Sequence[str] | None
    # The mode that analysed the target, whether `target_pair` named it or training chose it.
    target_mode: NotRequired[str | None]
    # Of the mode's commands, and of the compiled bidix or the dictionary file.
    pipeline_checksum: NotRequired[str | None]
    dictionary_checksum: NotRequired[str | None]


class SettingsRecord(TypedDict):
    """The settings that are read again. The others are stored beside them."""

    method: str
    beam: int
    scorers: Sequence[str] | None
    words: Sequence[str] | None


class Metadata(TypedDict, total=False):
    """A model that is still being fitted has only `parts`."""

    lexsel: str
    data: list[str]
    languages: LanguageRecord
    settings: SettingsRecord
    # Each part's own settings, such as its feature templates.
    parts: dict[str, dict[str, Any]]
    methods: dict[str, Weights]
    mixes: list[Weights]
    summary: Summary


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) <= MAX_MAGNITUDE


def _is_count(value: Any) -> bool:
    return type(value) is int and 0 <= value <= MAX_MAGNITUDE


def _is_mix(value: Any) -> bool:
    fits = not _misfit(value, {str: [_is_number]})
    return fits and {len(weights) for weights in value.values()} == {len(TIERS)}


def _are_templates(value: Any) -> bool:
    return (
        not _misfit(value, [str])
        and 0 < len(value) <= MAX_TEMPLATES
        and sum(bool(_BAG.match(name)) for name in value) <= MAX_BAGS
        and not any(map(_FAR.search, value))
    )


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and bool(_TEXT.fullmatch(value))


def _is_tag(value: Any) -> bool:
    return isinstance(value, str) and bool(TAG.fullmatch(value))


def _is_shape(value: Any) -> bool:
    return (
        not _misfit(value, [([_is_tag], type(None))]) and len(value) == 2 and value[0] is not None
    )


# A form is a type, a test, a tuple of alternatives, a list of one form, or a dict of forms in
# which the key `str` stands for any other. A key that it does not name may hold anything.
_NONE = type(None)
_NAMES = ([str], _NONE)
_FORM = {
    "lexsel": str,
    "data": [str],
    "languages": {
        **dict.fromkeys(["pair", "target_pair", "target_mode", "dictionary"], (str, _NONE)),
        **dict.fromkeys(["pipeline_checksum", "dictionary_checksum"], (str, _NONE)),
        **dict.fromkeys(["analysers", "languages", "lexicon", "stem"], _NAMES),
    },
    "settings": {
        "method": str,
        "beam": lambda value: _is_count(value) and value > 0,
        "scorers": _NAMES,
        "words": _NAMES,
    },
    "methods": {str: _is_mix},
    "mixes": lambda value: value and not _misfit(value, [_is_mix]),
    "parts": {
        "corrections": {
            "entries": [
                {"word": str, "label": str, "context": [(str, _NONE)], "cues": {str: _is_number}}
            ],
            "banned": [{"word": _is_text, "label": _is_text}],
            "added": [
                {
                    **dict.fromkeys(["word", "lemma"], _is_text),
                    **{"offered": [_is_text], "contextual": [_is_text], "shapes": [_is_shape]},
                }
            ],
        },
        "places": {"forms": {str: {"like": _is_text, "agreement": {str: _is_tag}}}},
        str: {
            "templates": _are_templates,
            "no_context": _is_number,
            "earlier": _is_number,
            "pretrained": {"name": _is_text, "checksum": _is_text, "revision": (_is_text, _NONE)},
        },
    },
    "summary": {
        **dict.fromkeys(["pairs_read", "examples", "ambiguous_units"], _is_count),
        **dict.fromkeys(["classifiers", "words"], _is_count),
        "origins": {str: _is_count},
        "learned": {str: _is_count},
        "faults": {str: _is_count},
        "target_mode": str,
        "columns": [str],
        "translation": {
            **dict.fromkeys(["lines", "ambiguous", "left_by_rules"], _is_count),
            **{"stock": _is_number, "best": str, "placements": {str: {str: _is_number}}},
            **{name: [{str: str}] for name in ("better", "worse")},
        },
        "pairs_skipped": {str: _is_count},
        "held_out_errors": {str: _is_count},
        "held_out": (_is_count, _NONE),
        "scorers": {str: {"errors": _is_count, "gain": (_is_number, _NONE), "mixed": bool}},
    },
}


def check_metadata(metadata: Any) -> None:
    """Raises ValueError, naming the first value at fault."""
    if place := _misfit(metadata, _FORM):
        raise ValueError(f"{'.'.join(['metadata', *place[:-1]])[:80]} is out of range")


def _misfit(value: Any, form: Any) -> list[str]:
    """The keys that lead to a value of the wrong form, and then an empty one."""
    if isinstance(form, dict) and isinstance(value, dict):
        for key, item in value.items():
            if place := _misfit(item, form.get(key, form.get(str, object))):
                return [key, *place]
        return []
    if isinstance(form, list) and isinstance(value, list):
        return next(filter(None, (_misfit(item, form[0]) for item in value)), [])
    if isinstance(form, tuple):
        fits = not all(_misfit(value, other) for other in form)
    else:
        fits = isinstance(value, form) if isinstance(form, type) else callable(form) and form(value)
    return [] if fits else [""]
