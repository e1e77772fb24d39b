import pytest

from tests.bot.web.visitor import Visitor


@pytest.fixture
def ana(club):
    return Visitor(club).log_in("ana")
