"""WASO: the most willing connected group of a given size."""

from planner.constraints import Constraints
from planner.errors import Conflict, InvalidProblem, NoGroup
from planner.graph import Graph
from planner.result import Result
from planner.scenarios import exhibition, house_warming, invitation
from planner.solving import replan, solve

__all__ = [
    "Conflict",
    "Constraints",
    "Graph",
    "InvalidProblem",
    "NoGroup",
    "Result",
    "exhibition",
    "house_warming",
    "invitation",
    "replan",
    "solve",
]
