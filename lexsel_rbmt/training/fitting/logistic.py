"""Multinomial logistic regression on top of given scores.

scikit-learn's has no offsets, and cannot bar the classes that a unit does not offer.
"""

import numpy as np
from scipy.linalg import helmert
from scipy.optimize import Bounds, minimize
from scipy.sparse import csr_array

from lexsel_rbmt.arrays import Array, log_softmax, offsets_of

# The most steps of L-BFGS for one word.
MAX_ITERATIONS = 100


def fit_logistic(
    sparse: csr_array,
    dense: Array,
    offsets: Array,
    answers: Array,
    variance: float,
    counts: Array | float = 1.0,
) -> Array:
    """Weights by feature and class under a Gaussian prior, the sparse features' first.

    `offsets` are log probabilities, and -inf bars a class. `counts` weigh the examples.
    """
    classes, split = offsets.shape[1], sparse.shape[1]
    # With no feature there is nothing to fit, and older releases of scipy fail at it.
    if not split + dense.shape[1]:
        return np.zeros((0, classes))
    # The optimum sums to zero over classes, so one dimension can go.
    basis = helmert(classes)
    # Scaling by the likely curvature cuts the iterations several times over.
    spread = np.exp(offsets)
    curvature = (spread * (1 - spread)).sum(axis=1) / (classes - 1) / 2 * counts
    curvatures = np.concatenate([sparse.power(2).T @ curvature, curvature @ dense**2])
    scale = (1 / variance + curvatures)[:, None] ** -0.5
    transposed = sparse.T.tocsr()
    # Classes come first in these, as numpy reduces long rows much faster than short ones.
    offsets = np.ascontiguousarray(offsets.T)
    right = answers, np.arange(len(answers))

    def objective(flat: Array) -> tuple[float, Array]:
        weights = flat.reshape(-1, classes - 1) * scale
        sums = sparse @ weights[:split] + dense @ weights[split:].astype(dense.dtype)
        logits = offsets + basis.T @ sums.T
        logits -= logits.max(axis=0)
        errors = np.exp(logits)
        totals = errors.sum(axis=0)
        loss = (
            (counts * np.log(totals)).sum()
            - (counts * logits[right]).sum()
            + (weights**2).sum() / variance / 2
        )
        errors /= totals
        errors[right] -= 1
        errors = (errors * counts).T @ basis.T
        gradient = np.concatenate([transposed @ errors, dense.T @ errors.astype(dense.dtype)])
        return loss, ((gradient + weights / variance) * scale).ravel()

    start = np.zeros(len(scale) * (classes - 1))
    options = {"maxiter": MAX_ITERATIONS, "maxcor": 5, "ftol": 1e-4, "gtol": 1e-3}
    result = minimize(objective, start, jac=True, method="L-BFGS-B", options=options)
    weights: Array = (result.x.reshape(-1, classes - 1) * scale) @ basis
    return weights


def fit_shared_weights(
    evidence: Array, sizes: Array, answers: Array, mean: Array, precision: Array, least: Array
) -> Array:
    """One weight for each column of `evidence`, which has a row for each candidate.

    `sizes` gives the number of candidates in each example, and `answers` the right one. The prior
    is Gaussian, with this `mean` and `precision`. No weight falls below its value in `least`.
    """
    if not len(answers):
        return mean

    def objective(weights: Array) -> tuple[float, Array]:
        scores = log_softmax(evidence @ weights, rows, offsets)
        errors = np.exp(scores)
        errors[right] -= 1
        pull = precision @ (weights - mean)
        return pull @ (weights - mean) / 2 - scores[right].sum(), errors @ evidence + pull

    offsets, rows = offsets_of(sizes), np.repeat(np.arange(len(sizes)), sizes)
    right = offsets[:-1] + answers
    result = minimize(objective, mean, jac=True, method="L-BFGS-B", bounds=Bounds(least, np.inf))
    weights: Array = result.x
    return weights
