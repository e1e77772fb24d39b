"""Who is likely to come: two logistic models, and their weights before a community has a past."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

Weights: TypeAlias = Mapping[str, float]
"""By the name of the feature that each weighs."""

TURNOUT = {
    "similar events": 0.74,
    "those since their first": 0.2,
    "days since their first": 0.24,
    "share that is with the host": 0.25,
    "events of the same crowd": 0.74,
    "this day of the week": 0.13,
    "anything lately": 0.33,
    "anything at all": 0.08,
    "constant": -0.25,
}
"""`python -m benchmarks.scoring.prior` fits these to a year of public Meetup answers."""

MOST_SAY_YES = 1.4
"""The log odds of 80%. Expecting too many yeses is the safe mistake: fewer are asked."""
ACCEPTANCE = {"turnout": 1.0, "interest": 0.0, "tie to the host": 0.0, "constant": MOST_SAY_YES}


class Occasion(NamedTuple):
    """A host and a topic. Each week of a series is the same occasion."""

    host: str | None
    topic: tuple[str, ...]


@dataclass(frozen=True)
class Model:
    turnout: Weights = field(default_factory=lambda: TURNOUT)
    """Learnt from imported attendance alone, so it may rank guests."""
    acceptance: Weights = field(default_factory=lambda: ACCEPTANCE)
    """This and `leanings` are learnt from private answers. They give `chance`, and nothing else."""
    leanings: Mapping[str | Occasion, float] = field(default_factory=dict)
    """What is added to the log odds of a yes, for a person and for an occasion."""
