"""Turning templates into the plain text of a message."""

import re
from collections.abc import Callable, Iterable
from datetime import datetime, timedelta
from importlib.resources import files
from pathlib import Path

from jinja2 import FileSystemLoader, StrictUndefined, pass_context
from jinja2.runtime import Context
from jinja2.sandbox import ImmutableSandboxedEnvironment

from connectors.text import one_line, printable

BUILT_IN = Path(str(files("templates") / "chat"))


class Renderer:
    """Templates in `folder` take the place of the built-in ones of the same name.

    Nothing is escaped here: each messenger escapes the whole text for its own platform.
    """

    def __init__(self, folder: Path | None = None) -> None:
        self.environment = ImmutableSandboxedEnvironment(
            loader=FileSystemLoader([folder, BUILT_IN] if folder else BUILT_IN, "utf-8-sig"),
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self.environment.filters.update(
            name=_name, names=_names, when=_when, listing=listing, span=span
        )

    def render(self, template: str, names: Callable[[str], str], /, **variables: object) -> str:
        """`names` gives a person's name from their id. With a `zone`, times show in it."""
        text = self.environment.get_template(f"{template}.j2").render(variables, _names=names)
        return re.sub(r"\n{3,}", "\n\n", printable(text)).strip()

    def tones(self) -> list[str]:
        found = self.environment.list_templates(["j2"])
        return [Path(name).stem for name in found if name.startswith("tones/")]


def listing(items: Iterable[object], word: str = "and") -> str:
    *most, last = [str(item) for item in items] or [""]
    return f"{', '.join(most)} {word} {last}" if most else last


def span(length: timedelta) -> str:
    """`45 minutes`, `1 hour`, `2 days`: the largest unit that fits exactly."""
    minutes = round(length.total_seconds() / 60)
    if minutes > 24 * 60 and minutes % (24 * 60) == 0:
        count, unit = minutes // (24 * 60), "day"
    elif minutes and minutes % 60 == 0:
        count, unit = minutes // 60, "hour"
    else:
        count, unit = minutes, "minute"
    return f"{count} {unit}{'' if count == 1 else 's'}"


def in_full(time: datetime) -> str:
    return f"{time:%a} {time.day} {time:%b %Y %H:%M} ({time.tzinfo})"


@pass_context
def _when(context: Context, time: datetime) -> str:
    return in_full(time.astimezone(context.get("zone") or time.tzinfo))


@pass_context
def _name(context: Context, person: str) -> str:
    return one_line(context["_names"](person))


@pass_context
def _names(context: Context, people: Iterable[str], word: str = "and") -> str:
    return listing((_name(context, person) for person in people), word)
