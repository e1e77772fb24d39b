"""What goes into the choice of guests, beside the synced community."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal, NamedTuple

Scenario = Literal["together", "my-friends", "enthusiasts", "party", "separate"]
"""The paper's base case, then its invitation, exhibition, house-warming and separate groups."""
BALANCE = 0.75


class Filter(NamedTuple):
    """Only people whose attribute has this value. `channel` and `role` are attributes too."""

    attribute: str
    value: str


@dataclass(frozen=True)
class Wish:
    """What a host asks for."""

    topic: str
    size: int
    """Counts the host."""
    max_size: int | None = None
    """With this, the sizes from `size` up to it are compared."""
    required: frozenset[str] = frozenset()
    excluded: frozenset[str] = frozenset()
    filters: tuple[Filter, ...] = ()
    scenario: Scenario = "together"
    balance: float | None = None
    """λ: 1 counts interest alone, and 0 tightness alone."""
    newcomers: int = 0
    rotate: bool = True
    seed: int = 0

    @property
    def asked_balance(self) -> float:
        return BALANCE if self.balance is None else self.balance

    @property
    def fixed_balance(self) -> float | None:
        """Where the scenario sets one, neither the host's nor a member's counts."""
        return {"enthusiasts": 1.0, "party": 0.0}.get(self.scenario)


@dataclass(frozen=True)
class Request:
    wish: Wish
    now: datetime
    host: str | None = None
    starts: datetime | None = None
    """In the host's zone."""
    unavailable: frozenset[str] = frozenset()
    """People who cannot be asked. Why not is never told."""
    seated: frozenset[str] = frozenset()
    """Guests who keep their seats, whatever else holds, while the free ones are filled."""
    passed_over: frozenset[str] = frozenset()
    """Guests of earlier drafts, who step back after a reroll."""
    among: frozenset[str] | None = None
    """If set, the free seats go only to these people."""
    replan: bool = False
    """Invitations are out. Seats then stay empty rather than go to someone unsuitable."""


@dataclass(frozen=True)
class Preferences:
    """What one member told the bot."""

    likes: tuple[str, ...] = ()
    dislikes: tuple[str, ...] = ()
    friends: frozenset[str] = frozenset()
    avoids: frozenset[str] = frozenset()
    partner: str | None = None
    """Counts only when the partner names this member too."""
    balance: float | None = None


class PastInvitation(NamedTuple):
    """One delivered invitation to one of the bot's own events."""

    person: str
    event: int
    host: str | None
    topic: str
    invited: datetime
    starts: datetime
    outcome: Literal["open", "yes", "no", "silent"]
    rating: int | None = None
    """How it was: 1, 0 or -1."""
    cancelled: bool = False


@dataclass(frozen=True)
class Experience:
    """What the bot has learnt for itself. It changes between syncs, and counts at once."""

    preferences: Mapping[str, Preferences] = field(default_factory=dict)
    invitations: Sequence[PastInvitation] = ()
