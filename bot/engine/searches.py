"""Finding guests. A search holds no lock: its result counts only if its premises still hold."""

from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from functools import partial

from bot.actions import drafting
from bot.actions.turn import Result, Turn
from bot.domain.event import SEATED, Event, EventStage, Redraft
from bot.domain.guest_list import GuestList
from bot.engine.faults import RETRY_AFTER_FAULT, contained
from bot.engine.services import Services
from bot.errors import Refusal
from bot.events import filling, polls, seating, timing
from bot.scoring.chooser import Chooser
from bot.scoring.request import Experience, Request
from bot.store import events, preferences, writers
from bot.store.availability import Occasion
from bot.store.community.current import CurrentChooser
from bot.store.experience import load_experience


class Searcher:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._current = CurrentChooser(services.settings)

    def chooser(self) -> Chooser:
        return self._current(self._services.store.db)

    def learn(self) -> bool:
        """Refit the chances of a yes to the latest answers. False if none is new."""
        return self._current.refit(self._services.store.db, self._services.clock(), save=True)

    def describe(self, event: Event, guests: Collection[str]) -> GuestList:
        """Scores, reasons and alternates for these guests, as of now."""
        chooser = self.chooser()
        with self._services.reading() as turn:
            request, experience = _request(turn, event), _experience(turn, event)
        return chooser.describe(request, experience, list(guests))

    def step(self, *searches: timing.Search) -> bool:
        """Do one search of these kinds. False if none is needed."""
        with self._services.reading() as turn:
            event = events.next_to_search(turn.db, searches)
        if event is None:
            return False
        with contained(f"The search for event {event.id}", partial(self._set_aside, event)):
            if event.redraft:
                self.draft(event, event.redraft)
            elif event.stage is EventStage.POLL:
                self._close_poll(event)
            else:
                self._fill(event)
        return True

    def draft(
        self, event: Event, redraft: Redraft, reply: Callable[[Turn, Result], None] = Turn.send
    ) -> None:
        """`reply` takes what there is to tell whoever asked for the draft."""
        wanted = replace(
            event,
            wish=redraft.wish,
            times=redraft.times,
            duration=redraft.duration or event.duration,
        )
        found, request = self._search(wanted, redraft.keep, redraft.prefer, redraft.passed_over)
        while redraft.asker is None and (absent := _named_in_vain(found)):
            # A series' date goes ahead without someone who was asked for, and the host hears so.
            wish = replace(wanted.wish, required=wanted.wish.required - {absent})
            wanted = replace(wanted, wish=replace(wish, excluded=wish.excluded | {absent}))
            found, request = self._search(wanted, redraft.keep)
        with self._services.writing() as turn:
            turn = turn.answering(redraft.asker)
            current = events.find(turn.db, event.id)
            if not current or current.stage is not EventStage.DRAFT or current.redraft != redraft:
                return
            if isinstance(found, Refusal):
                reply(turn, drafting.refuse(turn, current, found))
            elif _still_available(turn, wanted, found, request):
                reply(turn, drafting.show(turn, current, redraft, found))

    def _fill(self, event: Event) -> None:
        """New guests are chosen around those who have said yes, or have a seat kept for them."""
        with self._services.reading() as turn:
            wanted = seating.offers_wanted(event, turn)
            foes = preferences.avoidances(turn.db) if wanted else set()
        plan = None
        if wanted:
            holders = frozenset(each.person for each in event.invitations.values() if each.seats)
            offered = {each.person for each in event.offers}
            barred = {one for pair in foes if not offered.isdisjoint(pair) for one in pair}
            size, excluded = bool(event.host) + len(holders) + wanted, event.wish.excluded | barred
            wish = replace(event.wish, size=size, excluded=excluded - holders)
            found, request = self._search(replace(event, wish=wish), holders)
            plan = None if isinstance(found, Refusal) else found
        with self._services.writing() as turn:
            current = events.find(turn.db, event.id)
            if not current or _premises(current) != _premises(event):
                return
            if plan and not _still_available(turn, event, plan, request):
                return
            chosen = [g for g in plan.guests if g.id not in current.invitations] if plan else []
            at_table = {event.host, *current.guests(*SEATED), *(guest.id for guest in chosen)}
            if all(at_table.isdisjoint(turn.foes(guest.id)) for guest in chosen):
                turn.apply(filling.fill(current, wanted, chosen, turn))

    def _close_poll(self, event: Event) -> None:
        with self._services.reading() as turn:
            voters = polls.voters(event, turn)
        scores = {option: self.describe(event, who).willingness for option, who in voters.items()}
        with self._services.writing() as turn:
            if events.find(turn.db, event.id) == event:
                turn.apply(polls.close(event, scores, turn))

    def _set_aside(self, event: Event) -> None:
        """A host who waits for a draft hears at once. Any other search is tried again."""
        with self._services.writing() as turn:
            current = events.find(turn.db, event.id)
            if current and current.stage is EventStage.DRAFT and current.redraft:
                turn = turn.answering(current.redraft.asker)
                turn.send(drafting.refuse(turn, current, Refusal("fault")))
            else:
                events.postpone(turn.db, event.id, turn.now + RETRY_AFTER_FAULT)

    def _search(
        self,
        event: Event,
        keep: frozenset[str],
        prefer: frozenset[str] = frozenset(),
        passed_over: frozenset[str] = frozenset(),
    ) -> tuple[GuestList | Refusal, Request]:
        writers.give_way_if_in_background()
        chooser = self.chooser()
        with self._services.reading() as turn:
            request, experience = _request(turn, event), _experience(turn, event)
            asleep = turn.availability().at_night(Occasion.of(event), event.zone)
        writers.give_way_if_in_background()
        if event.stage is EventStage.DRAFT:
            request = replace(
                request,
                seated=keep - request.unavailable,
                passed_over=passed_over | (request.passed_over - event.passed_over),
            )
        else:
            asked_before = frozenset(event.invitations) - keep
            unavailable = (request.unavailable | asked_before) - keep
            request = replace(request, seated=keep, unavailable=unavailable, replan=True)
        asleep -= event.wish.required if event.stage is EventStage.DRAFT else keep
        # Those for whom it is the middle of the night are a last resort.
        awake = replace(
            request, unavailable=request.unavailable | asleep, seated=request.seated - asleep
        )
        if prefer:
            with suppress(Refusal):
                return chooser.choose(replace(awake, among=prefer), experience), request
        last = replace(request, passed_over=request.passed_over | asleep)
        if asleep:
            with suppress(Refusal):
                found = chooser.choose(awake, experience)
                if len(found.guests) + bool(event.host) >= found.size:
                    return found, request
                last = replace(last, seated=frozenset(guest.id for guest in found.guests))
        try:
            return chooser.choose(last, experience), request
        except Refusal as refusal:
            return refusal, request


def _named_in_vain(found: GuestList | Refusal) -> str | None:
    if isinstance(found, Refusal) and found.cause == "not_available":
        return str(found.facts["person"])
    return None


def _request(turn: Turn, event: Event) -> Request:
    return Request(
        wish=event.wish,
        now=turn.now,
        host=event.host,
        starts=event.starts.astimezone(event.zone) if event.times else None,
        unavailable=turn.unavailable(event),
        passed_over=event.passed_over | turn.availability().not_usually_free(Occasion.of(event)),
        cohosts=event.arrangements.cohosts,
    )


def _experience(turn: Turn, event: Event) -> Experience:
    return load_experience(turn.db, turn.now, besides=event.id)


def _premises(event: Event) -> object:
    """A yes changes none of these, so it spoils no search."""
    return event.stage, event.wish, event.times, set(event.invitations), event.guests(*SEATED)


def _still_available(turn: Turn, event: Event, plan: GuestList, request: Request) -> bool:
    chosen = [guest.id for guest in plan.guests if guest.id not in request.seated]
    return turn.unavailable(event, chosen) <= request.unavailable
