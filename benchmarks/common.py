"""What the benchmarks share: where the data is, and how to train, score, time and print."""

import gzip
import os
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from lexsel_rbmt import Selector, train
from lexsel_rbmt.evaluation.error_rate import GoldSet, Judgement
from lexsel_rbmt.readers.corpora.gold import StreamFile

# The benchmarks use the data, the recipes and the scoring of `scripts/build-models`.
sys.path.append(str(Path(__file__).resolve().parents[1] / "scripts"))
from building import places, recipes

DATA, WORK = places.DATA, places.WORK
BIN = Path(sysconfig.get_path("scripts"))
# The flags with which a mode runs a model that has learned words and phrases.
EXTEND = ["--join-terms", "--notes"]
DEV_SETS = {"europarl.dev": "europarl.dev.en-es.{}", "news.dev": "news.dev.en-es.{}.gz"}
SMALL, LARGE, MULTILINGUAL = (
    f"sentence-transformers/{name}"
    for name in ("all-MiniLM-L6-v2", "all-mpnet-base-v2", "paraphrase-multilingual-MiniLM-L12-v2")
)
LEXICAL: dict[str, list[str | Path]] = {
    "wordnet": [places.WORDNET, DATA / "lexical/wn-data-spa.tab"],
    "wiktionary": [*recipes.WIKTIONARY],
}

if not DATA.is_dir():
    raise SystemExit(f"{DATA} is missing. Set LEXSEL_DATA; docs/benchmarks.md lists the data.")
WORK.mkdir(parents=True, exist_ok=True)


class Run(NamedTuple):
    seconds: float
    megabytes: float


@cache
def interpreted() -> list[str]:
    """What goes before a command to run it with no compiled modules."""
    script = Path(__file__).resolve().parents[1] / "scripts/copy-uncompiled"
    subprocess.run([script, WORK / "uncompiled"], check=True)
    return ["env", f"PYTHONPATH={WORK / 'uncompiled'}"]


def bitext(*corpora: str) -> dict[str, Any]:
    sides = {"source": "en", "target": "es"}
    return {key: [DATA / f"bitext/{c}.{code}.gz" for c in corpora] for key, code in sides.items()}


def trained(name: str, **options: Any) -> Path:
    path = WORK / f"{name}.lexsel"
    train(path, **{"pair": "eng-spa", "work": WORK, "progress": True, **options})
    return path


@cache
def gold_set(pattern: str) -> GoldSet:
    return GoldSet(*(StreamFile.read(DATA / "gold" / pattern.format(x)) for x in ("src", "ref")))


def on_dev_sets(model: Path | None, **options: Any) -> list[Judgement]:
    selector = Selector(model, **options)
    return [gold_set(pattern).judge_selector(selector) for pattern in DEV_SETS.values()]


def with_interval(result: Judgement) -> str:
    low, high = result.interval()
    return f"{result.ler:.2f} ({low:.1f}-{high:.1f})"


def unpacked(path: Path) -> bytes:
    return gzip.decompress(path.read_bytes())


def timed(command: Sequence[object], source: Path | None = None, one_core: bool = True) -> Run:
    """Wall time and peak memory of a command whose output is thrown away.

    On several cores, memory is sampled from all of the command's processes together.
    """
    pinned = ["taskset", "-c", str(min(os.sched_getaffinity(0)))] if one_core else []
    with open(source or os.devnull, "rb") as file, tempfile.NamedTemporaryFile() as report:
        # A child of this process would start out with this process's peak as its own.
        arguments = [*pinned, "/usr/bin/time", "-f", "%M", "-o", report.name, *map(str, command)]
        start, kilobytes = time.perf_counter(), 0
        with subprocess.Popen(arguments, stdin=file, stdout=subprocess.DEVNULL) as process:
            while not one_core and process.poll() is None:
                kilobytes = max(kilobytes, resident_kilobytes(process.pid))
                time.sleep(0.2)
        if process.returncode:
            raise SystemExit(f"{command[0]} failed")
        return Run(time.perf_counter() - start, max(kilobytes, int(report.read())) / 1024)


def resident_kilobytes(pid: int) -> int:
    """Of a process and all its descendants."""
    try:
        pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
        lists = [path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children")]
    except OSError:
        return 0
    children = map(int, " ".join(lists).split())
    return pages * os.sysconf("SC_PAGESIZE") // 1024 + sum(map(resident_kilobytes, children))


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print Markdown, a row as soon as it is known."""
    print(f"\n| {' | '.join(headings)} |\n{'|---' * len(headings)}|")
    for row in rows:
        cells = [f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row]
        print(f"| {' | '.join(cells)} |", flush=True)
