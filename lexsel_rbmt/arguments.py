"""Checks the arguments of the public API against their annotations."""

import inspect
import re
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, TypeVar, cast

from lexsel_rbmt.errors import ArgumentError
from lexsel_rbmt.type_checks import fits

Function = TypeVar("Function", bound=Callable[..., Any])


def check_argument(name: str, value: object, annotation: Any) -> None:
    if not fits(value, annotation):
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
