"""Slack: a live workspace through the Web API and Socket Mode, or an export of one."""

from functools import partial

from connectors.protocols import Connector, Context


def connect(context: Context) -> Connector:
    # Imported here, so that an export can be read without slack-sdk.
    from connectors.slack.api import Api
    from connectors.slack.doctor import examine
    from connectors.slack.messenger import SlackMessenger
    from connectors.slack.settings import read_settings
    from connectors.slack.source import SlackSource

    settings = read_settings(context.settings)
    api = Api(settings)
    return Connector(
        source=SlackSource(api, settings.history_days),
        messenger=SlackMessenger(api, context.memory),
        examine=partial(examine, api),
    )
