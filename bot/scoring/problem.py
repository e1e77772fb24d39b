"""A pool of people, put to the planner."""

from typing import NamedTuple

import numpy as np

import planner
from bot.scoring.arrays import Indices, Mask
from bot.scoring.scores import Terms

Group = tuple[int, ...]


class Problem(NamedTuple):
    people: Indices
    terms: Terms
    constraints: planner.Constraints
    """The required keep their seats, even if the guest who connected them has declined."""
    seed: int

    def solve(self, size: int, ties: Mask | None = None) -> planner.Result[int] | None:
        """The best group of this size, or None. `ties`, if given, replaces `terms.linked`."""
        if len(self.people) < size:
            return None
        ties = self.terms.linked if ties is None else ties
        sources, targets = np.nonzero(ties)
        ids = self.people.tolist()
        graph = planner.Graph(self.terms.alone, sources, targets, self.terms.pairs[ties], ids=ids)
        staying = [person for person in ids if person in self.constraints.required]
        try:
            found = planner.replan(graph, size, self.constraints, staying=staying, seed=self.seed)
        except planner.NoGroup:
            return None
        # The planner's last resort is strangers. Here a wider pool comes before that.
        if self.constraints.connected and not found.connected:
            return found if self._joins(found.group, staying, ties) else None
        return found

    def _joins(self, group: Group, staying: list[int], ties: Mask) -> bool:
        """Whether a chain of ties within the group leads to each guest from one who stays."""
        chosen = np.isin(self.people, group)
        reached, within = np.isin(self.people[chosen], staying), ties[np.ix_(chosen, chosen)]
        for _ in group:
            reached = reached | within[reached].any(axis=0)
        return bool(reached.all())
