import threading
from dataclasses import replace
from datetime import timedelta
from itertools import chain
from random import Random
from statistics import mean
from unittest.mock import Mock

import numpy as np
import pytest
from scipy.optimize import minimize

from bot.scoring import fitting
from bot.scoring.fitting import Fitter, fit_logistic
from bot.scoring.model import TURNOUT
from bot.scoring.request import PastInvitation
from bot.store.community.sync import sync
from bot.store.experience import load_experience
from connectors.records import Batch, Person
from tests.bot.scoring.support import Town, ago, circle, event, fans, invited, numbered, people

CLUB = numbered("p", 40)


def fitted(*records, past=()):
    town = Town(*records, past=past)
    town.chooser = replace(town.chooser, model=Fitter().fit(town.chooser, town.experience))
    return town


def chances(town, names, topic="jazz"):
    request = town.request(topic, 6, host="host", starts=ago(-7))
    return [each.chance for each in town.chooser.describe(request, town.experience, names).guests]


def answered(outcomes, **more):
    """Tables of five, a day apart, going round the club."""
    names = CLUB.split()
    return [
        PastInvitation(names[n % 40], n // 5, "host", f"t{n // 5}", at, at, outcome, **more)
        for n, outcome in enumerate(outcomes)
        if (at := ago(100 - n // 5))
    ]


def evenly(share, count):
    return ["yes" if int((n + 1) * share) > int(n * share) else "no" for n in range(count)]


@pytest.mark.parametrize("records", [[], [circle("host p0 p1"), event("Jazz", "host p0")]])
def test_without_answers_most_are_expected_to_say_yes(records):
    assert min(chances(fitted(people("host p0 p1"), *records), ["p0", "p1"])) > 0.75


@pytest.mark.parametrize("share", [0.35, 0.8])
@pytest.mark.parametrize(("answers", "within"), [(15, 0.14), (60, 0.05)])
def test_the_chance_follows_the_communitys_answers(share, answers, within):
    town = fitted(people(f"host {CLUB}"), past=answered(evenly(share, answers)))
    assert mean(chances(town, CLUB.split())) == pytest.approx(share, abs=within)


def test_it_follows_a_community_that_changes():
    town = fitted(people(f"host {CLUB}"), past=answered(evenly(0.8, 200) + evenly(0.3, 100)))
    assert mean(chances(town, CLUB.split())) < 0.5


def test_someone_who_always_says_no_is_less_likely_than_one_who_says_yes():
    past = [
        each
        for days in (10, 20, 30, 40)
        for each in invited("keen", "go", "yes", days) + invited("shy", "go", "no", days)
    ]
    keen, new, shy = chances(fitted(people("host keen new shy"), past=past), ["keen", "new", "shy"])
    assert keen > new > shy


def test_an_offer_that_stood_long_unanswered_counts_against_and_a_fresh_one_does_not():
    def chance(hours):
        past = answered(["yes", "no"] + ["unneeded"] * 8, waited=timedelta(hours=hours))
        return mean(chances(fitted(people(f"host {CLUB}"), past=past), CLUB.split()[20:]))

    assert chance(0.1) > 0.6 > 0.45 > chance(48)


def test_private_answers_move_the_chance_and_never_the_choice():
    records = circle("host p0 p1 p2 p3"), fans("jazz", "p0 p1 p2"), event("Jazz", "p2 p3")
    plans = [
        fitted(*records, past=invited("p0 p1", "jazz", outcome, 9, "p3")).plan(
            "jazz", 4, host="host"
        )
        for outcome in ("yes", "no")
    ]
    hopeful, doubtful = ([replace(each, chance=0) for each in plan.guests] for plan in plans)
    assert hopeful == doubtful
    assert plans[0].guests[0].chance > plans[1].guests[0].chance


@pytest.mark.parametrize("turnout", [0.3, 0.85])
def test_imported_attendance_sets_the_chance_where_nothing_else_is_known(turnout):
    random, names = Random(0), CLUB.split()[:20]
    weeks = [
        event(
            "Jazz", " ".join(["host", *(n for n in names if random.random() < turnout)]), 7 * week
        )
        for week in range(1, 200)
    ]
    town = fitted(*weeks)
    assert town.chooser.model.turnout != TURNOUT
    # The best attended events are replayed, so it errs toward asking too few.
    assert turnout < mean(chances(town, names)) < turnout + 0.2


def test_a_regular_is_likelier_than_someone_who_has_stopped_coming():
    lately = [event("Jazz", "host regular", 7 * week) for week in range(1, 9)]
    before = [event("Jazz", "host regular lapsed", 7 * week) for week in range(9, 60)]
    regular, lapsed = chances(Town(*lately, *before), ["regular", "lapsed"])
    assert regular > lapsed + 0.1


def test_being_busy_is_no_dislike_and_being_unneeded_no_turn():
    past = [
        each
        for outcome in ("no", "busy", "unneeded")
        for each in invited(outcome, "jazz", outcome, 5)
    ]
    town = Town(people("host"), fans("jazz", "no busy unneeded unasked"), past=past)
    interest = town.interest("jazz", host="host")
    assert interest["no"] < interest["busy"] == interest["unasked"]
    assert town.guests("jazz", 3, host="host") == {"unneeded", "unasked"}


def test_the_fit_finds_what_a_general_optimiser_does():
    random = np.random.default_rng(0)
    features, counts = random.normal(size=(60, 3)) * 3, random.random(60)
    outcomes, prior, spread = (features[:, 0] > 0) * 1.0, np.array([-6.0, 4, 0]), np.full(3, 2.0)

    def loss(weights):
        odds = features @ weights
        return counts @ (np.logaddexp(0, odds) - outcomes * odds) + sum((weights - prior) ** 2) / 8

    found = fit_logistic(features, outcomes, counts, prior, spread)
    assert found == pytest.approx(minimize(loss, np.zeros(3)).x, abs=1e-3)


class TestInTheEngine:
    def refit(self, club):
        return club.engine.searcher.learn()

    def test_a_refit_takes_in_new_answers_and_otherwise_does_nothing(self, club):
        guests = club.invite()
        assert [self.refit(club), self.refit(club)] == [True, False]
        [before] = club.engine.searcher.describe(club.event(), ["jo"]).guests
        for guest in guests:
            club.say(guest, "no")
        assert [self.refit(club), self.refit(club)] == [True, False]
        [after] = club.engine.searcher.describe(club.event(), ["jo"]).guests
        assert after.chance < before.chance - 0.2

    def test_a_new_process_starts_from_the_saved_fit_until_the_past_changes(
        self, club, monkeypatch
    ):
        def import_past(title):
            past = [event(title, "ana ben dev", 7 * week) for week in range(1, 9)]
            batch = Batch("past", [Person("ana", "Ana")], attendance=[*chain(*past)])
            sync(club.store.db, Mock(read=lambda _: [batch]), "files", club.clock())

        def turnout_after_restart():
            club.restart()
            self.refit(club)
            return club.engine.searcher.chooser().model.turnout

        monkeypatch.setattr(fitting, "replay", replay := Mock(wraps=fitting.replay))
        import_past("Jazz")
        assert turnout_after_restart() == turnout_after_restart() != TURNOUT
        assert replay.call_count == 1
        import_past("Chess")
        turnout_after_restart()
        assert replay.call_count == 2

    def test_a_draft_does_not_wait_for_a_fit(self, club, monkeypatch):
        begun, drafted = threading.Event(), threading.Event()
        fit = Fitter.fit
        monkeypatch.setattr(Fitter, "fit", lambda *a: (begun.set(), drafted.wait(60), fit(*a))[2])
        thread = threading.Thread(target=lambda: (self.refit(club), club.store.close()))
        thread.start()
        begun.wait(60)
        assert len(club.draft()) == 3
        assert thread.is_alive()
        drafted.set()
        thread.join()

    def test_a_yes_that_ends_on_the_waiting_list_is_a_yes(self, club):
        first, *others = club.invite(size=3)
        club.say(first, "no")
        for guest in club.event().guests("invited"):
            club.say(guest, "yes")
        club.say(first, "yes")
        past = {
            each.person: each for each in load_experience(club.store.db, club.clock()).invitations
        }
        assert (past[first].outcome, past[first].waiting) == ("yes", True)
        assert {name for name, each in past.items() if not each.replacement} == {first, *others}
