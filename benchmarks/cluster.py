"""Trains a built-in model again on two Dask workers, of which one is killed at work.

    cluster.py MODE SECONDS

The kill comes after so many seconds. Nothing is cached, and the model must be the one that ships.
"""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from common import BIN, WORK, table, trained
from distributed import Client

from building.models import shipped_path
from building.recipes import read_recipes
from lexsel_rbmt.model.file import read_model, write_model

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def started(stack: ExitStack, *arguments: str) -> subprocess.Popen[bytes]:
    command = [str(BIN / "dask"), *arguments, *LOOPBACK]
    process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
    stack.callback(process.kill)
    return process


def kill_at_work(client: Any, worker: subprocess.Popen[bytes], seconds: float) -> int:
    """Returns when it was killed."""
    (address,) = (name for name, pid in client.run(os.getpid).items() if pid == worker.pid)
    start = time.perf_counter()
    time.sleep(seconds)
    while not client.processing()[address]:
        time.sleep(0.05)
    worker.kill()
    return round(time.perf_counter() - start)


def is_shipped(path: Path, mode: str) -> bool:
    """Byte for byte, once it has what the build adds to a summary."""
    model, shipped = read_model(path), read_model(shipped_path(mode)).metadata["summary"]
    model.metadata["summary"]["gain"] = shipped["gain"]
    if "placement" in shipped:
        model.metadata["summary"]["placement"] = shipped["placement"]
    write_model(model, path)
    return path.read_bytes() == shipped_path(mode).read_bytes()


mode, delay = sys.argv[1], float(sys.argv[2])
recipe = read_recipes()[mode]
options = recipe.options(recipe.corpora()) | {"work": None}
with ExitStack() as stack, ThreadPoolExecutor(1) as pool:
    file = f"{stack.enter_context(TemporaryDirectory(dir=WORK))}/scheduler.json"
    started(stack, "scheduler", "--port", "0", "--scheduler-file", file)
    flags = ["--scheduler-file", file, "--nthreads", "1", "--no-nanny", "--memory-limit", "0"]
    doomed, _ = (started(stack, "worker", *flags) for _ in range(2))
    client: Any = Client(scheduler_file=file, set_as_default=False)  # type: ignore[no-untyped-call]
    stack.enter_context(client)
    client.wait_for_workers(2)
    killed, before = pool.submit(kill_at_work, client, doomed, delay), os.times()
    path = trained("cluster", **options, scheduler=client.scheduler.address)
    after = os.times()
    if not killed.done():
        client.close()
        raise SystemExit("Training ended before the kill. Give fewer seconds.")
# The cluster's time counts as that of children once its processes have ended.
driver, whole = (sum(times[:4]) - sum(before[:4]) for times in (after, os.times()))
table(
    ["Mode", "Seconds", "Killed at", "Processor seconds", "On the driver, %", "The same model"],
    [
        [
            mode,
            round(after.elapsed - before.elapsed),
            killed.result(),
            round(whole),
            round(100 * driver / whole),
            "yes" if is_shipped(path, mode) else "NO",
        ]
    ],
)
