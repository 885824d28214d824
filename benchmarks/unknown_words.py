"""What a lexicon's entries cost, and what they give a pair that takes them into its dictionaries.

It reads the models that `blind.py draw review --unknown eng-spa mkd-eng` trains, and times the
stage, so run it on an idle machine.
"""

import gzip
import random
import subprocess
import zlib
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from common import BIN, DATA, EXTEND, WORK, table, timed
from texts import news_commentary_stream, sides

from building.parts import without_entries
from building.scoring import Comparison, runner_of
from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.files.writing import make_folder
from lexsel_rbmt.model.entries import Entries
from lexsel_rbmt.model.file import read_model, write_model

ROUNDS = 9
ENG_SPA, MKD_ENG = (WORK / f"{mode}.review.lexsel" for mode in ("eng-spa", "mkd-eng"))
SUGGEST = [BIN / "lexsel", "suggest", "--pair", "mkd-eng", "--model", MKD_ENG, "--top", 5000]


def costs() -> Iterator[list[object]]:
    """The same model without its entries and with them. A wheel is compressed as zlib does it."""
    model, without = read_model(ENG_SPA), WORK / "without-entries.lexsel"
    write_model(without_entries(model), without)
    counts = {without: 0, ENG_SPA: sum(model.metadata["summary"]["entries"].values())}
    stream = news_commentary_stream()
    rounds = [
        [timed([BIN / "lexsel-proc", *EXTEND, path], stream) for path in counts]
        for _ in range(ROUNDS)
    ]
    for (path, count), runs in zip(counts.items(), zip(*rounds, strict=True), strict=True):
        kilobytes = len(zlib.compress(path.read_bytes())) // 1000
        seconds = median(run.seconds for run in runs)
        yield [f"{count:,}", f"{kilobytes:,}", seconds, round(runs[0].megabytes)]


def memory(count: int) -> list[object]:
    """Each word begins as an entry does, and one in ten is such an entry."""
    lemmas, chance = [x.lemma for x in Entries(read_model(ENG_SPA)).translated()], random.Random(1)
    words: set[str] = set()
    while len(words) < count:
        ending = chance.choices("abcdefghijklmnopqrstuvwxyz", k=chance.choice([0] + 9 * [4]))
        words.add(chance.choice(lemmas) + "".join(ending))
    (path := WORK / "unknown.stream").write_text(" ".join(f"^*{x}/*{x}$" for x in words), "utf-8")
    run = timed([BIN / "lexsel-proc", *EXTEND, ENG_SPA], path)
    return [f"{count:,}", run.seconds, round(run.megabytes)]


def run(*command: object) -> None:
    subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)


def mode_with_entries(folder: Path) -> Path:
    """Debian's mkd-eng, with the suggested entries added to its three dictionaries."""
    mode = find_mode("mkd-eng")
    generator, text = mode.generator(), mode.path.read_text("utf-8")
    assert generator
    run(*SUGGEST, "-o", folder / "new.dix")
    for name, way, command in [
        ("new.source", "lr", mode.up_to_analyser()[-1]),
        ("new", "lr", mode.bidix()),
        ("new.target", "rl", generator),
    ]:
        own, both = folder / f"{name}.bin", folder / Path(command[-1]).name
        run("lt-comp", way, folder / f"{name}.dix", own)
        run("lt-append", command[-1], own, both)
        text = text.replace(command[-1], str(both))
    (path := folder / "mkd-eng.mode").write_text(text, "utf-8")
    return path


def suggested() -> list[object]:
    """The entries must compile when merged into the pair's sources, and as files of their own."""
    make_folder(folder := WORK / "suggested")
    bidix = folder / "apertium-mkd-eng.mkd-eng.dix"
    bidix.write_bytes(gzip.decompress((DATA / f"sources/mkd-eng/{bidix.name}.gz").read_bytes()))
    before = bidix.read_bytes().count(b"<e")
    run(*SUGGEST, "--merge", bidix)
    run("lt-comp", "lr", bidix, folder / "merged.bin")
    sources, references = (list(read_lines(path)) for path in sides("flores.dev", "mkd-eng"))
    runners = runner_of("mkd-eng"), runner_of(mode_with_entries(folder))
    stock, ours = (runner.translate(runner.streams(sources))[0] for runner in runners)
    found = Comparison(sources, references, stock, ours)
    merged = bidix.read_bytes().count(b"<e") - before
    return [f"{merged:,}", f"{found.gain():+.2f}", f"{found.new_marks():.0f}"]


table(["Entries", "Compressed model, kB", "Seconds", "Peak MB"], costs())
table(["Different unknown words", "Seconds", "Peak MB"], map(memory, (10**5, 10**6, 3 * 10**6)))
table(["Entries merged into the bidix", "chrF gain, without the stage", "New `#`"], [suggested()])
