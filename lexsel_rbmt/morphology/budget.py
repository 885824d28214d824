"""A cap on work: a few lines of grammar can stand for a transducer that no memory holds."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf

from lexsel_rbmt.errors import InputError


class Exhausted(Exception):
    """Raised when a budget has no steps left."""


class StepBudget:
    """A limit on work, in steps and not in seconds, so that every machine gives the same result."""

    def __init__(self, steps: float = inf) -> None:
        self.left = steps

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise Exhausted


UNLIMITED = StepBudget()


@contextmanager
def when_exhausted(message: str) -> Iterator[None]:
    """Turns a spent budget into an InputError with this message."""
    try:
        yield
    except Exhausted:
        raise InputError(message) from None
