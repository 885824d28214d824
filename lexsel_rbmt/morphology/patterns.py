"""Plain regular expressions as automata, whose states are made only when they are reached.

Libraries build the whole deterministic automaton, which one short pattern can make endless.
"""

import re
import warnings

from lexsel_rbmt.morphology.pattern_syntax import Choice, Repeat, Term, parse_pattern

# The most nodes of one pattern. Repeats are written out, so `(a{99}){99}` would need thousands.
MAX_NODES = 500
# The node at which a match ends.
_ACCEPT = 0
# A state of an automaton: the nodes that it may be at.
Nodes = frozenset[int]


class Automaton:
    """A matcher that reads a letter at a time, and tells whether those read so far end in a match.

    A `backward` one reads from right to left. Raises ValueError for a pattern that has anything
    but letters, sets, groups, `|` and repeats.
    """

    def __init__(self, pattern: str, backward: bool = False) -> None:
        self._backward = backward
        # What each node reads, if anything, and the nodes that may follow.
        self._nodes: list[tuple[re.Pattern[str] | None, list[int]]] = [(None, [])]
        self._steps: dict[tuple[Nodes, str], Nodes] = {}
        try:
            with warnings.catch_warnings(action="error"):
                self.start = self._closure([self._term(parse_pattern(pattern), _ACCEPT)])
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

    def _term(self, term: Term, end: int) -> int:
        """The node from which `term` leads to the node `end`."""
        if isinstance(term, str):
            return self._add([end], term)
        if isinstance(term, Repeat):
            return self._repeat(term, end)
        if len(term.branches) > 1 and (letters := _single_letters(term)):
            return self._add([end], "|".join(letters))
        starts = [self._sequence(branch, end) for branch in term.branches]
        return starts[0] if len(starts) == 1 else self._add(starts)

    def _sequence(self, terms: list[Term], node: int) -> int:
        for term in terms if self._backward else reversed(terms):
            node = self._term(term, node)
        return node

    def _repeat(self, repeat: Repeat, end: int) -> int:
        node = end
        if repeat.most is None:
            node = self._add(following := [end])
            following.append(self._term(repeat.term, node))
        else:
            for _ in range(repeat.most - repeat.least):
                node = self._add([end, self._term(repeat.term, node)])
        for _ in range(repeat.least):
            node = self._add([self._term(repeat.term, node)])
        return node


def _single_letters(choice: Choice) -> list[str]:
    """The branches, if each is one letter. One node then serves them all."""
    letters = [
        terms[0] for terms in choice.branches if len(terms) == 1 and isinstance(terms[0], str)
    ]
    return letters if len(letters) == len(choice.branches) else []
