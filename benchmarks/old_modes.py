"""What splitting the look-up off transfer changes in each old-style mode, before any model runs."""

import warnings
from collections.abc import Iterator

from common import DATA, table, unpacked

from lexsel_rbmt.apertium import pipeline
from lexsel_rbmt.apertium.modes import Mode, direction, mode_folders
from lexsel_rbmt.apertium.split_check import differences, source_readings
from lexsel_rbmt.errors import ApertiumError
from lexsel_rbmt.stream.scanner import scan

LINES = 150
# Where NTREX has no file by the language's own code.
OTHER_TEXT = {
    "zlm": "multi/ntrex.zsm.gz",
    "epo": "pairs/epo-eng/tatoeba.epo.gz",
    "bre": "pairs/bre-fra/tatoeba.bre.gz",
}


def row(mode: Mode, lines: list[str]) -> list[object]:
    tagged = pipeline.analyse(mode.up_to_lookup(), list(map(pipeline.deformat, lines)))
    stock, split = (
        pipeline.analyse(commands[mode.lookup() :], tagged)
        for commands in (mode.stock(marks=True), mode.whole(marks=True))
    )
    readings = [source_readings(scan(line).units) for line in tagged]
    named = {each.reading for each in differences(mode, (r for line in readings for r in line))}
    changed = [n for n in range(len(lines)) if stock[n] != split[n]]
    gained = [split[n].count(b"#") - stock[n].count(b"#") for n in changed]
    return [
        mode.name,
        len(changed),
        sum(count < 0 for count in gained),
        sum(count > 0 for count in gained),
        sum(not named.isdisjoint(readings[n]) for n in changed),
    ]


def rows() -> Iterator[list[object]]:
    paths = {path.stem: path for folder in mode_folders() for path in folder.glob("*.mode")}
    for mode in map(Mode.read, sorted(paths.values())):
        source = direction(mode.name)[0]
        text = DATA / OTHER_TEXT.get(source, f"multi/ntrex.{source}.gz")
        # A third part names an experiment on the same files.
        if mode.unsplit and text.exists() and mode.name.count("-") == 1:
            lines = unpacked(text).decode().splitlines()
            try:
                yield row(mode, lines[:: len(lines) // LINES][:LINES])
            except ApertiumError as error:
                warnings.warn(f"{mode.name}: {error}", stacklevel=1)


if __name__ == "__main__":
    table(["Mode", f"Changed of {LINES} lines", "Lose a #", "Gain a #", "Warned of"], rows())
