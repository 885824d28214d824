"""Checks the arguments of the public API against their annotations."""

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
    names = function.__code__.co_varnames[: function.__code__.co_argcount]

    @wraps(function)
    def checked(*arguments: Any, **keywords: Any) -> Any:
        for name, value in [*zip(names, arguments, strict=False), *keywords.items()]:
            check_argument(name, value, function.__annotations__.get(name, Any))
        try:
            return function(*arguments, **keywords)
        except TypeError as error:
            # With no further frame, it is the call itself that failed.
            if error.__traceback__ and error.__traceback__.tb_next:
                raise
            raise ArgumentError(f"{error}. See docs/api.md.") from error

    return cast(Function, checked)
