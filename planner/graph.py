"""People, their interest, and the ties between them."""

from collections.abc import Hashable, Iterable, Sequence
from functools import cached_property
from typing import Generic, cast

import numpy as np
from numpy.typing import ArrayLike

from planner.errors import InvalidProblem
from planner.result import Id


class Graph(Generic[Id]):
    def __init__(
        self,
        interest: ArrayLike,
        sources: ArrayLike,
        targets: ArrayLike,
        tightness: ArrayLike,
        *,
        ids: Sequence[Id] | None = None,
        balance: ArrayLike | None = None,
    ) -> None:
        import scipy.sparse as sp

        self._interest = np.asarray(interest, float)
        n = len(self._interest)
        self.ids = cast("Sequence[Id]", range(n) if ids is None else ids)
        s, t = np.asarray(sources, np.int32), np.asarray(targets, np.int32)
        w = np.asarray(tightness, float)
        self._arcs = s, t, w
        self._score = self._interest
        if balance is not None:
            share = np.broadcast_to(np.asarray(balance, float), n)
            self._score, w = self._score * share, w * (1 - share[s])
        self._ties = sp.csr_array((np.r_[w, w], (np.r_[s, t], np.r_[t, s])), shape=(n, n))

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def _position(self) -> dict[Hashable, int]:
        return {person: place for place, person in enumerate(self.ids)}

    def _find(self, people: Iterable[Hashable]) -> list[int]:
        try:
            return sorted({self._position[person] for person in people})
        except KeyError as error:
            raise InvalidProblem(f"{error.args[0]!r} is not in the graph.") from None

    def friends(self, person: Id) -> list[Id]:
        return [self.ids[v] for v in self._ties[self._find([person])].indices]

    def willingness(self, group: Iterable[Id]) -> float:
        chosen = self._find(group)
        return float(self._score[chosen].sum() + self._ties[chosen][:, chosen].sum() / 2)
