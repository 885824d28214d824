"""The two things that `lexsel grammar` runs on: one grammar, or sentences with a grammar each."""

import os
import warnings
from collections.abc import Iterator

from lexsel_rbmt.errors import InputError, LexselWarning, UsageError, warn
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import VerbatimFile, unwarned
from lexsel_rbmt.files.writing import (
    check_not_inputs,
    check_writable,
    make_folder,
    replacing,
    write_draft,
)
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.research.hiero.features import Additions, Features, Survey, survey
from lexsel_rbmt.research.hiero.grammar_file import tokens_of
from lexsel_rbmt.research.hiero.segments import SentenceGrammar, read_segments, with_paths


def for_grammar(
    file: VerbatimFile, sentence: str, features: Features, workers: Workers
) -> Additions:
    """What to add to one grammar."""
    tokens = tokens_of(sentence.strip("\r\n"))
    found = survey(file, tokens, bool(features.similarity))
    if not found.rules:
        raise InputError(f"{file.path}: no rules. Check the path.")
    return next(features.additions([found], [tokens], workers))


def write_grammars(
    listing: VerbatimFile, encoding: str | None, folder: StrPath, features: Features, pool: Workers
) -> Iterator[bytes]:
    """Writes each sentence's grammar into the folder. Returns the listing with the new paths."""
    grammars, progress = list(read_segments(listing)), pool.progress
    paths = _new_paths(grammars, folder, str(listing.path))
    workers = pool.for_groups(len(grammars))

    progress.say(f"Reading {len(grammars):,} grammars")
    results = workers.map(_survey, ((g, encoding, bool(features.similarity)) for g in grammars))
    surveys, doubts = zip(*progress.track(results, len(grammars), "grammar"), strict=True)
    for doubt in dict.fromkeys(doubt for own in doubts for doubt in own):
        warn(doubt)
    if not (rules := sum(each.rules for each in surveys)):
        raise InputError(f"{listing.path}: its grammars have no rules. Extract them again.")
    additions = features.additions(surveys, [each.sentence for each in grammars], pool)

    progress.say(f"Writing {rules:,} rules")
    with replacing(paths) as drafts:
        tasks = zip(grammars, additions, paths, drafts, strict=True)
        written = workers.map(_write, ((*task, encoding) for task in tasks))
        for _ in progress.track(written, len(grammars), "grammar"):
            pass
    return with_paths(listing, list(zip(grammars, paths, strict=True)))


def _new_paths(grammars: list[SentenceGrammar], folder: StrPath, listing: StrPath) -> list[str]:
    """They are numbered as cdec's extractor does it, since two sentences may share a grammar."""
    if '"' in (full := os.path.abspath(folder)):
        raise UsageError(f"{full}: a <seg> cannot name a path with a quote. Choose another -o.")
    paths = [
        os.path.join(full, f"grammar.{number}{'.gz' if each.path.endswith('.gz') else ''}")
        for number, each in enumerate(grammars)
    ]
    check_not_inputs(paths, [listing, *(each.path for each in grammars)])
    make_folder(folder)
    check_writable(paths[0])
    return paths


def _survey(grammar: SentenceGrammar, encoding: str | None, keys: bool) -> tuple[Survey, list[str]]:
    """With its warnings, which a worker must pass back to be shown."""
    with warnings.catch_warnings(record=True, action="always", category=LexselWarning) as caught:
        found = survey(VerbatimFile(grammar.path, encoding), grammar.sentence, keys)
    return found, [str(each.message) for each in caught]


def _write(
    grammar: SentenceGrammar, additions: Additions, path: str, draft: str, encoding: str | None
) -> None:
    with unwarned():
        write_draft(draft, additions.encoded(VerbatimFile(grammar.path, encoding), path))
