"""What imported events show: who came to events like the one being planned, and who will again."""

from datetime import datetime

import numpy as np

from bot.scoring.arrays import Floats, Indices, Mask, either, fade, logistic, row, saturate
from bot.scoring.community import Gatherings
from bot.scoring.model import Weights
from bot.scoring.signals import DAY

RECENT_HALF_LIFE = 40.0
LASTING_HALF_LIFE = 200.0
LASTING = 0.4
"""The part of an event that fades slowly, so that a regular outlasts a month away."""
ELSEWHERE = 0.3
"""What a similar event counts for if the host was not there."""
ELSEWHERE_ONLY = 0.3
"""What is added to that if the topic is new to the host, and well known to others."""
HOSTS_OWN = 0.05
"""What any event of the host's counts for, whatever its title."""
ON_TOPIC = 0.1
"""If this share of the host's events is on the topic, all of their events count as similar."""
SAME_SLOT, SAME_WEEK, SAME_HOUR = 3.0, 2.0, 1.5
"""How many times an event counts for its time of the week, week of the month, and hour."""
SLOT_HOURS, DAY_HOURS = 2, 8
SURE = 6
"""The power that turns a fit into confidence. Only a title with all of the topic gives much."""
WELL_NAMED = 0.6
"""A stated interest that fits this well shows that the topic is known."""
AT_ALL = 0.35
"""For a known topic, the least interest of anyone who has signed up for it at all."""
TRACE = 0.05
"""At this much attendance on the topic, someone half counts as having come at all."""
EVERYWHERE = 40
"""Someone who has lately been to this many unrelated events counts half."""
HALF_TURNOUT = 0.15
"""Added to the likeliest person's chance before scaling, so one old event gives little."""
_WEEK = 7 * 24


def recency(age: Floats) -> Floats:
    """What an event of this age counts for: 1 today, and less as the days pass."""
    return (1 - LASTING) * fade(age, RECENT_HALF_LIFE) + LASTING * fade(age, LASTING_HALF_LIFE)


class History:
    """Weighs each past event by its title, its host and its time against the one being planned."""

    def __init__(
        self,
        events: Gatherings,
        host: int | None,
        starts: datetime | None,
        *,
        fit: Floats,
        cover: Floats,
        named: float = 0.0,
    ) -> None:
        """`fit` and `cover` say how well each event's title matches the topic, as in `Fit`.

        `named` is the best fit of anyone's stated interests. A high one shows that the topic is
        known in this community.
        """
        self._events, self._host, self._fit = events, host, fit
        self._recent = recency(events.age)
        self._weekday, timing = _timing(events.time, starts)
        self._heads = events.heads
        thinning = np.sqrt(self._heads + 5)  # to be one of a crowd says less
        self._emphasis = np.sqrt(timing) / thinning

        hosts: Mask = np.zeros(len(fit), bool)
        if host is not None:
            hosts[row(events.attendance, host)[0]] = True
        stated = min(named / WELL_NAMED, 1)
        self._known = max(float(cover.max(initial=0)) ** SURE, stated)
        # Beside a board game night, a board meeting is no match, unless it was the host's own.
        clear = fit * np.maximum(cover, fit) ** (2 * self._known)
        titled = np.where(hosts, fit, clear * self._elsewhere(hosts, cover))
        own = self._hosts_own(hosts, titled, self._recent * timing, stated)
        self._likeness = _to_one((titled + hosts * HOSTS_OWN * own) * timing / thinning)
        self._circle = np.maximum(hosts * own, (1 - own * hosts.any()) * _to_one(titled))

        # To come along with the host, or to come to everything, is not yet to like the topic.
        self._came = saturate(events.attendance @ (np.minimum(titled, clear) * self._recent), TRACE)
        sure = max(float(fit.max(initial=0)) ** SURE, stated)
        self._along = np.array(1 - sure * (1 - own**SURE))
        unrelated = events.attendance @ ((self._likeness == 0) * self._recent)
        self._choosy = 1 / (1 + (unrelated / EVERYWHERE) ** 2)

        self.people: Indices = np.flatnonzero(events.attendance @ self._likeness)
        """Those who have been to any event that bears on this one."""

    def features(self) -> dict[str, Floats]:
        """What foretells whether each of `people` comes. The model weighs these."""
        attendance, age = self._events.attendance[self.people], self._events.age

        def share(weights: Floats, doubt: float) -> Floats:
            return np.asarray(attendance @ weights / (weights.sum() + doubt))

        lasting = fade(age, LASTING_HALF_LIFE)
        similar, everything = self._likeness * self._recent, attendance @ lasting
        # Nobody can have missed an event before their first.
        days = attendance.multiply(age * (self._likeness > 0.1)).max(axis=1).toarray().ravel()
        order = np.argsort(age)
        offered = np.cumsum(np.append(0, (self._likeness * lasting)[order]))
        since = offered[np.searchsorted(age[order], days, "right")]
        return {
            "similar events": share(similar, 0.3),
            "those since their first": np.log(
                (attendance @ (self._likeness * lasting) + 0.05) / (since + 1)
            ),
            "days since their first": np.log(days + 10),
            "share that is with the host": np.log(
                (attendance @ (self._circle * lasting) + 0.1) / (everything + 1)
            ),
            "events of the same crowd": np.log(share(self._same_crowd(), 0.1) + 0.02),
            "this day of the week": np.log(
                (attendance @ (self._weekday * lasting) + 0.3) / (everything + 1)
            ),
            "anything lately": np.log(saturate(attendance @ fade(age, 14), 4) + 0.03),
            "anything at all": np.log(saturate(everything, 10) + 0.01),
            "constant": np.ones(len(self.people)),
        }

    def turnout(self, weights: Weights) -> Floats:
        """Each person's chance of coming, if the event were open to all."""
        turnout = np.zeros(self._events.attendance.shape[0])
        if len(self.people):
            features = self.features()
            turnout[self.people] = logistic(
                sum(weights[name] * features[name] for name in features)
            )
        return turnout

    def pull(self, turnout: Floats) -> Floats:
        """Each person's turnout relative to the likeliest person's, from 0 to 1.

        It is lower for those who only came along with the host, or who come to everything.
        """
        top = np.delete(turnout, [] if self._host is None else [self._host]).max(initial=0)
        pull = (turnout / (top + HALF_TURNOUT)).clip(max=1)
        return np.asarray(pull * either([self._came, self._along]) * self._choosy)

    def interest(self, pull: Floats) -> Floats:
        """The interest that attendance shows, from 0 to 1. All get less if no title fits well."""
        strength = np.maximum(AT_ALL * self._known * self._came * self._choosy, pull)
        return np.asarray(np.sqrt(self._fit.max(initial=0)) * strength)

    def _same_crowd(self) -> Floats:
        """How far each event drew the host's usual guests, even if the host missed it."""
        attendance = self._events.attendance
        crowd = attendance @ (np.sqrt(self._likeness * self._circle) * self._recent)
        crowd[[] if self._host is None else self._host] = 0
        overlap = crowd @ attendance / np.sqrt(self._heads + 2)
        return _to_one(overlap**2 * self._emphasis) * self._recent

    def _elsewhere(self, hosts: Mask, cover: Floats) -> float:
        """What a similar event counts for if the host was not there."""
        if not hosts.any():
            return 1.0
        foreign = self._known * (1 - cover[hosts].max()) ** SURE
        return float(ELSEWHERE + ELSEWHERE_ONLY * foreign)

    def _hosts_own(self, hosts: Mask, titled: Floats, weights: Floats, stated: float) -> float:
        """From 0 to 1, how far any event of the host's is a guide. Titles change from week to week.

        But not where the topic is well known and they are about something else: a host's fifty
        hikes say little about who plays board games. Least of all where people state the interest.
        """
        if not (hosted := float(hosts @ weights)):
            return 1.0
        beside = min(float(titled @ weights) / hosted / ON_TOPIC, 1)
        within = float((titled * hosts) @ weights) / hosted
        return self._known * (stated * within + (1 - stated) * beside) + 1 - self._known


def _timing(times: Floats, starts: datetime | None) -> tuple[Floats, Floats]:
    """Which events were on this day of the week, and how many times each counts for its time.

    While the day is undecided, each event is half on it.
    """
    if starts is None:
        return np.full(len(times), 0.5), np.ones(len(times))
    hours = (starts.timestamp() - times) / 3600
    slot = _apart(hours, _WEEK) <= SLOT_HOURS
    # The days are the host's. An hour's difference is that of summer time.
    days = np.datetime64(starts.date()) - np.nan_to_num(hours * 3600 / DAY).round().astype(int)
    week = (days - days.astype("datetime64[M]")).astype(int) // 7 == (starts.day - 1) // 7
    hour = np.isin(_apart(hours, 24), (0, 1))
    weekday = (_apart(hours, _WEEK) <= DAY_HOURS).astype(float)
    return weekday, SAME_SLOT**slot * SAME_WEEK ** (slot & week) * SAME_HOUR**hour


def _apart(hours: Floats, period: int) -> Floats:
    return np.asarray(abs((hours + period / 2) % period - period / 2))


def _to_one(values: Floats) -> Floats:
    return values / (values.max(initial=0) or 1)
