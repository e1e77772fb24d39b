"""Mastodon: the community is the bot's followers, and messages are direct statuses."""

from functools import partial

from connectors.mastodon.doctor import examine
from connectors.mastodon.messenger import MastodonMessenger
from connectors.mastodon.server import Server
from connectors.mastodon.settings import read_settings
from connectors.mastodon.source import MastodonSource
from connectors.protocols import Connector, Context

__all__ = ["connect"]


def connect(context: Context) -> Connector:
    settings = read_settings(context.settings)
    server = partial(Server, settings.url, settings.token)
    return Connector(
        source=MastodonSource(server(patient=True), settings.history),
        messenger=MastodonMessenger(server(), context.memory, settings.poll_seconds),
        examine=partial(examine, server()),
    )
