"""The columns of a `TypeTable` as arrays of numpy's, for training and for scorers in numpy."""

from typing import NamedTuple

from lexsel_rbmt.arrays import Array


class TypeColumns(NamedTuple):
    """The properties of unit types in the table's order, each indexed by the type's number."""

    word: Array
    key: Array
    label: Array
    pos: Array
    tags: Array
    case: Array
    word_class: Array
    context: Array
    end: Array
    first: Array
    count: Array  # type: ignore[assignment]
    default: Array


class CandidateColumns(NamedTuple):
    """The same for candidates, each indexed by its row."""

    target: Array
    key: Array
    label: Array
    place: Array
    risk: Array
