"""A cap on work: a few lines of grammar can stand for a transducer that no memory holds."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf

from lexsel_rbmt.errors import InputError


class Exhausted(Exception):
    pass


class Budget:
    """Counts steps, not seconds, so that a grammar compiles on every machine or on none."""

    def __init__(self, steps: float = inf) -> None:
        self.left = steps

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise Exhausted


UNLIMITED = Budget()


@contextmanager
def when_exhausted(message: str) -> Iterator[None]:
    try:
        yield
    except Exhausted:
        raise InputError(message) from None
