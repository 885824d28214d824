"""Beam search over second-order label sequences.

A unit that is unambiguous, or has one candidate left to try, has one label. Two in a row make
the search forget all that came before, so text falls into short runs that are searched apart.
"""

from lexsel_rbmt.buffers import Ints


class Hypothesis:
    """A choice for each unit of a run so far."""

    score: float
    # The candidates of the last unit and of the one before it.
    last: int
    second_last: int
    # The hypothesis that this one extends. The start of a run has none.
    parent: "Hypothesis | None"


class Beam:
    """The best hypotheses of a run, best first. Of two that tie, the earlier found comes first."""

    hypotheses: list[Hypothesis]
    _width: int

    def __init__(self, width: int) -> None:
        self.hypotheses, self._width = [], width

    def start(self, last: int, second_last: int) -> None:
        """Begin a run, after these candidates of the two units before it."""
        self.hypotheses = [_hypothesis(0.0, last, second_last, None)]

    def take(self) -> list[Hypothesis]:
        """Return the hypotheses, and make room for those that extend them."""
        taken, self.hypotheses = self.hypotheses, []
        return taken

    def offer(self, parent: Hypothesis, candidate: int, score: float) -> None:
        """Keep the parent with one more candidate, if it is among the best."""
        kept = self.hypotheses
        place = 0
        other: Hypothesis
        if len(kept) == self._width:
            other = kept[self._width - 1]
            if other.score >= score:
                return
        for index in range(len(kept)):
            other = kept[index]
            # Hypotheses that end in the same two candidates have the same future.
            is_alike = other.last == candidate and other.second_last == parent.last
            if other.score >= score:
                if is_alike:
                    return
                place = index + 1
            elif is_alike:
                del kept[index]
                break
        if place < self._width:
            kept.insert(place, _hypothesis(score, candidate, parent.last, parent))
            if len(kept) > self._width:
                kept.pop()

    def finish(self, choices: Ints, end: int) -> None:
        """Write the best hypothesis of the run that ends before this unit."""
        best: Hypothesis = self.take()[0]
        while best.parent is not None:
            end -= 1
            choices[end] = best.last
            best = best.parent


def _hypothesis(score: float, last: int, second_last: int, parent: Hypothesis | None) -> Hypothesis:
    made: Hypothesis = Hypothesis.__new__(Hypothesis)
    made.score, made.last, made.second_last, made.parent = score, last, second_last, parent
    return made
