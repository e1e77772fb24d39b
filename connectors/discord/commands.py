"""`/foregather`. Each subcommand stands for words that could also be typed to the bot."""

import re
from collections.abc import Awaitable, Callable

from discord import Interaction, User, app_commands

from connectors.messages import mention

JOIN = "start"
TYPED_JOIN = re.compile(r"(?i)(/?foregather\s+)?/?(start|join)[.!]*")

_QUOTES = (('"', '"'), ("«", "»"), ("“", "”"))


class Commands(app_commands.Group):
    """Discord shows the docstrings to members."""

    def __init__(self, take: Callable[[Interaction, str], Awaitable[None]]) -> None:
        super().__init__(
            name="foregather",
            description="Get together with people who will enjoy the activity and each other",
            allowed_contexts=app_commands.AppCommandContext(guild=True, dm_channel=True),
            allowed_installs=app_commands.AppInstallationType(guild=True),
        )
        self._take = take

    @app_commands.command()
    async def join(self, interaction: Interaction) -> None:
        """Let me invite you by direct message. I'll keep your name, roles and what you tell me."""
        await self._take(interaction, JOIN)

    @app_commands.command()
    @app_commands.describe(
        topic="Such as: board games",
        size="How many people, you included",
        when="Such as: friday 7pm. Or: friday 7pm or saturday 3pm. Or: every thursday 7pm",
        place="Such as: the library",
        more="Such as: with @Ana, without @Ben, role mentor, newcomers 2",
    )
    async def plan(
        self,
        interaction: Interaction,
        topic: str,
        size: app_commands.Range[int, 2],
        when: str = "",
        place: str = "",
        more: str = "",
    ) -> None:
        """Draft a guest list. Nobody is asked until you press Send."""
        clauses = (
            f"plan {_quoted(topic)} for {size}",
            when,
            place and f"at {_quoted(place)}",
            more,
        )
        await self._take(interaction, ", ".join(filter(None, clauses)))

    @app_commands.command()
    @app_commands.describe(topics="Such as: board games, hiking")
    async def like(self, interaction: Interaction, topics: str) -> None:
        """Tell me what you enjoy."""
        await self._take(interaction, f"like {topics}")

    @app_commands.command()
    @app_commands.describe(person="Someone who has joined")
    async def friend(self, interaction: Interaction, person: User) -> None:
        """Tell me whose company you enjoy."""
        await self._take(interaction, f"friend {mention(str(person.id))}")

    @app_commands.command()
    @app_commands.describe(person="Someone who has joined")
    async def avoid(self, interaction: Interaction, person: User) -> None:
        """Never be seated with someone. Nobody is told."""
        await self._take(interaction, f"avoid {mention(str(person.id))}")

    @app_commands.command()
    async def events(self, interaction: Interaction) -> None:
        """List what you host, and what you are invited to."""
        await self._take(interaction, "events")

    @app_commands.command()
    @app_commands.describe(text="Such as: status 12. Or: timezone Berlin")
    async def say(self, interaction: Interaction, text: str) -> None:
        """Give any other command."""
        await self._take(interaction, text)

    @app_commands.command()
    async def help(self, interaction: Interaction) -> None:
        """See what I can do."""
        await self._take(interaction, "help")

    @app_commands.command()
    async def stop(self, interaction: Interaction) -> None:
        """Get no more messages, until you join again."""
        await self._take(interaction, "stop")

    @app_commands.command(name="forget-me")
    async def forget_me(self, interaction: Interaction) -> None:
        """Erase all that I hold on you, and call off what you host. This can't be undone."""
        await self._take(interaction, "forget me")


def _quoted(text: str) -> str:
    """So that the `for 2` of a topic, or the `Friday` of a pub's name, is not read as a clause."""
    for opening, closing in _QUOTES:
        if opening not in text and closing not in text:
            return f"{opening}{text}{closing}"
    return _quoted(text.replace('"', "'"))
