"""Chooses the mode that analyses a pair's target language: one that runs, and knows the text."""

import re
from collections.abc import Sequence
from pathlib import Path

from lexsel_rbmt.apertium.generator_mode import generator_mode
from lexsel_rbmt.apertium.modes import Command, Mode, direction, languages, mode_folders, standards
from lexsel_rbmt.errors import ApertiumError, LexselError, warn
from lexsel_rbmt.examples.analysis.analysers import PairAnalyser
from lexsel_rbmt.examples.analysis.known_words import known_share
from lexsel_rbmt.examples.analysis.side import side_of
from lexsel_rbmt.language_codes import is_macrolanguage_of

# No other mode is tried if the reverse one knows this share of the words.
GOOD_ENOUGH = 0.8
# Another must know this much more to be taken, as the reverse one has the bidix's own lemmas.
MARGIN = 0.1
# Analysers that are this close know the text equally well, and the earlier one is taken.
TIE = 0.03
# Other names are those of a pair's debugging modes.
_ANALYSING = re.compile(r"[^-]+-(tagger|[^-_]{2,3}(_\w+)?)")
_REMEDY = "Name a mode that translates from that language with --target-pair."


class NamedAnalyser(PairAnalyser):
    """An analyser whose errors say which mode failed, since the user may never have named it."""

    def __init__(
        self, commands: Sequence[Command], fault: str, remedy: str, marked: bool = False
    ) -> None:
        super().__init__(commands, marked)
        self._fault, self._remedy = fault, remedy

    def run(self, lines: Sequence[bytes]) -> list[bytes]:
        try:
            return super().run(lines)
        except ApertiumError as error:
            raise ApertiumError(f"{self._fault}: {error} {self._remedy}") from error


def target_analyser(mode: Mode, marked: bool) -> NamedAnalyser:
    fault = f"{mode.name} cannot analyse the target"
    return NamedAnalyser(mode.up_to_lookup(), fault, "Or name another with --target-pair.", marked)


def round_trip(way_back: Mode, mode: Mode) -> NamedAnalyser:
    return NamedAnalyser(
        way_back.whole() + mode.up_to_slot(),
        f"the target cannot go through {way_back.name} and then {mode.name}",
        "Or name another way back with --target-pair, or add --no-back-translation.",
    )


class TargetModes:
    """The modes that might analyse the target of `mode`. A fault is reported once."""

    def __init__(self, mode: Mode) -> None:
        self._mode = mode
        self._faults: dict[str, str] = {}
        self._said: set[str] = set()

    def candidates(self) -> list[Path]:
        """The ways back, then other modes from the target, then those from a relative of it."""
        source, target = standards(self._mode.name)
        language = direction(self._mode.name)[1]
        paths: dict[str, Path] = {}
        for folder in [self._mode.path.parent, *mode_folders()]:
            for path in sorted(folder.glob("*.mode")):
                if _ANALYSING.fullmatch(path.stem) and path.is_file():
                    paths.setdefault(path.stem, path)

        def fits(path: Path) -> bool:
            other = direction(path.stem)[0]
            related = is_macrolanguage_of(other, language) or is_macrolanguage_of(language, other)
            return other == language or related

        def rank(path: Path) -> tuple[bool, ...]:
            start, end = standards(path.stem)
            is_relative = direction(path.stem)[0] != language
            is_way_back = self.is_way_back(path.stem)
            # Pairs that write the code alike are of one age, and more often share their tags.
            is_spelt_alike = languages(path.stem)[0] == languages(self._mode.name)[1]
            return is_relative, not is_way_back, start != target, end != source, not is_spelt_alike

        return sorted(filter(fits, paths.values()), key=rank)

    def is_way_back(self, name: str) -> bool:
        return direction(name) == direction(self._mode.name)[::-1]

    def way_back(self) -> Mode | None:
        """A reverse mode that runs from end to end."""
        for path in self.candidates():
            if self.is_way_back(path.stem):
                try:
                    PairAnalyser((mode := Mode.read(path)).whole())(["."])
                except ApertiumError:
                    continue
                return mode
        return None

    def choose(self, sample: Sequence[str] = ()) -> Mode:
        """Return the mode that knows the sample best. Without a sample, the first that runs."""
        scores: dict[Mode, float] = {}
        for path in self.candidates():
            try:
                mode = Mode.read(path)
                if any(mode.up_to_lookup() == other.up_to_lookup() for other in scores):
                    continue
                share = known_share(side_of(PairAnalyser(mode.up_to_lookup())(sample or ["."])))
            except ApertiumError as error:
                self._faults[path.stem] = str(error)
                continue
            is_way_back = self.is_way_back(mode.name)
            scores[mode] = share + MARGIN * is_way_back
            if not sample or (is_way_back and share >= GOOD_ENOUGH):
                break
        if not scores:
            return self._generator()
        best = next(mode for mode in scores if scores[mode] >= max(scores.values()) - TIE)
        for name in filter(self.is_way_back, self._faults):
            self._warn(f"{name} cannot run, so another mode analyses the target. {self._why(name)}")
        return best

    def _generator(self) -> Mode:
        name = self._mode.name
        lack = f"found no mode that analyses the target language of {name}."
        if self._faults:
            lack = f"{', '.join(self._faults)} cannot analyse the target of {name}."
            lack += f" {self._why(next(iter(self._faults)))}"
        try:
            PairAnalyser((mode := generator_mode(self._mode)).up_to_lookup())(["."])
        except LexselError as error:
            raise ApertiumError(
                f"{lack} Nor can the pair's generator stand in: {error} {_REMEDY}"
            ) from error
        self._warn(
            f"{lack} The pair's generator stands in, run backwards and with no tagger, which "
            f"gives fewer and worse examples. {_REMEDY}"
        )
        return mode

    def _why(self, name: str) -> str:
        return f"In {name}, {self._faults[name]}"

    def _warn(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            warn(message)
