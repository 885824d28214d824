"""Spreads per-word fits over the cores, with results that do not depend on how many there are."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from joblib import Parallel, cpu_count, delayed
from threadpoolctl import threadpool_limits

from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.training.progress import Progress

Result = TypeVar("Result")
# With fewer groups than this, starting processes takes longer than the work.
MIN_PARALLEL_GROUPS = 4


class Workers:
    def __init__(self, jobs: int | None = None, progress: Progress | None = None) -> None:
        if jobs is not None and jobs < 1:
            raise UsageError("--jobs must be at least 1.")
        self.jobs: int = jobs or cpu_count()
        self.progress = progress or Progress()

    def map_groups(
        self, function: Callable[..., Result], groups: Iterable[Sequence[Any]], count: int
    ) -> Iterator[Result]:
        """`function` of each tuple of arguments, in order. A group goes to one worker."""
        jobs = self.jobs if count >= MIN_PARALLEL_GROUPS else 1
        parallel = Parallel(jobs, return_as="generator", max_nbytes=None, batch_size=1)
        results = parallel(delayed(_run_group)(function, group) for group in groups)
        for group in self.progress.track(results, count, "group"):
            yield from group


def _run_group(function: Callable[..., Result], group: Sequence[Any]) -> list[Result]:
    # Threaded BLAS adds in another order, and the model's bytes would follow the core count.
    with threadpool_limits(1):
        return [function(*arguments) for arguments in group]
