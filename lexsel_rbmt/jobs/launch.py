"""Opens the workers that the flags ask for: this machine's cores, or a cluster."""

import errno
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from lexsel_rbmt.errors import LexselError, UsageError
from lexsel_rbmt.jobs.progress import Progress
from lexsel_rbmt.jobs.workers import Workers


@contextmanager
def open_workers(jobs: int | None, scheduler: str | None, progress: Progress) -> Iterator[Workers]:
    if scheduler is None:
        yield Workers(jobs, progress)
        return
    if jobs is not None:
        raise UsageError("the cluster's workers do the work. Drop --jobs, or drop --scheduler.")
    try:
        from lexsel_rbmt.jobs.cluster import open_cluster
    except ModuleNotFoundError as error:
        raise UsageError(
            f"--scheduler needs Dask, and {error.name} is missing. "
            "Install lexsel with its extra: `pip install '.[dask]'`."
        ) from error
    with open_cluster(scheduler, progress) as cluster:
        yield cluster


@contextmanager
def scratch_space() -> Iterator[None]:
    """Turns a full disk into an error that names the temporary folder."""
    try:
        yield
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise LexselError(
            f"cannot write to {tempfile.gettempdir()}: {error.strerror}. Any earlier model is "
            "unchanged. Free some space, or set TMPDIR to another folder."
        ) from error
