"""Null-flushed requests through one process, as apertium-apy sends them. Run on an idle machine.

Name an eng-spa model to time that, and not the built-in one.
"""

import os
import shlex
import subprocess
import sys
import time
from collections.abc import Sequence

import numpy as np
from common import BIN, DATA, EXTEND, interpreted, resident_kilobytes, table

from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.apertium.pipeline import analyse, deformat
from lexsel_rbmt.files.text_file import read_lines

REQUESTS = 10_000
MODE = find_mode("eng-spa")


def timed_requests(command: Sequence[str], requests: list[bytes]) -> list[float]:
    times = []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as p:
        assert p.stdin and p.stdout
        for request in requests:
            start = time.perf_counter()
            p.stdin.write(request + b"\0")
            while not (reply := p.stdout.read(1 << 16)).endswith(b"\0"):
                assert reply, "the program ended"
            times.append(1000 * (time.perf_counter() - start))
        memory = round(resident_kilobytes(p.pid) / 1024)
    return [*np.percentile(times[1:], [50, 99]).tolist(), memory]


# A sentence each, and none repeated, so that new words keep coming.
lines = list(dict.fromkeys(read_lines(DATA / "bitext/news-commentary.en.gz")))[:REQUESTS]
streams = analyse(MODE.up_to_slot(), list(map(deformat, lines)))
lrx, *flags = shlex.split(MODE.stages[MODE.slot().start])
stage = [str(BIN / "lexsel-proc"), "-z", *sys.argv[1:]]
before_generator = MODE.after_slot()[: MODE.steps_to_generator()]
transferred = analyse([[*stage, *EXTEND], *before_generator], streams)
# The programs and the client share one core.
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
rows = [
    ("`lrx-proc -z -m`", timed_requests([lrx, "-z", *flags], streams)),
    ("`lexsel-proc -z`", timed_requests(stage, streams)),
    ("`lexsel-proc -z --extend`", timed_requests([*stage, *EXTEND], streams)),
    ("`lexsel-proc -z --read-notes`", timed_requests([*stage[:2], "--read-notes"], transferred)),
    ("Interpreted", timed_requests([*interpreted(), *stage], streams)),
    ("Interpreted, `--extend`", timed_requests([*interpreted(), *stage, *EXTEND], streams)),
]
table(
    ["Program", "Median, ms", "99th percentile, ms", "MB at the end", "Ratio of medians"],
    (
        [title, f"{median:.3f}", worst, memory, median / rows[0][1][0]]
        for title, (median, worst, memory) in rows
    ),
)
