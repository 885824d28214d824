"""All the forms of some lemmas, listed by lt-paradigm from an analyser or a generator."""

import os
import re
import shutil
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from lexsel_rbmt.apertium.modes import Command
from lexsel_rbmt.apertium.pipeline import run
from lexsel_rbmt.stream.units import parse_reading, tag_text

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


def list_enclitics(generator: Command | None, verb: str, cited: Form) -> list[Form]:
    """The pronouns that may be joined to this form of a verb, as `lo` is in `explicarlo`.

    The first of each one's tags is `+` and its lemma.
    """
    if not (generator and can_list(generator) and _LISTABLE.fullmatch(verb)):
        return []
    start = f"{verb}{tag_text(cited.tags)}"
    listed = run([["lt-paradigm", "--sort", generator[-1]]], f"{start}+*<*>\n".encode())
    rows = (line.removeprefix(start).partition(":") for line in listed.decode().splitlines())
    return [
        Form((word.lemma, *word.tags), surface.replace("~", "").removeprefix(cited.surface))
        for analysis, _, surface in rows
        if analysis.count("+") == 1 and surface.lstrip("~").startswith(cited.surface)
        for word in [parse_reading(analysis)]
    ]


def spellings(lemma: str) -> list[str]:
    """Each way that a dictionary may write a multiword: its last words may follow a `#`."""
    gaps = [] if "#" in lemma else [match.start() for match in re.finditer(" ", lemma)]
    return [lemma, *(f"{lemma[:gap]}#{lemma[gap:]}" for gap in gaps)]
