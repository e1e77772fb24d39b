"""Which of the parties and foes make a request impossible."""

from collections.abc import Callable, Collection, Hashable
from dataclasses import replace
from itertools import chain

from planner.constraints import Constraints
from planner.errors import Conflict, NoGroup

MOST_TRIED = 16
"""The most parties, or sets of foes, that are left out one at a time. Each try is a search."""
NOT_NARROWED = (
    Conflict.REQUIRED_EXCLUDED,
    Conflict.REQUIRED_APART,
    Conflict.TOO_MANY_REQUIRED,
    Conflict.NONE_FOUND,
)
"""Conflicts that name their cause already, or that prove nothing."""

Refute = Callable[[Constraints], NoGroup | None]
"""The proof that no group meets these constraints, if one is found."""


def blame(refusal: NoGroup, rules: Constraints, refute: Refute) -> NoGroup:
    """Drop every rule without which the request is still impossible, and name the rest."""
    if refusal.conflict in NOT_NARROWED:
        return refusal
    for kind in ("apart", "together"):
        kept: list[Collection[Hashable]] = list(getattr(rules, kind))
        singly = [[rule] for rule in kept] if 1 < len(kept) <= MOST_TRIED else []
        for dropped in [kept, *singly]:
            fewer = [rule for rule in kept if not any(rule is each for each in dropped)]
            relaxed = _with(rules, kind, fewer)
            if len(fewer) < len(kept) and (still := refute(relaxed)):
                refusal, rules, kept = still, relaxed, fewer
    if not (rules.apart or rules.together):
        return refusal
    conflict = Conflict.APART if rules.apart else Conflict.TOGETHER
    if rules.apart and rules.together:
        conflict = Conflict.TOGETHER_AND_APART
    people = dict.fromkeys(chain(*rules.together, *rules.apart))
    return NoGroup(conflict, refusal.size, people)


def _with(rules: Constraints, kind: str, kept: list[Collection[Hashable]]) -> Constraints:
    return replace(rules, apart=kept) if kind == "apart" else replace(rules, together=kept)
