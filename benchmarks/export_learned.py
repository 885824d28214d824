"""How much of a model's gain its exported .dix and rules keep, run by Apertium's own programs.

python benchmarks/export_learned.py [MODEL] [--max-contexts N] [--sets NAME ...]
"""

import argparse
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import BIN, table, timed
from sacrebleu.metrics.bleu import BLEU
from texts import ENG_SPA

from building.scoring import Comparison, compare
from lexsel_rbmt.apertium.modes import Mode, find_mode, mode_text
from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.commands.export import MAX_CONTEXTS
from lexsel_rbmt.jobs.workers import Workers

parser = argparse.ArgumentParser()
parser.add_argument("model", nargs="?", type=Path, help="an eng-spa model (default: the built-in)")
parser.add_argument("--max-contexts", type=int, default=MAX_CONTEXTS)
parser.add_argument("--sets", nargs="+", choices=ENG_SPA, default=["europarl.dev"])
args = parser.parse_args()
stock = find_mode("eng-spa")


def exported(folder: Path) -> tuple[PairRunner, PairRunner]:
    """The pair with both files as docs/extend.md adds them, and with the rules alone."""
    dix, entries, bidix, lrx, rules = (
        folder / name for name in ("learned.dix", "learned.bin", "bidix.bin", "r.lrx", "r.bin")
    )
    model = [args.model] if args.model else []
    named = ["--model", args.model] if args.model else []
    timed([BIN / "lexsel", "suggest", "--pair", "eng-spa", *named, "-o", dix])
    timed(["lt-comp", "lr", dix, entries])
    timed(["lt-append", stock.bidix()[-1], entries, bidix])
    exporting = timed(
        [BIN / "lexsel", "export", *model, "-o", lrx, "--max-contexts", args.max_contexts]
    )
    compiling = timed(["lrx-comp", lrx, rules])
    print(
        f"{dix.read_text('utf-8').count('<e '):,} entries, "
        f"{lrx.read_text('utf-8').count('<rule '):,} rules; "
        f"export {exporting.seconds:.0f} s, lrx-comp {compiling.seconds:.0f} s"
    )
    text = mode_text(stock.stages_with(f"lrx-proc -m {rules}"))
    (folder / "both.mode").write_text(text.replace(stock.bidix()[-1], str(bidix)))
    (folder / "rules.mode").write_text(text)
    both, alone = (Mode.read(folder / f"{name}.mode") for name in ("both", "rules"))
    return PairRunner(both, Workers(1)), PairRunner(alone, Workers(1))


def rows(both: PairRunner, alone: PairRunner) -> Iterator[list[object]]:
    for name in args.sets:
        stage = compare("eng-spa", args.model, ENG_SPA[name], extend=True)
        systems: dict[str, Comparison] = {
            "The stage, with `--extend`": stage,
            "Entries and rules": stage._replace(
                ours=both.translate(both.streams(stage.sources))[0]
            ),
            "The rules, on the stock bidix": stage._replace(
                ours=alone.translate(alone.streams(stage.sources))[0]
            ),
        }
        whole = stage.gain()
        for title, result in systems.items():
            gain = result.gain()
            yield [name, title, gain, f"{gain / whole:.0%}", result.gain(BLEU), result.new_marks()]


with tempfile.TemporaryDirectory() as scratch:
    headings = ["Set", "System", "chrF gain", "Kept", "BLEU gain", "Lines in 1,000 that gain a `#`"]
    table(headings, rows(*exported(Path(scratch))))
