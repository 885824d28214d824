"""Checks the arguments of the public API against their annotations."""

import inspect
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import wraps
from numbers import Integral, Real
from types import UnionType
from typing import Any, TypeVar, cast, get_args, get_origin

from lexsel_rbmt.errors import ArgumentError

Function = TypeVar("Function", bound=Callable[..., Any])
# numpy's numbers will do, and anything can be true or false.
_LOOSER: dict[object, type] = {int: Integral, float: Real, bool: object}


def check_argument(name: str, value: object, annotation: Any) -> None:
    if not _fits(value, annotation):
        wanted = annotation.__name__ if type(annotation) is type else str(annotation)
        wanted = re.sub(r"\S*\.Model \| |\w+\.", "", wanted)
        raise ArgumentError(f"{name} must be {wanted}, not {value!r:.60}.")


def check_keywords(given: Mapping[str, object], annotations: Mapping[str, Any]) -> None:
    for name, value in given.items():
        if name not in annotations:
            raise ArgumentError(
                f"no option {name!r}. Choose from: {', '.join(sorted(annotations))}."
            )
        check_argument(name, value, annotations[name])


def checks_arguments(function: Function) -> Function:
    """Makes a wrong call raise a LexselError."""
    signature = inspect.signature(function)

    @wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        try:
            given = signature.bind(*arguments, **keywords).arguments
        except TypeError as error:
            raise ArgumentError(f"{function.__qualname__}: {error}. See docs/api.md.") from error
        for name, value in given.items():
            check_argument(name, value, function.__annotations__.get(name, Any))
        return function(*arguments, **keywords)

    return cast(Function, checked)


def _fits(value: object, annotation: Any) -> bool:
    origin, members = get_origin(annotation), get_args(annotation)
    if origin is UnionType:
        return any(_fits(value, member) for member in members)
    if origin in (Iterable, Sequence):
        if isinstance(value, str | bytes) or not isinstance(value, Iterable):
            return False
        # Looking into an iterator would use it up.
        return not isinstance(value, Collection) or all(_fits(item, members[0]) for item in value)
    return annotation is Any or isinstance(value, _LOOSER.get(annotation, origin or annotation))
