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
        likeness = self._by_title_and_host(fit, cover, named) * self._slot
        evidence = attendance @ (likeness * self._recent)
        share = evidence / likeness.max() / (attendance @ self._recent + 1)
        evidence *= saturate(share, HALF_SHARE) * self._momentum()
        top = np.delete(evidence, [] if self._host is None else [self._host]).max(initial=0)
        return np.asarray(np.sqrt(fit.max()) * (evidence / (top + HALF_EVIDENCE)).clip(max=1))

    def _by_title_and_host(self, fit: Floats, cover: Floats, named: float) -> Floats:
        """Titles change from week to week, so the host's own events are a guide as well.

        But where the topic is well known, they count for less than its own events, however many
        they are: a host's fifty hikes say little about who plays board games.
        """
        weights = self._recent * self._slot
        if not (hosted := HOSTS_OWN * (self._hosts @ weights)):
            return fit
        known = max(cover.max(), named)
        foreign = (known - cover[self._hosts].max()) ** SURE
        titled = fit * np.where(self._hosts, 1, ELSEWHERE + ELSEWHERE_ONLY * foreign)
        excess = 1 - min(float(HOSTS_OWN_AT_MOST * (titled @ weights) / hosted), 1)
        return np.asarray(titled + HOSTS_OWN * self._hosts * (1 - known**SURE * excess))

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
