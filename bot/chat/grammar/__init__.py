"""From what a member types to a command. Whatever could mean two things is asked about.

`parse` and `read_time` raise `Refusal`, with a cause that `templates/chat/parts/misread.j2` has
words for.
"""

from bot.chat.grammar.amendments import AMENDABLE, amend
from bot.chat.grammar.days import is_weekday
from bot.chat.grammar.message import parse
from bot.chat.grammar.moments import read_time
from bot.chat.grammar.topics import with_number

__all__ = ["AMENDABLE", "amend", "is_weekday", "parse", "read_time", "with_number"]
