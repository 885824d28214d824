"""Compiles a block of alternation rules to one transducer of the cascade.

All of a block's rules read the same input, and for each letter the first that fits applies. The
transducer is a bimachine: one automaton follows the left contexts, and another, which would read
the word backward, the right ones. Its state is guessed, and wrong guesses die out.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from lexsel_rbmt.morphology.transducer import EPSILON, Transducer, explore

EDGE = "#"
_States = tuple[int | None, ...]


class Rule(NamedTuple):
    changes: dict[str, str]
    # Regular expressions, in which EDGE is either end of the word.
    left: str
    right: str
    optional: bool = False


def automaton(pattern: str) -> Any:
    """Raises ValueError for a pattern that is not a plain regular expression."""
    import interegular

    try:
        # interegular never returns from some malformed patterns.
        re.compile(pattern)
        return interegular.parse_pattern(pattern).to_fsm()
    except (re.error, interegular.Unsupported, interegular.InvalidSyntax) as error:
        raise ValueError(f"{pattern!r} is not a plain regular expression") from error


class _Contexts:
    """Several automata run side by side, from the edge of the word."""

    def __init__(self, automata: Iterable[Any]) -> None:
        self._automata = [machine.reduce() for machine in automata]
        self.start = self.step(tuple(machine.initial for machine in self._automata), EDGE)

    def step(self, states: _States, letter: str) -> _States:
        pairs = zip(self._automata, states, strict=True)
        return tuple(m.map.get(state, {}).get(m.alphabet[letter]) for m, state in pairs)

    def holds(self, states: _States, rule: int) -> bool:
        return states[rule] in self._automata[rule].finals


def compile_rules(rules: Sequence[Rule], alphabet: Sequence[str]) -> Transducer:
    left = _Contexts(automaton(f".*(?:{rule.left})") for rule in rules)
    right = _Contexts(automaton(f"(?:{rule.right}).*").reversed() for rule in rules)
    # For the right state before a letter, the letters and the right states that can follow.
    after, states = defaultdict(list), [right.start]
    for state in states:
        for letter in alphabet:
            before = right.step(state, letter)
            if before not in after and before != right.start:
                states.append(before)
            after[before].append((letter, state))

    def outputs(letter: str, behind: _States, ahead: _States) -> Iterator[str]:
        for number, rule in enumerate(rules):
            if letter in rule.changes and left.holds(behind, number) and right.holds(ahead, number):
                yield rule.changes[letter]
                if not rule.optional:
                    return
        yield letter

    # The third part is output still to be written, a letter to an arc.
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
    return explore(start, moves, lambda state: state[1] in (None, right.start) and not state[2])
