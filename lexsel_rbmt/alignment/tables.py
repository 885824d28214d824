"""An aligner's tables as a model stores them, and their conversion from and to sil-thot's files.

Only this file knows that library's layout, so a change to it cannot make a stored model unreadable.
docs/model-format.md describes the arrays.
"""

import zlib
from collections.abc import Mapping

import numpy as np

from lexsel_rbmt.arrays import offsets_of
from lexsel_rbmt.model.file import Arrays, Model, prefixed

ALIGNER = "alignment"
# Earlier models hold sil-thot 3.5's own files, compressed, under this name.
_THOT_PART = "aligner"
# Of the files that thot saves, those that align new text. The others hold the corpus itself.
THOT_FILES = ("efl_fertnd", "efl_jumpnd", "efl_lexnd", "params", "svcb", "tvcb", "yml")
_VOCABULARIES = {"source_words": "svcb", "target_words": "tvcb"}
_DISTRIBUTIONS = {"translation": "efl_lexnd", "fertility": "efl_fertnd"}
_CELL = np.dtype([("word", "<u4"), ("value", "<u4"), ("count", "<f4"), ("total", "<f4")])
_SETTINGS = {
    "seed": "seed",
    "samplers": "decodeSamplers",
    "iterations": "decodeIters",
    "burn_in": "decodeBurnIn",
    "translation_prior": "alphaLex",
    "jump_prior": "alphaJump",
    "fertility_prior": "alphaFertility",
    "null_probability": "p0",
}
_FIXED_SETTINGS = """model: eflomal
variationalBayes: false
alpha: 0.01
emitTrainingAlignments: true
numSamplers: 1
deterministic: true
ibm1Iters: 1
hmmIters: 1
fertilityIters: 1
eflomalLexNorm: true
autoIterations: true"""


def has_aligner(model: Model) -> bool:
    return bool(model.section(ALIGNER) or model.section(_THOT_PART))


def stored_tables(model: Model) -> Arrays:
    """The model's tables, in whichever form it has them."""
    if old := model.section(_THOT_PART):
        return from_thot({name: zlib.decompress(old[name].data) for name in THOT_FILES})
    return model.section(ALIGNER)


def from_thot(files: Mapping[str, bytes]) -> Arrays:
    tables = {"jumps": np.array(files["efl_jumpnd"].split()[1:], float)}
    for name, file in _VOCABULARIES.items():
        rows = (line.split(b" ", 1) for line in files[file].split(b"\n") if line)
        words = (word for _, word in sorted(rows, key=lambda row: int(row[0])))
        tables[name] = np.frombuffer(b"\n".join(words), np.uint8)
    for name, file in _DISTRIBUTIONS.items():
        cells = np.frombuffer(files[file], _CELL)
        cells = cells[np.argsort(cells["word"], kind="stable")]
        offsets = offsets_of(np.bincount(cells["word"]))
        totals = np.zeros(len(offsets) - 1, np.float32)
        totals[cells["word"]] = cells["total"]
        columns = {"values": cells["value"], "log_counts": cells["count"], "log_totals": totals}
        tables |= prefixed(name, columns | {"offsets": offsets.astype(np.uint32)})
    settings = dict(line.split(": ") for line in files["yml"].decode().splitlines())
    numbers = {name: settings[key] for name, key in _SETTINGS.items()}
    numbers["max_sentence_length"] = files["params"].decode()
    return tables | {f"settings.{name}": np.array([text], float) for name, text in numbers.items()}


def to_thot(tables: Arrays) -> dict[str, bytes]:
    def setting(name: str) -> str:
        return repr(float(tables[f"settings.{name}"][0])).removesuffix(".0")

    window = len(tables["jumps"]) // 2
    settings = [f"{key}: {setting(name)}" for name, key in _SETTINGS.items()]
    texts = {
        "yml": "\n".join([_FIXED_SETTINGS, f"jumpWindow: {window}", *settings]),
        "params": setting("max_sentence_length"),
        "efl_jumpnd": "".join(f"{number!r}\n" for number in [window, *tables["jumps"].tolist()]),
    }
    files = {name: text.encode() for name, text in texts.items()}
    for name, file in _VOCABULARIES.items():
        files[file] = b"".join(
            b"%d %s\n" % row for row in enumerate(tables[name].tobytes().split(b"\n"))
        )
    for name, file in _DISTRIBUTIONS.items():
        offsets = tables[f"{name}.offsets"].astype(np.int64)
        cells = np.zeros(len(tables[f"{name}.values"]), _CELL)
        cells["word"] = offsets.searchsorted(np.arange(len(cells)), "right") - 1
        cells["value"], cells["count"] = tables[f"{name}.values"], tables[f"{name}.log_counts"]
        cells["total"] = tables[f"{name}.log_totals"][cells["word"]]
        files[file] = cells.tobytes()
    return files
