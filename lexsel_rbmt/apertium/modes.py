"""Finding a pair's mode, reading its pipeline, and locating the lexical-selection slot."""

import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from lexsel_rbmt.apertium.wrapper import stock_apertium
from lexsel_rbmt.errors import ApertiumError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.language_codes import code_rank, long_code

Command = list[str]

STAGE = "lexsel-proc"
# The flag of the second lexsel-proc, which runs before the generator.
READ_NOTES = "--read-notes"
# Real modes have a few thousand characters, and shlex is very slow on a huge word.
MAX_CHARACTERS = 50_000
_COMMAND = re.compile(r"""(?:'[^']*'|"(?:[^"\\]|\\.)*"|\\.|[^|])+""", re.DOTALL)
_WORD = re.compile(r"""(?:'[^']*'|"(?:[^"\\]|\\.)*"|\\.|\S)+""", re.DOTALL)
# -o and -O look up what a tagger wrote with its surface forms.
_LOOKUP_FLAG = re.compile(r"-[a-zA-Z]*[boO][a-zA-Z]*|--(surf-)?bilingual(-keep)?")
_SURFACE_FLAG = re.compile(r"^(-[a-zA-Z]*)[oO](?=[a-zA-Z]*$)|^(-)-surf-bilingual(?:-keep)?$")
_ANALYSERS = {"lt-proc", "hfst-proc"}
_TRANSFER = {"apertium-transfer", "rtx-proc", "apertium-anaphora"}
# These flush at NUL unasked, and take -z to mean something else or nothing.
_ALWAYS_FLUSHING = {"vislcg3", "cg-mwesplit", "hfst-tokenise", "hfst-tokenize", "divvun-suggest"}


@dataclass(frozen=True)
class Mode:
    """A pipeline. Each stage is kept as written, so that a rewritten mode differs only in ours.

    The exception is a transfer that looks words up itself. `stages` has it as two, with the slot
    between them, as `apertium` runs it. `written` has the stages as the file does.
    """

    path: Path
    stages: tuple[str, ...]
    written: tuple[str, ...]

    @classmethod
    def read(cls, path: Path) -> "Mode":
        lines = [line for line in read_lines(path) if not line.lstrip().startswith("#")]
        text = " ".join(line.removesuffix("\\") for line in lines)
        return cls.of(path, [stage.strip() for stage in _COMMAND.findall(text)])

    @classmethod
    def of(cls, path: Path, written: Sequence[str]) -> "Mode":
        stages = tuple(written)
        try:
            if sum(len(stage) + 1 for stage in stages) > MAX_CHARACTERS:
                raise ValueError(f"it has over {MAX_CHARACTERS:,} characters")
            if not stages or not all(shlex.split(stage) for stage in stages):
                raise ValueError("a command is missing")
        except ValueError as error:
            raise ApertiumError(
                f"{path}: not a pipeline of commands ({error}). Rebuild the pair's modes."
            ) from error
        return cls(path, _split_lookup(stages) or stages, stages)

    @property
    def name(self) -> str:
        return self.path.stem

    def lookup(self) -> int:
        """The index of the bidix lookup: the first one, as a later one belongs to generation."""
        index = self._find_lookup()
        if index is None:
            raise ApertiumError(
                f"{self.path}: no bidix is looked up before transfer or generation, so this mode "
                "has no slot for lexical selection. Use a translation mode that runs "
                "`lt-proc -b BIDIX | apertium-transfer -b`."
            )
        return index

    def slot(self) -> range:
        """The stages that select translations today: empty, just before transfer, if none does."""
        start = self.lookup() + 1
        programs = [_program(stage) for stage in self.stages]
        end = next((i for i in range(start, len(programs)) if programs[i] in _TRANSFER), None)
        end = len(programs) if end is None else end
        selectors = [i for i in range(start, end) if programs[i] in ("lrx-proc", STAGE)]
        return range(selectors[0], selectors[-1] + 1) if selectors else range(end, end)

    def up_to_slot(self) -> list[Command]:
        """The programs that turn text into the ambiguous stream."""
        return _null_flushing(self.stages[: self.slot().start])

    def rules(self) -> list[Command]:
        """The pair's own programs in the slot."""
        return _null_flushing(_without([self.stages[i] for i in self.slot()], STAGE))

    def up_to_lookup(self) -> list[Command]:
        """The programs that turn text into tagged lemmas."""
        end = self._find_lookup()
        if end is None:
            ends = (
                i for i, s in enumerate(self.stages) if _program(s) in _TRANSFER or _generates(s)
            )
            end = next(ends, len(self.stages))
        return _null_flushing(self.stages[:end])

    def up_to_analyser(self) -> list[Command]:
        """The programs that give each word all its analyses, of which the last is the analyser."""
        commands = self.up_to_lookup()
        ends = (
            n for n, (program, *_) in enumerate(commands) if os.path.basename(program) in _ANALYSERS
        )
        return commands[: next(ends, 0) + 1]

    def bidix(self) -> Command:
        """The program that looks up bare analyses, which -o would drop for want of a surface."""
        (command,) = _null_flushing([self.stages[self.lookup()]])
        return [_SURFACE_FLAG.sub(r"\1\2b", word) for word in command]

    def generator(self) -> Command | None:
        return next(iter(_null_flushing(list(filter(_generates, self.stages)))), None)

    def whole(self, marks: bool = False) -> list[Command]:
        """The programs that translate text. With `marks`, faulty words get their #, @ or *."""
        return _null_flushing(self.stages, marks)

    def after_slot(self, marks: bool = False) -> list[Command]:
        """The pair's own programs from transfer on."""
        return _null_flushing(_without(self.stages[self.slot().stop :], STAGE), marks)

    def steps_to_generator(self) -> int | None:
        """How many of the programs `after_slot` come before the generator. None if it has none."""
        stages = _without(self.stages[self.slot().stop :], STAGE)
        return next((index for index, stage in enumerate(stages) if _generates(stage)), None)

    def as_written(self) -> list[Command]:
        """The file's own commands, less any lexsel-proc. Stored models have a checksum of them."""
        return _null_flushing(_without(self.written, STAGE), marks=False)

    def stock_text(self) -> str:
        return " | ".join(_without(self.written, STAGE)) + "\n"

    def stages_with(
        self,
        stage: str | None,
        replace_rules: bool = False,
        first: str | None = None,
        before_generator: str | None = None,
    ) -> list[str]:
        """Its stages with `first` before its rules and `stage` after them, and no other of ours."""
        slot = self.slot()
        kept = _without([self.stages[i] for i in slot], STAGE)
        middle = [first, *(_without(kept, "lrx-proc") if replace_rules else kept), stage]
        rest = _without(self.stages[slot.stop :], STAGE)
        if before_generator:
            rest.insert(self.steps_to_generator() or 0, before_generator)
        return [*self.stages[: slot.start], *filter(None, middle), *rest]

    def _find_lookup(self) -> int | None:
        for index, stage in enumerate(self.stages):
            if _is_past_lookup(stage):
                break
            if _is_lookup(stage):
                return index
        return None


def mode_text(stages: Sequence[str]) -> str:
    """The text of a mode file that runs these stages."""
    return " | ".join(stages) + "\n"


def languages(name: str) -> tuple[str, str]:
    """A mode's source and target, without variants: eng-cat_valencia gives eng and cat."""
    source, target = _sides(name)
    return source.partition("_")[0], target.partition("_")[0]


def long_name(name: str) -> str:
    """A mode's name with three-letter codes: es-pt_BR gives spa-por_BR."""
    parts, start = name.split("-"), _first_language(name)
    sides = (part.partition("_") for part in parts[start : start + 2])
    parts[start : start + 2] = (long_code(code) + bar + variant for code, bar, variant in sides)
    return "-".join(parts)


def direction(name: str) -> tuple[str, str]:
    """`languages` in three-letter codes, for comparing."""
    return languages(long_name(name))


def standards(name: str) -> tuple[str, str]:
    """`direction` with each side's written standard: es-pt_BR gives spa and por_BR."""
    return _sides(long_name(name))


def _sides(name: str) -> tuple[str, str]:
    source, target, *_ = [*name.split("-")[_first_language(name) :], ""]
    return source, target


def _first_language(name: str) -> int:
    """Find the languages among a name's parts. `eco-fr-es` has a prefix, `eng-spa-lex` a suffix."""
    if len(parts := name.split("-")) < 3:
        return 0
    ranks = [code_rank(part.partition("_")[0]) for part in parts]
    return max(range(len(parts) - 1), key=lambda n: ranks[n] + ranks[n + 1])


def find_mode(pair: StrPath, directory: StrPath | None = None) -> Mode:
    """The mode that `pair` names: a .mode file, a mode under `directory`, or an installed one."""
    name = os.fspath(pair)
    if name.endswith(".mode") or os.sep in name:
        if not os.path.isfile(name):
            raise ApertiumError(f"{name}: no such mode file. Check the path.")
        return Mode.read(Path(name))
    folders = mode_folders(directory)
    for folder in folders:
        if (folder / f"{name}.mode").is_file():
            return Mode.read(folder / f"{name}.mode")
    paths = installed_modes(directory)
    for path in paths:
        if long_name(path.stem) == long_name(name) and path.is_file():
            return Mode.read(path)
    known = sorted({path.stem for path in paths})
    if directory is None:
        place, remedy = "is installed", "Install the pair, or name its checkout with -d DIR."
    else:
        place, remedy = f"is in {folders[0]}", "Build the pair, or check -d."
    found = f" Modes found: {', '.join(known)}." if known else ""
    raise ApertiumError(f"no mode {name!r} {place}. {remedy}{found}")


def installed_modes(directory: StrPath | None = None) -> list[Path]:
    return [path for folder in mode_folders(directory) for path in sorted(folder.glob("*.mode"))]


def mode_folders(directory: StrPath | None = None) -> list[Path]:
    if directory is not None:
        return [Path(directory, "modes")]
    roots = [Path(root) for root in [os.environ.get("APERTIUM_DATADIR")] if root]
    if apertium := stock_apertium():
        roots.append(apertium.resolve().parent.parent / "share" / "apertium")
    roots += [Path("/usr/local/share/apertium"), Path("/usr/share/apertium")]
    return [root / "modes" for root in roots]


@lru_cache(256)
def _program(stage: str) -> str:
    return os.path.basename(shlex.split(stage)[0])


def _has_flag(words: Command, letter: str, long: str) -> bool:
    return any(word == long or re.fullmatch(f"-[a-zA-Z]*{letter}[a-zA-Z]*", word) for word in words)


def _without(stages: Sequence[str], program: str) -> list[str]:
    return [stage for stage in stages if _program(stage) != program]


@lru_cache(256)
def _generates(stage: str) -> bool:
    """A generator may run with -b too, to leave a choice of forms to a later stage."""
    words = shlex.split(stage)
    return _program(stage) in _ANALYSERS and (
        "$1" in words
        or _has_flag(words, "g", "--generation")
        or _has_flag(words, "n", "--non-marked-gen")
        or ".autogen." in os.path.basename(words[-1])
    )


def _is_lookup(stage: str) -> bool:
    return _program(stage) == "lt-proc" and any(map(_LOOKUP_FLAG.fullmatch, shlex.split(stage)))


def _is_past_lookup(stage: str) -> bool:
    # `apertium-transfer -n` uses no bidix.
    uses_bidix = not _has_flag(shlex.split(stage), "n", "--no-bilingual")
    return _generates(stage) or (_program(stage) in _TRANSFER and uses_bidix)


def _split_lookup(stages: tuple[str, ...]) -> tuple[str, ...]:
    """The stages with `apertium-transfer RULES BIN BIDIX` as two, or none if there is no such."""
    index = next((i for i, s in enumerate(stages) if _is_lookup(s) or _is_past_lookup(s)), None)
    if index is None or _program(stages[index]) != "apertium-transfer":
        return ()
    # Words keep their quotes, as a path may hold a variable.
    program, *words = _WORD.findall(stages[index])
    flags, files = ([w for w in words if w.startswith("-") == wanted] for wanted in (True, False))
    # With -x there is a second dictionary, which lt-proc cannot take.
    if len(files) != 3 or _has_flag(flags, "[bx]", "--from-bilingual"):
        return ()
    case = ["-c"] if _has_flag(flags, "c", "--case-sensitive") else []
    lookup, transfer = ["lt-proc", *case, "-b", files[2]], [program, *flags, "-b", *files[:2]]
    return (*stages[:index], " ".join(lookup), " ".join(transfer), *stages[index + 1 :])


def _null_flushing(stages: Sequence[str], marks: bool = True) -> list[Command]:
    """The stages as `apertium -z` runs them: $1 is the generator's flag, and $2 is nothing."""
    commands = []
    for stage in stages:
        program, *words = shlex.split(stage)
        # A shell has no -z, and its script must see to the NULs itself.
        flush = [] if _program(stage) in {*_ALWAYS_FLUSHING, "sh"} else ["-z"]
        # A few modes have -g where $1 belongs.
        marking = ("$1", "-g") if _generates(stage) else ("$1",)
        words = [("-g" if marks else "-n") if w in marking else w for w in words if w != "$2"]
        commands.append([program, *flush, *words])
    return commands
