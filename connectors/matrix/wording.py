"""What a message says in its sender's own words, with people as neutral mentions."""

import re
from collections.abc import Iterable
from html.parser import HTMLParser
from urllib.parse import unquote

from connectors.matrix.events import RoomEvent
from connectors.messages import mention
from connectors.text import printable

_TYPED_ID = re.compile(r"(?<![^\s(,])@[\w.=/+-]+:[A-Za-z0-9.-]*[A-Za-z0-9](:[0-9]+)?")
_LINKED_ID = re.compile(r"(?:https://matrix\.to/#/@|matrix:u/)([^\s/?<>:]+:[^\s/?<>]+)(\?.*)?")
_REPLY_FALLBACK = re.compile(r"\A(>( .*)?\n?)+")
_QUOTES = ("mx-reply", "blockquote")
_LINE_BREAKS = ("br", "p", "div", "li")


def own_words(event: RoomEvent) -> str:
    """The plain body, unless there are mentions, which only the HTML holds as ids."""
    markup = _Markup()
    if event.text("format") == "org.matrix.custom.html":
        markup.read(event.text("formatted_body"))
    text = "".join(markup.pieces) if markup.has_mentions else event.text("body")
    if event.target and not markup.has_mentions:
        text = _REPLY_FALLBACK.sub("", text)
    return printable(_TYPED_ID.sub(lambda found: mention(found[0]), text)).strip()


def pinged(event: RoomEvent) -> set[str]:
    """Who the sender chose to notify. A reply's list tells nothing, as clients fill it in."""
    listed = event.value("m.mentions", "user_ids")
    if event.text("m.relates_to", "m.in_reply_to", "event_id") or not isinstance(listed, list):
        return set()
    return {user for user in listed if isinstance(user, str)}


def addressed_to(user: str, names: Iterable[str], event: RoomEvent) -> str | None:
    """The words without the mention of `user`, or None if the message does not mention them."""
    words = own_words(event)
    if mention(user) in words:
        return re.sub(rf" ?{re.escape(mention(user))}[:,]?", "", words).strip()
    name = "|".join(re.escape(name) for name in sorted(names, key=len, reverse=True) if name)
    if user in pinged(event):
        return re.sub(rf"(?i) ?@?(?<!\w)({name})(?!\w)[:,]?", "", words, count=1).strip()
    # Terminal clients and IRC bridges mention by name alone.
    if opening := re.match(rf"(?i)(@({name})[:,]?|({name}):)(\s+|$)", words):
        return words[opening.end() :]
    return None


class _Markup(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self.has_mentions = False
        self._quote_depth = 0
        self._in_mention = False

    def read(self, html: str) -> None:
        try:
            self.feed(html)
            self.close()
        except (AssertionError, ValueError):  # how the parser rejects `<![x` and huge `&#…;`
            self.has_mentions = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._quote_depth += tag in _QUOTES
        if self._quote_depth:
            return
        if tag in _LINE_BREAKS:
            self.pieces.append("\n")
        elif tag == "a" and (link := _LINKED_ID.fullmatch(unquote(dict(attrs).get("href") or ""))):
            self.pieces.append(mention(f"@{link[1]}"))
            self.has_mentions = self._in_mention = True

    def handle_endtag(self, tag: str) -> None:
        if tag in _QUOTES and self._quote_depth:
            self._quote_depth -= 1
        elif tag == "a":
            self._in_mention = False

    def handle_data(self, data: str) -> None:
        if not self._quote_depth and not self._in_mention:
            self.pieces.append(data)
