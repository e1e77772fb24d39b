"""An outgoing message in Block Kit, and the way back from a posted message to its key."""

import json
import re

from connectors.messages import Choice, Outgoing
from connectors.slack.markup import escape
from connectors.slack.payload import Payload
from connectors.text import one_line, printable

Json = dict[str, object]

LONGEST_WITH_BLOCKS = 10_000
LONGEST_TEXT = 40_000
_LONGEST_NOTIFICATION = 4000
_LONGEST_LABEL = 72
_MOST_BUTTONS = 25
_BUTTONS = "foregather/"
_TICK = "✓ "
_SPECIAL = re.compile(
    r"(https?://[^\s<>|]*[^\s<>|.,;:!?'\")\]])|(?<![\w:]):([a-z][a-z0-9_+-]*):(?![\w:])"
)


def plain(message: Outgoing) -> Json:
    """The arguments of a post without blocks. It is complete, since answers can be typed."""
    metadata = {"event_type": "foregather_message", "event_payload": {"key": message.key}}
    return {
        "text": _cut(escape(printable(message.text)), LONGEST_TEXT),
        "metadata": json.dumps(metadata),
        "mrkdwn": False,
        "parse": "none",
        "unfurl_links": False,
        "unfurl_media": False,
    }


def with_blocks(message: Outgoing) -> Json:
    """Slack parses nothing in rich text, so what a member typed cannot ping or hide a link."""
    section = {"type": "rich_text_section", "elements": _elements(printable(message.text))}
    blocks: list[Json] = [{"type": "rich_text", "elements": [section]}]
    if message.choices:
        buttons = [_button(*each) for each in enumerate(message.choices[:_MOST_BUTTONS])]
        blocks.append({"type": "actions", "block_id": _BUTTONS + message.key, "elements": buttons})
    notification = _cut(escape(printable(message.text)), _LONGEST_NOTIFICATION)
    return plain(message) | {"text": notification, "blocks": json.dumps(blocks)}


def with_tick(posted: Payload, pressed: str) -> Json:
    """The arguments of an update that marks one button. All stay, so that a mind can change."""
    blocks = [
        block.fields | {"elements": [_marked(each, pressed) for each in block.parts("elements")]}
        if block.text("type") == "actions"
        else block.fields
        for block in posted.parts("blocks")
    ]
    return {"text": posted.text("text"), "blocks": json.dumps(blocks), "parse": "none"}


def key_of(posted: Payload) -> str | None:
    """Slack leaves the metadata out of events, where the buttons carry the key as well."""
    ids = (block.text("block_id") for block in posted.parts("blocks"))
    return posted.part("metadata").part("event_payload").text("key") or next(
        (each.removeprefix(_BUTTONS) for each in ids if each.startswith(_BUTTONS)), None
    )


def _elements(text: str) -> list[Json]:
    elements: list[Json] = []
    start = 0
    for match in _SPECIAL.finditer(text):
        link, emoji = match.groups()
        elements.append({"type": "text", "text": text[start : match.start()]})
        elements.append({"type": "link", "url": link} if link else {"type": "emoji", "name": emoji})
        start = match.end()
    elements.append({"type": "text", "text": text[start:]})
    return [element for element in elements if element.get("text") != ""]


def _button(place: int, choice: Choice) -> Json:
    return {
        "type": "button",
        "action_id": f"choice-{place}",
        "text": _label(_cut(escape(one_line(choice.label)), _LONGEST_LABEL)),
        "value": choice.text,
    }


def _marked(button: Payload, pressed: str) -> Json:
    label = button.part("text").text("text").removeprefix(_TICK)
    bare = {name: value for name, value in button.fields.items() if name != "style"}
    if button.text("action_id") == pressed:
        return bare | {"text": _label(_TICK + label), "style": "primary"}
    return bare | {"text": _label(label)}


def _label(text: str) -> Json:
    return {"type": "plain_text", "text": text}


def _cut(escaped: str, most: int) -> str:
    return escaped if len(escaped) <= most else re.sub(r"&\w*$", "", escaped[: most - 1]) + "…"
