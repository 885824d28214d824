"""The rule that a model must pass to ship, and the table of every mode that was tried."""

import csv
import fcntl
import io

from building.places import MODELS, WORK
from lexsel_rbmt.files.writing import write_atomically
from lexsel_rbmt.training.assessment import MAX_NEW_MARKS

TABLE = MODELS / "modes.tsv"
COLUMNS = [
    *("mode", "ships", "chrF", "p", "BLEU", "wmt24pp", "new #"),
    *("labelled", "better", "worse", "false", "reversed", "names lost %", "code lost"),
    *("stock marks %", "placement", "MB", "lines", "text"),
]
# A model must gain in chrF this surely.
MAX_P_VALUE = 0.05
# Of its labelled changes, this many times as many must be better as are worse,
MIN_BETTER_PER_WORSE = 5
# and at most this share may be false.
MAX_FALSE_SHARE = 0.02
# Some names are rightly translated, as `Египет` is to `Egypt`, and the check cannot tell those.
MAX_NAMES_LOST_PERCENT = 1.0

Result = dict[str, str]


def objection(result: Result) -> str:
    """Why these figures are not enough to ship; empty if they are."""

    def figure(name: str) -> float:
        return float(result[name] or 0)

    faults = {
        "no sure gain": figure("chrF") <= 0 or figure("p") >= MAX_P_VALUE,
        "it loses on wmt24pp": figure("wmt24pp") < 0,
        "too many new #": figure("new #") > MAX_NEW_MARKS,
        "too many changes are worse": figure("better") < MIN_BETTER_PER_WORSE * figure("worse"),
        "too many changes are false": figure("false") > MAX_FALSE_SHARE * figure("labelled"),
        "it reverses a word or a negation": figure("reversed") > 0,
        "it loses names": figure("names lost %") > MAX_NAMES_LOST_PERCENT,
        "it loses code": figure("code lost") > 0,
    }
    return ", and ".join(fault for fault in faults if faults[fault])


def read_results() -> dict[str, Result]:
    lines = TABLE.read_text("utf-8").splitlines() if TABLE.exists() else []
    return {row["mode"]: row for row in csv.DictReader(lines, dialect="excel-tab")}


def record(result: Result) -> None:
    """Several builds may run at once, each for its own modes."""
    with (WORK / "results.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        results, text = read_results() | {result["mode"]: result}, io.StringIO()
        writer = csv.DictWriter(text, COLUMNS, "", "ignore", "excel-tab", lineterminator="\n")
        writer.writeheader()
        writer.writerows(results[mode] for mode in sorted(results))
        write_atomically(TABLE, [text.getvalue().encode()])
