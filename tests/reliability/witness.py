"""The promises, judged from the platform's side: what members typed, and what they were sent."""

import re
from collections import Counter, defaultdict
from datetime import timedelta
from zoneinfo import ZoneInfo

from tests.bot.club import BERLIN
from tests.reliability.reading import (
    SEATED,
    UNSEATED,
    field,
    named_in,
    room_in,
    times_in,
    without_company,
)
from tests.reliability.wishes import ADMIN, Wishes

TRICKY = "{{ 7 * 7 }} @everyone '); DROP TABLE events; --"

INVITATIONS = {"invitation", "poll"}
NEWS = {"moved", "new_time", "new_place", "cancelled", "not_free", "message", "new_host"}
FOR_GUESTS = INVITATIONS | NEWS | SEATED | UNSEATED | {
    "nudge", "reminder", "feedback", "rated", "answer_undone", "plus_one", "cohosting",
    "still_asking", "details",
}  # fmt: skip
REPLIES = {
    "confirmed", "declined", "maybe", "voted", "rated", "changed", "error", "which", "status",
    "started", "stopped", "paused", "forgotten", "setting", "preference", "done", "arranged",
    "requested", "whats_on", "answer_undone", "restored", "undone", "question", "took_over",
    "passed_on",
}  # fmt: skip
UNPROMPTED = INVITATIONS | NEWS | {
    "nudge", "reminder", "feedback", "seated", "settled", "lapsed", "filled", "not_this_time",
    "replan", "poll_closed", "poll_failed", "undelivered", "skipped", "digest", "ask_more",
    "too_few", "unconfirmed", "join_request", "handover", "who_came", "relayed", "cohosting",
}  # fmt: skip


class Witness:
    weekly_cap = 2

    def __init__(self):
        self.hosts, self.may_send = {}, set()
        """By room; and the rooms and event numbers for which the host has said so."""
        self.zones = defaultdict(lambda: {BERLIN})
        self.last_wrote, self.refused, self.stopped = {}, {}, {}
        self.forgetting, self.forgotten = set(), set()
        self.keys, self.uids, self.times = set(), {}, defaultdict(set)
        self.sequences, self.moves = defaultdict(dict), Counter()
        self.letters = defaultdict(list)
        """All that one person got about one event."""
        self.files, self.sizes = {}, {}
        self.cancelled, self.unanswered, self.transcript = {}, Counter(), []
        self.may_cancel, self.last_asked, self.drafted_for = set(), {}, {}
        self.sharers, self.joiners, self.added = defaultdict(set), defaultdict(set), Counter()
        """By event, who may have become a host, and who has asked for a seat."""
        self.heirs = defaultdict(set)
        self.wishes = Wishes(self)

    def log(self, time, line):
        self.transcript.append(f"{time.astimezone(BERLIN):%a %d %H:%M:%S} {line}")

    def typed(self, message):
        """The bot has acknowledged this message."""
        person, words = message.sender, message.text.split()
        self.log(message.time, f"{person}: {message.text or message.kind}")
        self.last_wrote[person] = max(message.time, self.last_wrote.get(person, message.time))
        self.unanswered[person] += 1
        self.forgetting |= {person} if words == ["forget", "me"] else set()
        self.wishes.typed(message)
        self._note_consent(message, words)
        match words:
            case ["cancel", number]:
                self._cancels(person, int(number.lstrip("#")))
            case ["undo"]:
                self.cancelled = {n: by for n, by in self.cancelled.items() if by != person}
            case ["add" | "cohost", number, other]:
                self.added[other, int(number.lstrip("#"))] += 1
            case ["yes"] if person in self.last_asked:
                self._agrees(self.last_asked[person])
            case ["move", number, *_]:
                self.moves[int(number.lstrip("#"))] += 1
            case ["plan", *_]:
                self.hosts[room_in(message.text)] = person
                self.sizes[room_in(message.text)] = int(re.search(r"for (\d+)", message.text)[1])
                self.may_send |= {room_in(message.text)} if "auto-send" in words else set()
            case ["send", number]:
                self.may_send.add(int(number.lstrip("#")))

    def _note_consent(self, message, words):
        person = message.sender
        match words:
            case ["timezone", zone]:
                self.zones[person].add(ZoneInfo(zone))
            case ["stop"] | ["forget", "me"] | []:
                self.stopped[person] = max(message.time, self.stopped.get(person, message.time))
            case ["start"] if message.time > self.stopped.get(person, message.time):
                del self.stopped[person]
                self.forgetting.discard(person)
                self.forgotten.discard(person)

    def _cancels(self, person, event):
        """Once an event is shared, it is not sure who still has the right to."""
        self.may_cancel.add(event)
        if person in self.forgetting:
            return  # the bot does not listen to them
        if not self.heirs[event] and person in (ADMIN, self.drafted_for.get(event)):
            self.cancelled.setdefault(event, person)

    def _agrees(self, question):
        if re.search("[Ss]end it to", question.message.text):
            self.may_send.add(question.event)
        if "Shall I cancel" in question.message.text:
            self.may_cancel.add(question.event)

    def erased(self, person):
        """Whoever comes back after `forget me` is a new member, with no history."""
        for key in [key for key in self.letters if key[0] == person]:
            del self.letters[key]
            self.files.pop(key, None)
        self.sequences.pop(person, None)

    def __call__(self, arrival):
        message = arrival.message
        self.log(arrival.time, f"    to {message.to}, {message.kind} {arrival.event or ''}")
        assert message.key not in self.keys, f"{message.kind} arrived twice"
        self.keys.add(message.key)
        self.times[arrival.event].update(times_in(arrival))
        self.unanswered[message.to] -= message.kind in REPLIES and not re.search(
            "did this|can't take over", message.text
        )
        assert self.unanswered[message.to] >= 0, "answered twice"
        if message.kind == "error":
            self.refused[message.to] = arrival.time
        if message.kind in ("question", "unsent"):
            self.last_asked[message.to] = arrival
        if message.kind == "draft":
            self.drafted_for.setdefault(arrival.event, message.to)
        self._is_wanted(arrival)
        self._respects_the_night(arrival)
        host = self.hosts.get(room_in(message.text))
        present_host = None if self.heirs[arrival.event] else host
        self.wishes.arrived(arrival, present_host, times_in(arrival), message.kind in INVITATIONS)
        self._calendar_moves_on(arrival)
        if message.kind in FOR_GUESTS and not self._is_for_a_host(arrival):
            earlier = self.letters[message.to, arrival.event]
            if message.kind in INVITATIONS:
                self._may_be_invited(arrival, earlier)
            else:
                unasked = {host, *self.sharers[arrival.event], *self.joiners[arrival.event]}
                unasked.add(self.drafted_for.get(arrival.event))
                assert earlier or message.to in unasked, f"{message.kind} before any invitation"
            self._nudges_once(message, earlier)
            self._gives_nobody_away(arrival)
            earlier.append(arrival)

    def at_rest(self, event, informed, now):
        """Nothing more is due for now."""

    def _is_for_a_host(self, arrival):
        message = arrival.message
        if message.kind == "details":
            return not self.letters[message.to, arrival.event]
        return "which you're hosting" in message.text

    def _is_wanted(self, arrival):
        person, kind = arrival.message.to, arrival.message.kind
        assert person not in self.forgotten, f"{kind} after forget me"
        assert not (person in self.stopped and kind in UNPROMPTED), f"{kind} after stop"
        if kind == "forgotten" and person in self.forgetting:
            self.forgotten.add(person)
        if kind == "forgotten":
            self.erased(person)

    def _respects_the_night(self, arrival):
        """Only for someone who is up, or with news that the morning would be too late for."""
        person, kind, now = arrival.message.to, arrival.message.kind, arrival.time
        if any(8 <= now.astimezone(zone).hour < 22 for zone in self.zones[person]):
            return
        is_up = person in self.last_wrote and now - self.last_wrote[person] < timedelta(minutes=30)
        soon = any(time - now < timedelta(hours=11) for time in self.times[arrival.event])
        pressing = soon and self.letters.get((person, arrival.event))
        assert is_up or pressing, f"{kind} in quiet hours"

    def _may_be_invited(self, arrival, earlier):
        person, text = arrival.message.to, arrival.message.text
        asked_anew = self.moves[arrival.event] + self.added[person, arrival.event]
        assert {arrival.event, room_in(text)} & self.may_send, "invited before send"
        assert arrival.event not in self.cancelled, "invited after cancel"
        again = sum(each.message.kind in INVITATIONS for each in earlier)
        assert again <= asked_anew, "asked twice for one time"
        assert times_in(arrival)[0] > arrival.time, "invited to the past"
        this_week = [
            letters
            for (reader, event), letters in self.letters.items()
            if reader == person and event != arrival.event and letters
            if letters[0].message.kind in INVITATIONS
            if arrival.time - letters[0].time < timedelta(days=7)
        ]
        assert len(this_week) < self.weekly_cap, "over the weekly cap"

    def _nudges_once(self, message, earlier):
        kinds = Counter(each.message.kind for each in earlier)
        asked = sum(kinds[kind] for kind in ("moved", "new_time", "answer_undone", *INVITATIONS))
        assert message.kind != "nudge" or kinds["nudge"] < asked, "nudged twice"
        assert message.kind != "feedback" or not kinds["feedback"], "asked twice how it was"

    def _calendar_moves_on(self, arrival):
        if arrival.message.attachment:
            uid = field(arrival, "UID")
            assert self.uids.setdefault(arrival.event, uid) == uid, "the UID changed"
            theirs, sequence = self.sequences[arrival.message.to], int(field(arrival, "SEQUENCE"))
            assert sequence > theirs.get(arrival.event, -1), "SEQUENCE fell"
            theirs[arrival.event] = sequence
            self.files[arrival.message.to, arrival.event] = arrival

    def _gives_nobody_away(self, arrival):
        """Apart from those who are said to be coming."""
        message = arrival.message
        named = named_in(without_company(message.text)) - self.sharers[arrival.event]
        named -= {ADMIN} if message.kind == "message" else set()
        assert len(named) <= 1, f"a guest heard of {named}"
        assert named <= {self.hosts.get(room_in(message.text), *named or [None])}, "named a guest"
        assert not re.search("avoid|replace|instead|declin", message.text), "gave a secret away"
        if "adds:" in message.text or message.kind == "message":
            assert TRICKY in message.text, "a member's text did not stay text"
