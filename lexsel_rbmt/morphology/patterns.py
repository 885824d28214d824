"""Plain regular expressions as automata, whose states are made only when they are reached.

Libraries build the whole deterministic automaton, which one short pattern can make endless.
"""

import re
import warnings
from collections.abc import Iterable
from importlib import import_module
from typing import Any

# Counted repeats are written out, so that `(a{99}){99}` would have thousands.
MAX_NODES = 500
_ACCEPT = 0
_SHORTHANDS = {"DIGIT": r"\d", "SPACE": r"\s", "WORD": r"\w"}
Nodes = frozenset[int]


class Automaton:
    """Tells whether the letters read so far end in a match. A `backward` one reads leftward.

    Raises ValueError for anything but letters, sets, groups, `|` and repeats.
    """

    def __init__(self, pattern: str, backward: bool = False) -> None:
        self._backward = backward
        # What each node reads, if anything, and the nodes that may follow.
        self._nodes: list[tuple[re.Pattern[str] | None, list[int]]] = [(None, [])]
        self._steps: dict[tuple[Nodes, str], Nodes] = {}
        try:
            with warnings.catch_warnings(action="error"):
                tree = import_module("re._parser").parse(pattern)
            if tree.state.flags != re.UNICODE:
                raise ValueError("it has flags")
            self.start = self._closure([self._sequence(tree, _ACCEPT)])
        except (re.error, ValueError, Warning, OverflowError, RecursionError) as error:
            raise ValueError(
                f"{pattern[:60]!r} is not a plain regular expression: {error}"
            ) from error

    def step(self, state: Nodes, letter: str) -> Nodes:
        if (state, letter) not in self._steps:
            nodes = map(self._nodes.__getitem__, state)
            targets = [following[0] for test, following in nodes if test and test.match(letter)]
            self._steps[state, letter] = self.start | self._closure(targets)
        return self._steps[state, letter]

    @staticmethod
    def accepts(state: Nodes) -> bool:
        return _ACCEPT in state

    def _closure(self, nodes: list[int]) -> Nodes:
        seen = set()
        while nodes:
            if (node := nodes.pop()) not in seen:
                seen.add(node)
                test, following = self._nodes[node]
                nodes += [] if test else following
        return frozenset(node for node in seen if node == _ACCEPT or self._nodes[node][0])

    def _add(self, following: list[int], letters: str | None = None) -> int:
        if len(self._nodes) > MAX_NODES:
            raise ValueError("it is too long, or repeats too often")
        self._nodes.append((re.compile(letters) if letters else None, following))
        return len(self._nodes) - 1

    def _sequence(self, items: Iterable[Any], node: int) -> int:
        """The node from which `items` lead to `node`."""
        for kind, value in items if self._backward else reversed(list(items)):
            match kind.name, value:
                case "SUBPATTERN", (_, 0, 0, inner):
                    node = self._sequence(inner, node)
                case "BRANCH", (_, branches):
                    node = self._add([self._sequence(branch, node) for branch in branches])
                case "MAX_REPEAT" | "MIN_REPEAT", (least, most, inner):
                    node = self._repeat(inner, least, most, node)
                case "IN", members:
                    node = self._add([node], f"[{''.join(_member(*m) for m in members)}]")
                case "LITERAL" | "NOT_LITERAL" as name, code:
                    node = self._add([node], f"[{'^' * (name != 'LITERAL')}\\U{code:08x}]")
                case "ANY", _:
                    node = self._add([node], ".")
                case _:
                    raise ValueError("only letters, sets, groups, `|` and repeats are allowed")
        return node

    def _repeat(self, inner: Any, least: int, most: Any, end: int) -> int:
        node = end
        if getattr(most, "name", "") == "MAXREPEAT":
            node = self._add(following := [end])
            following.append(self._sequence(inner, node))
        else:
            for _ in range(most - least):
                node = self._add([end, self._sequence(inner, node)])
        for _ in range(least):
            node = self._add([self._sequence(inner, node)])
        return node


def _member(kind: Any, value: Any) -> str:
    """Part of a set, written out again."""
    if kind.name == "NEGATE":
        return "^"
    if kind.name == "CATEGORY":
        shorthand = _SHORTHANDS[value.name.rpartition("_")[2]]
        return shorthand.upper() if "NOT" in value.name else shorthand
    return "-".join(f"\\U{code:08x}" for code in (value if kind.name == "RANGE" else [value]))
