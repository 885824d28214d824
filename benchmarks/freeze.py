"""Shows what a change to the code does to the stage's output, and to what training learns.

Run it before the change and again after it, with the same folder:

    python benchmarks/freeze.py FOLDER [stage] [training]

The first run stores its results in the folder. A later run prints the lines that differ from those.
It uses only the commands, so that it runs alike on any commit.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from difflib import unified_diff
from pathlib import Path

from common import BIN, DATA, WORK, table, unpacked
from texts import sides

ROOT = Path(__file__).resolve().parents[1]
# Modes with unlike pipelines, scripts and placements.
BUILT_IN = "eng-spa spa-eng eng-cat cat-eng en-gl mkd-eng isl-eng es-fr es-pt swe-dan eu-es fra-cat"
TRAINED = "eng-spa mkd-eng es-fr"
GLOSSARY = ROOT / "benchmarks/glossary.csv"
CORRECTIONS = ROOT / "benchmarks/corrections.tsv"

Results = Iterator[tuple[str, bytes]]


def output_of(*command: object, text: bytes = b"") -> bytes:
    words = [str(word) for word in command]
    return subprocess.run(words, input=text, stdout=subprocess.PIPE, check=True).stdout


def slot_stream(folder: Path, mode: str, text: Path) -> bytes:
    """The text as it reaches the slot. It is stored, so that every run reads the same stream."""
    if not (path := folder / f"{mode}.{text.name}.input").exists():
        output_of(BIN / "lexsel", "mode", "--pair", mode, "-o", WORK)
        commands = (WORK / f"modes/{mode}.mode").read_text().split("|")
        end = next(n for n, command in enumerate(commands) if "lexsel-proc" in command)
        script = "|".join(["apertium-destxt", *commands[:end]])
        path.write_bytes(output_of("bash", "-c", script, text=unpacked(text)))
    return path.read_bytes()


def stage_results(folder: Path) -> Results:
    """What the stage makes of FLORES with the built-in models, and with stored ones."""
    for mode in BUILT_IN.split():
        stream = slot_stream(folder, mode, sides("flores.dev", mode)[0])
        for flags in [[], ["--extend"]]:
            yield (
                " ".join([mode, *flags]),
                output_of(BIN / "lexsel-proc", *flags, mode, text=stream),
            )
        text = unpacked(sides("flores.dev", mode)[0])
        yield f"{mode} text", output_of(BIN / "lexsel", "translate", "--pair", mode, text=text)
    stream = slot_stream(folder, "eng-spa", DATA / "pairs/eng-spa/libreoffice.eng.gz")
    if not (corrected := folder / "corrected.lexsel").exists():
        output_of(
            BIN / "lexsel", "correct", GLOSSARY, CORRECTIONS, "--pair=eng-spa", "-o", corrected
        )
    for model in [corrected, *sorted(ROOT.glob("tests/compatibility/*.lexsel"))]:
        yield model.stem, output_of(BIN / "lexsel-proc", "--join-terms", model, text=stream)


def training_results(_: Path) -> Results:
    """What `train --extend` learns from NTREX, and how that translates FLORES."""
    for mode in TRAINED.split():
        source, target = sides("ntrex", mode)
        model, lexsel = WORK / f"frozen-{mode}.lexsel", BIN / "lexsel"
        flags = ["--pair", mode, "--source", source, "--target", target, "--work", WORK]
        output_of(lexsel, "train", "--extend", "--quiet", *flags, "-o", model)
        found = json.loads(output_of(lexsel, "suggest", "--model", model, "--json"))
        lines = [f"{each['source']} -> {each['target']}" for each in found["learned"]]
        lines += [f"{each['phrase']} -> {each['translations']}" for each in found["phrases"]]
        yield f"{mode} learned", "\n".join(sorted(lines)).encode()
        text = unpacked(sides("flores.dev", mode)[0])
        yield (
            f"{mode} trained",
            output_of(lexsel, "translate", "--pair", mode, "--model", model, text=text),
        )


def compared(folder: Path, name: str, result: bytes) -> list[object]:
    if not (path := folder / name).exists():
        path.write_bytes(result)
    (folder / f"{name}.new").write_bytes(result)
    before, after = (data.decode().splitlines() for data in (path.read_bytes(), result))
    changes = list(unified_diff(before, after, name, name, n=0, lineterm=""))[2:]
    (folder / f"{name}.diff").write_text("\n".join(changes), "utf-8")
    return [name, len(before), *(sum(line[0] == sign for line in changes) for sign in "-+")]


if __name__ == "__main__":
    (frozen := Path(sys.argv[1])).mkdir(parents=True, exist_ok=True)
    kinds = {"stage": stage_results, "training": training_results}
    results = (each for kind in sys.argv[2:] or kinds for each in kinds[kind](frozen))
    rows = (compared(frozen, name, result) for name, result in results)
    table(["Result", "Lines", "Gone", "New"], rows)
    print(f"\nEach result's changes are in {frozen}/NAME.diff.")
