import pytest

from tests.connectors.mastodon.club import Club
from tests.connectors.mastodon.instance import Front


@pytest.fixture
def front():
    with Front() as front:
        yield front


@pytest.fixture
def club(front):
    return Club(front)
