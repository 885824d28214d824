"""Transducers whose arcs carry feature structures, and the operations on them."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple, TypeVar

from lexsel_rbmt.morphology.budget import UNLIMITED, StepBudget
from lexsel_rbmt.morphology.features import FeatureSpace

# What an arc reads or writes if it reads or writes nothing.
EPSILON = ""
# In composing, this many arcs cost one step. One that meets no partner takes time but no memory.
_DEAD_ARCS_A_STEP = 8
State = TypeVar("State", bound=Hashable)


class Arc(NamedTuple):
    """A transition to the state `target`. It reads one letter or none, and writes one or none."""

    input: str
    output: str
    target: int
    # The bits of a FeatureSpace.
    features: int = 0
    # The cost only ranks analyses. It never rules one out.
    cost: float = 0.0


class Transducer:
    """A finite-state transducer: each state's arcs, and the final states. State 0 is the start."""

    def __init__(self, arcs: list[list[Arc]] | None = None, finals: Iterable[int] = ()) -> None:
        self.arcs = arcs or [[]]
        self.finals = set(finals)

    def add_state(self) -> int:
        self.arcs.append([])
        return len(self.arcs) - 1

    def inverted(self) -> "Transducer":
        arcs = [[Arc(a[1], a[0], *a[2:]) for a in state] for state in self.arcs]
        return Transducer(arcs, self.finals)

    def merged(self, budget: StepBudget = UNLIMITED) -> "Transducer":
        """An equivalent, smaller transducer.

        Arcs that differ only in their targets are joined, and so are states that are alike. That
        undoes the splitting of states that a rule's guess at its right context causes.
        """

        def moves(states: frozenset[int]) -> Iterable[tuple[str, str, frozenset[int], int, float]]:
            targets = defaultdict(set)
            for state in sorted(states):
                budget.spend(1 + len(self.arcs[state]))
                for upper, lower, target, features, cost in self.arcs[state]:
                    targets[upper, lower, features, cost].add(target)
            return [(k[0], k[1], frozenset(v), k[2], k[3]) for k, v in targets.items()]

        machine = explore(frozenset([0]), moves, lambda states: not self.finals.isdisjoint(states))
        # Later states mostly come later in a word, so one pass from the end finds most twins.
        twins: dict[Hashable, int] = {}
        same = list(range(len(machine.arcs)))
        for state in reversed(range(len(same))):
            arcs = frozenset((a[0], a[1], same[a[2]], a[3], a[4]) for a in machine.arcs[state])
            same[state] = twins.setdefault((state in machine.finals, arcs), state)
        return explore(
            same[0],
            lambda state: [(a[0], a[1], same[a[2]], a[3], a[4]) for a in machine.arcs[state]],
            machine.finals.__contains__,
        )

    def trimmed(self) -> "Transducer":
        """The transducer without the states from which no final one can be reached."""
        sources = defaultdict(list)
        for state, arcs in enumerate(self.arcs):
            for arc in arcs:
                sources[arc.target].append(state)
        alive, pending = set(self.finals), list(self.finals)
        while pending:
            fresh = set(sources[pending.pop()]) - alive
            alive |= fresh
            pending += fresh
        numbers = {state: number for number, state in enumerate(sorted(alive | {0}))}
        kept = [
            [Arc(a[0], a[1], numbers[a[2]], a[3], a[4]) for a in self.arcs[state] if a[2] in alive]
            for state in numbers
        ]
        return Transducer(kept, map(numbers.__getitem__, self.finals))


def explore(
    start: State,
    moves: Callable[[State], Iterable[tuple[str, str, State, int, float]]],
    is_final: Callable[[State], bool],
    budget: StepBudget = UNLIMITED,
) -> Transducer:
    """The transducer of all that `moves` reaches from `start`."""
    states, numbers, arcs = [start], {start: 0}, []
    for state in states:
        row = []
        for upper, lower, target, features, cost in moves(state):
            if target not in numbers:
                numbers[target] = len(states)
                states.append(target)
            row.append(Arc(upper, lower, numbers[target], features, cost))
        budget.spend(1 + len(row))
        arcs.append(row)
    return Transducer(arcs, (n for n, state in enumerate(states) if is_final(state))).trimmed()


def compose(
    first: Transducer, second: Transducer, space: FeatureSpace, budget: StepBudget = UNLIMITED
) -> Transducer:
    """Feed `first`'s output to `second`. Arcs that meet unify their features, or die."""
    by_input: list[dict[str, list[Arc]]] = [defaultdict(list) for _ in second.arcs]
    for table, arcs in zip(by_input, second.arcs, strict=True):
        for arc in arcs:
            table[arc.input].append(arc)
    State = tuple[int, int, bool]

    def moves(state: State) -> Iterable[tuple[str, str, State, int, float]]:
        # Between two shared symbols `first` moves alone before `second`, so no path is doubled.
        left, right, waiting = state
        budget.spend(len(first.arcs[left]) // _DEAD_ARCS_A_STEP)
        for upper, middle, target, features, cost in first.arcs[left]:
            if middle == EPSILON:
                if not waiting:
                    yield upper, EPSILON, (target, right, False), features, cost
                continue
            for arc in by_input[right].get(middle, ()):
                both = space.unify(features, arc.features) if arc.features else features
                if both is not None:
                    yield upper, arc.output, (target, arc.target, False), both, cost + arc.cost
        for arc in by_input[right].get(EPSILON, ()):
            yield EPSILON, arc.output, (left, arc.target, True), arc.features, arc.cost

    return explore(
        (0, 0, False), moves, lambda s: s[0] in first.finals and s[1] in second.finals, budget
    )
