"""The paired test of two systems."""

import pytest
from sacrebleu import corpus_bleu, corpus_chrf

from lexsel_rbmt.apertium.pair.metrics import paired_scores

REFERENCES = [f"el partido ganó {number} votos ayer" for number in range(300)]
BASELINE = [line.replace("el partido", "la fiesta") for line in REFERENCES]


def improved(lines):
    return REFERENCES[:lines] + BASELINE[lines:]


@pytest.mark.parametrize("metric", ["chrf", "bleu"])
@pytest.mark.parametrize("changed", [0, 1, 2, 3, 5])
def test_a_few_changed_lines_give_the_p_value_that_counting_gives(metric, changed):
    (system,) = paired_scores(metric, BASELINE, [improved(changed)], REFERENCES, 2000).systems
    # Of all ways to swap the lines, two are as far apart as this: all of them, and none.
    assert system.p_value == pytest.approx(min(2 / 2**changed, 1), abs=0.03)


@pytest.mark.parametrize(("metric", "wanted"), [("chrf", corpus_chrf), ("bleu", corpus_bleu)])
def test_the_scores_are_sacrebleus_and_many_better_lines_are_significant(metric, wanted):
    found = paired_scores(metric, BASELINE, [improved(250)], REFERENCES, 999)
    assert found.baseline == wanted(BASELINE, [REFERENCES]).score
    assert found.systems == [(wanted(improved(250), [REFERENCES]).score, 0.001)]
