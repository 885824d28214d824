"""Reads a folder of the task's contexts, and writes a folder of answers."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from lexsel_rbmt.errors import InputError
from lexsel_rbmt.files.paths import StrPath
from lexsel_rbmt.files.writing import make_folder, write_all_or_none
from lexsel_rbmt.research.semeval.answers import Answerer, item_lemma
from lexsel_rbmt.research.semeval.scoring import OUT_OF
from lexsel_rbmt.research.semeval.task_files import MARKS, Instance, read_instances


def read_task(path: StrPath, encoding: str | None) -> list[Instance]:
    data = Path(path)
    paths = sorted(data.glob("*.data")) if data.is_dir() else [data]
    instances = [instance for each in paths for instance in read_instances(each, encoding)]
    if not instances:
        raise InputError(f"{data}: no WORD.data files. Name the folder of the task's contexts.")
    return instances


def write_answers(
    answerer: Answerer, instances: Sequence[Instance], language: str, folder: StrPath
) -> None:
    make_folder(folder)
    files = {}
    for item, group in groupby(sorted(instances, key=lambda i: i.item), lambda i: i.item):
        answers = list(zip(ours := list(group), answerer.answer(ours), strict=True))
        # The name comes from the file's content, and must not lead out of the folder.
        word = item_lemma(item).replace("/", "_")
        for kind, mark in MARKS.items():
            count = 1 if kind == "best" else OUT_OF
            lines = (
                f"{item}.{language} {i.id} {mark} {';'.join(a[:count])};\n" for i, a in answers
            )
            files[str(Path(folder, f"{word}.{kind}"))] = "".join(lines).encode()
    write_all_or_none(files)
