"""Training from end to end: read, label, hold out and tune, fit, write."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from threadpoolctl import threadpool_limits

from lexsel_rbmt import __version__
from lexsel_rbmt.apertium.modes import find_mode, find_target_mode
from lexsel_rbmt.corpora.bitext import read_parallel
from lexsel_rbmt.corpora.gold import StreamFile
from lexsel_rbmt.errors import InputError, UsageError
from lexsel_rbmt.files import StrPath, check_writable, make_folder
from lexsel_rbmt.model.file import Model, write_model
from lexsel_rbmt.scorers.base import ABSENT
from lexsel_rbmt.selection.mix import CLASSIFIED, UNSEEN
from lexsel_rbmt.training.analysis import Analyser, analyse_corpus, usable_pairs
from lexsel_rbmt.training.examples import Examples
from lexsel_rbmt.training.fitting.model import fit_scorers, warn_of_unused_words
from lexsel_rbmt.training.labelling import label_from_bitext, label_from_reference
from lexsel_rbmt.training.progress import Progress
from lexsel_rbmt.training.settings import Settings
from lexsel_rbmt.training.tuning import Fold, first_candidate_errors, held_out_lines, tune
from lexsel_rbmt.training.workers import Workers

Paths = StrPath | Sequence[StrPath]


def train(
    output: StrPath,
    *,
    pair: StrPath | None = None,
    source: Paths = (),
    target: Paths = (),
    biltrans: StrPath | None = None,
    ref: StrPath | None = None,
    directory: StrPath | None = None,
    target_pair: StrPath | None = None,
    encoding: str | None = None,
    work: StrPath | None = None,
    jobs: int | None = None,
    progress: bool = False,
    **settings: Any,
) -> dict[str, Any]:
    """Train a model as `lexsel train` does, write it to `output`, and return the summary."""
    chosen = Settings(**settings)
    workers = Workers(jobs, Progress(progress))
    sources, targets = _listed(source), _listed(target)
    inputs = [*sources, *targets, *(path for path in (biltrans, ref) if path)]
    check_writable(output, inputs)
    tally: Counter[str] = Counter()
    if biltrans and ref and not (sources or targets):
        workers.progress.say("Reading the streams")
        stream = StreamFile.read(biltrans, encoding)
        examples = label_from_reference(stream, StreamFile.read(ref, encoding))
        tally["read"] = stream.data.rstrip().count(b"\n") + 1
        name = find_mode(pair, directory).name if pair else None
    elif pair and sources and targets and not (biltrans or ref):
        mode = find_mode(pair, directory)
        way_back = find_mode(target_pair, directory) if target_pair else find_target_mode(mode)
        if work is not None:
            make_folder(work)
        analysers = [Analyser(mode.up_to_slot(), work), Analyser(way_back.up_to_lookup(), work)]
        workers.progress.say(f"Analysing the corpus with {mode.name} and {way_back.name}")
        pairs = usable_pairs(read_parallel(sources, targets, encoding), tally)
        sides = analyse_corpus(pairs, analysers, workers.jobs, workers.progress)
        workers.progress.say("Labelling")
        examples, name = label_from_bitext(*sides), mode.name
    else:
        raise UsageError("give either --pair, --source and --target, or --biltrans and --ref.")

    model = build_model(examples, chosen, workers)
    summary: dict[str, Any] = model.metadata["summary"]
    summary |= {"pairs_read": tally.pop("read"), "pairs_skipped": dict(sorted(tally.items()))}
    model.metadata |= {"pair": name, "data": [os.path.basename(path) for path in inputs]}
    write_model(model, output)
    return summary


def build_model(examples: Examples, settings: Settings, workers: Workers) -> Model:
    """Tune on held-out lines, and then fit to all of them."""
    labelled = int((examples.answers != ABSENT).sum())
    if not labelled:
        raise InputError(
            f"nothing to learn from: {len(examples.answers):,} units are ambiguous, and none "
            "could be labelled. Check that the sides match the pair's direction and each other."
        )
    warn_of_unused_words(examples, settings)
    with threadpool_limits(1):
        workers.progress.say("Tuning on held-out lines")
        folds = [
            Fold(examples.only(lines), fit_scorers(examples.only(~lines), settings, workers))
            for lines in held_out_lines(examples, settings.seed)
        ]
        tuned = {name: tune(mix, folds, settings.beam) for name, mix in settings.methods().items()}
        wrong = {"first-candidate": first_candidate_errors(folds)}
        wrong |= {name: result.wrong for name, result in tuned.items()}
        del folds
        workers.progress.say(f"Fitting to all {labelled:,} examples")
        model = fit_scorers(examples, settings, workers)
    tiers = model.arrays["mix.tiers"]
    model.metadata |= {
        "lexsel": __version__,
        "settings": asdict(settings),
        "methods": {name: result.weights for name, result in tuned.items()},
        "summary": {
            "ambiguous_units": len(examples.answers),
            "examples": labelled,
            "words": int((tiers != UNSEEN).sum()),
            "classifiers": int((tiers == CLASSIFIED).sum()),
            "held_out": len(wrong["first-candidate"]),
            "held_out_errors": {name: int(mask.sum()) for name, mask in wrong.items()},
        },
    }
    return model


def _listed(paths: Paths) -> list[StrPath]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)
