"""Feature structures: nltk's notation, compiled to bits so that unifying is two operations."""

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

Value = str | bool
# Nested structures are flattened: [subject=[person=p1]] has the feature "subject.person".
Features = Mapping[str, Value]
# The most brackets in one structure, since nltk's parser recurses into each.
MAX_STRUCTURES = 50


def parse_features(text: str) -> dict[str, Value]:
    """Read `[person=p1, +neg]`. Raises ValueError for anything else."""
    # Importing nltk takes seconds, and a compiled grammar does not need it.
    from nltk.featstruct import FeatDict, FeatStruct

    def flatten(structure: Any, prefix: str, above: list[int]) -> Iterator[tuple[str, Value]]:
        for name, value in structure.items():
            if not isinstance(name, str) or not re.fullmatch(r"\w+", name):
                raise ValueError(f"{name} cannot be a feature's name")
            if isinstance(value, FeatDict) and id(value) not in above:
                above.append(id(value))
                yield from flatten(value, f"{prefix}{name}.", above)
            elif isinstance(value, str | int):
                # A number becomes text, or 1 would equal True.
                yield f"{prefix}{name}", value if isinstance(value, bool) else _atom(name, value)
            else:
                raise ValueError(f"{name} must be an atom or a structure of its own")

    if text.count("[") > MAX_STRUCTURES:
        raise ValueError(f"over {MAX_STRUCTURES} structures lie inside one")
    try:
        with warnings.catch_warnings(action="error"):
            structure = FeatStruct(text)
    # Beside ValueError, nltk lets through whatever its logic parser or Python's own raises.
    except Exception as error:
        raise ValueError(f"{text[:60]} is not a feature structure") from error
    if structure and not isinstance(structure, FeatDict):
        raise ValueError(f"{text[:60]} is a list; write name=value")
    return dict(flatten(structure, "", [id(structure)])) if structure else {}


def _atom(name: str, value: str | int) -> str:
    """The value as text. It must be fit to be written as a tag in a stream."""
    if not re.fullmatch(r"[\w-]+", str(value)):
        raise ValueError(f"the value of {name} must be letters, digits, `_` or `-`")
    return str(value)


def format_features(features: Features) -> str:
    parts, nested = [], dict[str, dict[str, Value]]()
    for name, value in features.items():
        head, dot, rest = name.partition(".")
        if dot:
            nested.setdefault(head, {})[rest] = value
        else:
            parts.append(f"{'-+'[value]}{name}" if isinstance(value, bool) else f"{name}={value}")
    parts += [f"{name}={format_features(inner)}" for name, inner in nested.items()]
    return f"[{', '.join(parts)}]"


class FeatureSpace:
    """A grammar's features, with a bit for each value, so that a structure is one integer.

    Two structures unify if neither has a bit that the other excludes, and the result is their
    union. So the empty structure, 0, is the semiring's one.
    """

    def __init__(self, atoms: Iterable[tuple[str, Value]] = ()) -> None:
        self.bits: dict[tuple[str, Value], int] = {}
        self._excluded: dict[int, int] = {}
        for name, value in atoms:
            self.encode({name: value})

    def encode(self, features: Features) -> int:
        bits = 0
        for atom in features.items():
            if atom not in self.bits:
                self.bits[atom] = 1 << len(self.bits)
                self._excluded.clear()
            bits |= self.bits[atom]
        return bits

    def decode(self, bits: int) -> dict[str, Value]:
        return dict(atom for atom, bit in self.bits.items() if bits & bit)

    def excluded(self, bits: int) -> int:
        """The bits that clash with a structure: its features' other values, nested ones too."""
        if bits not in self._excluded:
            names = [f"{name}." for name in self.decode(bits)]
            self._excluded[bits] = ~bits & sum(
                bit
                for (name, _), bit in self.bits.items()
                if any(own.startswith(f"{name}.") or name.startswith(own) for own in names)
            )
        return self._excluded[bits]

    def unify(self, first: int, second: int) -> int | None:
        return None if first & self.excluded(second) else first | second
