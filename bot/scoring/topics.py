"""Topics to suggest: what the community likes, and what one member could host."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from bot.domain.guest_list import Liked
from bot.domain.people import Preferences
from bot.scoring.arrays import best, mask, pattern, row
from bot.scoring.community import Community
from bot.scoring.pool import NEAR
from bot.scoring.request import Experience
from bot.scoring.tastes import EVERYONES_CHANNEL, LONGEST_NAME, Tastes, name_of
from bot.scoring.words import terms

SUGGESTIONS = 5
FEWEST_FANS = 3
"""The fewest fans of a suggested topic. With fewer, it could give one person away."""
SMALLEST_CIRCLE = 10
"""With fewer people near a member than this, the whole community is counted."""


def popular_topics(
    community: Community,
    preferences: Mapping[str, Preferences],
    besides: str = "",
    *,
    for_everyone: bool = True,
) -> tuple[str, ...]:
    """What most people like, from the surest kind of signal that gives enough.

    For a host who asked in vain, it may go down to one fan, and to the words of profiles and posts.
    """
    texts, present = community.phrases.texts, community.present.astype(float)
    fans = {kind: present @ pattern(matrix) for kind, matrix in community.likes.items()}
    heads = present @ community.gatherings.attendance
    fans["event"] = np.zeros(len(texts))
    np.maximum.at(fans["event"], community.gatherings.title, heads)
    kinds = ["declared", "hashtag", "channel", "event"]
    found = {terms(besides): ""}
    for kind in kinds if for_everyone else [*kinds, "profile", "post"]:
        counts: Counter[str] = Counter()
        if kind in fans:
            most = EVERYONES_CHANNEL * present.sum() if kind == "channel" else np.inf
            for phrase in best(fans[kind], (fans[kind] > 0) & (fans[kind] <= most), 50):
                counts[name_of(kind, texts[phrase])] += int(fans[kind][phrase])
        if kind == "declared":
            counts |= _typed(community, preferences)
        for text, count in counts.most_common():
            if text and len(text) <= LONGEST_NAME and (count >= FEWEST_FANS or not for_everyone):
                found.setdefault(terms(text), text)
    return tuple(filter(None, found.values()))[:SUGGESTIONS]


def _typed(community: Community, preferences: Mapping[str, Preferences]) -> Counter[str]:
    """How many people have typed each like, under the first of its spellings."""
    spelt: dict[tuple[str, ...], str] = {}
    return Counter(
        text
        for who, theirs in preferences.items()
        if community.find([who])
        for text in dict.fromkeys(spelt.setdefault(terms(like), like) for like in theirs.likes)
    )


def topics_to_host(community: Community, experience: Experience, person: str) -> tuple[Liked, ...]:
    """What enough people near this member like, with the member's own tastes first.

    Near means friends and their friends, by public ties. A member could aim `friend NAME` at one
    person, and watch the counts. Where too few are near, the whole community counts.
    """
    own = community.find([person])
    others = community.present & ~mask(own, len(community))
    near = mask(own, len(community))
    for _ in range(NEAR):
        near |= others & (community.links @ near > 0)
    circle = near & others if (near & others).sum() >= SMALLEST_CIRCLE else others
    tastes = Tastes(community, experience.preferences)
    public = circle.astype(float) @ tastes.public
    liked = circle.astype(float) @ pattern(tastes.public + tastes.held)
    # "All of them" would tell of each one.
    counts = np.maximum(public, liked.clip(max=circle.sum() - 1))
    suitable, first = counts >= FEWEST_FANS, np.zeros(len(counts))
    for index in own:
        suitable[row(tastes.disliked, index)[0]] = False
        first[row(tastes.held, index)[0]] = len(community)
    chosen = best(counts + first, suitable, SUGGESTIONS)
    return tuple(Liked(tastes.names[taste], int(counts[taste])) for taste in chosen)
