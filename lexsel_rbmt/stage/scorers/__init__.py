"""One file per method, behind the interface in base.py."""

from collections.abc import Iterable
from functools import cache
from importlib import import_module
from types import ModuleType

from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.stage.scorers.base import UNDECLARED, Scorer
from lexsel_rbmt.stage.scorers.properties import ENCODED, Need, Part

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
    "adaptation",
    "order",
    "faults",
    "cues",
    "corrections",
]
_DECLARED = ("name", "parts", "needs", "fallback")


def scorers_in(module: ModuleType) -> dict[str, type[Scorer]]:
    """The file's public scorer classes. One that is incomplete is refused, and never skipped."""
    found: dict[str, type[Scorer]] = {}
    for title, kind in vars(module).items():
        is_own = isinstance(kind, type) and kind.__module__ == module.__name__
        if is_own and issubclass(kind, Scorer) and not title.startswith("_"):
            lacking = [name for name in _DECLARED if getattr(kind, name) is UNDECLARED]
            if lacking := lacking + ["score"] * (kind.score is Scorer.score):
                raise TypeError(f"the scorer {title} must define {', '.join(lacking)}")
            if "name" not in vars(kind):
                raise TypeError(f"the scorer {title} must define a name of its own")
            found[kind.name] = kind
    return found


def _scorers(modules: Iterable[str]) -> dict[str, type[Scorer]]:
    return {name: kind for m in modules for name, kind in scorers_in(import_module(m)).items()}


_MODULES = [f"{__name__}.{file}" for file in _FILES]
# Importing numpy would double the time that the stage takes to start, so these wait until needed.
_FILES_WITH_NUMPY = ("topic", "graph", "similarity", "encoder")
_SCORERS_WITHOUT_NUMPY = _scorers(
    f"{__name__}.{file}" for file in _FILES if file not in _FILES_WITH_NUMPY
)


@cache
def all_scorers() -> dict[str, type[Scorer]]:
    return _scorers(_MODULES)


def trained_scorers() -> list[str]:
    """Those that are fitted to a corpus, with numpy and scipy alone."""
    others = (Need.NO_TRAINING, Need.GUARD, Need.STARTING_MODEL, *ENCODED)
    return [name for name, kind in all_scorers().items() if kind.needs not in others]


def scorer_named(name: str) -> type[Scorer] | None:
    """Return a scorer by its name or its alias. numpy is imported only for one that needs it."""
    if name in _SCORERS_WITHOUT_NUMPY:
        return _SCORERS_WITHOUT_NUMPY[name]
    return next((kind for kind in all_scorers().values() if name in (kind.name, kind.alias)), None)


def scorer_names(names: str | Iterable[str]) -> list[str]:
    """The scorers that a user has listed, or joined with commas, by their full names and sorted."""
    listed = [name.strip() for name in (names.split(",") if isinstance(names, str) else names)]
    full = set()
    for name in sorted(listed) or [""]:
        if (kind := scorer_named(name)) is None:
            raise UsageError(f"no scorer {name!r}. Choose from: {', '.join(all_scorers())}.")
        full.add(kind.name)
    return sorted(full)


def parts_of(scorers: Iterable[str]) -> list[Part]:
    """The parts that these scorers read, each after those that it builds on."""
    kinds = filter(None, map(scorer_named, scorers))
    return list(dict.fromkeys(part for kind in kinds for part in kind.parts))
