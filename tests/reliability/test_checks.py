"""A check that cannot fail proves nothing. Each story passes, and fails once a rule is broken."""

from contextlib import closing
from dataclasses import replace
from datetime import timedelta

import pytest

from bot.actions import relaying, turn
from bot.actions.turn import Turn
from bot.domain.event import Event, GuestState
from bot.domain.views import Company
from bot.events import answers, handover, joining, seating, seats, timing
from bot.messages import to_guests, to_hosts
from bot.store import dialogue, members, outbox, preferences
from tests.reliability.sharing import few_yeses
from tests.reliability.tables import TableWitness
from tests.reliability.witness import TRICKY
from tests.reliability.world import World


def plan(size, more="", day="2027-01-08"):
    return f"ana: plan board games for {size} {day} 19:00 at room1 {more} / ana: send #1"


TRIO = plan(3, "with ben and eli")
WAVE = f"{plan(2)} / 8 hours"
UNANSWERED = f"more members / {plan(2)} / {' / '.join(['last: no #1'] * 14)}"
OPEN = f"{plan(2, 'with ben')} / ana: open #1"
WORDS = f"ana: tell #1 Ben the {TRICKY} ana-to-ben-1"


def always(value):
    return lambda *_, **__: value


def naming(*states):
    return lambda event, *_: Company(tuple(event.guests(*states)), 0)


def tells_twice(change, person, message, tell=seats.Change.tell):
    for _ in range(1 + isinstance(message, to_guests.Filled | to_guests.HostSays)):
        tell(change, person, message)


def tells_all(turn, event, guests, text, tell=relaying.to_some_guests):
    tell(turn, event, list(event.invitations), text)


def tells_again(turn, event, guests, text, tell=relaying.to_some_guests):
    tell(turn, event, guests * 2, text)


def allowing_plus_ones(event, *rest, bring=answers.bring_someone):
    return bring(replace(event, arrangements=replace(event.arrangements, plus_ones=True)), *rest)


def handing_over_at_once(event, heir, world):
    return handover.take_over(replace(event, heir=heir), world)


def keeping_cohosts(change, person, undo, set_cohost=handover.set_cohost):
    set_cohost(change, person, undo=undo)
    change.set(arrangements=replace(change.event.arrangements, cohosts=frozenset([person])))


def blind_to_foes(patch):
    """In the store's own audit too, so that only the witness can tell."""
    patch.setattr(preferences, "foes", always(frozenset()))
    patch.setattr(preferences, "avoidances", always(set()))


def breaking(owner, name, value):
    return lambda patch: patch.setattr(owner, name, value)


# fmt: off
STORIES = {
    "overbooked": (
        f"{TRIO} / ana: allow plus-ones #1 / eli: yes #1 / ben: plus one #1",
        breaking(Event, "free_seats", 1),
    ),
    "no seat was held for someone asked by name": (
        TRIO, breaking(seating, "keeps_seat", always(False)),
    ),
    "a held seat was given away": (
        f"{OPEN} / jo: join #1", breaking(Event, "free_seats", 1),
    ),
    "foes were both asked": (
        f"jo: avoid ben / {plan(2, 'with ben')} / 1 hours / ana: add #1 jo",
        blind_to_foes,
    ),
    "was not told that the table has filled": (
        f"{WAVE} / last: yes #1", breaking(seats, "close_if_full", always(None)),
    ),
    "told twice that the table has filled": (
        f"{WAVE} / last: yes #1", breaking(seats.Change, "tell", tells_twice),
    ),
    "nudged just after being asked": (
        f"{TRIO} / 1 hours", breaking(timing, "nudge", lambda now, _: now + 5 * timing.MINUTE),
    ),
    "asked more than the limit": (UNANSWERED, breaking(seating, "ASKED_AT_LEAST", 20)),
    "stopped at the limit without a question": (
        UNANSWERED, breaking(to_hosts.AskMore, "as_of", always(None)),
    ),
    "showed a table that is not open to them": (
        f"jo: avoid ana / {OPEN} / jo: what's on", breaking(joining, "is_open_to", always(True)),
    ),
    "joined a table that is not open": (
        f"jo: avoid ana / {OPEN} / jo: join #1", breaking(joining, "is_open_to", always(True)),
    ),
    "joined without approval": (
        f"{OPEN} with approval / jo: join #1 / ana: private #1 / jo: yes #1",
        breaking(joining, "needs_approval", always(False)),
    ),
    "posted unasked": (
        f"{OPEN} in #games / ana: hide guests #1",
        breaking(joining, "announce", lambda change: change.tell("#games", to_guests.OpenTable())),
    ),
    "named who never said yes": (
        TRIO, breaking(turn, "company_of", naming(GuestState.INVITED)),
    ),
    "named who had declined": (
        f"{TRIO} / ben: yes #1 / ben: no #1 / eli: yes #1",
        breaking(turn, "company_of", naming(GuestState.DECLINED)),
    ),
    "named who had asked to be hidden": (
        f"{TRIO} / ben: hide me / ben: yes #1 / eli: yes #1",
        breaking(members, "hidden_among", always(set())),
    ),
    "showed a hidden list": (
        f"{TRIO} / ana: hide guests #1 / ben: yes #1 / eli: yes #1",
        breaking(Turn, "company", lambda _, event, guest: turn.company_of(event, guest, ())),
    ),
    "a plus-one without the host's leave": (
        f"{TRIO} / ana: stop inviting #1 / eli: no #1 / ben: plus one #1",
        breaking(answers, "bring_someone", allowing_plus_ones),
    ),
    "a host's news went to someone else": (
        f"{TRIO} / ana: cohost #1 ben / ana: uncohost #1 ben / ben: yes #1 / eli: yes #1",
        breaking(handover, "set_cohost", keeping_cohosts),
    ),
    "handed over without the heir's word": (
        f"{TRIO} / ana: hand over #1 to ben", breaking(handover, "offer", handing_over_at_once),
    ),
    "words went to the wrong person": (
        f"{TRIO} / {WORDS}", breaking(relaying, "to_some_guests", tells_all),
    ),
    "words were passed on twice": (
        f"{TRIO} / {WORDS}", breaking(relaying, "to_some_guests", tells_again),
    ),
    "words were passed on to a foe": (f"{TRIO} / ben: avoid ana / {WORDS}", blind_to_foes),
    "has a seat after stop": (
        f"{TRIO} / ana: stop inviting #1 / ana: hide guests #1 / ben: stop / ana: undo",
        lambda monkeypatch: (  # either of these two would prevent it
            breaking(dialogue, "drop_undo_about", always(None))(monkeypatch),
            breaking(outbox, "others_hear_of", always([]))(monkeypatch),
        ),
    ),
    "was last told the wrong time": (
        f"{TRIO} / ana: move #1 2027-01-08 19:30 / ana: undo",
        breaking(outbox, "others_hear_of", always([])),
    ),
}
# fmt: on


def play(story):
    with closing(World(TableWitness)) as world:
        world.expect = few_yeses
        for line in story.split(" / "):
            person, _, text = line.strip().partition(": ")
            if text:
                if person == "last":
                    arrived = (each.message for each in reversed(world.platform.arrivals))
                    person = next(each.to for each in arrived if each.kind == "invitation")
                world.hand_over(world.write(person, text))
            elif line == "more members":
                world.roster.grow()
                world.sync()
            else:
                world.wait(timedelta(hours=int(line.split()[0])))
            world.settle()


@pytest.mark.parametrize("complaint", STORIES)
def test_a_broken_rule_is_noticed(complaint, monkeypatch):
    story, break_a_rule = STORIES[complaint]
    play(story)
    break_a_rule(monkeypatch)
    with pytest.raises(AssertionError, match=complaint):
        play(story)
