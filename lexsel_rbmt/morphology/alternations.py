"""Compiles a block of alternation rules to one transducer of the cascade.

All of a block's rules read the same input, and for each letter the first that fits applies. The
transducer is a bimachine: one automaton follows the left contexts, and another, which would read
the word backward, the right ones. Its state is guessed, and wrong guesses die out.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from lexsel_rbmt.morphology.budget import UNLIMITED, StepBudget
from lexsel_rbmt.morphology.patterns import Automaton, Nodes
from lexsel_rbmt.morphology.transducer import EPSILON, Transducer, explore

# In a context, either end of the word.
EDGE = "#"
_States = tuple[Nodes, ...]


class Alternation(NamedTuple):
    """A spelling rule: some letters change, where they stand between two contexts."""

    # What each letter becomes.
    changes: dict[str, str]
    # Regular expressions, in which EDGE is either end of the word.
    left: str
    right: str
    optional: bool = False


class _ContextAutomata:
    """The automata of the rules' left or right contexts, run together from the word's edge."""

    def __init__(self, patterns: Iterable[str], backward: bool, budget: StepBudget) -> None:
        self._automata = [Automaton(pattern, backward) for pattern in patterns]
        self._budget = budget
        self.step = cache(self._step)
        self.start = self.step(tuple(machine.start for machine in self._automata), EDGE)

    def _step(self, states: _States, letter: str) -> _States:
        self._budget.spend(1 + sum(map(len, states)))
        pairs = zip(self._automata, states, strict=True)
        return tuple(machine.step(state, letter) for machine, state in pairs)


def compile_alternations(
    rules: Sequence[Alternation], alphabet: Sequence[str], budget: StepBudget = UNLIMITED
) -> Transducer:
    left = _ContextAutomata((rule.left for rule in rules), False, budget)
    right = _ContextAutomata((rule.right for rule in rules), True, budget)
    # The right automata read backward. For each of their states, `after` lists the letters that
    # can come next in the word, each with the state that holds after it.
    after, states = defaultdict(list), [right.start]
    for state in states:
        for letter in alphabet:
            before = right.step(state, letter)
            if before not in after and before != right.start:
                states.append(before)
            after[before].append((letter, state))

    def outputs(letter: str, behind: _States, ahead: _States) -> Iterator[str]:
        budget.spend(len(rules) // 8)
        for rule, *contexts in zip(rules, behind, ahead, strict=True):
            if letter in rule.changes and all(map(Automaton.accepts, contexts)):
                yield rule.changes[letter]
                if not rule.optional:
                    return
        yield letter

    # The left automata's state, the guess at the right ones', and output that is still to be
    # written, since an arc writes only one letter.
    State = tuple[_States, _States | None, str]

    def moves(state: State) -> Iterator[tuple[str, str, State, int, float]]:
        behind, guess, owed = state
        if owed:
            yield EPSILON, owed[0], (behind, guess, owed[1:]), 0, 0
            return
        for before in states if guess is None else [guess]:
            for letter, ahead in after[before]:
                for text in dict.fromkeys(outputs(letter, behind, ahead)):
                    yield letter, text[:1], (left.step(behind, letter), ahead, text[1:]), 0, 0

    start: State = left.start, None, ""
    return explore(
        start, moves, lambda state: state[1] in (None, right.start) and not state[2], budget
    )
