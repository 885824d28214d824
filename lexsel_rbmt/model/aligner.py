"""The arrays in which an open-vocabulary model stores its aligner. See docs/model-format.md."""

from collections.abc import Iterable, Sequence

import numpy as np

from lexsel_rbmt.arrays import Array

# The prefix of the aligner's arrays in a model.
ALIGNER = "alignment"
# Pairs with fewer links hardly change an alignment, and are most of the table.
MIN_STORED = 0.3


def aligner_arrays(
    lemmas: Sequence[Iterable[str]], frequencies: Sequence[Array], keys: Array, counts: Array
) -> dict[str, Array]:
    """Each side's lemmas with their frequencies, and how often each pair of them is linked."""
    kept = counts >= MIN_STORED
    arrays = {"keys": keys[kept], "counts": counts[kept].astype(np.float32)}
    for side, name in enumerate(("source", "target")):
        arrays[f"{name}_words"] = np.frombuffer("\n".join(lemmas[side]).encode(), np.uint8)
        arrays[f"{name}_counts"] = frequencies[side].astype(np.float32)
    return arrays
