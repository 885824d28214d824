"""The start that several words, or several sequences of tags, have in common."""

from collections.abc import Sequence
from typing import TypeVar

Items = TypeVar("Items", str, tuple[str, ...])


def common_prefix(sequences: Sequence[Items]) -> Items:
    """Return `cas` for `casa` and `caso`. There must be at least one sequence."""
    first, last = min(sequences), max(sequences)
    return first[: next((n for n, item in enumerate(first) if item != last[n]), len(first))]
