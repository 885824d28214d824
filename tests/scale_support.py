"""Bitext for the real eng-spa, and ways to watch and end a training run."""

import random
import subprocess
import sys
import time

CLAUSES = [
    ("the party won the election", "el partido ganó la elección"),
    ("we danced at the party", "bailamos en la fiesta"),
    ("the new policy is good", "la política nueva es buena"),
    ("it is late", "es tarde"),
    ("the old man reads a long letter at home", "el hombre viejo lee una carta larga en casa"),
]
# Trains with small shards, so that a small corpus has many, and its fits go to the workers.
TRAIN = """
import sys
from lexsel_rbmt.commands.main import main
from lexsel_rbmt.examples.analysis import shards
from lexsel_rbmt.training.fitting import linear
shards.SHARD_LINES, linear.GROUP_EXAMPLES = 100, 20
sys.exit(main(["train", "--pair", "eng-spa", "--scorers", "memm,svm", *sys.argv[1:]]))
"""


def sentences(count):
    """Both sides of as many pairs, of varied lengths."""
    chance = random.Random(0)
    rows = [chance.choices(CLAUSES, k=chance.randint(1, 6)) for _ in range(count)]
    return [[", ".join(clause[side] for clause in row) + "." for row in rows] for side in (0, 1)]


def written(folder, source, target):
    for name, lines in [("en", source), ("es", target)]:
        (folder / name).write_text("".join(f"{line}\n" for line in lines), "utf-8")
    return {"source": folder / "en", "target": folder / "es"}


def start_training(files, *flags, **options):
    words = [word for name, path in files.items() for word in (f"--{name}", path)]
    command = [sys.executable, "-c", TRAIN, *map(str, [*words, *flags])]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, **options)


def finished(process):
    log = process.communicate(timeout=300)[1].decode()
    assert process.returncode == 0, log
    return log


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return result
