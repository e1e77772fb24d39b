"""What the store holds, in formats that other programs read.

Nothing that a member told the bot in confidence comes out: no avoid list, named friend, like or
rating, and no score that rests on one.
"""
