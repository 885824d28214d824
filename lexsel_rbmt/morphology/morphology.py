"""Analysis and generation for one language."""

import gc
from collections.abc import Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.morphology.compiler import MAX_WORD_LETTERS, Speller
from lexsel_rbmt.morphology.features import Features, Value, format_features
from lexsel_rbmt.morphology.loading import load
from lexsel_rbmt.morphology.search import AcceptedPath, Search
from lexsel_rbmt.morphology.transducer import Transducer

# The most analyses of a word that has no known root.
MAX_GUESSES = 5
# The cost of each letter whose accent is wrong or missing.
SLIP_COST = 2.0


class Analysis(NamedTuple):
    """One way to read a word: its root and its features. A guessed root is in no lexicon."""

    root: str
    features: Features
    is_guess: bool = False

    def __str__(self) -> str:
        return f"{'?' if self.is_guess else ''}{self.root}{format_features(self.features)}"


class Morphology:
    """One language's analyser and generator.

    With `loose`, a word whose accents are wrong or missing is analysed as if they were right.
    """

    def __init__(
        self,
        language: StrPath,
        lexicons: Sequence[StrPath] = (),
        encoding: str | None = None,
        loose: bool = False,
    ) -> None:
        # Loading makes a million small objects and no garbage; collecting would double its time.
        collecting = gc.isenabled()
        gc.disable()
        try:
            self._compiled = compiled = load(language, lexicons, encoding)
        finally:
            if collecting:
                gc.enable()
        self._space = compiled.space
        self.normalise = Speller(compiled.spellings)
        self._analysers = [
            Search(compiled.known, self._space, compiled.loose if loose else None),
            Search(compiled.guesser, self._space),
        ]
        # The values that analyses show. One with a minus only says that an affix is absent.
        self.atoms: list[tuple[str, Value]] = [
            (name, value)
            for name, value in self._space.bits
            if name not in compiled.hidden and value is not False
        ]
        # The part of speech comes first, and the other features as the grammar has them.
        names = ["pos", *(name for name, _ in self._space.bits)]
        self.atoms.sort(key=lambda atom: names.index(atom[0]))
        self._shown = sum(self._space.bits[atom] for atom in self.atoms)
        self._features = lru_cache(None)(self._decode)
        self.analyse = lru_cache(200_000)(self._analyse)

    def generate(self, root: str, features: Features, is_guess: bool = False) -> list[str]:
        """The words with just these features; the part of speech may be left open.

        A root that is a guess, or that no lexicon has, is inflected as the guesser would.
        """
        wanted = {name: value for name, value in features.items() if value is not False}
        root = self.normalise(root)
        if len(root) > MAX_WORD_LETTERS or not wanted.items() <= self._space.bits.keys():
            return []
        bits = self._space.encode(wanted)
        # Of the features that are shown, a word may have only those that are wanted.
        allowed = [atom for atom in self.atoms if atom[0] == "pos" and "pos" not in wanted]
        barred = self._shown & ~bits & ~sum(self._space.bits[atom] for atom in allowed)
        words: list[str] = []
        for machine in self._generators[is_guess:]:
            paths = Search(machine, self._space, barred=barred)(root)
            paths = [path for path in paths if path.features & bits == bits]
            if words := list(dict.fromkeys(p.output for p in sorted(paths, key=lambda p: p.cost))):
                break
        return words

    def _analyse(self, word: str) -> tuple[Analysis, ...]:
        """The word's analyses, the likeliest first. It gets guesses only if no root fits."""
        word = self.normalise(word)
        if len(word) > MAX_WORD_LETTERS:
            return ()
        known, guesser = self._analysers
        if paths := known(word):
            return self._ranked(paths, False)
        return self._ranked(guesser(word), True)[:MAX_GUESSES]

    def _ranked(self, paths: list[AcceptedPath], is_guess: bool) -> tuple[Analysis, ...]:
        # Analyses that need other accents are used only if none fits the word as it is written.
        paths = [path for path in paths if not path.slips] or paths
        paths.sort(
            key=lambda p: (
                round(p.cost + SLIP_COST * p.slips, 6),
                -len(p.output),
                p.output,
                p.features,
            )
        )
        found = dict.fromkeys((path.output, path.features & self._shown) for path in paths)
        return tuple(Analysis(root, self._features(bits), is_guess) for root, bits in found)

    def _decode(self, bits: int) -> dict[str, Value]:
        return dict(atom for atom in self.atoms if self._space.bits[atom] & bits)

    @cached_property
    def _generators(self) -> list[Transducer]:
        return [machine.inverted() for machine in self._compiled[:2]]
