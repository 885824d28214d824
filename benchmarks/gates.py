"""Switches off each gate of `train --extend` in turn, and measures what that does.

    python benchmarks/gates.py MODE [--large] [GATE ...]

A gate is a test that a proposed edit must pass. `gates.tsv` has the change to the source that
switches each one off. Training forks where a gate first matters, so earlier steps run only once.
Each row is compared with the same training with every gate on. Gates of single words are measured
without phrases. The entries that a gate keeps out are written to LEXSEL_WORK, to be read.
A gate that has such a file is not measured again.

Some gates act only in a larger corpus, where to train again for each would take hours. `--large`
measures the gates of phrases there, and for those of words it just compares the proposals.
"""

import csv
import io
import json
import os
import re
import sys
import traceback
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from functools import partial
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any, NoReturn

from common import WORK
from judged import judged_changes, stay_false
from texts import sides

from building.meaning import Trial
from building.recipes import Recipe
from building.scoring import compare
from lexsel_rbmt.apertium.pair.runner import PairRunner
from lexsel_rbmt.edits.offers import UntriedOffers, untried_offers
from lexsel_rbmt.edits.phrases import learn_phrases
from lexsel_rbmt.edits.training_text import TrainingText
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Edit
from lexsel_rbmt.model.file import Model, read_model, write_model
from lexsel_rbmt.training import assessment, reading, supervised, trainer

CORPORA = {
    "eng-spa": "ntrex tatoeba:4000 libreoffice:3000",
    "mkd-eng": "ntrex setimes tatoeba:2000",
    "es-fr": "ntrex tatoeba:4000 storybooks",
}
LARGE_CORPORA = {
    "eng-spa": "ntrex tatoeba:25000 libreoffice:8000 news-commentary:15000",
    "hbs-eng": "ntrex tatoeba tatoeba2",
}
# The steps at which training forks, each with the function that begins it.
STEPS = {
    "words": (reading, "TrainingText"),
    "trials": (supervised, "GuardTuner"),
    "phrases": (trainer, "learn_phrases"),
}
MODE, *WANTED = (argument for argument in sys.argv[1:] if argument != "--large")
IS_LARGE = "--large" in sys.argv
FOLDER = WORK / "gates" / (MODE + "-large" * IS_LARGE)


def switch_off(changes: Sequence[dict[str, str]]) -> None:
    """Change the loaded code as these changes to its source would."""
    for name in {change["module"] for change in changes}:
        module = import_module(f"lexsel_rbmt.{name}")
        source = Path(module.__file__ or "").read_text("utf-8")
        for change in (change for change in changes if change["module"] == name):
            source, count = re.subn(change["pattern"], change["replacement"], source, flags=re.M)
            if not count:
                raise SystemExit(f"gates.tsv: {name} has no {change['pattern']}")
        changed: dict[str, Any] = {"__name__": module.__name__}
        exec(source, changed)
        _copy(changed, module)


def _copy(changed: Any, owner: Any) -> None:
    for name, new in changed.items():
        old = vars(owner).get(name)
        if isinstance(old, FunctionType):
            old.__code__, old.__defaults__ = new.__code__, new.__defaults__
        elif isinstance(old, type) and old is not new:
            _copy({k: v for k, v in vars(new).items() if isinstance(v, FunctionType)}, old)
        elif name.isupper() and isinstance(old, int | float | tuple):
            setattr(owner, name, new)


def remember_lines() -> None:
    """Have the pair's programs see each line only once, whichever runner asks."""
    known: dict[object, dict[bytes, bytes]] = defaultdict(dict)

    def remembering(run: Callable[..., list[bytes]]) -> Callable[..., list[bytes]]:
        def through(runner: PairRunner, commands: Any, lines: Sequence[bytes]) -> list[bytes]:
            own = known[repr(commands)]
            new = [line for line in dict.fromkeys(lines) if line not in own]
            own.update(zip(new, run(runner, commands, new), strict=True))
            return [own[line] for line in lines]

        return through

    PairRunner._through = remembering(PairRunner._through)  # type: ignore[method-assign]


def entries(edits: Iterable[Edit]) -> set[str]:
    return {f"{edit.name} -> {edit.labels}" for edit in edits if edit.outputs}


def measured(path: Path) -> dict[str, float]:
    flores, trial = compare(MODE, path, sides("flores.dev", MODE), extend=True), Trial(MODE, path)
    made = [
        row["verdict"]
        for row in judged_changes()
        if row["mode"] == MODE
        for n in [flores.sources.index(row["source"])]
        if flores.ours[n].count(row["lexsel"]) > flores.stock[n].count(row["lexsel"])
    ]
    return {
        "chrF": flores.gain(),
        "new #": flores.new_marks(),
        "opposites": len(trial.reversals()[1]),
        "negations": len(trial.negations()[1]),
        "better": made.count("better"),
        "worse": made.count("worse"),
        "false": sum(stay_false(MODE, trial)),
    }


def outcome(path: Path) -> tuple[dict[str, float], set[str]]:
    return measured(path), entries(EditTable(read_model(path)))


def trained(name: str) -> Path:
    recipe = Recipe(MODE, (LARGE_CORPORA if IS_LARGE else CORPORA)[MODE].split())
    # With nothing but the bitext, as most users train, and as the gates have the most to do.
    sides = recipe.options(recipe.corpora())
    options = {name: sides[name] for name in ("pair", "source", "target", "extend")}
    trainer.train(FOLDER / "new", jobs=1, work=WORK, force=True, method="memm", **options)
    return (FOLDER / "new").rename(FOLDER / f"{name}.lexsel")


def gates() -> Iterator[tuple[str, list[dict[str, str]]]]:
    changes = defaultdict(list)
    with Path(__file__).with_suffix(".tsv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file, dialect="excel-tab", quoting=csv.QUOTE_NONE):
            changes[row["gate"]].append(row)
    for name in WANTED or changes:
        if not (FOLDER / f"{name}.txt").exists():
            yield name, changes[name]


def finish(name: str, had: Set[str], has: Set[str], changes: Mapping[str, float]) -> NoReturn:
    """Print one gate's row, and end its process."""
    gained, lost = has - had, had - has
    lines = [f"+ {entry}\n" for entry in sorted(gained)] + [f"- {x}\n" for x in sorted(lost)]
    (FOLDER / f"{name}.txt").write_text("".join(lines), "utf-8")
    cells = [f"{measure} {change:+.3g}" for measure, change in changes.items() if change]
    print(MODE, name, f"+{len(gained)} -{len(lost)}", *cells, sep="\t", flush=True)
    os._exit(0)


class Forker:
    """Trains once, and forks a process for each gate at the step where that first matters."""

    def __init__(self) -> None:
        # In a forked process: the name of its gate, and its step.
        self._gate = self._step = ""
        # With every gate on: the proposals, and by step the measures and the entries.
        self._proposed: tuple[list[Edit], object] = [], None
        self._baselines: dict[str, tuple[dict[str, float], set[str]]] = {}

    def run(self) -> None:
        vars(reading).update(untried_offers=self._compare_proposals)
        self._baselines["phrases"] = measures, found = outcome(trained("all-on"))
        print(MODE, "all on", json.dumps(measures), len(found), flush=True)
        if not IS_LARGE:
            vars(trainer).update(learn_phrases=lambda *_: [])
            self._baselines["words"] = self._baselines["trials"] = outcome(trained("all-on-words"))
        vars(trainer).update(learn_phrases=learn_phrases)
        for step, (module, name) in STEPS.items():
            if not (IS_LARGE and step == "trials"):
                setattr(module, name, partial(self._fork, step, getattr(module, name)))
        # A child must end before it removes the scratch space that its parent still uses.
        trainer.train_model = partial(self._report, trainer.train_model)
        trained("all-on-again")

    def _fork(self, step: str, begin: Callable[..., Any], *arguments: Any) -> Any:
        for name, changes in () if self._gate else gates():
            if changes[0]["step"] == step:
                if not os.fork():
                    self._gate, self._step = name, step
                    switch_off(changes)
                    break
                os.wait()
        return [] if step == "phrases" != self._step else begin(*arguments)

    def _compare_proposals(self, text: TrainingText, *arguments: Any) -> UntriedOffers:
        """If a gate changes no proposal, the rest of training need not run."""
        offers = untried_offers(text, *arguments)
        proposed = offers.edits, text.meaning.fragments.not_as_answers
        if not self._gate:
            self._proposed = proposed
        elif IS_LARGE or proposed == self._proposed:
            finish(self._gate, entries(self._proposed[0]), entries(offers.edits), {})
        return offers

    def _report(self, train_model: Callable[..., Model], *arguments: Any) -> Model:
        try:
            model = train_model(*arguments)
            if self._gate:
                write_model(model, path := FOLDER / f"{self._gate}.lexsel")
                (old, had), (new, has) = self._baselines[self._step], outcome(path)
                finish(self._gate, had, has, {name: new[name] - old[name] for name in new})
            return model
        except BaseException:
            if not self._gate:
                raise
            traceback.print_exc()
            os._exit(1)


FOLDER.mkdir(parents=True, exist_ok=True)
remember_lines()
# No lines are set aside and nothing is pruned, as neither bears on the gates.
assessment.ASSESSED_LINES = 0
vars(supervised).update(choose_shares=lambda *_: {})
# Forked processes would share a file's position.
vars(trainer).update(TemporaryFile=io.BytesIO)
Forker().run()
