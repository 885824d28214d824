"""The summary's figure is that of lines which nothing was learned from."""

import numpy as np
import pytest
from support import needs
from toy_pair import ENTRIES, SOURCE_WORDS, TARGET_WORDS, ToyPair, bank_rows

from lexsel_rbmt import train
from lexsel_rbmt.examples.analysis.corpus import Analysed
from lexsel_rbmt.model.edit_table import EditTable
from lexsel_rbmt.model.edits import Force
from lexsel_rbmt.model.file import read_model
from lexsel_rbmt.training import assessment, trainer
from lexsel_rbmt.training.summary import summary_lines


def text_of(documents):
    paired = np.ones(len(documents), bool)
    return Analysed(None, None, paired, np.array(documents), *[None] * 5)


@pytest.mark.parametrize(
    ("lines", "assessed"), [(3, 0), (1000, 240), (10_000, 2000), (20_000, 800), (100_000, 2000)]
)
def test_a_larger_corpus_spares_a_smaller_share(lines, assessed):
    assert assessment.lines_to_assess(text_of(range(lines)), 1).sum() == assessed


def test_documents_are_set_aside_whole_unless_they_are_too_few():
    documents = np.arange(1000) // 7
    aside = assessment.lines_to_assess(text_of(documents), 1)
    assert aside.any() and not set(documents[aside]) & set(documents[~aside])
    assert 200 < assessment.lines_to_assess(text_of(np.arange(1000) // 500), 1).sum() <= 250


@needs("lt-comp", "cg-comp")
def test_nothing_of_the_assessed_lines_reaches_the_model_that_is_assessed(tmp_path, monkeypatch):
    pair = ToyPair(tmp_path, f"{SOURCE_WORDS} oar", f"{TARGET_WORDS} paddle", ENTRIES)
    rows, assessed = bank_rows(), []
    aside = assessment.lines_to_assess(text_of(range(len(rows))), 1)

    def assess(model, *more):
        assessed.append({name: array.tobytes() for name, array in model.arrays.items()})
        return assessment.assess(model, *more)

    monkeypatch.setattr(trainer, "assess", assess)
    other = [
        (f"oar {s}", f"paddle {t}") if a else (s, t) for (s, t), a in zip(rows, aside, strict=True)
    ]
    for own in (rows, other):
        options = {"extend": True, "method": "maxent", **pair.keywords, **pair.bitext(own)}
        summary = train(tmp_path / "m", jobs=1, **options)
    assert assessed[0] == assessed[1]
    # The assessed model leaves `oar` alone, and the stored one has learned from all lines.
    assert summary["translation"]["placements"]["after-rules"]["chrf"] < 90
    assert EditTable(read_model(tmp_path / "m")).of_word("oar<n>", Force.OFFER)
    assert "Other kinds of text will gain less" in "\n".join(summary_lines(summary))


@pytest.mark.parametrize(
    ("chrf", "marks", "best"),
    [
        ((1, 1.01, 1.02), (0, 0, 0), "after-rules"),
        ((1, 1.2, 1.25), (0, 0, 0), "before-rules"),
        ((1, 1.2, 1.5), (0, 0, 2), "replace-rules"),
        ((1, 1.2, 1.5), (0, 0, 3), "before-rules"),
    ],
)
def test_the_rules_go_only_for_a_clear_and_safe_gain(chrf, marks, best):
    names = "after-rules", "before-rules", "replace-rules"
    results = {n: {"chrf": c, "new_marks": m} for n, c, m in zip(names, chrf, marks, strict=True)}
    assert assessment.best_placement(results, 1000) == best
