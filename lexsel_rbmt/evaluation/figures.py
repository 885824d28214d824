"""What `lexsel eval` says of a gold set."""

import zlib
from typing import Any

from lexsel_rbmt import __version__
from lexsel_rbmt.evaluation.error_rate import GoldSet, Judgement
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.model.file import is_model
from lexsel_rbmt.readers.corpora.gold import StreamFile
from lexsel_rbmt.significance import SEED
from lexsel_rbmt.stage.selector import Selector

Figures = dict[str, Any]


def gold_figures(
    gold: GoldSet, system: Selector | StreamFile, other: Selector | StreamFile | None = None
) -> Figures:
    """docs/evaluation.md describes the keys. A system is a model, or some program's output."""
    result, signature = _judged(gold, system)
    figures = _figures(result) | {
        "first_candidate": gold.judge_output(gold.source).ler,
        "signature": f"lexsel:{__version__}|{signature}|data:{gold.checksum:08x}|seed:{SEED}",
    }
    if other:
        theirs, signature = _judged(gold, other)
        figures["against"] = _figures(theirs) | {
            "p_value": result.p_value(theirs),
            "system": signature,
        }
    return figures


def read_system(path: StrPath, encoding: str | None) -> Selector | StreamFile:
    return Selector(path) if is_model(path) else StreamFile.read(path, encoding, limits=False)


def _judged(gold: GoldSet, system: Selector | StreamFile) -> tuple[Judgement, str]:
    if isinstance(system, Selector):
        return gold.judge_selector(system), system.signature
    return gold.judge_output(system), f"output:{zlib.crc32(system.data):08x}"


def _figures(result: Judgement) -> Figures:
    return {
        "ler": result.ler,
        "errors": int(result.wrong.sum()),
        "scored": len(result.wrong),
        "interval": result.interval(),
        "ndcg_at_3": result.ndcg,
        "mrr": result.mrr,
        "coverage": 100 * result.coverage,
    }
