"""Neighbour differentiation: what a start node learns from its best samples."""

import math
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, People
from planner.parameters import Parameters


class Probabilities(NamedTuple):
    """A node selection probability vector. Only people above the default are stored."""

    default: float
    people: People = np.empty(0, np.int32)
    excess: Floats = np.empty(0)

    def updated(self, elites: People, smoothing: float) -> "Probabilities":
        """Eq. 4, each person's share of the elite groups, then smoothed."""
        people, places = np.unique(np.append(self.people, elites), return_inverse=True)
        shares = np.full(elites.size, smoothing / len(elites))
        excess = np.bincount(places, np.append((1 - smoothing) * self.excess, shares))
        kept = excess > 0
        return Probabilities(
            (1 - smoothing) * self.default, people[kept], excess[kept].astype(float)
        )

    def learnt(self, elites: People, parameters: Parameters, count: int) -> "Probabilities":
        """Updated, unless it would change so little that backtracking keeps it as it was."""
        updated = self.updated(elites, parameters.smoothing)
        if parameters.backtrack and updated.change(self, count) < parameters.backtrack:
            return self
        return updated

    def change(self, earlier: "Probabilities", count: int) -> float:
        """z, the squared distance from an earlier vector, over all `count` people."""
        _, places = np.unique(np.append(self.people, earlier.people), return_inverse=True)
        shift = self.default - earlier.default
        listed = np.bincount(places, np.append(self.excess, -earlier.excess)) + shift
        return float((listed**2).sum() + (count - len(listed)) * shift**2)


def elite_threshold(values: Floats, elite_share: float) -> float:
    """γ, the top-ρ sample quantile."""
    return float(np.sort(values)[-max(math.ceil(elite_share * len(values) - 1e-9), 1)])
