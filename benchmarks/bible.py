"""English to Spanish on Debian's two Bibles: training cost, all-words accuracy, labelling speed.

Needs sword-text-web, sword-text-sparv and libsword-utils. Run on an idle machine.
"""

import random
import subprocess
import time

from common import BIN, WORK, table, timed

from building.corpora import written
from lexsel_rbmt.evaluation.accuracy import AlignedText
from lexsel_rbmt.examples.all_words.labeller import Labeller
from lexsel_rbmt.examples.analysis.corpus import Corpus
from lexsel_rbmt.readers.corpora.bitext import read_bitext
from lexsel_rbmt.training.settings import METHODS

HELD_OUT = 1000
MODULES = {"en": "engWEB2015eb", "es": "spaRV1909eb"}


start = time.perf_counter()
for code, module in MODULES.items():
    (WORK / f"{code}.imp").write_bytes(subprocess.check_output(["mod2imp", module]))
verses = list(read_bitext([WORK / "en.imp"], [WORK / "es.imp"]))
reading = time.perf_counter() - start
held = set(random.Random(1).sample(range(len(verses)), HELD_OUT))
english, spanish = written(
    "bible-train", ("eng", "spa"), [pair for n, pair in enumerate(verses) if n not in held]
)
test = written("bible-test", ("eng", "spa"), [verses[n] for n in sorted(held)])

model = WORK / "bible.lexsel"
command = [BIN / "lexsel", "train", "--open-vocabulary", "--pair", "eng-spa", "-o", model]
run = timed([*command, "--source", english, "--target", spanish], one_core=False)
print(
    f"{len(verses):,} verses. Export and reading: {reading:.0f} s. Training: {run.seconds:.0f} s,"
)
print(f"and {run.megabytes:.0f} MB in all processes together.")

labeller = Labeller(model)
gold = AlignedText(Corpus(test[0], test[1]), labeller)
wrong = {method: gold.judge(Labeller(model, method=method)) for method in METHODS}
table(["Method", "Accuracy"], ([f"`{m}`", 100 * float(1 - w.mean())] for m, w in wrong.items()))

stream = WORK / "bible.stream"
lines = labeller.languages.source_analyser()([source for source, _ in verses[:10_000]])
stream.write_bytes(b"\n".join(lines))
speed = stream.read_bytes().count(b"^") / timed([BIN / "lexsel", "label", model, stream]).seconds
print(f"\nlabel: {speed:,.0f} words a second on one core, start-up included")
