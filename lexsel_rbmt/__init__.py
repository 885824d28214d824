"""Lexical selection for Apertium. docs/api.md describes the public names, which are all here."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lexsel_rbmt.errors import LexselError

if TYPE_CHECKING:
    from lexsel_rbmt.api import Selector, train
    from lexsel_rbmt.stage.trace import Decision

__version__ = "0.2.0"
__all__ = ["Decision", "LexselError", "Selector", "train"]

# The module of each public name. It is imported on first use, because the stage must load no
# more than it needs.
_HOMES = {
    "Decision": "stage.trace",
    "Selector": "api",
    "train": "api",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
