"""A small learnt model, which gives the intent of a message that the grammar does not know."""

from bot.understanding.intents import ANSWERS, INTENTS, Intent, Situation
from bot.understanding.interpreter import Guess, Interpreter

__all__ = ["ANSWERS", "INTENTS", "Guess", "Intent", "Interpreter", "Situation"]
