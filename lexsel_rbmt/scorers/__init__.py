"""One file per method, behind the interface in base.py."""

from collections.abc import Iterable
from importlib import import_module
from types import ModuleType

from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.scorers.base import Scorer
from lexsel_rbmt.scorers.properties import ENCODED, Need, Part

# A new scorer needs a line here, and nowhere else. Of two that gain alike, the earlier is mixed in.
_FILES = [
    "frequency",
    "hmm",
    "maxent",
    "questions",
    "svm",
    "topic",
    "cooccurrence",
    "neighbours",
    "graph",
    "similarity",
    "encoder",
    "order",
    "faults",
    "corrections",
]
_DECLARED = ("name", "parts", "needs", "fallback")


def scorers_in(module: ModuleType) -> dict[str, type[Scorer]]:
    """The file's public scorer classes. One that is incomplete is refused, and never skipped."""
    found: dict[str, type[Scorer]] = {}
    for title, kind in vars(module).items():
        is_own = isinstance(kind, type) and kind.__module__ == module.__name__
        if is_own and issubclass(kind, Scorer) and not title.startswith("_"):
            lacking = [name for name in _DECLARED if not hasattr(kind, name)]
            if lacking := lacking + sorted(kind.__abstractmethods__):
                raise TypeError(f"the scorer {title} must define {', '.join(lacking)}")
            if "name" not in vars(kind):
                raise TypeError(f"the scorer {title} must define a name of its own")
            found[kind.name] = kind
    return found


SCORERS = {
    name: kind
    for file in _FILES
    for name, kind in scorers_in(import_module(f"{__name__}.{file}")).items()
}
# Those that are fitted to a corpus, with numpy and scipy alone.
TRAINED = [
    name
    for name, kind in SCORERS.items()
    if kind.needs not in (Need.NO_TRAINING, Need.GUARD, *ENCODED)
]


def scorer_names(names: str | Iterable[str]) -> list[str]:
    """The scorers that a user has listed, or joined with commas, by their full names and sorted."""
    aliases = {kind.alias: name for name, kind in SCORERS.items()}
    listed = names.split(",") if isinstance(names, str) else names
    full = sorted({aliases.get(name.strip(), name.strip()) for name in listed})
    for name in full or [""]:
        if name not in SCORERS:
            raise UsageError(f"no scorer {name!r}. Choose from: {', '.join(SCORERS)}.")
    return full


def parts_of(scorers: Iterable[str]) -> list[Part]:
    """The parts that these scorers read, each after those that it builds on."""
    return list(dict.fromkeys(part for name in scorers for part in SCORERS[name].parts))
