"""The conversation: what members type, and what the bot does about it."""
