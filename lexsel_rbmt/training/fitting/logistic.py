"""Multinomial logistic regression on top of given scores.

scikit-learn's has no offsets, and cannot bar the classes that a unit does not offer.
"""

import numpy as np
from scipy.linalg import helmert
from scipy.optimize import minimize
from scipy.sparse import csr_array

from lexsel_rbmt.arrays import Array

MAX_ITERATIONS = 100


def fit_logistic(features: csr_array, offsets: Array, answers: Array, variance: float) -> Array:
    """Weights by feature and class under a Gaussian prior. An offset of -inf bars a class."""
    classes = offsets.shape[1]
    # The optimum sums to zero over classes, so one dimension can go.
    basis = helmert(classes)
    # Scaling by the likely curvature cuts the iterations several times over.
    spread = np.exp(offsets)
    curvature = (spread * (1 - spread)).sum(axis=1) / (classes - 1) / 2
    scale = (1 / variance + features.power(2).T @ curvature)[:, None] ** -0.5
    transposed = features.T.tocsr()
    # Classes come first in these, as numpy reduces long rows much faster than short ones.
    offsets = np.ascontiguousarray(offsets.T)
    right = answers, np.arange(len(answers))

    def objective(flat: Array) -> tuple[float, Array]:
        weights = flat.reshape(-1, classes - 1) * scale
        logits = offsets + basis.T @ (features @ weights).T
        logits -= logits.max(axis=0)
        errors = np.exp(logits)
        totals = errors.sum(axis=0)
        loss = np.log(totals).sum() - logits[right].sum() + (weights**2).sum() / variance / 2
        errors /= totals
        errors[right] -= 1
        gradient = transposed @ (errors.T @ basis.T) + weights / variance
        return loss, (gradient * scale).ravel()

    start = np.zeros(features.shape[1] * (classes - 1))
    options = {"maxiter": MAX_ITERATIONS, "maxcor": 5, "ftol": 1e-4, "gtol": 1e-3}
    result = minimize(objective, start, jac=True, method="L-BFGS-B", options=options)
    weights: Array = (result.x.reshape(-1, classes - 1) * scale) @ basis
    return weights
