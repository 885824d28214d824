"""What a fitter is given: the examples, and the lexical resources that some scorers need."""

from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from lexsel_rbmt.arrays import Array
from lexsel_rbmt.examples.analysis.corpus import NO_FILE, Corpus
from lexsel_rbmt.examples.analysis.languages import Languages
from lexsel_rbmt.examples.examples import Examples
from lexsel_rbmt.files.paths import listed
from lexsel_rbmt.jobs.progress import Progress
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.language_codes import long_code
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.readers.lexicons.wiktionary import Sense, read_wiktionary
from lexsel_rbmt.readers.lexicons.wordnet import SharedSenses, Wordnet, read_wordnet
from lexsel_rbmt.stage.encoder.embedding import Embedder
from lexsel_rbmt.stream.units import parse_units

# In an open vocabulary most words are ambiguous, so tables may be this many times as large.
OPEN_VOCABULARY_ROOM = 10
# The column by which training may prune a table: the higher, the more its row matters.
WORTH = "worth"
# The Apertium tag for each of the lexical resources' parts of speech.
APERTIUM_POS = {"n": "n", "v": "vblex", "a": "adj", "r": "adv"}


@dataclass
class Resources:
    """What the user has given besides the corpus: a wordnet, Wiktionary and encoders."""

    wordnet: Wordnet | None = None
    wiktionary: Sequence[Sense] = ()
    # If there are wordnets of both languages.
    senses: SharedSenses | None = None
    # The encoders, by the name of the scorer that reads each.
    embedders: dict[str, Embedder] = field(default_factory=dict)
    # Whether only the words that have classifiers are encoded.
    listed_only: bool = False
    # Results that every fold shares, by the function that gave each.
    known: dict[object, Any] = field(default_factory=dict)

    def afresh(self) -> "Resources":
        """The same resources for another vocabulary, which can share no work with this one."""
        return Resources(self.wordnet, self.wiktionary, self.senses)


@dataclass(frozen=True)
class PartInputs:
    """The argument of every fitter: all that it needs to make one part of a model."""

    # The part to fit, whose arrays go under this prefix.
    name: str
    examples: Examples
    # Per source word, whether it gets classifiers.
    classified: Array
    # The parts fitted so far.
    model: Model
    resources: Resources
    workers: Workers
    seed: int
    # Work that other parts of this one model can use too.
    shared: dict[str, Any]

    def budget(self, entries: int, extended_room: float = 1) -> int:
        """How many rows a table may have, given its usual number of `entries`.

        It gets `extended_room` times as many if units have learned candidates.
        """
        if self.examples.is_open_vocabulary:
            return entries * OPEN_VOCABULARY_ROOM
        return int(entries * (extended_room if self.examples.is_extended else 1))

    def note(self, **facts: Any) -> None:
        """Store facts about the part in the model's metadata."""
        self.model.metadata["parts"].setdefault(self.name, {}).update(facts)


def read_resources(
    corpus: Corpus,
    languages: Languages,
    units: Iterable[bytes],
    progress: Progress,
    source_lemmas: Container[str] = (),
) -> Resources:
    """Reads the wordnet and Wiktionary, keeping only the senses of target words in `units`.

    Those of `source_lemmas` are kept too.
    """
    resources = Resources()
    if corpus.wordnet:
        folder, *tabs = listed(corpus.wordnet)
        target, source = (
            None if tab == NO_FILE else read_wordnet(folder, tab, corpus.encoding)
            for tab in [*tabs, NO_FILE][:2]
        )
        for each in filter(None, (target, source)):
            progress.say(
                f"WordNet: {each.exact:,} synsets joined, {each.shifted:,} more at shifted "
                f"offsets, {each.lost:,} lost"
            )
        resources.wordnet = target
        # WordNet itself has the English lemmas.
        codes = zip((source, target), languages.codes() or ("", ""), strict=True)
        if all(wordnet or long_code(code) == "eng" for wordnet, code in codes):
            resources.senses = SharedSenses(folder, source, target)
    if corpus.wiktionary and (pair := languages.codes()):
        lemmas = {r.lemma.casefold() for unit in parse_units(units) for r in unit[1:] or unit}
        resources.wiktionary = [
            sense
            for path in listed(corpus.wiktionary)
            for sense in read_wiktionary(path, pair, lemmas, corpus.encoding, source_lemmas)
        ]
        progress.say(f"Wiktionary: {len(resources.wiktionary):,} senses of the target's words")
    return resources


def source_words(resources: Resources) -> Iterator[str]:
    """Wiktionary's source words, for a model that has seen no source text."""
    for sense in resources.wiktionary:
        if sense.source:
            yield f"{sense.source}<{APERTIUM_POS[sense.pos]}>"
