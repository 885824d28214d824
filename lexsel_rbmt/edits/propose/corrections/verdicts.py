"""Makes the edits that record a review's verdicts. A rejection is a ban."""

import re
from collections.abc import Iterable

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.model.edit_table import EditTable, with_edits
from lexsel_rbmt.model.edits import (
    GAP,
    MAX_PATTERN_UNITS,
    Condition,
    Edit,
    Force,
    Origin,
    pattern_of,
)
from lexsel_rbmt.model.file import Model
from lexsel_rbmt.readers.corrections.correction_file import Correction

_BETWEEN_WORDS = re.compile(rf"(?<=>) (?:{re.escape(GAP)} )?")


def verdict_edit(row: Correction) -> Edit:
    if len(words := _BETWEEN_WORDS.split(row.word)) > MAX_PATTERN_UNITS:
        raise InputError(f"{row.place}: no model has so long a pattern. Fill in only the verdict.")
    force, condition = (
        Force.APPROVE if row.verdict else Force.FORBID,
        Condition(f"> {GAP} " in row.word),
    )
    return Edit(
        force, Origin.REVIEW, pattern_of(*words), candidate=row.translation, condition=condition
    )


def verdicts_among(corrections: Iterable[Correction]) -> list[Edit]:
    """Raises InputError if one row accepts what another rejects."""
    rows: dict[tuple[str, str], Correction] = {}
    for row in (row for row in corrections if row.verdict is not None):
        if (other := rows.setdefault((row.word, row.translation), row)).verdict != row.verdict:
            raise InputError(f"{row.place}: contradicts {other.place}. Drop one of the two.")
    return list(map(verdict_edit, rows.values()))


def with_verdicts(model: Model, verdicts: Iterable[Edit]) -> Model:
    """The model keeps its earlier verdicts, unless these are on the same edits.

    A verdict is kept even if the model lacks its edit, which a later training may learn again.
    """
    new = {edit.subject: edit for edit in verdicts}
    kept = (x for x in EditTable(model) if not (x.origin is Origin.REVIEW and x.subject in new))
    return with_edits(model, [*kept, *new.values()]) if new else model


def accepted_only(model: Model) -> Model:
    """The model less the learned edits that no review has accepted."""
    edits = EditTable(model)
    if not (accepted := {edit.subject for edit in edits.select(Force.APPROVE)}):
        raise InputError(
            f"{model.path} has no accepted edits. Write a review with `lexsel suggest --review`, "
            "and apply it with `lexsel correct`."
        )
    kept = (edit for edit in edits if edit.origin is not Origin.CORPUS or edit.subject in accepted)
    return with_edits(model, kept)
