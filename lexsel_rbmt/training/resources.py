"""Which scorers a corpus can feed, and the lexical resources that some of them need."""

from collections.abc import Iterable, Iterator

from lexsel_rbmt.corpora.wiktionary import read_wiktionary
from lexsel_rbmt.corpora.wordnet import read_wordnet
from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.scorers import TRAINED
from lexsel_rbmt.training.corpus import Corpus, listed
from lexsel_rbmt.training.fitting.job import Resources
from lexsel_rbmt.training.languages import Languages
from lexsel_rbmt.training.progress import Progress
from lexsel_rbmt.training.settings import Settings
from lexsel_rbmt.training.vocabularies import parse_units

FROM_TARGET_TEXT = ("target-frequency", "cooccurrence", "neighbours")
# What back-translated or self-labelled text can train. The rest need real labels.
FROM_BACK_TRANSLATION = ("frequency", "hmm1", "hmm2", "maxent", "memm", "topic", "association")
FROM_SELF_TRAINING = ("frequency", "maxent", "memm")
# Tried only if named: each has a sibling that does as well.
_ON_REQUEST = ("similarity-alg1-ibm", "similarity-alg1-cos", "similarity-alg2-ibm")
_TOO_SLOW_FOR_ALL_WORDS = ("questions", "svm", "similarity-alg2-cos", "graph-cooccurrence")
_APERTIUM_POS = {"n": "n", "v": "vblex", "a": "adj", "r": "adv"}


def choose_scorers(corpus: Corpus, languages: Languages, settings: Settings) -> list[str]:
    """The scorers to fit. One that was asked for without its resource is an error."""
    if settings.scorers is None and settings.method == "mix":
        spared = _ON_REQUEST + _TOO_SLOW_FOR_ALL_WORDS * settings.open_vocabulary
        return [n for n in TRAINED if n not in spared and not _lacking(n, corpus, languages)]
    for name in settings.scorers or settings.methods()[settings.method]:
        if lacking := _lacking(name, corpus, languages):
            raise UsageError(f"the scorer {name} needs {lacking}.")
    of_methods = {name for mix in settings.methods().values() for name in mix}
    return list(
        settings.scorers or sorted(n for n in of_methods if not _lacking(n, corpus, languages))
    )


def _lacking(scorer: str, corpus: Corpus, languages: Languages) -> str | None:
    if scorer not in TRAINED:
        return "no training. Drop it from --scorers, and add --corrections F"
    if scorer == "graph-wordnet":
        return None if corpus.wordnet else "a wordnet. Add --wordnet DIR TAB"
    if scorer in ("graph-gloss", "graph-bilingual"):
        return None if corpus.wiktionary else "Wiktionary. Add --wiktionary F"
    if corpus.is_parallel or scorer in (*FROM_TARGET_TEXT, "graph-cooccurrence"):
        return None
    if corpus.biltrans:
        needs_text = scorer.startswith("similarity")
        return "raw bitext. Use --pair, --source and --target" if needs_text else None
    if (scorer in FROM_SELF_TRAINING and corpus.source_text) or (
        scorer in FROM_BACK_TRANSLATION and corpus.back_translation and languages.round_trip()
    ):
        return None
    return "bitext. Add --source"


def read_resources(
    corpus: Corpus, languages: Languages, units: Iterable[bytes], progress: Progress
) -> Resources:
    """Only senses of the target words of `units` are kept."""
    resources = Resources()
    if corpus.wordnet:
        folder, tab = listed(corpus.wordnet)
        wordnet = resources.wordnet = read_wordnet(folder, tab, corpus.encoding)
        progress.say(
            f"WordNet: {wordnet.exact:,} synsets joined, {wordnet.shifted:,} more at shifted "
            f"offsets, {wordnet.lost:,} lost"
        )
    if corpus.wiktionary and (pair := languages.codes()):
        lemmas = {r.lemma.casefold() for unit in parse_units(units) for r in unit[1:] or unit}
        resources.wiktionary = [
            sense
            for path in listed(corpus.wiktionary)
            for sense in read_wiktionary(path, pair, lemmas, corpus.encoding)
        ]
        progress.say(f"Wiktionary: {len(resources.wiktionary):,} senses of the target's words")
    return resources


def source_words(resources: Resources) -> Iterator[str]:
    """Wiktionary's source words, for a model that has seen no source text."""
    for sense in resources.wiktionary:
        if sense.source:
            yield f"{sense.source}<{_APERTIUM_POS[sense.pos]}>"
