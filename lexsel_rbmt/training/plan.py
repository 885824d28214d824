"""Decides once what kind of training the options ask for, and which scorers it can feed."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from enum import Enum, auto
from typing import Any, TypeVar, get_type_hints

from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.examples.analysis.corpus import NO_FILE, Corpus
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.files.paths import StrPath, listed
from lexsel_rbmt.model.edits import Edit
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.stage.scorers import all_scorers
from lexsel_rbmt.stage.scorers.adaptation import Adaptation
from lexsel_rbmt.stage.scorers.loading import load_model
from lexsel_rbmt.stage.scorers.properties import ENCODED, Need, Tried
from lexsel_rbmt.training.adapting.start import check_direction, options_from
from lexsel_rbmt.training.settings import USUAL_JUDGE, Settings


class Kind(Enum):
    """Where the labels come from."""

    BITEXT = auto()
    GOLD_SET = auto()
    OPEN_VOCABULARY = auto()
    TARGET_TEXT = auto()
    # A judge labels it.
    SOURCE_TEXT = auto()
    # There is no text, and only lexicons to take unknown words from.
    LEXICONS = auto()


@dataclass(frozen=True)
class Plan:
    """One training run's inputs and settings, checked, and the scorers that it will fit."""

    kind: Kind
    corpus: Corpus
    languages: Languages
    settings: Settings
    scorers: list[str]
    # Without bitext: whether the reverse pair makes some, and whether source text gets labelled.
    back_translation: bool
    self_training: bool
    # The model of --from.
    start: Model | None = None
    # Those of the reviews among the corrections. What they reject is not learned at all.
    verdicts: Sequence[Edit] = ()

    @property
    def judge(self) -> str | None:
        """The name of the encoder that is to judge the trials. Source text alone needs one."""
        named = self.corpus.judge or self.kind is Kind.SOURCE_TEXT
        return USUAL_JUDGE if named is True else os.fspath(named) if named else None

    @property
    def learns_words(self) -> bool:
        """Whether text is to teach new translations. Target text alone can teach none."""
        return self.settings.extend and self.kind in (Kind.BITEXT, Kind.SOURCE_TEXT)

    @property
    def has_lexicons(self) -> bool:
        """Whether lexicons are to give entries for the words that the pair lacks."""
        return self.settings.extend and _has_lexicons(self.corpus, self.languages)

    @property
    def files(self) -> list[StrPath]:
        """All that it learns from."""
        return [*self.corpus.files, *(self.languages.lexicon if self.languages.pair else ())]

    @property
    def methods(self) -> dict[str, list[str]]:
        """The fixed methods whose scorers are all fitted."""
        fixed = self.settings.methods()
        return {name: mix for name, mix in fixed.items() if set(mix) <= set(self.scorers)}


Group = TypeVar("Group", Corpus, Languages, Settings)
_GROUPS = (Corpus, Languages, Settings)
# The options that a plan is made from, with the type of each.
OPTIONS = {name: hint for group in _GROUPS for name, hint in get_type_hints(group).items()}


def make_plan(options: Mapping[str, Any]) -> Plan:
    if start := load_model(options["from_"]) if options.get("from_") else None:
        options = options_from(start, options)
    settings, languages = _filled(Settings, options), _filled(Languages, options)
    corpus = _filled(Corpus, options)
    kind = _kind(corpus, languages, settings)
    if start:
        check_direction(start, languages)
    if start or kind is Kind.LEXICONS:
        return Plan(kind, corpus, languages, settings, [Adaptation.name], False, False, start)
    can_translate = (
        kind is Kind.TARGET_TEXT and corpus.back_translation and bool(languages.round_trip())
    )
    scorers = _scorers(kind, settings, _needs_met(kind, corpus, can_translate))
    needs = {all_scorers()[name].needs for name in scorers}
    if corpus.encoder and needs.isdisjoint(ENCODED):
        raise UsageError("--encoder serves the mix. Drop --method, or add encoder to --scorers.")
    of_labels = [Need.LABELS, Need.TRANSLATIONS]
    back_translation = can_translate and not needs.isdisjoint(of_labels)
    self_training = kind is Kind.TARGET_TEXT and bool(corpus.source_text) and Need.LABELS in needs
    return Plan(kind, corpus, languages, settings, scorers, back_translation, self_training)


def _filled(group: type[Group], options: Mapping[str, Any]) -> Group:
    return group(**{f.name: options[f.name] for f in fields(group) if f.name in options})


def _has_lexicons(corpus: Corpus, languages: Languages) -> bool:
    return bool(languages.pair and (languages.lexicon or corpus.wiktionary or corpus.wordnet))


def _kind(corpus: Corpus, languages: Languages, settings: Settings) -> Kind:
    if corpus.biltrans or corpus.ref:
        kind, complete = Kind.GOLD_SET, bool(corpus.biltrans and corpus.ref and not corpus.texts)
    elif corpus.source or corpus.bitext:
        kind, complete = Kind.BITEXT, bool(corpus.source) == bool(corpus.target)
    elif corpus.source_text and (corpus.judge or corpus.from_ or not corpus.target_files):
        kind, complete = Kind.SOURCE_TEXT, True
    elif _has_lexicons(corpus, languages) and not corpus.target_files:
        kind, complete = Kind.LEXICONS, True
    else:
        kind, complete = Kind.TARGET_TEXT, bool(corpus.target_files)
    if not complete:
        raise UsageError(
            "give --source and --target, or --bitext; or --source-text or --target alone; "
            "or --lexicon and --extend; or --biltrans and --ref."
        )
    if len(listed(corpus.encoder)) > 2:
        raise UsageError("--encoder takes one encoder, or one and then a multilingual one.")
    if corpus.wiktionary and not languages.codes():
        raise UsageError("--wiktionary needs the languages. Add --pair or --languages.")
    has_source = kind in (Kind.BITEXT, Kind.SOURCE_TEXT)
    has_source |= kind is not Kind.GOLD_SET and settings.extend and _has_lexicons(corpus, languages)
    if not (has_source and languages.pair) or settings.open_vocabulary:
        flags = {
            "--extend": settings.extend,
            "--judge": corpus.judge,
            "--source-text alone": kind is Kind.SOURCE_TEXT,
        }
        if flag := next(filter(flags.get, flags), None):
            raise UsageError(
                f"{flag} tries translations through a pair. Give --pair with bitext, "
                "--source-text or --lexicon, and drop --open-vocabulary."
            )
    if (kind is Kind.LEXICONS or (languages.pair and languages.lexicon)) and not settings.extend:
        raise UsageError("with --pair, a lexicon adds translations to the pair's. Add --extend.")
    if settings.open_vocabulary:
        if kind is not Kind.BITEXT:
            raise UsageError("--open-vocabulary needs bitext. Give --source and --target.")
        return Kind.OPEN_VOCABULARY
    if corpus.links or settings.phrases or languages.stem:
        raise UsageError("--links, --phrases and --stem need --open-vocabulary. Add it.")
    if not (kind is Kind.GOLD_SET or languages.pair or languages.dictionary):
        raise UsageError(
            "no dictionary offers candidates. Add --pair, --dictionary or --open-vocabulary."
        )
    return kind


def _needs_met(kind: Kind, corpus: Corpus, back_translation: bool) -> set[Need]:
    has_labels = kind is not Kind.TARGET_TEXT
    met = {
        Need.TARGET_TEXT: True,
        Need.LABELS: has_labels or back_translation or corpus.source_text,
        Need.TRANSLATIONS: has_labels or back_translation,
        Need.HUMAN_LABELS: has_labels,
        Need.BITEXT: kind in (Kind.BITEXT, Kind.OPEN_VOCABULARY),
        Need.WORDNET: corpus.wordnet and listed(corpus.wordnet)[1] != NO_FILE,
        Need.WIKTIONARY: corpus.wiktionary,
        Need.ENCODER: corpus.encoder,
        Need.ENCODER_AND_LABELS: corpus.encoder and has_labels,
        Need.NO_TRAINING: False,
        Need.STARTING_MODEL: False,
        Need.GUARD: False,
    }
    return {need for need in Need if met[need]}


def _scorers(kind: Kind, settings: Settings, met: set[Need]) -> list[str]:
    """The scorers to fit. One that was asked for, and whose need is not met, is an error."""
    possible = [name for name in all_scorers() if all_scorers()[name].needs in met]
    if settings.scorers is None and settings.method == "mix":
        tried = (
            {Tried.ALWAYS}
            if kind is Kind.OPEN_VOCABULARY
            else {Tried.ALWAYS, Tried.WITH_DICTIONARY}
        )
        return [name for name in possible if all_scorers()[name].tried in tried]
    for name in settings.scorers or settings.methods()[settings.method]:
        if name not in possible:
            raise UsageError(f"the scorer {name} needs {all_scorers()[name].needs.value}.")
    of_methods = {name for mix in settings.methods().values() for name in mix}
    return list(settings.scorers or sorted(of_methods.intersection(possible)))
