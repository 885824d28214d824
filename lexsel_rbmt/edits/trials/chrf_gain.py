"""What one change to a line does to a text's chrF (Popović 2015), as a number of n-grams.

With β = 2, chrF is about 5 matches / (4 reference n-grams + output n-grams). So near a score of
50, a match gains ten times what one more n-gram of output costs. With β = 1 it gains four
times.
"""

from collections import Counter

from lexsel_rbmt.prefixes import common_prefix

# chrF counts character n-grams up to this length.
ORDER = 6
# What one more n-gram of output costs, with chrF's usual β.
LENGTH_COST = 0.1
# For β = 1. With the usual cost, a wrong word is seldom worse than none, so no phrase could drop
# one. Single words must not be judged so: whichever is shortest would then take a particle's place.
BALANCED_LENGTH_COST = 0.25


def chrf_gain(reference: str, before: str, after: str, length_cost: float = LENGTH_COST) -> float:
    """Return the n-grams of the reference that a line gains by one change.

    Only the n-grams around the change are counted, which is far faster than scoring twice.
    """
    reference, before, after = ("".join(text.split()) for text in (reference, before, after))
    start = len(common_prefix([before, after]))
    tail = len(common_prefix([before[start:][::-1], after[start:][::-1]]))
    changes: Counter[str] = Counter()
    for text, sign in [(before, -1), (after, 1)]:
        for size in range(1, ORDER + 1):
            for place in range(
                max(start - size + 1, 0), min(len(text) - tail, len(text) - size + 1)
            ):
                changes[text[place : place + size]] += sign
    gain = -length_cost * changes.total()
    for gram, change in changes.items():
        if change and (wanted := reference.count(gram)):
            had = before.count(gram)
            gain += min(had + change, wanted) - min(had, wanted)
    return gain
