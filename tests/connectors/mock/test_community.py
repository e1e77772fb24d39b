from collections import Counter
from datetime import UTC, datetime, timedelta

import networkx as nx
import pytest

from connectors.mock import MockCommunity
from connectors.mock.names import REGULARS
from tests.connectors.ledger import signals_of

NOW = datetime(2027, 1, 4, 10, tzinfo=UTC)


def read(now=NOW, seed=0):
    (batch,) = MockCommunity(now, seed).read({})
    return batch


@pytest.fixture(scope="module", params=[0, 1, 2])
def batch(request):
    return read(seed=request.param)


def test_the_seed_and_the_day_decide_everything():
    assert read() == read(NOW + timedelta(hours=13))
    assert read().friendships != read(seed=1).friendships


def test_some_300_people_each_have_a_first_name_of_their_own(batch):
    first_names = {person.name.split()[0] for person in batch.people}
    assert 280 <= len(first_names) == len(batch.people) <= 320


def test_all_but_the_newcomers_are_joined_up_in_circles(batch):
    friends = nx.Graph([tie[:2] for tie in batch.friendships])
    newcomers = {person.id for person in batch.people if "newcomer" in person.attributes["role"]}
    assert newcomers
    assert set(friends) == {person.id for person in batch.people} - newcomers
    assert newcomers <= {interest.person for interest in batch.interests}
    assert nx.is_connected(friends)
    assert nx.average_clustering(friends) > 5 * nx.density(friends), "chance gives the density"


def test_friends_share_pastimes_more_than_strangers_do(batch):
    likes = {person.id: set(person.attributes["channel"]) - {"general"} for person in batch.people}
    friends = [bool(likes[one] & likes[other]) for one, other, _ in batch.friendships]
    anyone = [bool(one & other) for one in likes.values() for other in likes.values()]
    assert sum(friends) / len(friends) > 1.5 * sum(anyone) / len(anyone)


def test_the_regulars_are_friends_who_like_board_games(batch):
    friends = nx.Graph([tie[:2] for tie in batch.friendships]).subgraph(REGULARS)
    assert nx.density(friends) == 1
    assert set(REGULARS) <= {i.person for i in batch.interests if i.text == "boardgames"}


def test_there_is_half_a_year_of_every_kind_of_history_and_none_to_come(batch):
    dated = [signal for signal in signals_of(batch) if getattr(signal, "time", None)]
    assert all(NOW - timedelta(days=182) < signal.time < NOW for signal in dated)
    kinds = Counter(type(signal).__name__ for signal in dated)
    assert all(kinds[kind] > 100 for kind in ("Interaction", "Interest", "Attendance"))
