"""Finding a pair's mode, reading its pipeline, and locating the lexical-selection slot."""

import os
import re
import shlex
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from lexsel_rbmt.corpora.text_file import read_lines
from lexsel_rbmt.errors import ApertiumError
from lexsel_rbmt.files import StrPath

Command = list[str]

_COMMAND = re.compile(r"""(?:'[^']*'|"(?:[^"\\]|\\.)*"|\\.|[^|])+""", re.DOTALL)
_TRANSFER = {"apertium-transfer", "rtx-proc", "apertium-anaphora"}
# These flush at NUL unasked, and take -z to mean something else or nothing.
_ALWAYS_FLUSHING = {"vislcg3", "cg-mwesplit", "hfst-tokenise", "hfst-tokenize", "divvun-suggest"}


@dataclass(frozen=True)
class Mode:
    """A pipeline. Each stage is kept as written, so that a rewritten mode differs only in ours."""

    path: Path
    stages: tuple[str, ...]

    @classmethod
    def read(cls, path: Path) -> "Mode":
        lines = [line for line in read_lines(path) if not line.lstrip().startswith("#")]
        text = " ".join(line.removesuffix("\\") for line in lines)
        stages = tuple(stage.strip() for stage in _COMMAND.findall(text))
        try:
            if not stages or not all(shlex.split(stage) for stage in stages):
                raise ValueError("a command is missing")
        except ValueError as error:
            raise ApertiumError(
                f"{path}: not a pipeline of commands ({error}). Rebuild the pair's modes."
            ) from error
        return cls(path, stages)

    @property
    def name(self) -> str:
        return self.path.stem

    def lookup(self) -> int:
        """The index of the bidix lookup: the first one, as a later one belongs to generation."""
        index = self._find_lookup()
        if index is None:
            raise ApertiumError(
                f"{self.path}: no `lt-proc -b` before transfer, so this mode has no slot for "
                "lexical selection. Use a translation mode that looks words up in its own stage."
            )
        return index

    def slot(self) -> range:
        """The stages that select translations today: empty, just before transfer, if none does."""
        start = self.lookup() + 1
        programs = [_program(stage) for stage in self.stages]
        end = next((i for i in range(start, len(programs)) if programs[i] in _TRANSFER), None)
        end = len(programs) if end is None else end
        selectors = [i for i in range(start, end) if programs[i] in ("lrx-proc", "lexsel-proc")]
        return range(selectors[0], selectors[-1] + 1) if selectors else range(end, end)

    def up_to_slot(self, with_rules: bool = False) -> list[Command]:
        """The programs that turn text into the ambiguous stream, and maybe the pair's rules."""
        slot = self.slot()
        rules = [self.stages[i] for i in slot if _program(self.stages[i]) != "lexsel-proc"]
        return _null_flushing([*self.stages[: slot.start], *(rules if with_rules else [])])

    def up_to_lookup(self) -> list[Command]:
        """The programs that turn text into tagged lemmas."""
        end = self._find_lookup()
        if end is None:
            transfers = (i for i, stage in enumerate(self.stages) if _program(stage) in _TRANSFER)
            end = next(transfers, len(self.stages))
        return _null_flushing(self.stages[:end])

    def bidix(self) -> Command:
        return _null_flushing([self.stages[self.lookup()]])[0]

    def whole(self) -> list[Command]:
        """The programs that translate text, leaving unknown words unmarked."""
        return _null_flushing(self.stages, generation="-n")

    def after_slot(self) -> list[Command]:
        """The rest of `whole`, from transfer on."""
        return self.whole()[self.slot().stop :]

    def with_stage(self, stage: str, replace_rules: bool = False) -> str:
        """The mode's text with `stage` in the slot, in place of any earlier lexsel-proc."""
        slot = self.slot()
        dropped = {"lexsel-proc", "lrx-proc"} if replace_rules else {"lexsel-proc"}
        kept = [self.stages[i] for i in slot if _program(self.stages[i]) not in dropped]
        stages = [*self.stages[: slot.start], *kept, stage, *self.stages[slot.stop :]]
        return " | ".join(stages) + "\n"

    def _find_lookup(self) -> int | None:
        for index, stage in enumerate(self.stages):
            words = shlex.split(stage)
            if _program(stage) == "lt-proc" and _has_flag(words, "b", "--bilingual"):
                return index
            # `apertium-transfer -n` uses no bidix; any other transfer is past the lookup.
            if _program(stage) in _TRANSFER and not _has_flag(words, "n", "--no-bilingual"):
                break
        return None


def languages(name: str) -> tuple[str, str]:
    """A mode's source and target, without variants: eng-cat_valencia gives eng and cat."""
    source, target, *_ = [part.split("_")[0] for part in name.split("-")] + [""]
    return source, target


def find_mode(pair: StrPath, directory: StrPath | None = None) -> Mode:
    """The mode that `pair` names: a .mode file, a mode under `directory`, or an installed one."""
    name = os.fspath(pair)
    if name.endswith(".mode") or os.sep in name:
        if not os.path.isfile(name):
            raise ApertiumError(f"{name}: no such mode file. Check the path.")
        return Mode.read(Path(name))
    folders = _mode_folders(directory)
    for folder in folders:
        if (folder / f"{name}.mode").is_file():
            return Mode.read(folder / f"{name}.mode")
    known = sorted({path.stem for folder in folders for path in folder.glob("*.mode")})
    if directory is None:
        place, remedy = "is installed", "Install the pair, or name its checkout with -d DIR."
    else:
        place, remedy = f"is in {folders[0]}", "Build the pair, or check -d."
    found = f" Modes found: {', '.join(known)}." if known else ""
    raise ApertiumError(f"no mode {name!r} {place}. {remedy}{found}")


def find_target_mode(mode: Mode) -> Mode:
    """A mode that analyses `mode`'s target language: the way back if any, or another pair's."""
    source, target = languages(mode.name)
    if target:
        for folder in [mode.path.parent, *_mode_folders(None)]:
            ways_back = [folder / f"{target}-{source}.mode"]
            ways_back += sorted(folder.glob(f"{target}[-_]*.mode"))
            for path in ways_back:
                if path.is_file() and re.fullmatch(r"[^-]+-(tagger|[^-_]{2,3}(_\w+)?)", path.stem):
                    return Mode.read(path)
    raise ApertiumError(
        f"found no mode that analyses the target language of {mode.name}. "
        "Name one that translates from it with --target-pair."
    )


def _mode_folders(directory: StrPath | None) -> list[Path]:
    if directory is not None:
        return [Path(directory, "modes")]
    roots = [Path(root) for root in [os.environ.get("APERTIUM_DATADIR")] if root]
    if apertium := shutil.which("apertium"):
        roots.append(Path(apertium).resolve().parent.parent / "share" / "apertium")
    roots += [Path("/usr/local/share/apertium"), Path("/usr/share/apertium")]
    return [root / "modes" for root in roots]


def _program(stage: str) -> str:
    return os.path.basename(shlex.split(stage)[0])


def _has_flag(words: Command, letter: str, long: str) -> bool:
    return any(word == long or re.fullmatch(f"-[a-zA-Z]*{letter}[a-zA-Z]*", word) for word in words)


def _null_flushing(stages: Sequence[str], generation: str = "-g") -> list[Command]:
    """The stages as `apertium -z` runs them: $1 is the generator's flag, and $2 is nothing."""
    commands = []
    for stage in stages:
        program, *words = shlex.split(stage)
        flush = [] if _program(stage) in _ALWAYS_FLUSHING else ["-z"]
        commands.append(
            [program, *flush, *(generation if w == "$1" else w for w in words if w != "$2")]
        )
    return commands
