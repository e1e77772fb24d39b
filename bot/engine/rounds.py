"""Taking a round through its stages. As with any search, that for its tables holds no lock."""

import logging
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from bot.actions import free_slots, mending, seating
from bot.actions import rounds as lifecycle
from bot.actions.turn import Turn
from bot.compiling import ensure_seating_compiled
from bot.domain.guest_list import NoGroup
from bot.domain.rounds import Round, RoundStage
from bot.domain.seating import Mended, Table
from bot.engine.faults import RETRY_AFTER_FAULT, contained
from bot.engine.services import Services
from bot.events import rounds as timetable
from bot.events.timing import HOUR
from bot.scoring.attributes import can_mix
from bot.scoring.chooser import Chooser
from bot.scoring.mending import mend_seating
from bot.scoring.request import Experience
from bot.scoring.tables import seat_everyone
from bot.store import rounds, writers
from bot.store.experience import load_for_round

log = logging.getLogger(__name__)

BATCH = 100
"""How many are asked in one transaction."""
SEARCH_SECONDS = 2.0
MOST_SET_ASIDE = 3


class Usher:
    """Asks members about a round, seats them, and mends the seating afterwards."""

    def __init__(self, services: Services, chooser: Callable[[], Chooser]) -> None:
        self._services, self._chooser = services, chooser
        self._warm = False

    def step(self) -> bool:
        """Do what is due for one round. False if nothing is."""
        now = self._services.clock()
        it = rounds.next_due(self._services.store.db, now)
        if it is None:
            self._warm_up()
            return False
        with contained(f"Round {it.id}", lambda: self._set_aside(it)):
            if it.stage is RoundStage.SEATED:
                self._mend(it)
            elif it.stage is RoundStage.PLANNED or not it.is_open(now):
                self._begin(it)
            elif now < it.cutoff:
                self._ask(it)
            else:
                self._seat(it)
        return True

    def _warm_up(self) -> None:
        """Ahead of the cut-off. A community without rounds never loads these kernels."""
        if not self._warm and rounds.any_asking(self._services.store.db):
            ensure_seating_compiled(log.info)
            self._warm = True

    def _begin(self, it: Round) -> None:
        """After downtime the cut-off moves, or the round is missed."""
        with self._services.writing() as turn:
            if rounds.get(turn.db, it.id) != it:
                return
            late = turn.now - it.asks > min(HOUR, (it.cutoff - it.asks) / 4)
            fresh = timetable.scheduled(it, turn.now, turn.settings.quiet_hours) if late else it
            if fresh and it.stage is RoundStage.PLANNED:
                rounds.save(turn.db, replace(fresh, stage=RoundStage.ASKING))
            else:
                lifecycle.give_up(turn, it)

    def _ask(self, it: Round) -> None:
        with self._services.reading() as turn:
            people = lifecycle.to_ask(turn, it)
        for start in range(0, max(len(people), 1), BATCH):
            writers.give_way()
            with self._services.writing() as turn:
                if rounds.get(turn.db, it.id) != it:
                    return
                lifecycle.ask(turn, it, people[start : start + BATCH])
                if start + BATCH >= len(people):
                    rounds.save(turn.db, replace(it, all_asked=True))

    def _seat(self, it: Round) -> None:
        with self._services.reading() as turn:
            people = seating.wanting_seats(turn, it)
            experience = load_for_round(turn.db, turn.now, it.id)
        try:
            found = self._search(it, experience, people)
        except NoGroup as refusal:
            with self._services.writing() as turn:
                current = _still_asking(turn, it)
                if current and seating.wanting_seats(turn, it) == people:
                    lifecycle.give_up(turn, current, refusal)
            return
        with self._services.reading() as turn:
            offers = zip(found, free_slots.offers(turn, it, found), strict=True)
            laid = [seating.lay(turn, it, n, *each) for n, each in enumerate(offers, 1)]
        with self._services.writing() as turn:
            if current := _still_asking(turn, it):
                seating.seat_all(turn, current, laid)

    def _search(self, it: Round, experience: Experience, people: list[str]) -> tuple[Table, ...]:
        """One long avoid list must not cost everyone the round, so its owner is seated last."""
        chooser, now = self._chooser(), self._services.clock()
        mix = it.wish.mix if can_mix(chooser.community.members.attributes, it.wish.mix) else ""
        wish = replace(it.wish, seed=it.id, mix=mix)
        aside = _most_kept_apart(experience, people)
        while True:
            try:
                return seat_everyone(
                    chooser.community,
                    experience,
                    people,
                    wish,
                    now,
                    meaning=chooser.meaning,
                    time_limit=SEARCH_SECONDS,
                )[0]
            except NoGroup:
                if not aside or len(people) <= 2:
                    raise
                last = aside.pop(0)
                people = [person for person in people if person != last]

    def _mend(self, it: Round) -> None:
        with self._services.reading() as turn:
            before = mending.places(turn, it)
            experience = load_for_round(turn.db, turn.now, it.id)
        mended = Mended((), ())
        if before:
            chooser, seats = self._chooser(), [place.people for place in before]
            mended = mend_seating(
                chooser.community, experience, seats, (), it.wish, turn.now, meaning=chooser.meaning
            )
        with self._services.writing() as turn:
            if (current := rounds.get(turn.db, it.id)).stage is RoundStage.SEATED:
                mending.mend(turn, current, before, mended)

    def _set_aside(self, it: Round) -> None:
        with self._services.writing() as turn:
            rounds.postpone(turn.db, it.id, turn.now + RETRY_AFTER_FAULT)


def _still_asking(turn: Turn, it: Round) -> Round | None:
    current = rounds.get(turn.db, it.id)
    return current if current.stage is RoundStage.ASKING else None


def _most_kept_apart(experience: Experience, people: list[str]) -> list[str]:
    here = set(people)
    counts = Counter(
        each
        for person, theirs in experience.preferences.items()
        if person in here
        for foe in sorted(theirs.avoids & here)
        for each in (person, foe)
    )
    return [person for person, _ in counts.most_common(MOST_SET_ASIDE)]
