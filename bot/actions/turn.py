"""One step of the bot's work, inside one transaction: state and messages change together."""

from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from sqlite_utils import Database

from bot.domain.access import Role, is_admin, role_of
from bot.domain.event import Event
from bot.domain.views import Company, EventView, company_of, event_view
from bot.domain.wish import asks_for_guest_accounts
from bot.errors import Refusal
from bot.events import posting
from bot.events.change import Change
from bot.messages import Message, Notice, replies
from bot.settings import Settings
from bot.store import events, members, memory, outbox, preferences
from bot.store.availability import Availability, Occasion
from bot.templating.rendering import Renderer

Result = list[Notice]
"""What a command gives back for its sender. The chat sends it, and the page shows it."""


class Abilities(NamedTuple):
    """What the platform can do beyond writing to one person."""

    posts: bool = False
    group_chats: bool = False


@dataclass(frozen=True)
class Turn:
    """It is also the `World` that an event's rules look out on."""

    db: Database
    settings: Settings
    renderer: Renderer
    now: datetime
    abilities: Abilities = field(default_factory=Abilities)
    asker: str | None = None
    """Whose command this is. What goes to them is a reply, and need not wait for the morning."""
    asked_at: datetime | None = None
    touched: dict[int, Event] = field(default_factory=dict)
    """Each event that this turn has changed, as it was before."""

    @property
    def sender(self) -> str:
        assert self.asker is not None, "only commands have a sender"
        return self.asker

    @property
    def typed(self) -> datetime:
        return self.asked_at or self.now

    @property
    def typed_locally(self) -> datetime:
        """In the sender's zone. `tomorrow` counts from here, which may be before some downtime."""
        return min(self.typed, self.now).astimezone(self.zone(self.sender))

    @property
    def from_admin(self) -> bool:
        return is_admin(self.sender, self.settings.admins)

    def answering(self, person: str | None) -> "Turn":
        """For a reply that follows its command in a later step, by when they may be asleep."""
        asked_at = members.last_wrote(self.db, person) if person else None
        return replace(self, asker=person, asked_at=asked_at)

    def name(self, person: str) -> str:
        member = members.find(self.db, person)
        return member.name if member else person

    def awake_since(self, person: str, time: datetime) -> timedelta:
        quiet = self.settings.quiet_hours
        return quiet.waking(time, self.now, self.zone(person)) if quiet else self.now - time

    def company(self, event: Event, guest: str) -> Company | None:
        """Who else is coming, or None if guests may not know."""
        shown = self.settings.guest_list_shown
        if shown is None:
            shown = not memory.guest_list_was_promised_hidden(self.db)
        if not shown or event.arrangements.guests_hidden:
            return None
        return company_of(event, guest, members.hidden_among(self.db, event.invitations))

    def distinct_name(self, person: str) -> str:
        """For a host, who must be able to tell namesakes apart."""
        return members.distinct_name(self.db, person)

    def zone(self, person: str) -> ZoneInfo:
        member = members.find(self.db, person)
        return (member and member.zone) or self.settings.timezone

    def role(self, person: str, event: Event) -> Role:
        return role_of(person, event, self.settings.admins)

    def awake(self, person: str, time: datetime) -> datetime:
        quiet = self.settings.quiet_hours
        return quiet.next_open(time, self.zone(person)) if quiet else time

    def bedtime(self, person: str, time: datetime) -> datetime:
        quiet = self.settings.quiet_hours
        return quiet.last_open(time, self.zone(person)) if quiet else time

    def foes(self, person: str) -> frozenset[str]:
        return preferences.foes(self.db, person)

    def availability(self, among: list[str] | None = None) -> Availability:
        return Availability(self.db, self.settings, self.now, among)

    def unavailable(self, event: Event, among: list[str] | None = None) -> frozenset[str]:
        """Who may not get an invitation to it. A guest account must be asked for."""
        availability = self.availability(among)
        barred = availability.unavailable(Occasion.of(event))
        if not asks_for_guest_accounts(event.wish.filters):
            barred |= availability.restricted() - event.wish.required
        return barred - {event.host}

    def unavailable_by_name(self, event: Event, people: list[str]) -> frozenset[str]:
        """Of people whom the host asks for."""
        wish = replace(event.wish, required=frozenset(people))
        return self.unavailable(replace(event, wish=wish), people)

    def is_free(self, person: str, event: Event) -> bool:
        return not self.availability([person]).not_free(Occasion.of(event))

    def clashes(self, event: Event) -> tuple[EventView, ...]:
        """The host's other events at that time, as host or as guest."""
        numbers = self.availability([event.host or ""]).clashes(Occasion.of(event))
        others = filter(None, (events.find(self.db, number) for number in numbers))
        host = event.host or ""
        return tuple(event_view(e) for e in others if e.host == host or e.invitations[host].told)

    def apply(self, change: Change) -> Event:
        """Save the event, and queue the messages that follow from the change."""
        event = change.event
        self.touched.setdefault(event.id, change.before)
        for person in change.withdrawn:
            # Someone who answers twice in a row gets both receipts, in order.
            kinds = posting.voided_kinds(event, person)
            outbox.withdraw(self.db, event.id, person, kinds, replies=person != self.asker)
        events.save(self.db, change.before, event, change.timeline)
        self.send(change.notices)
        return event

    def act(self, change: Change) -> Result:
        """Apply a change that the sender asked for, and give back what it has to tell them."""
        mine = [notice for notice in change.notices if notice.to == self.asker]
        change.notices = [notice for notice in change.notices if notice.to != self.asker]
        self.apply(change)
        return mine

    def act_for_host(self, change: Change) -> Result:
        """An admin who acts for a host hears what the host hears."""
        if self.sender not in change.event.hosts:
            copies = [n for n in change.notices if n.to == change.event.host]
            change.notices += [notice._replace(to=self.sender) for notice in copies]
        return self.act(change)

    def reply(self, message: Message, event: Event | None = None) -> Result:
        return [Notice(self.sender, message, event.id if event else None)]

    def refuse(self, refusal: Refusal) -> None:
        self.send(self.reply(replies.Refused.of(refusal)))

    def send(self, notices: list[Notice]) -> None:
        for notice in notices:
            if notice.to == self.asker:
                outbox.add(self.db, notice, self.asker, min(self.typed, self.now))
            elif notice.message.policy.for_many or self.may_write_to(notice.to):
                outbox.add(self.db, notice, self.asker, self.now)

    def may_write_to(self, person: str) -> bool:
        """Unasked, that is. Whoever writes to the bot gets a reply."""
        member = members.find(self.db, person)
        return member is not None and member.present and member.consent != "stop"
