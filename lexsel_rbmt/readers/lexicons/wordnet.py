"""Princeton WordNet's database files, joined to an Open Multilingual Wordnet tab file."""

import re
from collections import defaultdict
from collections.abc import Container, Iterator
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import HEAD_LINES, read_lines
from lexsel_rbmt.readers.lexicons.wiktionary import Sense
from lexsel_rbmt.readers.tables.titles import split_title

FILES = {"n": "data.noun", "v": "data.verb", "a": "data.adj", "r": "data.adv"}
# Hypernyms and instance hypernyms. Adjectives have none, so a satellite's head stands in.
_UPWARD = re.compile(r" (@i?|&) (\d{8}) [nvasr] ")
_ANTONYM = re.compile(r" ! (\d{8}) ([nvasr]) ")
# After a synset's four first fields: its lemmas, each followed by a hexadecimal digit.
_LEMMAS = re.compile(r"(?:\S+ ){4}((?:\S+ [\da-f] )+)")
_TAB_LINE = re.compile(r"\s*(\d{1,8})-([nvasr])\s+(\S+)\s+([^\t]+)")
# A synset is named by its byte offset, so a rebuilt WordNet moves whole stretches of them.
MAX_SHIFT = 64
# A shift is believed once it makes more synsets than this match. By chance, 1 in 200 does.
SHIFT_COST = 3

Synset = tuple[str, int]


class Wordnet(NamedTuple):
    """WordNet's hierarchy, with the synsets of another language's lemmas."""

    parents: dict[Synset, list[Synset]]
    # By lemma and part of speech: n, v, a or r.
    synsets: dict[tuple[str, str], list[Synset]]
    # How many of the tab file's synsets were found where it says, found nearby, and not found.
    exact: int
    shifted: int
    lost: int

    def lemmas(self) -> dict[Synset, list[str]]:
        """The other language's lemmas of each synset that has any."""
        found = defaultdict(list)
        for (lemma, _), synsets in self.synsets.items():
            for synset in synsets:
                found[synset].append(lemma)
        return dict(found)


def read_wordnet(folder: StrPath, tab: StrPath, encoding: str | None = None) -> Wordnet:
    parents = {synset: up for pos in FILES for synset, up in _read_data(folder, pos).items()}
    lemmas = _read_tab(tab, encoding)
    moved: dict[Synset, Synset] = {}
    for pos in FILES:
        wanted = np.array(sorted(offset for p, offset in lemmas if p == pos), int)
        present = np.array([offset for p, offset in parents if p == pos], int)
        for offset, found in zip(wanted.tolist(), _follow_shifts(wanted, present), strict=True):
            if (pos, found) in parents:
                moved[pos, offset] = pos, found
    synsets = defaultdict(list)
    for named, synset in moved.items():
        for lemma in lemmas[named]:
            synsets[lemma, synset[0]].append(synset)
    exact, lost = sum(a == b for a, b in moved.items()), len(lemmas) - len(moved)
    if lost:
        message = (
            f"{tab}: {lost:,} of {len(lemmas):,} synsets are not in {folder}. "
            "The tab file must be for the same version of WordNet, which is usually 3.0."
        )
        if lost > len(lemmas) / 2:
            raise InputError(message)
        warn(message)
    return Wordnet(parents, dict(synsets), exact, len(moved) - exact, lost)


def read_english(folder: StrPath) -> tuple[dict[Synset, list[str]], dict[Synset, list[Synset]]]:
    """Each synset's English lemmas, and the synsets that are its antonyms."""
    lemmas, antonyms = {}, {}
    for pos in FILES:
        for offset, line in _data_lines(folder, pos):
            lemmas[pos, offset] = _english_lemmas(line)
            found = _ANTONYM.findall(line.partition("|")[0])
            antonyms[pos, offset] = [(kind.replace("s", "a"), int(to)) for to, kind in found]
    return lemmas, antonyms


class SharedSenses:
    """The synsets of two languages' lemmas, which show their translations and their opposites."""

    def __init__(self, folder: StrPath, source: Wordnet | None, target: Wordnet | None) -> None:
        """None stands for English, whose lemmas WordNet itself has."""
        english, self._antonyms = read_english(folder)
        self._source, self._target = (x.lemmas() if x else english for x in (source, target))
        self._synsets: dict[str, set[Synset]] = defaultdict(set)
        for synset, lemmas in (*self._source.items(), *self._target.items()):
            for lemma in lemmas:
                self._synsets[lemma].add(synset)

    def translations(self) -> Iterator[tuple[str, str, str]]:
        """Each source lemma with each target lemma of its synsets, and their part of speech."""
        for synset, lemmas in self._source.items():
            yield from product(lemmas, self._target.get(synset, ()), synset[:1])

    def are_opposites(self, first: str, second: str) -> bool:
        """Whether some senses of two lemmas are antonyms, and they have no sense in common."""
        ours, theirs = (self._synsets.get(lemma, set()) for lemma in (first, second))
        antonyms = (each for synset in ours for each in self._antonyms[synset])
        return ours.isdisjoint(theirs) and not theirs.isdisjoint(antonyms)


def noun_senses(folder: StrPath, wordnet: Wordnet, words: Container[str]) -> Iterator[Sense]:
    """The synsets of some English nouns. A gloss is the synonyms, and then the definition."""
    translations = wordnet.lemmas()
    for offset, line in _data_lines(folder, "n"):
        lemmas, gloss = _english_lemmas(line), line.partition("|")[2]
        # Examples follow the definition, in quotes.
        definition = gloss.partition('"')[0].strip(" ;")
        for word in filter(words.__contains__, lemmas):
            text = ", ".join([*(other for other in lemmas if other != word), definition])
            yield Sense(word, "n", text, tuple(translations.get(("n", offset), ())))


def _english_lemmas(line: str) -> list[str]:
    listed = _LEMMAS.match(line)
    # An adjective may have its position after it, as in `asleep(p)`.
    words = listed[1].casefold().split()[::2] if listed else []
    return [word.partition("(")[0].replace("_", " ") for word in words]


def _data_lines(folder: StrPath, pos: str) -> Iterator[tuple[int, str]]:
    """Each synset's offset and line."""
    # nltk's reader needs a `lexnames` file, which Debian's WordNet lacks.
    path = Path(folder, FILES[pos])
    if not path.is_file():
        raise InputError(f"{folder}: no {FILES[pos]} here. Name WordNet's database folder.")
    for number, line in enumerate(read_lines(path), 1):
        # The licence comes first, on indented lines.
        if line.strip() and not line.startswith(" "):
            fields = line.split(" ", 3)
            if len(fields) < 4 or not re.fullmatch(r"\d{1,9}", fields[0]):
                raise InputError(f"{path}, line {number}: not a synset. Install WordNet again.")
            yield int(fields[0]), line


def _read_data(folder: StrPath, pos: str) -> dict[Synset, list[Synset]]:
    parents = {}
    for offset, line in _data_lines(folder, pos):
        pointers = _UPWARD.findall(line.partition("|")[0])
        is_satellite = line.split(" ", 3)[2] == "s"
        parents[pos, offset] = [
            (pos, int(to)) for kind, to in pointers if kind != "&" or is_satellite
        ]
    return parents


def _read_tab(path: StrPath, encoding: str | None) -> dict[Synset, dict[str, None]]:
    lemmas: dict[Synset, dict[str, None]] = defaultdict(dict)
    remedy = "Give an Open Multilingual Wordnet tab file: `00001740-n<TAB>lemma<TAB>entidad`."
    lines = (line.casefold().replace('"', "") for line in read_lines(path, encoding))
    for number, line in split_title(path, lines, _TAB_LINE.match, HEAD_LINES)[1]:
        if match := _TAB_LINE.match(line):
            offset, pos, kind, lemma = match.groups()
            if kind.rpartition(":")[2] == "lemma":
                lemmas[pos.replace("s", "a"), int(offset)][lemma.replace("_", " ").strip()] = None
        elif line.strip() and not line.startswith("#"):
            raise InputError(f"{path}, line {number}: not a synset and its lemma. {remedy}")
    if not lemmas:
        raise InputError(f"{path}: no lemmas found. {remedy}")
    return lemmas


def _follow_shifts(wanted: Array, present: Array) -> list[int]:
    """Where each offset lies: the stretches of equal shift that match the most, by Viterbi."""
    if np.isin(wanted, present).all():
        return [int(offset) for offset in wanted]
    shifts = np.array(sorted(range(-MAX_SHIFT, MAX_SHIFT + 1), key=abs))
    misses = ~np.isin(wanted[:, None] + shifts, present)
    costs = np.zeros(misses.shape)
    reached = np.where(shifts == 0, 0.0, SHIFT_COST)
    for index, missed in enumerate(misses):
        reached = costs[index] = np.minimum(reached, reached.min() + SHIFT_COST) + missed
    found = []
    state = costs[-1].argmin()
    for offset, row in zip(wanted[::-1], costs[::-1], strict=True):
        if row[state] > row.min() + SHIFT_COST:
            state = row.argmin()
        found.append(int(offset + shifts[state]))
    return found[::-1]
