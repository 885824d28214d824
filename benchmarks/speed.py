"""The stage's wall time beside lrx-proc's, its memory, and its start-up. Run on an idle machine."""

import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from common import BIN, DATA, WORK, table, timed, unpacked

from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.apertium.pipeline import analyse, deformat
from lexsel_rbmt.corpora.text_file import read_lines

ROUNDS, START_UP_ROUNDS = 5, 30
MODE = find_mode("eng-spa")
LRX = ["sh", "-c", f"exec {MODE.stages[MODE.slot().start]}"]
STAGE = [BIN / "lexsel-proc"]
REQUEST = b"^party<n><sg>/fiesta<n><f><sg>/partido<n><m><sg>$\0"


def repeated(times: int) -> Path:
    path = WORK / f"news-{times}.stream"
    with path.open("wb") as file:
        file.writelines([unpacked(DATA / "gold/news.dev.en-es.src.gz")] * times)
    return path


def unrepeated() -> Path:
    path = WORK / "news-commentary.stream"
    if not path.exists():
        lines = list(dict.fromkeys(read_lines(DATA / "bitext/news-commentary.en.gz")))[:65_500]
        path.write_bytes(b"\n".join(analyse(MODE.up_to_slot(), list(map(deformat, lines)))))
    return path


def in_turn(title: str, path: Path) -> list[object]:
    rounds = [(timed(LRX, path), timed(STAGE, path)) for _ in range(ROUNDS)]
    theirs, ours = (median(run.seconds for run in runs) for runs in zip(*rounds, strict=True))
    units = path.read_bytes().count(b"^")
    return [title, f"{units:,}", theirs, ours, ours / theirs, round(rounds[0][1].megabytes)]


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
    ["Stream", "Units", "`lrx-proc -m`, s", "`lexsel-proc`, s", "Ratio", "Peak MB"],
    [in_turn("news.dev 12 times", repeated(12)), in_turn("News Commentary", unrepeated())],
)
tenfold = repeated(120)
print(f"\nPeak on news.dev 120 times: {timed(STAGE, tenfold).megabytes:.0f} MB")
tenfold.unlink()

starts = [
    (first_reply([sys.executable, "-c", "import numpy"], b""), first_reply([str(*STAGE)], REQUEST))
    for _ in range(START_UP_ROUNDS)
]
numpy, stage = (1000 * median(column) for column in zip(*starts, strict=True))
print(f"First reply: {stage:.0f} ms; import numpy: {numpy:.0f} ms; ratio {stage / numpy:.2f}")
