"""Interest as past events show it: who came to events like the one being planned."""

from datetime import datetime

import numpy as np

from bot.scoring.arrays import Floats, Mask, fade, row, saturate
from bot.scoring.community import Gatherings

RECENT_HALF_LIFE = 40.0
LASTING_HALF_LIFE = 200.0
LASTING = 0.4
"""The part of an event that fades slowly, so that a regular outlasts a month away."""
ELSEWHERE = 0.1
"""What a similar event counts for if the host was not there."""
ELSEWHERE_ONLY = 0.4
"""What is added to that if the topic is new to the host, and well known to others."""
HOSTS_OWN = 0.4
"""What any event of the host's counts for, whatever its title."""
HOSTS_OWN_AT_MOST = 0.5
"""What they count for in all, beside the events that a well-known topic has."""
SAME_SLOT = 2.2
"""How many times an event counts if it was at about the same time of the week."""
SLOT_HOURS = 2
SURE = 6
"""The power that turns a fit into confidence. Only a title with all of the topic gives much."""
WELL_NAMED = 0.6
"""A stated interest that fits this well shows that the topic is known."""
AT_ALL = 0.35
"""For a known topic, the part of an interest that comes from having joined it at all."""
TRACE = 0.05
HALF_SHARE = 0.01
"""The share of someone's events at which they count half."""
MOMENTUM = 0.25
HALF_EVIDENCE = 0.3
"""Added to the keenest person's evidence, so that one old event makes no passion."""
_WEEK = 7 * 24


def recency(age: Floats) -> Floats:
    return (1 - LASTING) * fade(age, RECENT_HALF_LIFE) + LASTING * fade(age, LASTING_HALF_LIFE)


class History:
    def __init__(self, events: Gatherings, host: int | None, starts: datetime | None) -> None:
        self._events, self._host = events, host
        self._slot = _by_slot(events.time, starts)
        self._recent = recency(events.age)
        self._hosts: Mask = np.zeros(len(events.age), bool)
        if host is not None:
            self._hosts[row(events.attendance, host)[0]] = True

    def interest(self, fit: Floats, cover: Floats, named: float) -> Floats:
        """From 0 to 1 for each person, beside the keenest.

        `fit` and `cover` are of each event's title. `named` is the best fit of anyone's stated
        interests, which also show that the topic means something here.
        """
        attendance = self._events.attendance
        if not fit.any():
            return np.zeros(attendance.shape[0])
        known = max(float(cover.max()) ** SURE, min(named / WELL_NAMED, 1))
        # Beside a board game night, a board meeting is no match, unless it was the host's own.
        clear = fit * np.maximum(cover, fit) ** (2 * known)
        titled = np.where(self._hosts, fit, clear * self._elsewhere(cover, known))
        likeness = (titled + self._hosts * self._hosts_own(titled, known)) * self._slot
        evidence = attendance @ (likeness * self._recent)
        share = evidence / likeness.max() / (attendance @ self._recent + 1)
        evidence *= saturate(share, HALF_SHARE) * self._momentum()
        top = np.delete(evidence, [] if self._host is None else [self._host]).max(initial=0)
        devotion = (evidence / (top + HALF_EVIDENCE)).clip(max=1)
        came = known * saturate(attendance @ (np.minimum(titled, clear) * self._recent), TRACE)
        return np.asarray(np.sqrt(fit.max()) * (AT_ALL * came + (1 - AT_ALL * known) * devotion))

    def _elsewhere(self, cover: Floats, known: float) -> float:
        if not self._hosts.any():
            return 1.0
        foreign = known * (1 - cover[self._hosts].max()) ** SURE
        return float(ELSEWHERE + ELSEWHERE_ONLY * foreign)

    def _hosts_own(self, titled: Floats, known: float) -> float:
        """Titles change from week to week, so any event of the host's is a guide as well.

        But where the topic is well known, they count for less than its own events, however many
        they are: a host's fifty hikes say little about who plays board games.
        """
        weights = self._recent * self._slot
        if not (hosted := float(self._hosts @ weights)):
            return 0.0
        capped = min(HOSTS_OWN_AT_MOST * float(titled @ weights) / hosted, HOSTS_OWN)
        return known * capped + (1 - known) * HOSTS_OWN

    def _momentum(self) -> Floats:
        """Above 1 for someone who goes out lately, to anything, and below for one who stopped."""
        attendance, age = self._events.attendance, self._events.age
        lately, usually = attendance @ fade(age, 14), attendance @ fade(age, 150)
        return np.asarray(((4 * lately + 0.4) / (usually + 0.4)) ** MOMENTUM)


def _by_slot(times: Floats, starts: datetime | None) -> Floats | float:
    if starts is None:
        return 1.0
    hours = (starts.timestamp() - times) / 3600
    return np.where(abs((hours + _WEEK / 2) % _WEEK - _WEEK / 2) <= SLOT_HOURS, SAME_SLOT, 1)
