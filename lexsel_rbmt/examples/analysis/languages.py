"""How a model's two languages are analysed. The model records it, to read new text the same way."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.identity import bidix_checksum, file_checksum, pipeline_checksum
from lexsel_rbmt.apertium.modes import Mode, find_mode, languages, standards
from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.errors import ApertiumError, UsageError
from lexsel_rbmt.examples.analysis.analysers import (
    NO_STEMMER,
    Analyser,
    MorphAnalyser,
    PairAnalyser,
    Stemmer,
)
from lexsel_rbmt.examples.analysis.target_modes import TargetModes, round_trip, target_analyser
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.model.metadata import LanguageRecord, Metadata
from lexsel_rbmt.model.negating_words import negating_words
from lexsel_rbmt.readers.lexicons.dictionaries import find_dictionary
from lexsel_rbmt.stream.scanner import NUL


@dataclass
class Languages:
    """The tools that analyse a model's two languages.

    Each field is a keyword of `train` and a flag of the command.
    """

    pair: StrPath | None = None
    directory: StrPath | None = None
    target_pair: StrPath | None = None
    analysers: Sequence[str] | None = None
    dictionary: StrPath | None = None
    lexicon: Sequence[StrPath] = ()
    stem: Sequence[str] | None = None
    languages: Sequence[str] | None = None
    # The target's written standard, if it is not the one that the pair's mode writes.
    standard: str | None = None

    def __post_init__(self) -> None:
        if sum(map(bool, [self.pair, self.analysers, self.stem])) > 1:
            raise UsageError("--pair, --analysers and --stem each analyse the text. Give one.")
        if self.dictionary and not self.analysers:
            raise UsageError("--dictionary is for the morphology. Add --analysers.")
        if self.lexicon and not (self.analysers or self.pair):
            raise UsageError(
                "--lexicon serves a pair or the morphology. Add --pair or --analysers."
            )
        if self.standard and not self.pair:
            raise UsageError("--standard is that of a pair's output. Add --pair.")
        for name in ("analysers", "stem", "languages"):
            value = getattr(self, name)
            if value is not None and (isinstance(value, str) or len(value) != 2):
                raise UsageError(f"--{name} takes two names: the source's and the target's.")
        self._target: Mode | None = None
        # The name of the mode that analysed a model's target, for new text to go through as well.
        self._trained_with: str | None = None

    @classmethod
    def recorded(cls, metadata: Metadata, **overrides: Any) -> "Languages":
        given = {name: value for name, value in overrides.items() if value is not None}
        record: dict[str, Any] = dict(metadata["languages"])
        made = cls(**{f.name: record[f.name] for f in fields(cls) if f.name in record} | given)
        if "pair" not in given:
            made._trained_with = record["target_mode"]
        return made

    def record(self) -> LanguageRecord:
        """Modes go by name, and other files as they were given."""
        return {
            "pair": self.mode().name if self.pair else None,
            "target_pair": self.target_mode().name if self.target_pair else None,
            "analysers": self.analysers,
            "dictionary": os.fspath(self.dictionary) if self.dictionary else None,
            # A pair's lexicons play no part in analysing text.
            "lexicon": [os.fspath(path) for path in self.lexicon if self.analysers],
            "stem": self.stem,
            "languages": self.languages,
            "target_mode": self._target.name if self._target else None,
            "pipeline_checksum": pipeline_checksum(self.mode()) if self.pair else None,
            "dictionary_checksum": self.dictionary_checksum(),
            "negating_words": negating_words(self.codes() or ("", "")),
        }

    def dictionary_checksum(self) -> str | None:
        if self.pair:
            return bidix_checksum(self.mode())
        return file_checksum(find_dictionary(self.dictionary)) if self.dictionary else None

    def mode(self) -> Mode:
        assert self.pair is not None
        return find_mode(self.pair, self.directory)

    @property
    def has_target_mode(self) -> bool:
        """Whether a model's record names one, which new text must then go through too."""
        return bool(self._trained_with)

    def target_mode(self) -> Mode:
        """The mode that analyses the target: the one chosen, or else the first that runs."""
        if self._trained_with and not self._target:
            with suppress(ApertiumError):
                self._target = find_mode(self._trained_with, self.directory)
        return self._target or self.choose_target_mode([])

    def choose_target_mode(self, sample: Sequence[str]) -> Mode:
        """Choose by some lines of the target, unless `target_pair` names it. The choice is kept."""
        if self.target_pair:
            self._target = find_mode(self.target_pair, self.directory)
        else:
            self._target = self._target_modes.choose(sample)
        return self._target

    def codes(self) -> tuple[str, str] | None:
        if self.languages:
            return self.languages[0], self.languages[1]
        if self.analysers:
            return os.path.basename(self.analysers[0]), os.path.basename(self.analysers[1])
        return languages(self.mode().name) if self.pair else None

    def variants(self) -> tuple[str, str] | None:
        """`codes`, with the written standards that a mode names, such as `por_BR`."""
        return standards(self.mode().name) if self.pair and not self.languages else self.codes()

    def source_analyser(self, marked: bool = False) -> Analyser:
        if self.pair:
            return PairAnalyser(self.mode().up_to_slot(), marked)
        if self.analysers:
            source, target = self.analysers
            return MorphAnalyser(source, self._lexicons(), self.dictionary, marked, target)
        return Stemmer(self.stem[0] if self.stem else NO_STEMMER, marked)

    def ambiguous_streams(self, lines: Sequence[str]) -> list[bytes]:
        """Analyse plain lines as far as the slot."""
        if not (self.pair or self.dictionary):
            raise UsageError("no dictionary offers candidates for plain text. Add --pair.")
        return self.source_analyser()(lines)

    def running_stream(self, lines: Sequence[str]) -> bytes:
        """Analyse plain lines as one text, with the full stops that `apertium` adds to it."""
        if not self.pair:
            return b"\n".join(self.ambiguous_streams(lines))
        text = "".join(f"{pipeline.clean(line)}\n" for line in lines).encode()
        return pipeline.run([["apertium-destxt"], *self.mode().up_to_slot()], text).rstrip(NUL)

    def apply_rules(self, streams: Sequence[bytes]) -> list[bytes]:
        """Run the pair's own selection rules, if there is a pair."""
        return PairRunner(self.mode()).apply_rules(streams) if self.pair else list(streams)

    def target_analyser(self, marked: bool = False) -> Analyser:
        if self.pair:
            return target_analyser(self.target_mode(), marked)
        if self.analysers:
            return MorphAnalyser(self.analysers[1], self._lexicons(), None, marked)
        return Stemmer(self.stem[1] if self.stem else NO_STEMMER, marked)

    def round_trip(self) -> Analyser | None:
        """Translates target text back and analyses that, if there is a reverse pair."""
        return round_trip(self.way_back, self.mode()) if self.way_back else None

    @cached_property
    def _target_modes(self) -> TargetModes:
        return TargetModes(self.mode())

    @cached_property
    def way_back(self) -> Mode | None:
        """The pair's other direction, if that is installed and runs."""
        if not self.pair:
            return None
        if not self.target_pair:
            return self._target_modes.way_back()
        mode = self.target_mode()
        return mode if self._target_modes.is_way_back(mode.name) else None

    def _lexicons(self) -> list[StrPath]:
        """The dictionary gives roots too."""
        return [*self.lexicon, *([find_dictionary(self.dictionary)] if self.dictionary else [])]
