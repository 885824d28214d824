"""Chooses how much of each table to store, by what it gains on held-out lines."""

from collections.abc import Mapping, Sequence
from math import log1p

from lexsel_rbmt.arrays import ABSENT
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.stage.scorers import parts_of
from lexsel_rbmt.stage.scorers.vectors import VECTORS
from lexsel_rbmt.training.fitting.pruning import prunable, pruned
from lexsel_rbmt.training.folds import Fold, spread
from lexsel_rbmt.training.tuning import HeldOut

# A megabyte must remove this share of the held-out loss.
PRICE = 0.06
# Past this many examples the price falls in proportion to them. A large corpus has more to say, and
# its rare features count for more in other text than its own held-out lines show.
LARGE_CORPUS = 100_000
# What the loss of the other methods and scorers counts for, beside that of the model's own.
OTHERS_WEIGHT = 0.05
# The shares of a table that are tried, in this order, until one is no bargain.
SHARES = (1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32)
# The same for the vectors' dimensions.
VECTOR_SHARES = (1 / 2, 1 / 4, 1 / 8, 0.0)
# A scorer that is stored only because the user named it keeps at least this share of each table.
LEAST_NAMED_SHARE = 1 / 8
# A table of fewer bytes is not worth the time that it takes to try.
MIN_BYTES = 20_000
# About this many held-out examples are used.
EXAMPLES = 20_000


def choose_shares(
    folds: Sequence[Fold],
    mix: Sequence[str],
    others: Sequence[Sequence[str]],
    examples: int,
    beam: int,
    named: Sequence[str] = (),
    workers: Workers | None = None,
) -> dict[str, float]:
    """The share to keep of each table, for `pruned`. `others` are the mixes that users may ask for.

    `named` are the scorers of `--scorers`. The largest table is settled first, and each later one
    beside what is left of those before.
    """
    sizes = prunable(folds[0].model) if folds else {}
    sample, price = _sample(folds), PRICE / max(examples / LARGE_CORPUS, 1)
    scorers = sorted({name for each in (mix, *others) for name in each})

    def loss(shares: Mapping[str, float]) -> float:
        """On a log scale, so that a difference is a share of the loss."""
        smaller = [fold._replace(model=pruned(fold.model, shares)) for fold in sample]
        held_out = HeldOut(scorers, smaller, beam, workers)
        held_out.cross_validate([mix, *others])
        own, *rest = (log1p(held_out.losses(each).sum()) for each in (mix, *others))
        return own + OTHERS_WEIGHT * sum(rest) / max(len(rest), 1)

    names = sorted((n for n in sizes if sizes[n] >= MIN_BYTES), key=lambda n: (-sizes[n], n))
    only_named = {part.name for part in {*parts_of(named)} - {*parts_of(mix)}}
    shares: dict[str, float] = {}
    before = loss(shares) if names else 0.0
    for name in names:
        for share in VECTOR_SHARES if name == VECTORS.name else SHARES:
            size = sizes[name] * shares.get(name, 1)
            if size < MIN_BYTES and name != VECTORS.name:
                break
            if share < LEAST_NAMED_SHARE and name.partition(".")[0] in only_named:
                break
            after = loss(shares | {name: share})
            if after - before > price * (size - sizes[name] * share) / 1e6:
                break
            shares[name], before = share, after
    return shares


def _sample(folds: Sequence[Fold]) -> list[Fold]:
    """Return as few folds as have enough examples, the last of them cut short."""
    sample: list[Fold] = []
    room = EXAMPLES
    for fold in folds:
        size = int((fold.examples.answers != ABSENT).sum())
        if size > room:
            lines = spread(fold.lines, int(fold.lines.sum()) * room // size)
            return [*sample, fold._replace(examples=fold.examples.only(lines))]
        sample.append(fold)
        room -= size
    return sample
