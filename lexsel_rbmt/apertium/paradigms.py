"""All the forms of some lemmas, listed by lt-paradigm from an analyser or a generator."""

import os
import re
import shutil
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from lexsel_rbmt.apertium.modes import Command
from lexsel_rbmt.apertium.pipeline import run

# Other signs would be read as part of a pattern.
_LISTABLE = re.compile(r"\w[\w '’·.-]*(#[\w '’·.-]+)?")
_LINE = re.compile(r"^([^<\n]+)<([^:\n]+?)>(#[^<:\n]*)?:(.+)$", re.MULTILINE)


class Form(NamedTuple):
    """One form of a word."""

    tags: tuple[str, ...]
    surface: str


def can_list(program: Command | None) -> bool:
    is_lttoolbox = program and os.path.basename(program[0]) == "lt-proc"
    return bool(is_lttoolbox and shutil.which("lt-paradigm"))


def list_forms(
    program: Command | None, lemmas: Iterable[str], pos: str, is_analyser: bool
) -> dict[str, list[Form]]:
    """Those lemmas that the program has with this part of speech. Empty unless it `can_list`.

    A lemma has `#` before a part that does not inflect.
    """
    if not (program and can_list(program)):
        return {}
    parts = (lemma.partition("#") for lemma in sorted(filter(_LISTABLE.fullmatch, set(lemmas))))
    patterns = "".join(f"{head}<{pos}><*>{mark}{queue}\n" for head, mark, queue in parts)
    command = ["lt-paradigm", "--sort", *["--analyser"] * is_analyser, program[-1]]
    forms = defaultdict(list)
    for head, tags, queue, surface in _LINE.findall(
        run([command], patterns.encode()).decode(errors="replace")
    ):
        # `~` only wakes the post-generator.
        forms[head + queue].append(Form(tuple(tags.split("><")), surface.replace("~", "")))
    return forms


def spellings(lemma: str) -> list[str]:
    """Each way that a dictionary may write a multiword: its last words may follow a `#`."""
    gaps = [] if "#" in lemma else [match.start() for match in re.finditer(" ", lemma)]
    return [lemma, *(f"{lemma[:gap]}#{lemma[gap:]}" for gap in gaps)]
