"""The table of every mode that was tried, which is also where a stopped build resumes from."""

import csv
import fcntl
import io

from building.places import MODELS, WORK
from lexsel_rbmt.files.writing import write_atomically
from lexsel_rbmt.training.assessment import MAX_NEW_MARKS

TABLE = MODELS / "modes.tsv"
COLUMNS = [
    "mode",
    "ships",
    "chrF",
    "p",
    "BLEU",
    "new #",
    "scored on",
    "placement",
    "MB",
    "lines",
    "text",
]
# A model must gain so much chrF, this surely.
MIN_GAIN = 0.3
MAX_P_VALUE = 0.05

Result = dict[str, str]


def shortfall(result: Result) -> str:
    """Why these figures are not enough to ship; empty if they are."""
    if float(result["chrF"]) < MIN_GAIN:
        return f"gains under {MIN_GAIN}"
    if float(result["p"]) >= MAX_P_VALUE:
        return "no sure gain"
    return "too many new #" if float(result["new #"]) > MAX_NEW_MARKS else ""


def read_results() -> dict[str, Result]:
    lines = TABLE.read_text("utf-8").splitlines() if TABLE.exists() else []
    return {row["mode"]: row for row in csv.DictReader(lines, dialect="excel-tab")}


def record(result: Result) -> None:
    """Several builds may run at once, each for its own modes."""
    with (WORK / "results.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        results, text = read_results() | {result["mode"]: result}, io.StringIO()
        writer = csv.DictWriter(text, COLUMNS, dialect="excel-tab", lineterminator="\n")
        writer.writeheader()
        writer.writerows(results[mode] for mode in sorted(results))
        write_atomically(TABLE, [text.getvalue().encode()])
