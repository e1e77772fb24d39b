"""What goes into the choice of guests, beside the synced community."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Literal, NamedTuple

from bot.domain.people import Preferences
from bot.domain.wish import Wish


@dataclass(frozen=True)
class Request:
    wish: Wish
    now: datetime
    host: str | None = None
    starts: datetime | None = None
    """When the event starts, in the host's zone."""
    unavailable: frozenset[str] = frozenset()
    """People who cannot be asked. Why not is never told."""
    seated: frozenset[str] = frozenset()
    """Guests who keep their seats, whatever else holds, while the free ones are filled."""
    passed_over: frozenset[str] = frozenset()
    """Guests of earlier drafts, who step back after a reroll."""
    among: frozenset[str] | None = None
    """If set, the free seats go only to these people."""
    replan: bool = False
    """Whether invitations are out. Seats then stay empty rather than go to the unsuitable."""
    cohosts: frozenset[str] = frozenset()
    """They read the plan too, so it draws only on private events that they know of as well."""

    @property
    def hosts(self) -> frozenset[str]:
        return self.cohosts if self.host is None else self.cohosts | {self.host}


Outcome = Literal["open", "yes", "no", "busy", "silent", "unneeded"]
"""`busy` is a no that says nothing against the topic. `unneeded`: the table filled first."""


class PastInvitation(NamedTuple):
    """One delivered invitation to one of the bot's own events."""

    person: str
    event: int
    host: str | None
    topic: str
    invited: datetime
    starts: datetime
    outcome: Outcome
    rating: int | None = None
    """How it was: 1, 0 or -1."""
    cancelled: bool = False
    replacement: bool = False
    """They were not on the draft that the host sent, but were asked later."""
    waiting: bool = False
    """Their yes ended on the waiting list."""
    attended: bool | None = None
    """None unless the host said who came."""
    cohosts: frozenset[str] = frozenset()
    waited: timedelta = timedelta()
    """For `open` and `unneeded`, how long it stood without a yes or a no."""

    def sat(self, now: datetime) -> bool:
        """Whether they were at the table, for all that the bot knows."""
        if self.cancelled or self.starts > now:
            return False
        seated = self.outcome == "yes" and not self.waiting
        return seated if self.attended is None else self.attended


class PastTable(NamedTuple):
    """One table of an earlier round."""

    people: tuple[str, ...]
    time: datetime
    met: bool | None = None
    """None until they say whether they did."""


@dataclass(frozen=True)
class Experience:
    """What the bot has learnt for itself. It changes between syncs, and counts at once."""

    preferences: Mapping[str, Preferences] = field(default_factory=dict)
    invitations: Sequence[PastInvitation] = ()
    tables: Sequence[PastTable] = ()
