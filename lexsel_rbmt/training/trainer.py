"""Training from end to end: read, label, fit, write."""

import os
from collections import Counter
from dataclasses import asdict, fields
from typing import Any

from threadpoolctl import threadpool_limits

from lexsel_rbmt import __version__
from lexsel_rbmt.corpora.gold import StreamFile
from lexsel_rbmt.files import StrPath, check_writable
from lexsel_rbmt.model.file import write_model
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.selection.mix import CLASSIFIED, UNSEEN
from lexsel_rbmt.training.classifier_words import warn_of_unused_words
from lexsel_rbmt.training.corpus import Corpus, analyse_corpus
from lexsel_rbmt.training.examples import Examples
from lexsel_rbmt.training.fitting.job import Resources
from lexsel_rbmt.training.labelling import label_from_bitext, label_from_reference
from lexsel_rbmt.training.progress import Progress
from lexsel_rbmt.training.resources import (
    FROM_BACK_TRANSLATION,
    choose_scorers,
    read_resources,
    source_words,
)
from lexsel_rbmt.training.settings import Settings
from lexsel_rbmt.training.supervised import train_supervised
from lexsel_rbmt.training.unsupervised import train_unsupervised
from lexsel_rbmt.training.vocabularies import parse_units
from lexsel_rbmt.training.workers import Workers


def train(
    output: StrPath, *, jobs: int | None = None, progress: bool = False, **options: Any
) -> dict[str, Any]:
    """Train a model as `lexsel train` does, write it to `output`, and return the summary.

    `options` are the command's long flags, with `_` for `-`.
    """
    settings = Settings(
        **{f.name: options.pop(f.name) for f in fields(Settings) if f.name in options}
    )
    corpus = Corpus(**options)
    workers = Workers(jobs, Progress(progress))
    check_writable(output, corpus.files)
    pair = corpus.mode().name if corpus.pair else None
    scorers = choose_scorers(corpus, settings)

    tally: Counter[str] = Counter()
    examples, resources = _read(corpus, scorers, tally, workers)
    warn_of_unused_words(examples, settings)
    fit = train_supervised if corpus.source or corpus.biltrans else train_unsupervised
    # Threaded BLAS adds in another order, and the model's bytes would follow the core count.
    with threadpool_limits(1):
        model = fit(examples, scorers, settings, resources, workers)

    tiers = model.arrays["mix.tiers"]
    summary: dict[str, Any] = model.metadata["summary"]
    summary |= {
        "pairs_read": tally.pop("read"),
        "pairs_skipped": dict(sorted(tally.items())),
        "ambiguous_units": len(examples.answers),
        "examples": int((examples.answers != ABSENT).sum()),
        "words": int((tiers != UNSEEN).sum()),
        "classifiers": int((tiers >= CLASSIFIED).sum()),
    }
    model.metadata |= {
        "lexsel": __version__,
        "settings": asdict(settings),
        "pair": pair,
        "data": [os.path.basename(os.path.normpath(path)) for path in corpus.files],
    }
    write_model(model, output)
    return summary


def _read(
    corpus: Corpus, scorers: list[str], tally: Counter[str], workers: Workers
) -> tuple[Examples, Resources]:
    progress = workers.progress
    progress.say("Reading the corpus")
    if corpus.biltrans and corpus.ref:
        streams = [StreamFile.read(path, corpus.encoding) for path in (corpus.biltrans, corpus.ref)]
        tally["read"] = streams[0].data.rstrip().count(b"\n") + 1
        lemmas = {
            r.lemma.casefold() for u in parse_units({*streams[0].tokens.units}) for r in u[1:]
        }
        return label_from_reference(*streams), read_resources(corpus, lemmas, progress)
    back_translate = corpus.can_back_translate() and bool(set(scorers) & set(FROM_BACK_TRANSLATION))
    source, target, paired, documents = analyse_corpus(corpus, back_translate, tally, workers)
    lemmas = {unit[-1].lemma.casefold() for unit in parse_units(target.units)}
    resources = read_resources(corpus, lemmas, progress)
    more_words = (
        source_words(resources) if "graph-bilingual" in scorers and not corpus.source else ()
    )
    progress.say("Labelling")
    return label_from_bitext(source, target, paired, documents, more_words), resources
