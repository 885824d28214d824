"""A user's program against the first release. It must keep running as it is, so never edit it."""

import sys
from pathlib import Path

from lexsel_rbmt import Decision, LexselError, Selector, train

folder = Path(sys.argv[1])
line = "^{}<n>/x<n>$ ^bank<n>/{}$^.<sent>/.<sent>$\n"
cases = [("river", "orilla<n>"), ("money", "banco<n>")] * 30
(folder / "src").write_text("".join(line.format(cue, "banco<n>/orilla<n>") for cue, _ in cases))
(folder / "ref").write_text("".join(line.format(*case) for case in cases))
summary = train(
    folder / "model", jobs=1, progress=False, biltrans=folder / "src", ref=folder / "ref", seed=2
)
assert summary["examples"] == 60 and summary["held_out_errors"]["mix"] == 0 < summary["held_out"]

selector = Selector(folder / "model", method="memm", scorers=None, beam=3, min_confidence=0.1)
stream, wanted = (line.format("river", c).encode() for c in ("banco<n>/orilla<n>", "orilla<n>"))
assert selector.select(stream) == wanted
traced: list[Decision] = []
assert b"".join(selector.select_stream([stream[:9], stream[9:]], trace=traced.append)) == wanted
(decision,) = selector.decisions(stream)
assert traced == [decision] and isinstance(decision, Decision)
assert (decision.source, decision.choice) == ("bank<n>", 1)
assert decision.candidates == ("banco<n>", "orilla<n>") and decision.probabilities[1] > 0.5
assert "memm" in selector.signature

unit = "^policy<n><sg>/póliza<n><f><sg>/política<n><f><sg>$"
assert Selector().select_units([unit]) == ["^policy<n><sg>/política<n><f><sg>$"]
try:
    Selector(folder / "src")
except LexselError as error:
    print(error)
