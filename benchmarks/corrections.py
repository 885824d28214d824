"""Ten corrections to the built-in model: whether they take, and what else they change."""

import subprocess
from pathlib import Path

from common import BIN, DEV_SETS, WORK, on_dev_sets, table, timed

FILE, corrected = Path(__file__).with_suffix(".tsv"), WORK / "corrected.lexsel"


def row(title: str, model: Path | None) -> list[object]:
    command = [BIN / "lexsel", "correct", FILE, "--check", *(["--model", model] if model else [])]
    listing = subprocess.run(list(map(str, command)), capture_output=True, text=True).stdout
    return [title, listing.splitlines()[-1], *(result.ler for result in on_dev_sets(model))]


print(f"Applying: {timed([BIN / 'lexsel', 'correct', FILE, '-o', corrected]).seconds:.1f} s")
table(["Model", "Corrections", *DEV_SETS], [row("Built-in", None), row("Corrected", corrected)])
