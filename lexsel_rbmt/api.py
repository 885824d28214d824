"""The public `Selector` and `train`, which check their arguments. docs/api.md describes them.

The commands use the unchecked ones, so that the stage need not import a type checker.
"""

import inspect
import re
from collections.abc import Callable, Mapping
from typing import Any

from typeguard import CollectionCheckStrategy, TypeCheckError, check_type

from lexsel_rbmt.errors import ArgumentError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.model.metadata import Summary
from lexsel_rbmt.stage import selector


class Selector(selector.Selector):
    __doc__ = selector.Selector.__doc__

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        _check_call(super().__init__, arguments, keywords, {})
        super().__init__(*arguments, **keywords)

    # `help` and `inspect` then show the keywords.
    __init__.__wrapped__ = selector.Selector.__init__  # type: ignore[attr-defined]


def train(*arguments: StrPath, **keywords: Any) -> Summary:
    """Train a model as `lexsel train` does, write it to `output`, and return the summary.

    The keywords are the command's long flags, with `_` for `-`, and `from_` for `--from`. None
    stands for the default.
    """
    # Imported late, as a program that only selects needs neither numpy nor scikit-learn.
    from lexsel_rbmt.training import trainer

    _check_call(trainer.train, arguments, keywords, trainer.KEYWORDS)
    return trainer.train(*arguments, **keywords)


def _check_call(
    function: Callable[..., object],
    arguments: tuple[Any, ...],
    keywords: Mapping[str, Any],
    options: Mapping[str, Any],
) -> None:
    """Raise a LexselError for a wrong call. `options` has the types of what `**options` takes."""
    try:
        given = inspect.signature(function).bind(*arguments, **keywords).arguments
    except TypeError as error:
        raise ArgumentError(f"{error}. See docs/api.md.") from error
    given |= {name: value for name, value in given.pop("options", {}).items() if value is not None}
    types = {**options, **function.__annotations__}
    for name, value in given.items():
        if name not in types:
            raise ArgumentError(f"no option {name!r}. Choose from: {', '.join(sorted(options))}.")
        # Anything can be true or false, and numpy's numbers will do for Python's.
        plain = value.item() if getattr(value, "shape", None) == () else value
        try:
            wanted = Any if types[name] is bool else types[name]
            check_type(plain, wanted, collection_check_strategy=CollectionCheckStrategy.ALL_ITEMS)
        except TypeCheckError as error:
            shown = re.sub(r"\S*\.Model \| |\w+\.|<class '|'>", "", str(types[name]))
            raise ArgumentError(f"{name} must be {shown}, not {value!r:.60}.") from error
