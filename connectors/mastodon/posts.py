"""What a public status tells of its author's ties and interests."""

import re
from collections.abc import Container

from connectors.mastodon.markup import words_of
from connectors.mastodon.server import Json, earliest
from connectors.messages import MENTION, mention
from connectors.records import Interaction, Interest

_HASHTAG = re.compile(r"(?<![\w/])#\w+")


def counts(status: Json, bot: str) -> bool:
    """A command such as "avoid Ben" is no sign of closeness to Ben."""
    public = status["visibility"] in ("public", "unlisted")
    return public and not words_of(status).startswith(mention(bot))


def interactions(status: Json, people: Container[str]) -> list[Interaction]:
    if boosted := status["reblog"]["account"]["id"]:
        toward = {boosted: "boost"}
    else:
        toward = {each["id"]: "mention" for each in status["mentions"]}
        toward[status["in_reply_to_account_id"]] = "reply"
    author = status["account"]["id"]
    return [
        Interaction(author, other, kind, earliest(status["created_at"]))
        for other, kind in toward.items()
        if other != author and other in people
    ]


def interests(status: Json) -> list[Interest]:
    """What someone put behind a content warning is not theirs to be invited for."""
    if status["reblog"]["account"]["id"] or status["spoiler_text"]:
        return []
    author, time = status["account"]["id"], earliest(status["created_at"])
    tags = filter(None, (tag["name"] for tag in status["tags"]))
    found = [Interest(author, tag, "hashtag", time=time) for tag in tags]
    if prose := " ".join(_HASHTAG.sub(" ", MENTION.sub(" ", words_of(status))).split()):
        found.append(Interest(author, prose, "post", time=time))
    return found
