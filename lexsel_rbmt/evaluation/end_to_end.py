"""chrF and BLEU of a whole pair, with and without the stage, by sacrebleu (Post 2018)."""

import logging
from collections.abc import Sequence
from itertools import chain
from typing import Any

from lexsel_rbmt import __version__
from lexsel_rbmt.analysis.shards import SHARD_LINES
from lexsel_rbmt.analysis.spliced_pair import SplicedPair
from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.modes import Command, Mode
from lexsel_rbmt.corpora.bitext import read_bitext
from lexsel_rbmt.corpora.gold import looks_like_stream
from lexsel_rbmt.errors import InputError, UsageError
from lexsel_rbmt.evaluation.figures import Figures
from lexsel_rbmt.files import StrPath
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.selection.selector import Selector

TRIALS = 10_000


def end_to_end_figures(
    pair: SplicedPair, source: StrPath, reference: StrPath, encoding: str | None
) -> Figures:
    kept = [
        row
        for row in read_bitext([source], [reference], encoding=encoding)
        if all(map(str.strip, row))
    ]
    if not kept or looks_like_stream(kept[0][0]):
        raise InputError(f"{source}: no plain text. Give sentences, then their translations.")
    sources, references = map(list, zip(*kept, strict=True))
    stock, ours = translate_twice(pair.mode, pair.selector, sources, pair.replace_rules)
    signature = f"lexsel:{__version__}|{pair.selector.signature}|pair:{pair.mode.name}"
    return {
        **compare(stock, ours, references),
        "lines": len(kept),
        "changed": sum(a != b for a, b in zip(stock, ours, strict=True)),
        "signature": f"{signature}|replace-rules" if pair.replace_rules else signature,
    }


def translate_twice(
    mode: Mode, selector: Selector, lines: Sequence[str], replace_rules: bool = False
) -> tuple[list[str], list[str]]:
    """Translates without and with the stage. It alone reads across lines, as in running text."""
    source = list(map(pipeline.deformat, lines))
    stock = _through(mode.up_to_slot(with_rules=True), source)
    ours = _through(mode.up_to_slot(), source) if replace_rules else stock
    ours = selector.select(b"\n".join(ours)).split(b"\n")
    first, second = (_through(mode.after_slot(), streams) for streams in (stock, ours))
    return list(map(pipeline.reformat, first)), list(map(pipeline.reformat, second))


def require_sacrebleu() -> None:
    try:
        import sacrebleu  # noqa: F401
    except ModuleNotFoundError as error:
        raise UsageError(
            "--end-to-end needs sacrebleu. Install lexsel with its extra: `pip install '.[bleu]'`."
        ) from error


def compare(stock: list[str], ours: list[str], references: list[str]) -> dict[str, dict[str, Any]]:
    """For each metric, both scores, and the p-value of approximate randomisation."""
    from sacrebleu.metrics.bleu import BLEU
    from sacrebleu.metrics.chrf import CHRF
    from sacrebleu.significance import PairedTest

    logging.getLogger("sacrebleu").setLevel(logging.ERROR)
    metrics = {"chrf": CHRF(references=[references]), "bleu": BLEU(references=[references])}
    systems: Any = [("stock", stock), ("lexsel", ours)]
    signatures, results = PairedTest(systems, metrics, None, "ar", TRIALS)()
    figures: dict[str, dict[str, Any]] = {}
    for name, (title, signature) in zip(metrics, signatures.items(), strict=True):
        before, after = map(vars, results[title])
        figures[name] = {
            "stock": before["score"],
            "lexsel": after["score"],
            # sacrebleu counts only greater differences, and so finds no change significant.
            "p_value": 1.0 if before["score"] == after["score"] else after["p_value"],
            "signature": signature.format(),
        }
    return figures


def _through(commands: Sequence[Command], lines: Sequence[bytes]) -> list[bytes]:
    tasks = ((commands, lines[n : n + SHARD_LINES]) for n in range(0, len(lines), SHARD_LINES))
    return list(chain.from_iterable(Workers().map(pipeline.analyse, tasks, threads=True)))
