import pytest

from tests.connectors.matrix.accounts import EncryptingAccount
from tests.connectors.matrix.club import Club
from tests.connectors.matrix.synapse import shared_synapse
from tests.connectors.relay import Relay


@pytest.fixture
def club(tmp_path):
    return Club(tmp_path / "keys")


@pytest.fixture
def secret_club(tmp_path):
    """Its members' clients encrypt."""
    return Club(tmp_path / "keys", EncryptingAccount)


@pytest.fixture
def relay():
    with Relay(shared_synapse().url) as relay:
        yield relay
