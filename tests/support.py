"""A toy language, and ways to run the real commands."""

import os
import random
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
BIN = Path(sysconfig.get_path("scripts"))
MODES = Path("/usr/share/apertium/modes")

DICTIONARY = {
    "bank": ["orilla", "banco"],
    "bat": ["bate", "murciélago"],
    "old": ["viejo", "antiguo"],
    "seal": ["sello", "foca", "precinto"],
    "river": ["río"],
    "money": ["dinero"],
    "cave": ["cueva"],
    "ball": ["pelota"],
    "sea": ["mar"],
    "letter": ["carta"],
}
# `word=label` marks the right candidate. A context word decides each noun.
SENTENCES = [
    "the river bank=orilla is here .",
    "the money bank=banco is here .",
    "a bank=banco has money .",
    "a bank=banco keeps money .",
    "the cave bat=murciélago is here .",
    "the ball bat=bate is here .",
    "the sea seal=foca is here .",
    "the letter seal=sello is here .",
    "the money bank=banco old=antiguo is here .",
    "the river bank=orilla old=viejo is here .",
]


def unit(word, candidates=None):
    if word == ".":
        return "^.<sent>/.<sent>$"
    pos = "n" if word in DICTIONARY or candidates else "pr"
    offered = candidates or DICTIONARY.get(word, [word])
    return f"^{word}<{pos}><sg>/" + "/".join(f"{c}<{pos}><m><sg>" for c in offered) + "$"


def stream(sentence, decided=False):
    """A toy sentence as a stream. `a=b` is decided for b; `a:b,c` offers b and c."""
    units = []
    for token in sentence.split():
        word, _, label = token.partition("=")
        word, _, offered = word.partition(":")
        candidates = [label] if decided and label else offered.split(",") if offered else None
        units.append(unit(word, candidates))
    return " ".join(units)


def toy_gold(sentences=SENTENCES, repeats=12):
    lines = list(sentences) * repeats
    random.Random(0).shuffle(lines)
    return ["".join(stream(line, decided) + "\n" for line in lines) for decided in (False, True)]


def write_gold(folder, sentences, repeats=12):
    """Keywords for `train`."""
    for name, text in zip(("biltrans", "ref"), toy_gold(sentences, repeats), strict=True):
        (folder / name).write_text(text, "utf-8")
    return {"biltrans": folder / "biltrans", "ref": folder / "ref"}


def picks(selector, sentence):
    """The lemma chosen for each ambiguous word of a toy sentence."""
    decisions = selector.decisions(stream(sentence).encode())
    return [d.candidates[d.choice].partition("<")[0] for d in decisions]


def run(program, *arguments, stdin=b"", **options):
    command = [BIN / program if program.startswith("lexsel") else program, *map(str, arguments)]
    return subprocess.run(command, input=stdin, capture_output=True, timeout=300, **options)


def output_of(*arguments, **options):
    result = run(*arguments, **options)
    assert result.returncode == 0, result.stderr.decode()
    return result.stdout.decode()


def assert_fails(result, status, *phrases):
    """One line on stderr, holding each phrase."""
    lines = result.stderr.decode().splitlines()
    assert result.returncode == status, lines
    assert len(lines) == 1, lines
    for phrase in phrases:
        assert str(phrase) in lines[0]


def needs(*names):
    """Skip without these modes or programs, except in CI, where they must be there."""
    missing = [n for n in names if not ((MODES / f"{n}.mode").exists() or shutil.which(n))]
    return pytest.mark.skipif(
        bool(missing) and not os.environ.get("CI"), reason=f"not installed: {', '.join(missing)}"
    )
