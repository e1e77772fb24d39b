from collections import Counter
from datetime import UTC, datetime, timedelta

import pytest

from connectors.messages import Choice, Outgoing
from connectors.mock import MockMessenger

NOW = datetime(2027, 1, 4, 10, tzinfo=UTC)
PEOPLE = [f"p{number}" for number in range(200)]
ANSWERS = tuple(Choice(word.title(), f"{word} 12") for word in ("yes", "no", "maybe"))


class Chat:
    def __init__(self, **options):
        self.now = NOW
        self.messenger = MockMessenger(PEOPLE, lambda: self.now, **options)

    def send(self, person, kind="invitation", choices=ANSWERS):
        self.messenger.send(Outgoing(f"key-{person}", person, kind, "Coming?", choices))

    def an_hour_later(self):
        self.now += timedelta(hours=1)
        return self.messenger.take()


def answers(seed):
    chat = Chat(seed=seed)
    for person in PEOPLE:
        chat.send(person)
    return [(message.sender, message.text, message.time) for message in chat.an_hour_later()]


def test_most_accept_some_decline_and_some_stay_silent():
    said = Counter(text for _, text, _ in answers(0))
    assert said["yes 12"] > len(PEOPLE) / 2 > said["no 12"] > said["maybe 12"] > 0
    assert 5 < len(PEOPLE) - said.total() < 40


def test_the_seed_decides_who_says_what_and_when():
    first = answers(0)
    assert first == answers(0) != answers(1)
    assert first == sorted(first, key=lambda answer: answer[2])


def test_an_answer_takes_its_time_and_comes_once():
    chat = Chat()
    chat.messenger.decide("p1", "no")
    chat.send("p1")
    assert chat.messenger.take() == []
    chat.now = chat.messenger.next_due()
    (answer,) = chat.messenger.take()
    assert (answer.sender, answer.text, answer.reply_to) == ("p1", "no 12", "key-p1")
    assert (chat.an_hour_later(), chat.messenger.next_due()) == ([], None)


@pytest.mark.parametrize(
    ("answer", "kind", "choices", "texts"),
    [
        ("yes", "invitation", (), ["yes"]),
        ("yes", "poll", (Choice("Friday", "vote 1"),), ["vote 1"]),
        ("yes", "reminder", ANSWERS, []),
        ("silence", "invitation", ANSWERS, []),
    ],
)
def test_only_a_question_gets_an_answer(answer, kind, choices, texts):
    chat = Chat()
    chat.messenger.decide("p1", answer)
    chat.send("p1", kind, choices)
    assert [message.text for message in chat.an_hour_later()] == texts


def test_an_answer_on_its_way_outlasts_a_restart_and_is_heard_once():
    memory = {}
    chat = Chat(memory=memory)
    chat.messenger.decide("p1", "yes")
    chat.send("p1")
    assert [message.text for message in Chat(memory=memory).an_hour_later()] == ["yes 12"]
    assert Chat(memory=memory).an_hour_later() == []
    assert all(key.startswith("person/p1/") for key in memory), "or `forget me` would miss it"
