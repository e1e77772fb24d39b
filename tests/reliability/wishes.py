"""What members asked for holds. It is judged by what they typed and read, never by the store."""

from collections import defaultdict
from datetime import date

from tests.reliability.reading import named_in, number_in, without_company

ADMIN = "dev"
PROMISES = {
    "avoid": "was invited with someone from whom they were to be kept",
    "admin": "an admin who is a guest heard of another guest",
    "busy": "was invited for a day on which they are busy",
    "sync": "an event was cancelled without its host's word",
}


class Wishes:
    def __init__(self, witness):
        self._witness = witness
        self.avoids, self.busy = defaultdict(set), defaultdict(set)
        self.typed_since = defaultdict(set)
        """By event, the guests who have typed something since their invitation arrived."""
        self.gave_up_hosting = set()
        self.unsure = set()
        """They have typed `undo`, so a receipt that arrives now may be out of date."""
        self.admins_event = None

    def typed(self, message):
        person, words = message.sender, message.text.split()
        for guests in self.typed_since.values():
            guests.add(person)
        if person == ADMIN:
            self.admins_event = number_in(message.text)
        match words:
            case ["busy", day] if person not in self._witness.forgetting:
                self.busy[person].add(date.fromisoformat(day))
            case ["undo"]:  # it may be of any of them
                self.avoids[person].clear()
                self.busy[person].clear()
                self.unsure.add(person)
            case ["avoid", _]:
                self.unsure.discard(person)
            case ["forget", "me"] | []:
                self.gave_up_hosting.add(person)
                if words:
                    self.avoids[person].clear()
                    self.busy[person].clear()

    def arrived(self, arrival, host, times, invitation):
        """`host` and `times` are those that the message itself gives away, if any."""
        message, witness = arrival.message, self._witness
        if message.kind == "preference" and message.to not in witness.forgetting | self.unsure:
            self.avoids[message.to] |= named_in(message.text) - {message.to}
        if invitation:
            self.typed_since[arrival.event].discard(message.to)
            company = {host, *self._expected_at(arrival)}
            self.check("avoid", not company & self.foes_of(message.to))
            zones = witness.zones[message.to]
            days = {time.astimezone(zone).date() for time in times for zone in zones}
            self.check("busy", not days <= self.busy[message.to])
        if message.to == ADMIN:
            self._tells_the_admin_of_no_guest(arrival)
        if message.kind == "cancelled" and host and len(times) == 1:
            self.check("sync", arrival.event in witness.may_cancel or host in self.gave_up_hosting)

    def foes_of(self, person):
        return self.avoids[person] | {one for one, foes in self.avoids.items() if person in foes}

    def _expected_at(self, arrival):
        """Those who were invited in the same minute, and have said nothing yet."""
        return {
            person
            for (person, event), letters in self._witness.letters.items()
            if event == arrival.event and letters and person not in self.typed_since[event]
            if (arrival.time - letters[0].time).total_seconds() < 60
        }

    def _tells_the_admin_of_no_guest(self, arrival):
        message = arrival.message
        letters = self._witness.letters.get((ADMIN, arrival.event or self.admins_event))
        sharers = self._witness.sharers[arrival.event or self.admins_event]
        if ADMIN in sharers:
            return
        if letters and arrival.event:
            # Someone who joined by themselves may first hear the host's name in a later message.
            known = {ADMIN, *sharers, self._witness.drafted_for.get(arrival.event)}
            known |= named_in(without_company(letters[0].message.text))
            self.check("admin", named_in(without_company(message.text)) <= known)
        elif letters and message.kind == "error":
            self.check("admin", "asked already" not in message.text)

    def check(self, promise, holds):
        assert holds, PROMISES[promise]
