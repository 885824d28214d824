"""Puts a program into the slot of one mode of a modes.xml."""

import shlex
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from pathlib import Path
from xml.sax.saxutils import quoteattr

from lexsel_rbmt.apertium.checkout.xml_source import Node, XmlSource
from lexsel_rbmt.apertium.modes import READ_NOTES, STAGE, Mode
from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import StrPath


def edited_modes(path: StrPath, name: str, stages_of: Callable[[Mode], Sequence[str]]) -> bytes:
    """The file, with the programs of the named mode changed to those that `stages_of` gives."""
    source = XmlSource(path, "modes")
    modes = {each.attributes.get("name", ""): each for each in source.root.find("mode")}
    programs = (
        [p for each in modes[name].find("pipeline") for p in each.find("program")]
        if name in modes
        else []
    )
    if not programs:
        raise InputError(f"{path} has no mode {name!r}. It has: {', '.join(modes) or 'none'}.")
    old = [_command(each, path) for each in programs]
    new = list(stages_of(Mode.of(Path(path), old)))
    is_debugged = modes[name].attributes.get("gendebug") == "yes"
    # A program's files are on lines of their own, unless the file has them otherwise.
    files = (file for each in programs for file in each.children[:1] if "\n" in source.text(each))
    step = next(
        (source.indent(file).removeprefix(source.indent(programs[0])) for file in files), ""
    )
    is_spread = 2 * sum("\n" in source.text(each) for each in programs) >= len(programs)
    for kind, start, end, first, last in SequenceMatcher(None, old, new, False).get_opcodes():
        if kind != "equal":
            for each in programs[start:end]:
                source.remove(each)
            lines = [
                line
                for stage in new[first:last]
                for line in _element(stage, step if is_spread else None, is_debugged)
            ]
            if end < len(programs):
                source.insert_before(programs[end], lines)
            else:
                source.append(modes[name].find("pipeline")[-1], lines, source.indent(programs[-1]))
    return source.edited()


def _command(program: Node, path: StrPath) -> str:
    words = [shlex.quote(each.attributes.get("name", "")) for each in program.children]
    if not (name := program.attributes.get("name", "").strip()):
        raise InputError(f"{path}: a <program> has no name. Mend the file.")
    return " ".join([name, *words])


def _element(stage: str, step: str | None, is_debugged: bool) -> list[str]:
    """Its files are indented by `step`, or else are on its own line."""
    program, *words = shlex.split(stage)
    flags = [word for word in words if word.startswith(("-", "$"))]
    # apertium-gen-modes names a debugging mode for each program, and knows no name for ours.
    name = "lexsel" + "-first" * ("--before-rules" in flags) + "-notes" * (READ_NOTES in flags)
    suffix = f' debug-suff="{name}"'
    start = f"<program name={quoteattr(' '.join([program, *flags]))}"
    start += suffix * (is_debugged and program == STAGE) + ">"
    files = [f"<file name={quoteattr(word)}/>" for word in words if word not in flags]
    if step is None:
        return ["".join([start, *files, "</program>"])]
    return [start, *(step + file for file in files), "</program>"]
