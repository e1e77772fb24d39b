"""The bot's work, as small steps that each commit or change nothing.

The daemon runs the steps on threads. `chat` and `demo` run the same steps one after another.
"""
