import numpy as np
import pytest
from scipy.sparse import csr_array

from lexsel_rbmt.training.fitting.logistic import fit_logistic


def test_a_bias_under_a_wide_prior_gives_the_odds_of_the_answers():
    bias, offsets = csr_array(np.ones((40, 1))), np.log(np.full((40, 2), 0.5))
    (weights,) = fit_logistic(bias, np.zeros((40, 0)), offsets, np.repeat([0, 1], [30, 10]), 1e4)
    assert np.exp(weights[0] - weights[1]) == pytest.approx(3, rel=0.02)


def test_a_word_may_have_no_feature_left():
    """So it is with the MEMM, for a word of many translations whose histories never repeat."""
    offsets = np.log(np.full((6, 6), 1 / 6))
    weights = fit_logistic(csr_array((6, 0)), np.zeros((6, 0)), offsets, np.arange(6), 0.5)
    assert weights.shape == (0, 6)
