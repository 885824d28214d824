"""Fuzz one parser with atheris, for so many seconds of CPU time.

    python -m benchmarks.fuzz TARGET [--seconds 600] [--corpus DIR]

An input at fault is saved in the current folder. Name it after the target to run it again.
"""

import argparse
import os
import resource
import shutil
import signal
import sys
import tempfile
import time
import warnings
from importlib import import_module
from pathlib import Path

from . import TARGETS

MAX_INPUT_BYTES = 4096
# Per input. Coverage tracing makes Python several times slower.
MAX_CPU_SECONDS = 10
MAX_RESIDENT_MB = 1024
# Arrays that are allocated but not yet touched count only here.
MAX_ADDRESS_SPACE = 3 << 30


class Hang(BaseException):
    """Not an Exception, so that no parser can take it for bad input."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("inputs", nargs="*", help="run just these")
    parser.add_argument("--seconds", type=float, default=600)
    parser.add_argument("--corpus", type=Path, help="keeps the inputs that reached new code")
    args = parser.parse_args()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import atheris
    from atheris.import_hook import HookManager

    # As instrument_imports, less the tracing of comparisons, which leaks those of numpy arrays.
    with HookManager({"lexsel_rbmt"}, set(), enable_loader_override=True, trace_dataflow=False):
        target = import_module(f"{__package__}.{args.target}")
    from lexsel_rbmt.errors import LexselWarning

    folder = Path(tempfile.mkdtemp(prefix="lexsel-fuzz-"))
    os.environ["XDG_CACHE_HOME"] = str(folder)
    corpus = args.corpus or folder / "corpus"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.seeds(folder)):
        (corpus / f"seed-{number}").write_bytes(seed)
    quoted = ("".join(f"\\x{byte:02x}" for byte in word) for word in target.WORDS)
    (folder / "words").write_text("".join(f'"{word}"\n' for word in quoted))

    warnings.simplefilter("error")
    warnings.simplefilter("ignore", LexselWarning)
    # AddressSanitizer reserves terabytes.
    if "ASAN_OPTIONS" not in os.environ:
        resource.setrlimit(resource.RLIMIT_AS, (MAX_ADDRESS_SPACE, MAX_ADDRESS_SPACE))
    signal.signal(signal.SIGPROF, _hang)
    start, executions, slowest = time.process_time(), 0, 0.0

    def execute(data: bytes) -> None:
        nonlocal executions, slowest
        before = time.process_time()
        signal.setitimer(signal.ITIMER_PROF, MAX_CPU_SECONDS)
        target.check(data, folder)
        signal.setitimer(signal.ITIMER_PROF, 0)
        now = time.process_time()
        executions, slowest = executions + 1, max(slowest, now - before)
        # libFuzzer's own limits go by the clock, which says little on a busy machine.
        if now - start >= args.seconds:
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
            print(
                f"{args.target}: no fault in {executions:,} executions and {now - start:.0f} s "
                f"of CPU time; slowest input {slowest:.2f} s; peak {peak:.0f} MB",
                flush=True,
            )
            shutil.rmtree(folder)
            os._exit(0)

    flags = [f"-max_len={MAX_INPUT_BYTES}", f"-rss_limit_mb={MAX_RESIDENT_MB}", "-timeout=600"]
    flags += [f"-dict={folder / 'words'}", "-report_slow_units=600"]
    flags += ["-entropic_scale_per_exec_time=1", "-len_control=20"]
    atheris.Setup([sys.argv[0], *flags, *(args.inputs or [str(corpus)])], execute)
    atheris.Fuzz()


def _hang(*_: object) -> None:
    raise Hang(f"one input took over {MAX_CPU_SECONDS} s")


main()
