"""Refitting the models to a community's own past. The prior holds until the evidence moves it."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import NamedTuple, TypeAlias

import numpy as np

from bot.domain.fingerprint import fingerprint
from bot.domain.wish import Wish
from bot.scoring import chance
from bot.scoring.arrays import Floats, Indices, ages, best, codes, fade, logistic, row
from bot.scoring.chooser import Chooser
from bot.scoring.community import Community, Gatherings
from bot.scoring.history import History, recency
from bot.scoring.model import ACCEPTANCE, TURNOUT, Model, Occasion, Weights
from bot.scoring.request import Experience, PastInvitation, Request
from bot.scoring.signals import DAY
from bot.scoring.words import terms

LATEST, REPLAYED = 300, 60
"""Of the `LATEST` imported events, the `REPLAYED` best attended are learnt from."""
NOTICE = 7 * DAY
"""A replayed event sees only the events that were at least this long before it."""
CANDIDATES = 50
"""The people learnt from, for each event. Only the likeliest are ever invited."""
ANSWERS, EVENTS = 300, 60
"""The most answers that are learnt from, and the most events. The latest are taken."""
ANSWERS_HALF_LIFE = 60
"""An answer counts half once this many later ones have come."""
SILENCE_HALF_LIFE = timedelta(hours=10)
"""An invitation that has gone unanswered for this long is half a no."""

# How far each weight is expected to lie from its prior: a standard deviation.
TURNOUT_SPREAD, CONSTANT_SPREAD, FEATURE_SPREAD, LEANING_SPREAD = 0.1, 1.5, 0.4, 0.5

_Replayed: TypeAlias = tuple[int, Occasion, datetime]


class Examples(NamedTuple):
    features: Floats
    """A row for each person, and a column for each of `TURNOUT`."""
    came: Floats


def fit_logistic(
    features: Floats, outcomes: Floats, counts: Floats, prior: Floats, spread: Floats
) -> Floats:
    """The likeliest weights under a normal prior, by Newton's method."""

    def loss(weights: Floats) -> float:
        odds = features @ weights
        misfit = counts @ (np.logaddexp(0, odds) - outcomes * odds)
        return float(misfit + (((weights - prior) / spread) ** 2).sum() / 2)

    weights = prior
    for _ in range(30):
        expected = logistic(features @ weights)
        slope = features.T @ (counts * (expected - outcomes)) + (weights - prior) / spread**2
        curve = (features.T * (counts * expected * (1 - expected))) @ features
        step = np.linalg.solve(curve + np.diag(1 / spread**2), slope)
        if abs(step).max() < 1e-4:
            break
        while loss(weights - step) > loss(weights):
            step /= 2
        weights = weights - step
    return weights


def fit_turnout(examples: Iterable[Examples], spread: float = TURNOUT_SPREAD) -> Weights:
    parts = [each for each in examples if len(each.came)]
    if not parts:
        return TURNOUT
    features, came = (np.concatenate(column) for column in zip(*parts, strict=True))
    # Around the means, a community's level of turnout is a matter of the constant alone.
    constant = np.array([name == "constant" for name in TURNOUT])
    means = features.mean(axis=0) * ~constant
    prior = np.array(list(TURNOUT.values()))
    weights = fit_logistic(
        features - means,
        came,
        np.ones(len(came)),
        prior + constant * (means @ prior),
        np.where(constant, max(spread, CONSTANT_SPREAD), spread),
    )
    return dict(zip(TURNOUT, (weights - constant * (means @ weights)).tolist(), strict=True))


def examples_of(history: History, host: int, came: Collection[int]) -> Examples:
    named = history.features()
    features = np.stack([named[name] for name in TURNOUT], axis=1)
    rows = best(features @ list(TURNOUT.values()), history.people != host, CANDIDATES)
    return Examples(features[rows], np.isin(history.people[rows], list(came)).astype(float))


def replay(community: Community) -> Iterator[Examples]:
    """Imported events, each as it looked a week before.

    Files name no host. Whoever had most often met the others stands in for one.
    """
    events = community.gatherings
    heads, attendees = events.heads, events.attendance.T.tocsr()
    latest = best(np.nan_to_num(events.time), np.isfinite(events.time) & (heads > 2), LATEST)
    for event in latest[np.argsort(-heads[latest], kind="stable")[:REPLAYED]]:
        earlier = np.flatnonzero(events.time < events.time[event] - NOTICE)
        came, _ = row(attendees, event)
        past = _only(events, earlier)
        theirs = past.attendance[came]
        company = theirs @ ((theirs.sum(axis=0) - 1) * recency(past.age))
        if company.max() > 0:
            host = int(came[company.argmax()])
            fit = community.phrases.fit(community.phrases.texts[events.title[event]])
            starts = datetime.fromtimestamp(0, UTC) + timedelta(seconds=events.time[event])
            title, cover = fit.as_title()[past.title], fit.cover[past.title]
            yield examples_of(History(past, host, starts, fit=title, cover=cover), host, came)


def _only(events: Gatherings, kept: Indices) -> Gatherings:
    time = events.time[kept]
    age = ages(time, time.max(initial=0))
    return Gatherings(events.attendance[:, kept], events.title[kept], time, age)


class TurnoutFit(NamedTuple):
    basis: str
    """A fingerprint of the events and the prior that gave these weights."""
    weights: Weights


def _basis(community: Community) -> str:
    events = community.gatherings
    titles = sorted(community.phrases.texts[title] for title in np.unique(events.title))
    return fingerprint((events.attendance.nnz, float(np.nansum(events.time)), titles, TURNOUT))


class Fitter:
    """Fits one community again and again, and does no work twice. For one thread at a time."""

    def __init__(self, pause: Callable[[], None] = lambda: None) -> None:
        """`pause` is called before each event is scored, so that other work can go first."""
        self._pause = pause
        self.turnout: TurnoutFit | None = None
        """The slowest part of a fit. One from another process may be put here."""
        self._features: dict[_Replayed, dict[str, Floats]] = {}

    def fit(self, chooser: Chooser, experience: Experience) -> Model:
        basis = _basis(chooser.community)
        if not self.turnout or self.turnout.basis != basis:
            self.turnout = TurnoutFit(basis, fit_turnout(replay(chooser.community)))
            self._features = {}
        model = Model(self.turnout.weights)
        answers = _latest_answers(experience.invitations)
        if not answers:
            return model
        self._replay(replace(chooser, model=model), experience, answers)
        features = np.array([self._features[_key(each)][each.person] for each in answers])
        return _fit_answers(model, answers, features)

    def _replay(
        self, chooser: Chooser, experience: Experience, answers: Sequence[PastInvitation]
    ) -> None:
        """Score each event as on the day that it was sent, or a yes would foretell itself."""
        by_event = defaultdict(list)
        for each in answers:
            by_event[_key(each)].append(each)
        known, self._features = self._features, {}
        for key, asked in by_event.items():
            first, people = asked[-1], [each.person for each in asked]
            features: Mapping[str, Floats] = known.get(key, {})
            if not features.keys() >= set(people):
                self._pause()
                earlier = [
                    each
                    for each in experience.invitations
                    if each.invited < first.invited and each.event != first.event
                ]
                request = Request(Wish(first.topic, 2), first.invited, first.host, first.starts)
                scores = chooser.scores(request, replace(experience, invitations=earlier), people)
                indices = np.array([scores.community.indices[person] for person in people])
                named = chance.features(scores, indices)
                rows = np.stack([named[name] for name in ACCEPTANCE], axis=1)
                features = dict(zip(people, rows, strict=True))
            self._features[key] = {person: features[person] for person in people}


def _key(invitation: PastInvitation) -> _Replayed:
    return invitation.event, Occasion(invitation.host, terms(invitation.topic)), invitation.starts


def _latest_answers(invitations: Iterable[PastInvitation]) -> list[PastInvitation]:
    """The invitations to learn from, the newest first."""
    answers = sorted(filter(_counts_as, invitations), key=lambda each: each.invited)[::-1][:ANSWERS]
    events = set(list(dict.fromkeys(each.event for each in answers))[:EVENTS])
    return [each for each in answers if each.event in events]


def _counts_as(invitation: PastInvitation) -> float:
    """How much an invitation weighs in the fit, from 0 to 1.

    An unanswered one counts as more of a no the longer it has waited. Otherwise quick yeses would
    outnumber the silences that have yet to end.
    """
    if invitation.outcome not in ("open", "unneeded"):
        return 1.0
    return 0.0 if invitation.cancelled else 1 - 2 ** -(invitation.waited / SILENCE_HALF_LIFE)


def _fit_answers(model: Model, answers: Sequence[PastInvitation], features: Floats) -> Model:
    leaning: dict[str | Occasion, int] = {}
    people = codes([each.person for each in answers], leaning)
    occasions = codes([_key(each)[1] for each in answers], leaning)
    marks = np.zeros((len(answers), len(leaning)))
    marks[np.arange(len(answers)), people] = marks[np.arange(len(answers)), occasions] = 1
    age = np.arange(len(answers), dtype=float)
    spreads = [CONSTANT_SPREAD if name == "constant" else FEATURE_SPREAD for name in ACCEPTANCE]
    weights = fit_logistic(
        np.hstack([features, marks]),
        np.array([each.outcome == "yes" for each in answers], float),
        np.array([_counts_as(each) for each in answers]) * fade(age, ANSWERS_HALF_LIFE),
        np.array([*ACCEPTANCE.values(), *[0.0] * len(leaning)]),
        np.array([*spreads, *[LEANING_SPREAD] * len(leaning)]),
    ).tolist()
    return replace(
        model,
        acceptance=dict(zip(ACCEPTANCE, weights, strict=False)),
        leanings=dict(zip(leaning, weights[len(ACCEPTANCE) :], strict=True)),
    )
