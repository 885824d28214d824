"""Runs a transducer on a string. A path's weight is the unification of its arcs' features."""

from collections.abc import Iterator, Mapping
from math import inf
from typing import NamedTuple

from lexsel_rbmt.morphology.budget import Exhausted, StepBudget, when_exhausted
from lexsel_rbmt.morphology.features import FeatureSpace
from lexsel_rbmt.morphology.transducer import EPSILON, Arc, Transducer

# A search gives up once it follows this many paths at once.
MAX_PATHS = 200_000
# Read after the last letter. It is longer than any letter, and so differs from all.
_END = "end"
# The next state, the output, the features and those they exclude, the cost, and the letter read.
_Move = tuple[int, str, int, int, float, str]


class AcceptedPath(NamedTuple):
    """A way through the transducer that reads the whole string and ends in a final state."""

    output: str
    features: int
    cost: float
    # How many letters matched only loosely.
    slips: int


class Search:
    """Finds the paths of a transducer that read a string.

    Letters that `loose` maps to the same letter match each other, at the price of a slip.
    No path takes a feature value that is in `barred`. Generation needs that, since there every
    affix is an epsilon arc, and their combinations run to millions.
    """

    def __init__(
        self,
        machine: Transducer,
        space: FeatureSpace,
        loose: Mapping[str, str] | None = None,
        barred: int = 0,
    ) -> None:
        self._machine = machine
        self._barred = barred
        self._space = space
        self._loose = loose or {}
        self._moves: dict[int, dict[str, list[_Move]]] = {}

    def __call__(self, text: str) -> list[AcceptedPath]:
        with when_exhausted(
            f"the grammar has too many paths for {text!r}. Look for lexicons that lead back "
            "to themselves, and for optional rules or empty forms that multiply."
        ):
            return self._paths(text)

    def _paths(self, text: str) -> list[AcceptedPath]:
        known, loose = self._moves, self._loose
        paths = [(0, "", 0, 0.0, 0)]
        for letter in [*text, _END]:
            key, following = loose.get(letter, letter), []
            for state, output, weight, cost, slips in paths:
                moves = known[state] if state in known else self._learn(state)
                for target, more, bits, excluded, price, read in moves.get(key, ()):
                    if not weight & excluded:
                        slipped = slips + (read != letter)
                        following.append(
                            (target, output + more, weight | bits, cost + price, slipped)
                        )
                if len(following) > MAX_PATHS:
                    raise Exhausted
            # Paths that meet again would otherwise double at every letter.
            paths = following if len(following) < 64 else list(dict.fromkeys(following))
            if not paths:
                break
        return [AcceptedPath(*path[1:]) for path in paths]

    def _learn(self, state: int) -> dict[str, list[_Move]]:
        """Works out and keeps what a state can do on each letter, after any epsilon arcs."""
        table: dict[str, list[_Move]] = {}
        budget = StepBudget(MAX_PATHS * 10)
        for at, output, bits, cost in self._closure(state, budget):
            arcs = self._machine.arcs[at]
            budget.spend(len(arcs))
            # A final state reads the end of the word as if it were a letter.
            ending = [Arc(_END, EPSILON, at)] if at in self._machine.finals else []
            for read, written, target, features, price in ending + arcs:
                both = self._unified(bits, features) if read != EPSILON else None
                if both is not None:
                    excluded = self._space.excluded(both)
                    move = target, output + written, both, excluded, cost + price, read
                    table.setdefault(self._loose.get(read, read), []).append(move)
        self._moves[state] = table
        return table

    def _unified(self, bits: int, features: int) -> int | None:
        return None if features & self._barred else self._space.unify(bits, features)

    def _closure(self, start: int, budget: StepBudget) -> Iterator[tuple[int, str, int, float]]:
        """Where epsilon arcs lead: the state, the output, the features and the cost.

        A path may not come back to a state with the features that it had there. Features only
        grow, so every cycle ends.
        """
        pending = [(start, "", 0, 0.0, frozenset([(start, 0)]))]
        cheapest: dict[tuple[int, str, int], float] = {}
        while pending:
            state, output, bits, cost, visited = pending.pop()
            budget.spend(1)
            if cheapest.get((state, output, bits), inf) <= cost:
                continue
            cheapest[state, output, bits] = cost
            yield state, output, bits, cost
            for read, written, target, features, price in self._machine.arcs[state]:
                both = self._unified(bits, features) if read == EPSILON else None
                if both is not None and (target, both) not in visited:
                    path = visited | {(target, both)}
                    budget.spend(len(path) // 8)
                    pending.append((target, output + written, both, cost + price, path))
