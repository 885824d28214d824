"""Checks values against type annotations: the API's arguments, and a stored model's metadata."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cache
from numbers import Integral, Real
from types import UnionType
from typing import Annotated, Any, NotRequired, Union, get_args, get_origin, is_typeddict

# Returns None if a value fits, and otherwise the keys that lead to the part of it that does not.
Check = Callable[[Any], list[str] | None]
# numpy's numbers will do, and anything can be true or false.
_LOOSER: dict[object, type] = {int: Integral, float: Real, bool: object, Any: object}


@cache
def check_of(annotation: Any) -> Check:
    """Make the check for an annotation.

    What `Annotated` adds to a type is a test that the value must pass too. A TypedDict may lack
    keys, and may have others.
    """
    origin, members = get_origin(annotation), get_args(annotation)
    if origin in (Annotated, NotRequired):
        check, tests = check_of(members[0]), members[1:]
        return lambda value: _tested(value, check, tests)
    if origin in (Union, UnionType):
        checks = list(map(check_of, members))
        return lambda value: None if any(check(value) is None for check in checks) else []
    if is_typeddict(annotation):
        fields = annotation.__annotations__
        return lambda value: _in_mapping(value, lambda key: check_of(fields.get(key, Any)))
    if origin in (dict, Mapping):
        check = check_of(members[1])
        return lambda value: _in_mapping(value, lambda _: check)
    if origin in (list, Iterable, Sequence):
        return lambda value: _in_items(value, check_of(members[0]))
    kind = _LOOSER.get(annotation, origin or annotation)
    return lambda value: None if isinstance(value, kind) else []


def fits(value: object, annotation: Any) -> bool:
    return check_of(annotation)(value) is None


def _tested(value: Any, check: Check, tests: Iterable[Callable[[Any], object]]) -> list[str] | None:
    fault = check(value)
    return fault if fault is not None or all(test(value) for test in tests) else []


def _in_mapping(value: Any, check_at: Callable[[str], Check]) -> list[str] | None:
    if not isinstance(value, Mapping):
        return []
    faults = ((key, check_at(key)(item)) for key, item in value.items())
    return next(([key, *fault] for key, fault in faults if fault is not None), None)


def _in_items(value: Any, check: Check) -> list[str] | None:
    if isinstance(value, str | bytes) or not isinstance(value, Iterable):
        return []
    # Looking into an iterator would use it up.
    faults = map(check, value) if isinstance(value, Collection) else ()
    return next((fault for fault in faults if fault is not None), None)
