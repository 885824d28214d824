"""The stage's wall time beside lrx-proc's, its memory, and its start-up. Run on an idle machine.

Name an eng-spa model to time that, and not the built-in one.
"""

import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from statistics import median

from common import BIN, DATA, EXTEND, WORK, interpreted, table, timed, unpacked
from texts import news_commentary_stream

from lexsel_rbmt.apertium.modes import find_mode

ROUNDS = 5
START_UP_ROUNDS = 20
MODE = find_mode("eng-spa")
LRX = ["sh", "-c", f"exec {MODE.stages[MODE.slot().start]}"]
STAGE = [str(BIN / "lexsel-proc"), *sys.argv[1:]]
REQUEST = b"^party<n><sg>/fiesta<n><f><sg>/partido<n><m><sg>$\0"


def repeated(times: int) -> Path:
    path = WORK / f"news-{times}.stream"
    with path.open("wb") as file:
        file.writelines([unpacked(DATA / "gold/news.dev.en-es.src.gz")] * times)
    return path


def odd_streams() -> Iterator[tuple[str, Path]]:
    """Within the limits, and as dear as we can make them."""
    known = REQUEST.rstrip(b"\0")
    streams = {
        "Sentences of 200 ambiguous units": (known + b" ") * 100_000,
        "2,000 units of 250 candidates": b" ".join(
            known[:-1] + b"".join(b"/w%d-%d<n>" % (unit, n) for n in range(248)) + b"$"
            for unit in range(2000)
        ),
        "The same with sources of 60 kB": b" ".join(
            b"^%s%d<n>%s$" % (b"a" * 60_000, unit, b"".join(b"/%d" % n for n in range(250)))
            for unit in range(400)
        ),
        "Units of 30,000 combining marks": b" ".join(
            b"^a%d%s<n>/b<n>/c<n>$" % (unit, "\u0301\u0323".encode() * 15_000) for unit in range(80)
        ),
        "Empty units": b"^$" * 4_000_000,
    }
    for title, data in streams.items():
        (path := WORK / "odd.stream").write_bytes(data)
        yield title, path


def in_turn(
    title: str, path: Path, stage: Sequence[object] = STAGE, count: int = ROUNDS
) -> Iterator[list[object]]:
    commands: list[Sequence[object]] = [LRX, stage, [*stage, *EXTEND]]
    rounds = [[timed(command, path) for command in commands] for _ in range(count)]
    theirs, *ours = (median(run.seconds for run in runs) for runs in zip(*rounds, strict=True))
    units = path.read_bytes().count(b"^")
    for flag, seconds, run in zip(["", "`--extend`"], ours, rounds[0][1:], strict=True):
        yield [title, f"{units:,}", flag, theirs, seconds, seconds / theirs, round(run.megabytes)]


def first_reply(command: list[str], request: bytes) -> float:
    start = time.perf_counter()
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as p:
        assert p.stdin and p.stdout
        p.stdin.write(request)
        # With no request, this waits for the program to end.
        while p.stdout.read(1) not in (b"\0", b""):
            pass
        return time.perf_counter() - start


table(
    ["Stream", "Units", "Flag", "`lrx-proc -m`, s", "`lexsel-proc`, s", "Ratio", "Peak MB"],
    chain(
        in_turn("News Commentary", news_commentary_stream()),
        in_turn("news.dev 12 times", repeated(12)),
        in_turn("news.dev 120 times", repeated(120), count=1),
        in_turn("news.dev, interpreted", repeated(1), [*interpreted(), *STAGE], 1),
    ),
)
runs = ((title, timed([*STAGE, *EXTEND], path)) for title, path in odd_streams())
table(["Odd input", "Seconds", "Peak MB"], ([t, r.seconds, round(r.megabytes)] for t, r in runs))

programs = {
    "`python -c pass`": ([sys.executable, "-c", "pass"], b""),
    "`lexsel-proc`": (STAGE, REQUEST),
    "The same, interpreted": ([*interpreted(), *STAGE], REQUEST),
}
starts = [[first_reply(*each) for each in programs.values()] for _ in range(START_UP_ROUNDS)]
medians = (round(1000 * median(column)) for column in zip(*starts, strict=True))
table(["Program", "First reply, ms"], zip(programs, medians, strict=True))
