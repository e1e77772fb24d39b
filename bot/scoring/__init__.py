"""Choosing guests: interest (η) and tightness (τ), and a reason for each choice."""

from bot.scoring.chooser import Chooser
from bot.scoring.plans import Plan

__all__ = ["Chooser", "Plan"]
