"""Null-flushed requests through one process, as apertium-apy sends them. Run on an idle machine."""

import shlex
import subprocess
import time
from collections.abc import Sequence

import numpy as np
from common import BIN, DATA, resident_kilobytes, table

from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.apertium.pipeline import analyse, deformat
from lexsel_rbmt.corpora.text_file import read_lines

REQUESTS = 10_000
MODE = find_mode("eng-spa")


def row(title: str, command: Sequence[str], requests: list[bytes]) -> list[object]:
    times, memory = [], []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as p:
        assert p.stdin and p.stdout
        for number, request in enumerate(requests, 1):
            start = time.perf_counter()
            p.stdin.write(request + b"\0")
            while not (reply := p.stdout.read(1 << 16)).endswith(b"\0"):
                assert reply, "the program ended"
            times.append(1000 * (time.perf_counter() - start))
            if number % (REQUESTS // 2) == 0 or number == REQUESTS // 10:
                memory.append(round(resident_kilobytes(p.pid) / 1024))
    return [title, *np.percentile(times[1:], [50, 99]).tolist(), *memory]


# A sentence each, and none repeated, so that new words keep coming.
lines = list(dict.fromkeys(read_lines(DATA / "bitext/news-commentary.en.gz")))[:REQUESTS]
streams = analyse(MODE.up_to_slot(), list(map(deformat, lines)))
lrx, *flags = shlex.split(MODE.stages[MODE.slot().start])
table(
    ["Program", "Median, ms", "99th percentile, ms", "MB after 1,000", "5,000", "10,000"],
    [
        row("`lrx-proc -z -m`", [lrx, "-z", *flags], streams),
        row("`lexsel-proc -z`", [str(BIN / "lexsel-proc"), "-z"], streams),
    ],
)
