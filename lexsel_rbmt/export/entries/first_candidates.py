"""Keeps new entries from taking the place of a bidix's first candidates, which transfer uses.

Some pairs' builds drop weights. So the entries are compiled as such a build would, and looked up.
"""

import re
import shutil
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from lexsel_rbmt.apertium import dix, pipeline
from lexsel_rbmt.apertium.compiled_bidix import look_up
from lexsel_rbmt.apertium.dix import NewEntry
from lexsel_rbmt.apertium.modes import Mode
from lexsel_rbmt.errors import warn
from lexsel_rbmt.model.edits import Output
from lexsel_rbmt.stream.units import parse_reading

_WEIGHT = re.compile(rb"<W:[-0.]*[1-9]")


def without_unsafe(
    rows: dict[tuple[str, Output], list[NewEntry]], copies: dict[str, list[NewEntry]], mode: Mode
) -> set[tuple[str, Output]]:
    """Empty the rows of the translations that change a first candidate, and return which."""
    if not (shutil.which("lt-comp") and shutil.which("lt-append")):
        warn("lt-comp or lt-append is missing, so the entries are not tried without their weights.")
        return set()
    unsafe = set[tuple[str, Output]]()
    while True:
        used = {word for (word, _), own in rows.items() if own}
        entries = [row for own in [*rows.values(), *map(copies.__getitem__, used)] for row in own]
        if not (changed := _new_firsts(entries, mode)):
            return unsafe
        found = {key for key, own in rows.items() if any(row[:2] in changed for row in own)}
        # If copies have changed places, all their word's translations must go with them.
        words = {parse_reading(left).word for left, _ in changed} - {word for word, _ in found}
        found |= {key for key, own in rows.items() if own and key[0] in words}
        if not found:
            return unsafe
        unsafe |= found
        rows |= {key: [] for key in found}


def _new_firsts(entries: Sequence[NewEntry], mode: Mode) -> set[tuple[str, str]]:
    """Each left side that these entries would give another first candidate, with that one."""
    if not entries:
        return set()
    document, sides = dix.Document(False, "learned"), {row.source for row in entries}
    *command, own = mode.bidix()
    # A build that has kept the pair's own weights will keep these too.
    weighed = pipeline.analyse([[*command, "-W", own]], [f"^{side}$".encode() for side in sides])
    keeps_weights = any(map(_WEIGHT.search, weighed))
    document.add(*(row if keeps_weights else row._replace(weight=None) for row in entries))
    with TemporaryDirectory(prefix="lexsel-") as folder:
        source, new, both = (str(Path(folder, name)) for name in ("new.dix", "new.bin", "both.bin"))
        Path(source).write_text(document.text(), "utf-8")
        pipeline.run([["lt-comp", "lr", source, new]], b"")
        pipeline.run([["lt-append", own, new, both]], b"")
        after = {unit.texts[0]: unit.texts[1] for unit in look_up(mode, sides, both)}
    before = (unit.texts[:2] for unit in look_up(mode, sides))
    return {
        (left, after[left]) for left, first in before if first[:1] != "@" and after[left] != first
    }
