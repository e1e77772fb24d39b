"""Computational budget allocation: how many samples each start node gets in the next stage."""

import math
from statistics import NormalDist

import numpy as np

from planner.kernels.arrays import Floats, Ints

QUANTILES = 64
"""Points at which the Gaussian integral is evaluated."""
_erfc = np.vectorize(math.erfc, otypes=[float])


def uniform_odds(bests: Floats, worst: float, samples: float) -> Floats:
    """Eq. 3: ((d_i − c_b) / (d_b − c_b)) ^ N_b, where `worst` is c_b and `samples` is N_b.

    Each base is at most 1, so nothing overflows. If d_b = c_b, those who match it share alike.
    """
    spread = bests.max() - worst
    bases = np.maximum(bests - worst, 0) / spread if spread > 0 else bests == bests.max()
    odds: Floats = np.asarray(bases, float) ** samples
    return odds


def gaussian_odds(means: Floats, deviations: Floats, samples: Ints, best: int) -> Floats:
    """Appendix A: the chance that each start node's best sample beats that of the best node."""
    shares = (np.arange(QUANTILES) + 0.5) / QUANTILES
    peaks = np.array([NormalDist().inv_cdf(share) for share in shares ** (1 / samples[best])])
    gaps = means[best] + deviations[best] * peaks - means[:, None]
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        scores = np.where(gaps == 0, 0.0, gaps / deviations[:, None])
    below = _erfc(-scores / math.sqrt(2)) / 2
    odds: Floats = 1 - (below ** samples[:, None]).mean(axis=1)
    odds[best] = 0.5
    return odds


def allocate(odds: Floats, budget: int) -> Ints:
    """Whole numbers in proportion to the odds, by largest remainders."""
    quotas = odds / odds.sum() * budget
    counts: Ints = quotas.astype(np.int64)
    counts[np.argsort(counts - quotas, kind="stable")[: budget - counts.sum()]] += 1
    return counts
