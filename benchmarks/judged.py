"""The data's model-labelled changes and false sentences, which serve only for scoring."""

import csv
import json
import re
from functools import cache
from typing import Any

from common import DATA

from building.meaning import Trial
from lexsel_rbmt.apertium.pair.runner import unmarked
from lexsel_rbmt.files.text_file import read_lines


@cache
def judged_changes() -> list[dict[str, Any]]:
    return list(map(json.loads, read_lines(DATA / "judged/changes.jsonl.gz")))


def stay_false(mode: str, trial: Trial) -> list[bool]:
    """For each sentence that an earlier model of the mode made false: whether this one does."""
    every = csv.DictReader(read_lines(DATA / "judged/false-sentences.tsv"), dialect="excel-tab")
    rows = [row for row in every if row["mode"] == mode]
    outputs = trial.finished(trial.lines([row["source"] for row in rows]))
    return [
        bool(re.search(row["must_not_match"], unmarked(ours), re.I))
        for row, (_, _, ours) in zip(rows, outputs, strict=True)
    ]
