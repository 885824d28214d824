"""Examples from source text that has no translation, labelled by another model."""

from dataclasses import replace

import numpy as np

from lexsel_rbmt.arrays import first_best, joined
from lexsel_rbmt.examples.examples import Examples, LabelOrigin, Units
from lexsel_rbmt.stage.search.decoding import decode
from lexsel_rbmt.stage.search.mix import Mix

# Soft labels are sampled at this power of their probability: surer than the teacher, though
# still unsure where it is.
SHARPNESS = 3.0


def label_from_teacher(examples: Examples, teacher: Mix, beam: int, seed: int) -> Examples:
    """The units of the lines without a translation, with answers drawn from the teacher's."""
    positions = examples.text.ambiguous()
    positions = positions[~examples.paired[examples.line_of(positions)]]
    random = np.random.RandomState(seed)
    answers = []
    for decoded in decode(teacher, examples.text, positions, beam):
        batch, shares = decoded.batch, decoded.probabilities()
        # The best of scores with Gumbel noise added is a sample from their softmax.
        scores = SHARPNESS * np.log(shares + 1e-300) + random.gumbel(size=len(shares))
        answers.append(first_best(scores, batch.owners, batch.offsets) - batch.offsets[:-1])
    return replace(
        examples, units=Units.of(LabelOrigin.TEACHER, positions, joined(answers, np.int64))
    )
