from collections import Counter
from datetime import timedelta

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.domain.guest_list import NoGroup
from bot.domain.people import Preferences
from bot.domain.wish import Filter
from connectors.records import Friendship, Person
from tests.bot.scoring.support import NOW, Town, chain, circle, fans, invited, numbered, people


def avoiding(*names):
    return Preferences(avoids=frozenset(names))


def refusal(town, *arguments, **options):
    with pytest.raises(NoGroup) as caught:
        town.plan(*arguments, **options)
    return caught.value


@pytest.mark.parametrize("size", [3, 10, 25])
def test_the_topic_beats_a_clique_at_every_size(size):
    clique, keen = numbered("c", 30), numbered("k", 30)
    town = Town(circle(clique), fans("pop", clique), chain(f"c0 {keen}"), fans("jazz", keen))
    assert town.guests("jazz", size) <= set(keen.split())
    assert town.guests("pop", size) <= set(clique.split())


def test_among_the_equally_keen_the_closer_group_wins():
    town = Town(circle("a b c"), chain("c d e f"), fans("jazz", "a b c d e f"))
    assert town.guests("jazz", 3) == {"a", "b", "c"}


def test_no_chain_of_strangers_leads_to_a_far_clique():
    far = numbered("far", 8)
    near = circle("host a b c d e f g")
    town = Town(near, chain("a x y far0"), circle(far), fans("jazz", f"{far} b"))
    assert town.guests("jazz", 8, host="host") <= {*"abcdefg", "x"}


def test_a_friend_of_a_friend_comes_with_someone_who_knows_the_host():
    bridges = [chain(f"host b{number} k{number}") for number in range(4)]
    keen = fans("jazz", numbered("k", 4)), fans("acid jazz", numbered("b", 4))
    guests = Town(*bridges, chain(numbered("k", 4)), *keen).guests("jazz", 5, host="host")
    assert all(f"b{guest[1]}" in guests for guest in guests)


def test_a_guests_keen_friends_come_before_friends_of_the_host_who_show_no_interest():
    ties = circle("host door x y"), chain("door cook"), circle("cook a b")
    assert Town(*ties, fans("cooking", "cook a b")).guests("cooking", 5, host="host") == {
        *("door", "cook", "a", "b")
    }


def test_topics_that_nobody_cares_for_do_not_all_get_the_closest_circle():
    town = Town(circle(numbered("c", 5)), circle(numbered("p", 20))[::3], chain("c0 p0"))
    topics = ("lunch", "hike", "tea", "darts")
    assert len({frozenset(town.guests(topic, 5)) for topic in topics}) > 2
    assert town.guests("lunch", 5) == town.guests("Lunches", 5)
    assert len({frozenset(town.guests(topic, 5, scenario="party")) for topic in topics}) == 1


def test_a_weekly_lunch_goes_round_even_if_one_friend_joins_the_host_to_all_the_others():
    others = [chain(f"hub p{number} p{(number + 7) % 30}") for number in range(30)]
    ties = chain("host hub"), circle(numbered("p", 6)), *others
    past = []
    for week in range(8):
        now = NOW + timedelta(weeks=week)
        guests = Town(*ties, past=tuple(past)).guests("lunch", 6, host="host", now=now)
        past += invited(" ".join(guests), "lunch", "yes", -7 * week)
    turns = Counter(each.person for each in past)
    assert len(turns) >= 25
    assert max(turns.values()) <= 3


def test_the_group_reaches_further_when_it_must_and_says_so():
    plan = Town(chain("host a b c d e"), fans("jazz", "a b c d e")).plan("jazz", 5, host="host")
    assert {guest.id for guest in plan.guests} == set("abcd")
    assert [(each.kind, each.number) for each in plan.remarks] == [("reached_far", 2)]


def test_a_required_guest_is_joined_to_the_host():
    town = Town(circle("host a b c"), fans("jazz", "a b c"), chain("host x y z"))
    assert town.guests("jazz", 4, host="host", required="z") == set("xyz")


def test_filters_on_one_attribute_are_alternatives_and_those_on_two_must_both_hold():
    def person(name, city, *channels):
        return Person(name, attributes={"City": (city,), "channel": channels})

    members = [person("a", "Köln", "games"), person("b", "Bonn", "games"), person("c", "Bonn")]
    town = Town(members, [person("d", "Paris", "games")], circle("a b c d"), fans("go", "c d"))
    filters = Filter("city", "koln"), Filter("city", "BONN"), Filter("channel", "#games")
    assert town.guests("go", 2, filters=filters) == {"a", "b"}
    assert refusal(town, "go", 3, filters=filters).cause == "too_few_available"
    assert refusal(town, "go", 2, filters=(Filter("age", "3"),)).cause == "unknown_attribute"
    assert refusal(town, "go", 2, filters=(Filter("city", "Rom"),)).cause == "nobody_matches"


@pytest.mark.parametrize(
    ("scenario", "expected"),
    [
        ("together", {"door", "next"}),
        ("my-friends", {"door", "pal"}),
        ("enthusiasts", {"next", "alone"}),
        ("separate", {"next", "alone"}),
        ("party", {"pal", "mate"}),
    ],
)
def test_each_scenario_chooses_in_its_own_way(scenario, expected):
    town = Town(
        circle("host pal mate"),
        chain("host door next"),
        fans("jazz", "next alone"),
        fans("jazz", "door", weight=0.05),
        fans("jazz", "pal", weight=0.001),
    )
    assert town.guests("jazz", 3, host="host", scenario=scenario) == expected


def test_a_members_own_balance_decides_what_draws_them():
    records = circle("host ana ben"), fans("jazz", "ana ben")
    for social, other in (("ana", "ben"), ("ben", "ana")):
        town = Town(*records, said={social: Preferences(balance=0.0)})
        assert town.guests("jazz", 2, host="host") == {other}
        assert town.guests("chess", 2, host="host") == {social}


def test_a_range_recommends_the_largest_table_that_stays_keen():
    town = Town(circle("a b c d e f g h"), fans("jazz", "a b c d e"))
    request = town.request("jazz", 3, max_size=10)
    assert [plan.size for plan in town.chooser.compare(request, town.experience)] == [*range(3, 9)]
    assert town.plan("jazz", 3, max_size=8).size == 5


def test_partners_come_together_only_if_both_agree():
    records = circle("host ana ben chloe"), fans("jazz", "ana chloe")
    said = {"ana": Preferences(partner="ben")}
    assert Town(*records, said=said).guests("jazz", 3, host="host") == {"ana", "chloe"}
    town = Town(*records, said=said | {"ben": Preferences(partner="ana")})
    assert town.guests("jazz", 3, host="host", required="ana") == {"ana", "ben"}
    assert town.guests("jazz", 2, host="host") == {"chloe"}
    assert town.guests("jazz", 3, host="host", unavailable="ben") == {"ana", "chloe"}


def test_an_avoided_guest_is_refused_in_the_same_words_as_a_busy_one():
    avoided = Town(circle("host ana ben"), said={"ana": avoiding("host")})
    one = refusal(avoided, "jazz", 2, host="host", required="ana")
    other = refusal(
        Town(circle("host ana ben")), "jazz", 2, host="host", required="ana", unavailable="ana"
    )
    assert (one.cause, one.facts) == (other.cause, other.facts)


def test_a_recent_guest_steps_back_for_a_while_unless_rotation_is_off():
    town = Town(
        circle("host ana ben"),
        fans("jazz", "ana ben"),
        fans("chess", "ben"),
        past=invited("ana", "jazz", "yes", 7, "host"),
    )
    assert town.guests("jazz", 2, host="host") == {"ben"}
    assert town.guests("jazz", 2, host="host", rotate=False) == {"ana"}
    assert town.guests("jazz", 2, host="host", now=NOW + timedelta(180)) == {"ana"}


def test_someone_who_never_answers_steps_back_until_they_do():
    records = circle("host ana ben"), fans("jazz", "ana ben"), fans("chess", "ben")
    silence = [each for days in (230, 220, 210) for each in invited("ana", "go", "silent", days)]
    assert Town(*records, past=silence).guests("jazz", 2, host="host") == {"ben"}
    answered = silence + invited("ana", "go", "no", 200)
    assert Town(*records, past=answered).guests("jazz", 2, host="host") == {"ana"}


def test_newcomers_get_seats_and_the_guest_with_whom_they_have_most_in_common():
    town = Town(
        circle("host ana ben chloe"),
        fans("jazz", "ana ben chloe new"),
        fans("Chess", "ben new bored"),
    )
    assert "new" not in town.guests("jazz", 4, host="host")
    plan = town.plan("jazz", 5, host="host", newcomers=2)
    [new] = [guest for guest in plan.guests if guest.newcomer]
    assert (new.id, new.reason.buddy, new.reason.in_common) == ("new", "ben", "Chess")
    assert [(each.kind, each.number) for each in plan.remarks] == [("few_newcomers", 1)]


def test_an_unknown_topic_is_said_with_what_people_do_like():
    town = Town(circle("a b c"), fans("chess", "a b c"), fans("go", "a"))
    [remark] = town.plan("jazz", 2).remarks
    assert (remark.kind, remark.topics, remark.by_lot) == ("unknown_topic", ("chess", "go"), False)


def test_without_interests_friendship_decides_and_that_is_said():
    town = Town(circle("a b c"), chain("c d e f"))
    assert town.guests("jazz", 3) == set("abc")
    assert town.remarks("jazz", 3) == ["no_interests"]


@pytest.mark.parametrize(
    ("said", "remark"),
    [({}, "no_ties"), ({"p8": Preferences(friends=frozenset(["p9"]))}, "few_ties")],
)
def test_without_known_ties_interest_decides_and_that_is_said(said, remark):
    town = Town(people(numbered("p", 10)), fans("jazz", "p1 p2 p3"), said=said)
    assert town.guests("jazz", 4, host="p0") == {"p1", "p2", "p3"}
    assert town.remarks("jazz", 4, host="p0") == [remark]


def test_the_bots_own_first_event_does_not_shut_everyone_else_out():
    town = Town(
        people("host"),
        fans("go", "a b"),
        fans("jazz", "c d"),
        past=invited("a b", "go", "yes", 9, "host"),
    )
    assert town.guests("jazz", 3, host="host") == {"c", "d"}


def test_with_nothing_to_go_by_the_seed_draws_lots_and_that_is_said():
    town = Town(people(numbered("p", 30)))
    assert town.guests("jazz", 4, seed=1) == town.guests("jazz", 4, seed=1)
    assert town.guests("jazz", 4, seed=1) != town.guests("jazz", 4, seed=2)
    assert town.remarks("jazz", 4) == ["no_signals"]


def test_a_host_who_knows_nobody_gets_guests_who_know_each_other():
    town = Town(people("host"), circle("a b c"), fans("jazz", "a b c alone"))
    assert town.guests("jazz", 4, host="host") == set("abc")
    assert town.remarks("jazz", 4, host="host") == ["host_without_ties"]


@pytest.mark.parametrize(
    ("size", "options", "cause", "count"),
    [
        (4, {}, "too_few_connected", 3),
        (3, {"host": "d"}, "too_few_connected", 2),
        (3, {"excluded": "b"}, "too_few_connected", 2),
        (6, {}, "too_few_people", 5),
        (2, {"host": "a", "required": "b c"}, "too_many_required", 3),
        (3, {"unavailable": "a b c"}, "too_few_available", None),
        (3, {"host": "a", "scenario": "my-friends"}, "too_few_friends", None),
        (2, {"scenario": "my-friends"}, "needs_host", None),
        (2, {"required": "a", "excluded": "a"}, "with_and_without", None),
    ],
)
def test_an_impossible_request_names_its_cause(size, options, cause, count):
    found = refusal(Town(chain("a b c"), chain("d e")), "jazz", size, **options)
    assert (found.cause, found.facts.get("count")) == (cause, count)


class TestReplan:
    town = Town(
        circle("host ana ben pal hater"),
        chain("ana keen"),
        chain("ana bored"),
        chain("bored far"),
        fans("jazz", "ana ben keen far stranger"),
        said={"hater": Preferences(dislikes=("jazz",))},
    )

    def fill(self, size, **options):
        return self.town.guests("jazz", size, host="host", replan=True, **options)

    def test_the_seated_stay_even_if_they_could_not_be_asked_now(self):
        assert self.fill(3, seated="pal", unavailable="pal ana") == {"pal", "ben"}

    def test_when_all_have_declined_it_gives_those_who_suit_and_no_others(self):
        assert self.fill(8, unavailable="ana ben") == {"pal", "keen"}

    def test_it_stops_when_suitable_people_run_out(self):
        assert self.fill(8, unavailable="ana ben pal keen") == set()

    def test_a_guest_whose_bridge_declined_keeps_the_seat(self):
        assert self.fill(3, seated="keen", unavailable="ana") == {"keen", "ben"}

    def test_without_ties_only_the_keen_are_asked(self):
        town = Town(people(numbered("p", 10)), fans("jazz", "p1 p2"))
        assert town.guests("jazz", 5, host="p0", replan=True, unavailable="p1") == {"p2"}


def test_alternates_know_the_table_and_are_free_to_come():
    town = Town(circle("host a b c d"), fans("jazz", "a b c d alone"), said={"c": avoiding("a")})
    request = town.request("jazz", 2, host="host", unavailable="d")
    plan = town.chooser.describe(request, town.experience, ["a"])
    assert [guest.id for guest in (*plan.guests, *plan.alternates)] == ["a", "b"]


_NAMES = list("abcdefghij")
_someone = st.sampled_from(_NAMES)
_some = st.sets(_someone, max_size=3)


@settings(max_examples=80)
@given(
    ties=st.lists(st.tuples(_someone, _someone), max_size=25),
    keen=st.sets(_someone),
    avoids=st.lists(st.tuples(_someone, _someone), max_size=2),
    host=st.none() | _someone,
    size=st.integers(1, 7),
    away=_some,
    replan=st.booleans(),
)
def test_any_plan_keeps_the_rules_and_tells_the_truth(ties, keen, avoids, host, size, away, replan):
    friends = nx.Graph(ties)
    friends.add_nodes_from(_NAMES)
    foes = {one: other for one, other in avoids if one != other}
    town = Town(
        people(" ".join(_NAMES)),
        [Friendship(*pair) for pair in ties],
        fans("jazz", " ".join(sorted(keen))),
        said={one: avoiding(other) for one, other in foes.items()},
    )
    try:
        plan = town.plan("jazz", size, host=host, unavailable=" ".join(away), replan=replan)
    except NoGroup:
        assert not replan
        return
    guests = {guest.id for guest in plan.guests}
    table = guests | {host} - {None}
    assert len(table) <= size if replan else len(table) == size
    assert not guests & {*away, host}
    assert not any({one, other} <= table for one, other in foes.items())
    for guest in plan.guests:
        assert set(guest.friends) == set(friends[guest.id]) & table - {guest.id}
        assert (guest.reason.sign is not None) == (guest.interest > 0) == (guest.id in keen)
    if len(table) > 1 and not nx.is_connected(friends.subgraph(table)):
        warnings = {"split", "host_without_ties", "few_ties", "no_ties", "no_signals"}
        assert any(each.kind in warnings or each.by_lot for each in plan.remarks)
