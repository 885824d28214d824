"""Spreads work over the cores or a cluster. Results never depend on who does the work."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

from joblib import Parallel, cpu_count, delayed
from threadpoolctl import threadpool_limits

from lexsel_rbmt.errors import UsageError
from lexsel_rbmt.jobs.progress import Progress

Result = TypeVar("Result")
Tasks = Iterable[Sequence[Any]]


class Workers:
    """Runs tasks on this machine's cores: on `jobs` of them, or on all."""

    # With fewer groups than this, starting processes takes longer than the work.
    min_groups = 4

    def __init__(self, jobs: int | None = None, progress: Progress | None = None) -> None:
        if jobs is not None and jobs < 1:
            raise UsageError("--jobs must be at least 1.")
        self.jobs: int = jobs or cpu_count()
        self.progress = progress or Progress()

    def map(
        self, function: Callable[..., Result], tasks: Tasks, threads: bool = False
    ) -> Iterator[Result]:
        """Calls `function` with each task's arguments, and yields the results in order.

        Only a few tasks are read ahead. Set `threads` if the function mostly waits for other
        programs, and so needs no process of its own.
        """
        parallel = Parallel(
            self.jobs,
            prefer="threads" if threads else "processes",
            return_as="generator",
            max_nbytes=None,
            batch_size=1,
        )
        results = parallel(delayed(function)(*arguments) for arguments in tasks)
        try:
            yield from (result for result in results)
        finally:
            with warnings.catch_warnings():
                # After a fault, joblib would add that it has dropped the other tasks.
                warnings.filterwarnings("ignore", module="joblib")
                results.close()

    def for_groups(self, count: int) -> "Workers":
        """These workers, or this process alone if so few groups would not repay their start."""
        return self if count >= self.min_groups else Workers(1)

    def map_groups(
        self, function: Callable[..., Result], groups: Iterable[Tasks], count: int
    ) -> Iterator[Result]:
        """As `map`, for many small tasks in `count` groups. Each group goes to one worker."""
        results = self.for_groups(count).map(_run_group, ((function, group) for group in groups))
        for group in self.progress.track(results, count, "group"):
            yield from group


def single_threaded(function: Callable[..., Result], *arguments: Any) -> Result:
    """Threaded BLAS adds in another order, and the model's bytes would follow the core count."""
    with threadpool_limits(1):
        return function(*arguments)


def _run_group(function: Callable[..., Result], group: Tasks) -> list[Result]:
    return single_threaded(lambda: [function(*arguments) for arguments in group])
