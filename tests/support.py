"""A toy language, and ways to run the real commands."""

import os
import random
import select
import shutil
import subprocess
import sysconfig
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from edit_support import offer, output
from msgspec import structs

from lexsel_rbmt.examples.analysis.side import side_of
from lexsel_rbmt.examples.from_bitext import label_from_bitext
from lexsel_rbmt.examples.linking import link_bitext
from lexsel_rbmt.jobs.workers import Workers
from lexsel_rbmt.model.edits import Condition, forbidding
from lexsel_rbmt.model.file import prefixed
from lexsel_rbmt.model.vocabulary import Vocabularies
from lexsel_rbmt.readers.lexicons.wiktionary import Sense
from lexsel_rbmt.readers.lexicons.wordnet import Wordnet
from lexsel_rbmt.stage.scorers import all_scorers
from lexsel_rbmt.stage.scorers.properties import ENCODED
from lexsel_rbmt.stage.search.batch import TextBatch
from lexsel_rbmt.stage.search.text import Text
from lexsel_rbmt.stage.unit_types import UnitTypes
from lexsel_rbmt.stream.scanner import scan
from lexsel_rbmt.training.fitting.adaptation import fit_adaptation
from lexsel_rbmt.training.fitting.classifier_words import WordFilter
from lexsel_rbmt.training.fitting.estimator import Estimator
from lexsel_rbmt.training.fitting.inputs import PartInputs, Resources
from lexsel_rbmt.training.fitting.order import fit_order

ROOT = Path(__file__).parent.parent
BIN = Path(sysconfig.get_path("scripts"))
ENGLISH_ONLY = "sentence-transformers/all-MiniLM-L6-v2"
MULTILINGUAL = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
needs_encoder = pytest.mark.skipif(
    not (find_spec("transformers") or os.environ.get("CI")), reason="needs lexsel[encoder]"
)
MODES = Path("/usr/share/apertium/modes")
# The encoder's scorers need the extra, and have tests of their own.
PLAIN_SCORERS = [name for name, kind in all_scorers().items() if kind.needs not in ENCODED]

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
FAULT = forbidding("seal<n>", "precinto<n><m>")
LIMITED = structs.replace(
    offer("bank<n>", "orilla<n>", output("banco", "n")), condition=Condition(near=("money<n>",))
)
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


def side(*lines):
    return side_of(line.encode() for line in lines)


def toy_examples(sentences=SENTENCES, repeats=12, **options):
    """Labelled from bitext: a decided stream does for the analysed translation."""
    source, target = (side(*text.splitlines()) for text in toy_gold(sentences, repeats))
    return label_from_bitext(link_bitext(source, target), **options)


def toy_resources():
    """Each of two topics holds one translation of `bank`."""
    parents = {
        ("n", 1): [("n", 3)],
        ("n", 2): [("n", 3)],
        ("n", 4): [("n", 6)],
        ("n", 5): [("n", 6)],
    }
    lemmas = {"orilla": 1, "río": 2, "banco": 4, "dinero": 5}
    synsets = {(lemma, "n"): [("n", offset)] for lemma, offset in lemmas.items()}
    senses = [
        Sense("bank", "n", "the land beside flowing water", ("orilla",)),
        Sense("bank", "n", "a firm that keeps coins and notes", ("banco",)),
        Sense("river", "n", "a stream of water that flows", ("río",)),
        Sense("money", "n", "notes and coins", ("dinero",)),
    ]
    return Resources(Wordnet(parents, synsets, 4, 0, 0), senses)


def fitted(examples, scorers, resources=None):
    return Estimator(Workers(1), WordFilter(min_count=1), resources or Resources()).fit(
        examples, scorers
    )


def guard_arrays(examples):
    """Every rival needs a margin of 1."""
    order = fit_order(examples, {"old<n>": "antiguo<n>"})
    size = len(order["labels.keys"])
    order |= {"labels.margins": np.ones(size), "labels.overrules": np.zeros(size, np.uint8)}
    return prefixed("order", order)


def adaptation_arrays(model):
    """What the toy text adds to a model's frequencies."""
    examples = toy_examples()
    classified = np.ones(len(examples.vocabularies.words), bool)
    inputs = PartInputs("adaptation", examples, classified, model, Resources(), Workers(1), 1, {})
    return prefixed("adaptation", fit_adaptation(inputs, {"frequency": [1.0] * 4}))


def batch_of(model, sentence):
    types = UnitTypes(Vocabularies.of(model))
    text = Text.segment(types, types.number(scan(stream(sentence).encode()).units))
    return TextBatch(text, text.ambiguous())


def scores(model, name, sentence):
    return all_scorers()[name](model).score(batch_of(model, sentence))


def picks(selector, sentence):
    """The lemma chosen for each ambiguous word of a toy sentence."""
    decisions = selector.decisions(stream(sentence).encode())
    return [d.candidates[d.choice].partition("<")[0] for d in decisions]


def run(program, *arguments, stdin=b"", **options):
    command = [BIN / program if program.startswith("lexsel") else program, *map(str, arguments)]
    return subprocess.run(command, input=stdin, capture_output=True, **{"timeout": 300} | options)


def output_of(*arguments, **options):
    result = run(*arguments, **options)
    assert result.returncode == 0, result.stderr.decode()
    return result.stdout.decode()


def reply(process, size):
    data = b""
    while len(data) < size:
        assert select.select([process.stdout], [], [], 60)[0], f"no reply after {data!r}"
        data += (piece := process.stdout.read(size - len(data)))
        assert piece, "the stage ended"
    return data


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


@contextmanager
def browser_at(path):
    """Headless Chromium with this page open, and no way to the network."""
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in ("headless", "no-sandbox", "disable-dev-shm-usage", "no-proxy-server"):
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "localhost,127.0.0.1")
        service = webdriver.ChromeService(shutil.which("chromedriver"))
        with webdriver.Chrome(options, service) as browser:
            browser.get(path.as_uri())
            yield browser


def column(page, section, number):
    """The text of a table's cells that a browser shows."""
    cells = page.find_elements("css selector", f"#{section} td:nth-child({number})")
    return [cell.text for cell in cells if cell.is_displayed()]
