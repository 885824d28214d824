"""Runs the tutorial's commands in one shell, and finds the output that it shows."""

import os
import re

from support import BIN, ROOT, needs, output_of

NEXT = "=== next command ==="


@needs("eng-spa", "apertium-gen-modes", "mod2imp", "lrx-comp")
def test_the_tutorial(tmp_path):
    blocks = re.findall(r"(?s)```console\n(.*?)```", (ROOT / "docs/tutorial.md").read_text("utf-8"))
    steps = [step.splitlines() for step in re.split(r"(?m)^\$ ", "".join(blocks))[1:]]
    script = "set -eo pipefail\n" + "".join(f"{step[0]}\necho; echo {NEXT}\n" for step in steps)
    path = f"{BIN}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "LEXSEL": str(ROOT)}
    outputs = output_of("bash", "-c", script, cwd=tmp_path, env=environment, timeout=900).split(
        NEXT
    )
    assert len(steps) == len(outputs) - 1 > 20
    for (command, *shown), output in zip(steps, outputs, strict=False):
        # Figures vary a little with the processor and the libraries.
        lines = [re.escape(line.strip()).replace(r"\.\.\.", "(?s:.*)") for line in shown]
        pattern = re.sub(r"(\\ )*\d[\d,]*", r" *[\\d,]+", r"\s*".join(lines))
        assert re.search(pattern, output), f"{command}\n{output}"
