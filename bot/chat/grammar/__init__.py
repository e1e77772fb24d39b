"""From what a member types to a command. Whatever could mean two things is asked about.

Both functions raise `Refusal`, with a cause that `templates/chat/parts/misread.j2` has words for.
"""

from bot.chat.grammar.message import parse
from bot.chat.grammar.moments import read_time

__all__ = ["parse", "read_time"]
