"""Whether a built-in model stays safe on a newer bidix than the one that it was trained with.

Debian's mode gets the newer sources' bidix and rules, and keeps its other files. Those
sources turn out to hold Debian's entries, so a tenth of them are also changed at random, in each
of the ways that a maintainer might.
"""

import gzip
import random
import subprocess
from collections import defaultdict
from copy import deepcopy
from pathlib import Path
from typing import Any

from common import DATA, WORK, table
from lxml import etree
from texts import sides

from building.scoring import compare, runner_of
from lexsel_rbmt.apertium.modes import find_mode
from lexsel_rbmt.apertium.pair.built_in_models import built_in_models
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.files.writing import make_folder
from lexsel_rbmt.stream.scanner import scan

# Each mode's folder of sources, and the way in which its bidix is compiled.
SOURCES = {"mkd-eng": ("mkd-eng", "lr"), "nld-afr": ("afr-nld", "rl"), "afr-nld": ("afr-nld", "lr")}
CHANGES = ["none", "removed", "new rival", "retranslated", "put last"]
SHARE = 0.1


def changed(dix: bytes, change: str, side: str) -> bytes:
    """`side` is the target's element. A new translation is another entry's, with the same tags."""
    root, chance = etree.fromstring(dix), random.Random(1)
    targets, alike = root.findall(f"section/e/p/{side}"), defaultdict(list)
    for target in targets:
        alike[_tags(target)].append(deepcopy(target))
    for target in chance.sample(targets, int(SHARE * len(targets))):
        entry, other = target.getparent().getparent(), chance.choice(alike[_tags(target)])
        if change == "new rival":
            entry.addnext(deepcopy(entry))
        if change in ("new rival", "retranslated"):
            target.getparent().replace(target, deepcopy(other))
        elif change == "removed":
            entry.set("i", "yes")
        elif change == "put last":
            entry.set("w", "1")
    return bytes(etree.tostring(root, encoding="utf-8"))


def _tags(side: Any) -> tuple[str, ...]:
    return tuple(tag.get("n") for tag in side.iter("s"))


def newer_mode(name: str, change: str) -> Path:
    (pair, way), mode, folder = SOURCES[name], find_mode(name), WORK / "newer" / name
    sources, text = DATA / "sources" / pair, mode.path.read_text("utf-8")
    make_folder(folder)
    packed = (sources / f"apertium-{pair}.{pair}.dix.gz").read_bytes()
    dix = folder / "bidix.dix"
    dix.write_bytes(changed(gzip.decompress(packed), change, way[1]))
    builds = [(["lt-comp", way, dix], mode.bidix()[-1])]
    if mode.rules() and (lrx := sources / f"apertium-{pair}.{name}.lrx").exists():
        builds.append((["lrx-comp", lrx], mode.rules()[0][-1]))
    for command, old in builds:
        new = folder / Path(old).name
        subprocess.run([*map(str, command), new], check=True, capture_output=True)
        text = text.replace(old, str(new))
    (path := folder / f"{name}.mode").write_text(text, "utf-8")
    return path


def row(name: str, change: str) -> list[object]:
    files, mode = sides("flores.dev", name), newer_mode(name, change)
    lines = list(read_lines(files[0]))
    old, new = (set(scan(b" ".join(runner_of(m).streams(lines))).units) for m in (name, mode))
    result = compare(mode, built_in_models()[name], files, extend=True)
    return [name, change, len(new - old), f"{result.gain():+z.2f}", f"{result.new_marks():.0f}"]


table(
    ["Mode", "Change", "New kinds of unit", "chrF over that stock", "New `#`"],
    (row(name, change) for name in SOURCES if name in built_in_models() for change in CHANGES),
)
