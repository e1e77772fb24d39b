"""An outgoing message as one post, and the way back from a post to its key.

Discord keeps a nonce for minutes only, and a post has no field for data of the bot's own. So the
key ends the text, in characters that have no width, and is also in the id of each button.
"""

import io
import re
from typing import NamedTuple

import discord

from connectors.discord.markup import escape
from connectors.messages import Outgoing
from connectors.text import one_line, printable

LONGEST_TEXT = 2000
_LONGEST_NONCE = 25
_LONGEST_LABEL = 76
_LONGEST_ID = 100
_MOST_BUTTONS = 25
_TICK = "✓ "
_DIGITS = "\u200b\u200c\u200d\u2060"
_KEY_DIGITS = 64
_HIDDEN_KEY = re.compile(f"[{_DIGITS}]{{{_KEY_DIGITS}}}\\Z")
_BUTTON_ID = re.compile(r"([0-9a-f]{32})/[0-9]+/(.+)", re.DOTALL)


class Press(NamedTuple):
    key: str
    text: str


async def post(chat: discord.abc.Messageable, message: Outgoing) -> None:
    """What is too long for a post is cut, and follows whole as a file in that same post."""
    text, ending = printable(message.text).rstrip(), f" {_hidden(message.key)}"
    files = [(file.name, file.content) for file in [message.attachment] if file]
    if _length(escape(text) + ending) > LONGEST_TEXT:
        files.append((f"{message.kind}.txt", text.encode()))
        text = _opening(text, LONGEST_TEXT - len(ending))
    await chat.send(
        escape(text) + ending,
        nonce=message.key[:_LONGEST_NONCE],
        view=_buttons(message),
        files=[discord.File(io.BytesIO(content), name) for name, content in files],
        suppress_embeds=True,
    )


def read_press(button_id: str) -> Press | None:
    found = _BUTTON_ID.fullmatch(button_id)
    return Press(found[1], found[2]) if found else None


def key_of(posted: discord.Message) -> str | None:
    for button in _buttons_of(posted):
        if press := read_press(button.custom_id or ""):
            return press.key
    if hidden := _HIDDEN_KEY.search(posted.content):
        return f"{int(hidden[0].translate(str.maketrans(_DIGITS, '0123')), 4):032x}"
    return None


def with_tick(posted: discord.Message, pressed: str) -> discord.ui.View:
    """Its buttons, with one of them marked. All stay, so that a mind can change."""
    labels = {
        button.custom_id or "": (button.label or "").removeprefix(_TICK)
        for button in _buttons_of(posted)
    }
    return _view(labels, pressed)


def _hidden(key: str) -> str:
    number = int(key, 16)
    return "".join(_DIGITS[number >> 2 * place & 3] for place in reversed(range(_KEY_DIGITS)))


def _length(text: str) -> int:
    """In UTF-16 units, the strictest way in which a limit could be counted."""
    return len(text.encode("utf-16-le")) // 2


def _opening(text: str, most: int) -> str:
    """Whole lines if there are some, or else whole words: half a name or link would mislead."""
    text = text[:most]
    while _length(escape(text)) + 2 > most:
        text = text[: len(text) * 19 // 20]
    cuts = (text.rfind(gap, len(text) // 2) + 1 for gap in "\n ")
    return f"{text[: next(filter(None, cuts), len(text))]}…"


def _buttons(message: Outgoing) -> discord.ui.View:
    labels = {
        f"{message.key}/{place}/{choice.text}": one_line(choice.label)[:_LONGEST_LABEL]
        for place, choice in enumerate(message.choices[:_MOST_BUTTONS])
    }
    return _view({id: label for id, label in labels.items() if label and len(id) <= _LONGEST_ID})


def _view(labels: dict[str, str], pressed: str = "") -> discord.ui.View:
    view = discord.ui.View(timeout=None)
    for id, label in labels.items():
        tick, style = (_TICK, "primary") if id == pressed else ("", "secondary")
        view.add_item(
            discord.ui.Button(label=tick + label, custom_id=id, style=discord.ButtonStyle[style])
        )
    view.stop()  # or discord.py would keep it for ever, though the id says all
    return view


def _buttons_of(posted: discord.Message) -> list[discord.Button]:
    rows = (row for row in posted.components if isinstance(row, discord.ActionRow))
    return [each for row in rows for each in row.children if isinstance(each, discord.Button)]
