"""Switches off each gate of `train --extend` in turn, and measures what that does.

    python benchmarks/gates.py MODE [GATE ...]

A gate is a test that a proposed edit must pass. `gates.tsv` has the change to the source that
switches each one off. Training forks where a gate first matters, so earlier steps run only once.
Each row is compared with the same training with every gate on. Gates of single words are measured
without phrases. The entries that a gate keeps out are written to LEXSEL_WORK, to be read.
A gate that has such a file is not measured again.
"""

import csv
import io
import json
import os
import re
import sys
import traceback
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from functools import cache
from importlib import import_module
from pathlib import Path
from types import FunctionType
from typing import Any, NoReturn

from common import DATA, WORK
from meaning import Trial
from texts import sides

from building.recipes import Recipe
from building.scoring import compare
from lexsel_rbmt.apertium.pair.runner import PairRunner, unmarked
from lexsel_rbmt.edits.offers import UntriedOffers
from lexsel_rbmt.edits.training_text import TrainingText
from lexsel_rbmt.files.text_file import read_lines
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.training import judging, reading, supervised, trainer

CORPORA = {
    "eng-spa": "ntrex tatoeba:4000 libreoffice:3000",
    "mkd-eng": "ntrex setimes tatoeba:2000",
    "es-fr": "ntrex tatoeba:4000 storybooks",
}
# The steps at which training forks, each with the function that begins it.
STEPS = {
    "words": (reading, "TrainingText"),
    "trials": (supervised, "GuardTuner"),
    "phrases": (trainer, "learn_phrases"),
}
MODE, *WANTED = sys.argv[1:]
FOLDER = WORK / "gates" / MODE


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


@cache
def judged(name: str) -> list[dict[str, Any]]:
    lines = read_lines(DATA / "judged" / name)
    is_table = name.endswith(".tsv")
    rows = csv.DictReader(lines, dialect="excel-tab") if is_table else map(json.loads, lines)
    return [row for row in rows if row["mode"] == MODE]


def entries(path: Path) -> set[str]:
    return {f"{e.name} -> {e.labels}" for e in EditTable(read_model(path)) if e.outputs}


def measured(path: Path) -> dict[str, float]:
    flores, trial = compare(MODE, path, sides("flores.dev", MODE), extend=True), Trial(MODE, path)
    made = [
        row["verdict"]
        for row in judged("changes.jsonl.gz")
        for n in [flores.sources.index(row["source"])]
        if flores.ours[n].count(row["lexsel"]) > flores.stock[n].count(row["lexsel"])
    ]
    traps = judged("false-sentences.tsv")
    outputs = trial.finished(trial.lines([row["source"] for row in traps]))
    return {
        "chrF": flores.gain(),
        "new #": flores.new_marks(),
        "opposites": len(trial.reversals()[1]),
        "negations": len(trial.negations()[1]),
        "better": made.count("better"),
        "worse": made.count("worse"),
        "false": sum(
            bool(re.search(row["must_not_match"], unmarked(ours), re.I))
            for row, (_, _, ours) in zip(traps, outputs, strict=True)
        ),
    }


def trained(name: str) -> Path:
    recipe = Recipe(MODE, CORPORA[MODE].split())
    trainer.train(
        FOLDER / "new",
        jobs=1,
        work=WORK,
        force=True,
        **recipe.options(recipe.corpora()) | {"scorers": None, "method": "memm"},
    )
    return (FOLDER / "new").rename(FOLDER / f"{name}.lexsel")


def gates() -> Iterator[tuple[str, list[dict[str, str]]]]:
    changes = defaultdict(list)
    with Path(__file__).with_suffix(".tsv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file, dialect="excel-tab", quoting=csv.QUOTE_NONE):
            changes[row["gate"]].append(row)
    for name in WANTED or changes:
        if not (FOLDER / f"{name}.txt").exists():
            yield name, changes[name]


def finish(name: str, gained: Set[str], lost: Set[str], changes: Mapping[str, float]) -> NoReturn:
    """Print one gate's row, and end its process."""
    lines = [f"+ {entry}\n" for entry in sorted(gained)] + [f"- {x}\n" for x in sorted(lost)]
    (FOLDER / f"{name}.txt").write_text("".join(lines), "utf-8")
    cells = [f"{measure} {change:+.3g}" for measure, change in changes.items() if change]
    print(MODE, name, f"+{len(gained)} -{len(lost)}", *cells, sep="\t", flush=True)
    os._exit(0)


def main() -> None:
    FOLDER.mkdir(parents=True, exist_ok=True)
    remember_lines()
    # No lines are set aside and nothing is pruned, as neither bears on the gates.
    judging.JUDGED_LINES, supervised.choose_shares = 0, lambda *_: {}
    # Forked processes would share a file's position.
    trainer.TemporaryFile = io.BytesIO
    learn_phrases, untried_offers = trainer.learn_phrases, reading.untried_offers
    child: dict[str, str] = {}
    proposed: list[object] = []

    def stop_if_alike(text: TrainingText, *arguments: Any) -> UntriedOffers:
        """If a gate changes no proposal, the rest of training need not run."""
        offers = untried_offers(text, *arguments)
        proposed.append((offers.edits, text.meaning.fragments.offered))
        if child and proposed[-1] == proposed[0]:
            finish(child["name"], set(), set(), {})
        return offers

    reading.untried_offers = stop_if_alike
    baselines = {"phrases": trained("all-on")}
    trainer.learn_phrases = lambda *_: []
    baselines["words"] = baselines["trials"] = trained("all-on-words")
    before = {step: (measured(path), entries(path)) for step, path in baselines.items()}
    print(MODE, "all on", json.dumps(before["phrases"][0]), len(before["phrases"][1]), flush=True)

    def forking(step: str, begin: Callable[..., Any]) -> Callable[..., Any]:
        def fork_first(*arguments: Any) -> Any:
            for name, changes in () if child else gates():
                if changes[0]["step"] == step:
                    if not os.fork():
                        child.update(name=name, step=step)
                        switch_off(changes)
                        break
                    os.wait()
            return [] if step == "phrases" != child.get("step") else begin(*arguments)

        return fork_first

    trainer.learn_phrases = learn_phrases
    for step, (module, name) in STEPS.items():
        setattr(module, name, forking(step, getattr(module, name)))
    # A child must not remove the scratch space that its parent still uses.
    write = trainer.train_model

    def report(plan: Any, *arguments: Any) -> Any:
        try:
            model = write(plan, *arguments)
            if child:
                trainer.write_model(model, path := FOLDER / f"{child['name']}.lexsel")
                (old, had), new, has = before[child["step"]], measured(path), entries(path)
                finish(child["name"], has - had, had - has, {k: new[k] - old[k] for k in new})
            return model
        except BaseException:
            traceback.print_exc()
            raise
        finally:
            if child:
                os._exit(1)

    trainer.train_model = report
    trained("all-on-again")


main()
