"""The readers that take values out of text: times, sizes, lists and the clauses of a plan.

A reader raises `Refusal` for what it cannot read, with a cause that `parts/misread.j2` has words
for. What it reads in part is a value that can be stored: its `settle()` raises `Unsettled` for the
first thing to ask, and its `answered()` takes the reply.
"""

from collections.abc import Iterable
from typing import Literal

from bot.errors import Refusal

Missing = Literal["topic", "size", "day", "hour", "end", "zone", "choice"]


class Unsettled(Refusal):
    """A refusal that a short answer mends. Each of the `offers` is one, as it would be typed."""

    def __init__(
        self, slot: Missing, why: Refusal, offers: Iterable[str] = (), doubted: object = None
    ) -> None:
        super().__init__(why.cause, **why.facts)
        self.slot, self.offers = slot, tuple(offers)
        self.doubted = doubted
        """What the slot holds now."""
