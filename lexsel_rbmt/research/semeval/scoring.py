"""SemEval CL-WSD scores, as the organisers' script computes them (Lefever and Hoste 2013)."""

from collections import defaultdict
from collections.abc import Set
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from lexsel_rbmt.errors import InputError, warn
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.research.semeval.task_files import is_unicode, items_in, read_answers, read_gold

# How many answers count in the out-of-five measure, `oof`.
OUT_OF = 5


class TaskScore(NamedTuple):
    """The organisers' figures for one word, or their mean over several."""

    total: int
    attempted: int
    # These four are in per cent.
    precision: float
    recall: float
    mode_precision: float
    mode_recall: float


class GoldItem(NamedTuple):
    """The gold of one instance: what each answer earns, and the commonest one if none ties."""

    credits: dict[str, float]
    mode: str | None


def score_paths(
    answers: StrPath, gold: StrPath, kind: str, encoding: str | None = None
) -> tuple[dict[str, TaskScore], TaskScore]:
    """For two files or two folders: each word's score, and their mean."""
    items: dict[str, dict[str, GoldItem]] = defaultdict(dict)
    gold_files = _files(gold, "best", encoding)
    for path in gold_files:
        for line, responses in read_gold(path, encoding):
            if item := gold_item(responses):
                items[line.item][line.id] = item
    if not items:
        raise InputError(
            f"{gold}: no gold items to score. Give a file of lines such as "
            "`coach.n.es 1 :: autocar 3;`, or one language's folder of them."
        )
    gold_is_unicode = all(map(is_unicode, gold_files))
    guesses: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for path in _files(answers, kind, encoding, items.keys()):
        for line in read_answers(path, kind, encoding, gold_is_unicode):
            guesses[line.item].setdefault(line.id, line.entries)
    if len(items) == len(guesses) == 1 and not Path(answers).is_dir():
        (word,), (named,) = items, guesses
        if word != named:
            warn(f"{answers} is for {named}, and is scored against {word} by its ids alone.")
            guesses[word] = guesses[named]
    if not items.keys() & guesses.keys():
        raise InputError(
            f"{answers} has no {kind} answers for the words of {gold}, such as "
            f"{next(iter(items))}. Check the language, and --type."
        )
    if missing := sorted(items.keys() - guesses.keys()):
        warn(f"no answers, and so 0, for {', '.join(missing)}.")
    scores = {word: score_word(items[word], guesses[word], kind) for word in sorted(items)}
    totals, attempts, *figures = zip(*scores.values(), strict=True)
    return scores, TaskScore(sum(totals), sum(attempts), *map(fmean, figures))


def _files(
    path: StrPath, kind: str, encoding: str | None, wanted: Set[str] | None = None
) -> list[StrPath]:
    """The file itself, or those files of a folder that have gold, or answers for `wanted`.

    A folder may also hold the other kind of answers, other languages and other files.
    """
    if not Path(path).is_dir():
        return [path]

    def serves(file: Path) -> bool:
        if file.suffix.lower() != ".txt":
            # Answers are told from gold by their names, where the two share a folder.
            return wanted is not None and file.suffix.lower() == f".{kind}"
        found = items_in(file, kind, encoding)
        return bool(found if wanted is None else found & wanted)

    return [file for file in sorted(Path(path).iterdir()) if file.is_file() and serves(file)]


def gold_item(responses: list[tuple[str, int]]) -> GoldItem | None:
    """The gold of one instance, or None if the organisers' script leaves it out."""
    # `pn` marks a proper name. The script looks for it anywhere in an entry.
    kept = [(text.replace("'", "", 1), count) for text, count in responses if "pn" not in text]
    # If two entries differ only in case, the later one counts.
    counts = dict(kept)
    total = sum(counts.values())
    if not total or (len(kept) == 1 and total == 1):
        return None
    # A count of 0 marks a part of a compound.
    credits = {text: max(count, 1) / total for text, count in counts.items()}
    tied = any(count == kept[0][1] for _, count in kept[1:])
    spaced = {text.replace("-", " "): credit for text, credit in credits.items()}
    return GoldItem(spaced | credits, None if tied else kept[0][0])


def score_word(items: dict[str, GoldItem], guesses: dict[str, list[str]], kind: str) -> TaskScore:
    credit = 0.0
    attempted = mode_attempted = mode_hits = 0
    for name, item in items.items():
        if answers := guesses.get(name):
            answers = answers[:OUT_OF] if kind == "oof" else answers
            earned = sum(item.credits.get(answer, 0) for answer in answers)
            credit += earned if kind == "oof" else earned / len(answers)
            attempted += 1
            if item.mode is not None:
                mode_attempted += 1
                spellings = {item.mode, item.mode.replace("-", " ")}
                mode_hits += not spellings.isdisjoint(answers if kind == "oof" else answers[:1])
    modes = sum(item.mode is not None for item in items.values())
    shares = [
        (credit, attempted),
        (credit, len(items)),
        (mode_hits, mode_attempted),
        (mode_hits, modes),
    ]
    return TaskScore(len(items), attempted, *(_per_cent(part, whole) for part, whole in shares))


def _per_cent(part: float, whole: int) -> float:
    """To two decimals, with halves going up as in the script."""
    return int(10_000 * part / max(whole, 1) + 0.5) / 100
