"""Synapse, without two costs that change none of its answers."""

from synapse.app import homeserver
from synapse.events.validator import POWER_LEVELS_VALIDATOR
from twisted.enterprise.adbapi import ConnectionPool
from twisted.internet import reactor
from twisted.internet.task import deferLater


def without_a_thread(pool, work, *arguments, **options):
    """The database is in memory, so a query takes less time than a switch to its thread."""
    return deferLater(reactor, 0, pool._runWithConnection, work, *arguments, **options)


if __name__ == "__main__":
    ConnectionPool.runWithConnection = without_a_thread
    # Power levels are still checked against their schema. Only the schema's own check is left out.
    POWER_LEVELS_VALIDATOR.check_schema = lambda _schema: None
    homeserver.main()
