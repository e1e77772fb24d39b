"""Welcomes and ideas. Both need the community in memory, so each is a step of its own."""

from collections.abc import Callable

from bot.actions import welcoming
from bot.engine.faults import contained
from bot.engine.rounds import BATCH
from bot.engine.services import Services
from bot.errors import Refusal
from bot.messages import Message, first_day, replies
from bot.scoring.chooser import Chooser
from bot.scoring.request import Experience
from bot.scoring.topics import popular_topics, topics_to_host
from bot.store import members, preferences, welcomes, writers


class Greeter:
    """Sends each member the welcome, and suggests topics to those who ask for ideas."""

    def __init__(self, services: Services, chooser: Callable[[], Chooser]) -> None:
        self._services, self._chooser = services, chooser
        self._looked_at: object = None

    def welcome(self) -> bool:
        """It looks when the roster has changed, and hourly for pauses that have ended."""
        roster = welcomes.mark(self._services.store.db)
        mark = roster, self._services.clock().timestamp() // 3600
        if roster is None or mark == self._looked_at:
            return False
        with contained("Welcoming members", lambda: None):
            self._ask_the_rest()
        self._looked_at = mark
        return True

    def suggest(self) -> bool:
        """Tell one member what they could host. False if nobody has asked."""
        person = welcomes.wanting_ideas(self._services.store.db)
        if person is None:
            return False
        answer: Message = replies.Refused.of(Refusal("fault"))
        with contained("Finding topics to host", lambda: None):
            experience = Experience(preferences.load(self._services.store.db))
            answer = first_day.Ideas(topics_to_host(self._chooser().community, experience, person))
        with self._services.writing() as turn:
            if members.find(turn.db, person):
                members.update(turn.db, person, wants_ideas=False)
                turn = turn.answering(person)
                turn.send(turn.reply(answer))
        return True

    def _ask_the_rest(self) -> None:
        with self._services.reading() as turn:
            people = welcoming.to_welcome(turn)
            said = preferences.load(turn.db) if people else {}
        topics = popular_topics(self._chooser().community, said) if people else ()
        for start in range(0, len(people), BATCH):
            writers.give_way()
            with self._services.writing() as turn:
                if welcomes.mark(turn.db) is None:
                    return
                welcoming.welcome(turn, people[start : start + BATCH], topics)
