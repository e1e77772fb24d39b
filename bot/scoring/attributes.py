"""The attributes of members, such as team or channel, by which a host filters and mixes."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from bot.domain.guest_list import NoGroup
from bot.domain.wish import Filter
from bot.scoring.arrays import Indices, Mask, Sparse, mask, pattern, sparse
from bot.scoring.community import Attributes
from bot.scoring.words import fold

EXAMPLES = 8
"""The most attributes that a refusal suggests."""


def matching(people: Sequence[Attributes], filters: Sequence[Filter], *, strict: bool) -> Mask:
    """Who passes the filters: any of those on one attribute, and that for each attribute.

    If `strict`, an attribute or a value that nobody has raises `NoGroup`.
    """
    found = np.ones(len(people), bool)
    for attribute in dict.fromkeys(_key(each.attribute) for each in filters):
        asked = [each for each in filters if _key(each.attribute) == attribute]
        holders = _holders(people, attribute)
        if strict and not holders:
            known = _known(people)
            raise NoGroup("unknown_attribute", attribute=asked[0].attribute, known=known)
        for name, value in asked:
            if strict and _key(value) not in holders:
                raise NoGroup("nobody_matches", attribute=name, value=value)
        holding = (index for each in asked for index in holders.get(_key(each.value), ()))
        found &= mask(holding, len(people))
    return found


def values_to_mix(
    people: Sequence[Attributes], attribute: str, *, strict: bool = True
) -> Sparse | None:
    """A matrix of people by the attribute's values, the rarest first.

    None if there is nothing to mix. If `strict`, an attribute that nobody has raises `NoGroup`.
    """
    holders = _holders(people, _key(attribute)) if attribute else {}
    if not holders:
        if attribute and strict:
            raise NoGroup("unknown_mix", attribute=attribute, known=_known(people))
        return None
    groups = sorted(holders.values(), key=len)
    values = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
    return pattern(sparse(np.concatenate(groups), values, 1, (len(people), len(groups))))


def can_mix(people: Sequence[Attributes], attribute: str) -> bool:
    return values_to_mix(people, attribute, strict=False) is not None


def dealt(order: Indices, values: Sparse | None) -> Indices:
    """These people, with each value spread evenly along the line, and otherwise in their order."""
    if values is None or not len(order):
        return order
    theirs = values[order]
    rarest = np.append(theirs.indices, 0)[theirs.indptr[:-1]]
    group = np.where(np.diff(theirs.indptr) > 0, rarest + 1, 0)
    by_group, sizes = np.argsort(group, kind="stable"), np.bincount(group)
    rank = np.empty(len(order))
    rank[by_group] = np.arange(len(order)) - (np.cumsum(sizes) - sizes)[group[by_group]]
    return order[np.argsort((rank + 0.5) / sizes[group], kind="stable")]


def _holders(people: Sequence[Attributes], attribute: str) -> dict[str, list[int]]:
    holders = defaultdict(list)
    for index, theirs in enumerate(people):
        for name, values in theirs.items():
            for value in values if _key(name) == attribute else ():
                holders[_key(value)].append(index)
    return holders


def _known(people: Sequence[Attributes]) -> list[str]:
    return sorted({name for theirs in people for name in theirs})[:EXAMPLES]


@lru_cache(maxsize=2**14)
def _key(text: str) -> str:
    return " ".join(fold(text).replace("_", " ").split()).lstrip("#@")
