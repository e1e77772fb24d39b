"""Small random requests, and their answers by trying every group. No code is shared."""

import random
from dataclasses import dataclass
from itertools import combinations

import pytest

from planner import Constraints, Graph


@dataclass
class Puzzle:
    interest: list
    arcs: dict
    balance: list | None
    size: int
    rules: Constraints

    def graph(self):
        sources, targets = ([arc[end] for arc in self.arcs] for end in (0, 1))
        tightness = list(self.arcs.values())
        return Graph(self.interest, sources, targets, tightness, balance=self.balance)

    def willingness(self, group):
        total = 0
        for person in group:
            ties = sum(self.arcs.get((person, other), 0) for other in group)
            if self.balance:
                share = self.balance[person]
                total += share * self.interest[person] + (1 - share) * ties
            else:
                total += self.interest[person] + ties
        return total

    def connects(self, group):
        reached, waiting = set(), [min(group)]
        while waiting:
            reached.add(person := waiting.pop())
            waiting += [
                other
                for other in set(group) - reached
                if (person, other) in self.arcs or (other, person) in self.arcs
            ]
        return len(reached) == len(group)

    def allows(self, group):
        members, rules = set(group), self.rules
        return (
            len(members) == len(group) == self.size
            and members >= set(rules.required)
            and members.isdisjoint(rules.excluded)
            and all(members >= set(party) or members.isdisjoint(party) for party in rules.together)
            and all(len(members & set(foes)) < 2 for foes in rules.apart)
            and (not rules.connected or self.connects(members))
        )

    def optimum(self):
        groups = filter(self.allows, combinations(range(len(self.interest)), self.size))
        return max(map(self.willingness, groups), default=None)

    def check(self, result):
        assert self.allows(result.group)
        assert result.willingness == pytest.approx(self.willingness(result.group))
        assert result.connected == self.connects(result.group)


def puzzle(seed, fewest=1, most=12):
    """Any mix of constraints. Scores may be negative, tied, zero or one-way."""
    chance = random.Random(seed)
    count = chance.randint(fewest, most)
    people = range(count)
    score = chance.choice(
        [
            chance.random,
            lambda: chance.uniform(-1, 1),
            lambda: chance.uniform(-1, 0),
            lambda: chance.randint(-1, 2),
            lambda: chance.paretovariate(1),
        ]
    )
    density, weight = chance.choice([1.2, 2, 4, 8]) / count, chance.choice([0, 0.05, 1, 1, 1])
    size = chance.randint(1, max(count * 2 // 3, 1))

    def some(most, least=0):
        return chance.sample(people, min(chance.randint(least, most), count))

    def sets():
        return [some(3, 2) for _ in range(chance.choice([0, 0, 1, count // 4]))]

    return Puzzle(
        interest=[score() for _ in people],
        arcs={
            (source, target): weight * score()
            for source in people
            for target in people
            if source != target and chance.random() < density
        },
        balance=[chance.random() for _ in people] if chance.random() < 0.25 else None,
        size=size,
        rules=Constraints(
            required=some(chance.choice([0, 1, min(size, 4)])),
            excluded=some(chance.choice([0, 0, 2])),
            together=sets(),
            apart=sets(),
            connected=chance.random() < 0.8,
        ),
    )
