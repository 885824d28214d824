"""Workers on Dask distributed, which hands a lost worker's tasks to the others."""

import logging
import threading
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, nullcontext
from functools import cache, partial
from importlib.metadata import version
from typing import Any

import cloudpickle
from distributed import Client, KilledWorker
from distributed.versions import VersionMismatchWarning

from lexsel_rbmt.code_version import code_version
from lexsel_rbmt.errors import LexselError
from lexsel_rbmt.jobs.progress import Progress
from lexsel_rbmt.jobs.workers import Result, Tasks, Workers

# How long to wait for the scheduler to answer.
CONNECT_SECONDS = 10
# How long to go on waiting while the scheduler has no worker.
WORKER_SECONDS = 60
# Workers must have this machine's versions of these, since others may round differently.
_LIBRARIES = ("numpy", "scipy", "scikit-learn")
_RESUME = "Start it, and train again; with --work, no analysis is lost."
# Threads of one worker would share liblinear's random numbers and the limit on BLAS threads.
_ONE_AT_A_TIME = threading.Lock()


class Cluster(Workers):
    """Workers that run their tasks on a Dask scheduler's machines."""

    min_groups = 0

    def __init__(self, client: Any, address: str, progress: Progress) -> None:
        super().__init__(1, progress)
        self._client = client
        self._address = address

    def map(
        self, function: Callable[..., Result], tasks: Tasks, threads: bool = False
    ) -> Iterator[Result]:
        pending: deque[Any] = deque()
        for arguments in tasks:
            # Arguments travel with the task: scattered data would be lost with its worker.
            task = cloudpickle.dumps(partial(function, *arguments))
            call = partial(_run, _versions(), threads, task)
            with self._reporting():
                pending.append(self._client.submit(call, pure=False))
                room = 2 * sum(self._client.nthreads().values())
            while len(pending) > room:
                yield self._result(pending.popleft())
        while pending:
            yield self._result(pending.popleft())

    def _result(self, future: Any) -> Any:
        with self._reporting():
            while True:
                try:
                    future.exception(timeout=1)
                    break
                except TimeoutError:
                    self._client.wait_for_workers(1, WORKER_SECONDS)
            return future.result()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """Turns Dask's exceptions into errors that name the remedy."""
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                yield
        except TimeoutError as error:
            raise LexselError(
                f"the scheduler at {self._address} has had no worker for {WORKER_SECONDS} seconds. "
                "Start one with `dask worker`."
            ) from error
        except (KilledWorker, ImportError) as error:
            raise LexselError(
                f"the workers cannot run a task ({' '.join(str(error).split())[:200]}). "
                "Check that each has this lexsel, and 1 GB of memory."
            ) from error
        except Exception as error:
            if self._client.status == "running" and not isinstance(error, CancelledError | OSError):
                raise
            raise LexselError(f"lost the scheduler at {self._address}. {_RESUME}") from error


@contextmanager
def open_cluster(address: str, progress: Progress) -> Iterator[Cluster]:
    # Dask logs tracebacks for faults that get their own message here.
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        with _connect(address) as client:
            progress.say(f"The scheduler has {len(client.nthreads())} workers")
            yield Cluster(client, address, progress)
    finally:
        logger.setLevel(level)


def _connect(address: str) -> Any:
    client_type: Any = Client
    try:
        if not address.strip():
            raise ValueError("the address is empty")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", VersionMismatchWarning)
            return client_type(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise LexselError(
            f"no Dask scheduler answers at {address!r} ({error}). "
            "Start one with `dask scheduler`, and give its address, such as tcp://127.0.0.1:8786."
        ) from error


@cache
def _versions() -> str:
    libraries = (f"{name} {version(name)}" for name in _LIBRARIES)
    return ", ".join([f"lexsel {code_version()}", *libraries])


def _run(versions: str, threads: bool, task: bytes) -> Any:
    """Runs on a worker. The task is unpickled after the check: other code may lack its names."""
    if versions != _versions():
        raise LexselError(
            f"a worker has {_versions()}. Install what this machine has: {versions}. "
            "Then restart the worker."
        )
    with nullcontext() if threads else _ONE_AT_A_TIME:
        return cloudpickle.loads(task)()
