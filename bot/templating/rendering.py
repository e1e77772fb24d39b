"""Turning templates into the plain text of a message."""

import logging
import re
import traceback
from collections.abc import Callable, Iterable, Mapping
from dataclasses import is_dataclass
from datetime import date, datetime, timedelta, tzinfo
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import (
    BaseLoader,
    ChoiceLoader,
    Environment,
    FileSystemLoader,
    FunctionLoader,
    StrictUndefined,
    TemplateRuntimeError,
    pass_context,
    pass_environment,
)
from jinja2.runtime import Context
from jinja2.sandbox import ImmutableSandboxedEnvironment

from bot.domain.busy import Busy
from bot.domain.people import OPERATOR
from bot.domain.recurrence import Recurrence
from bot.templating.bytecode import CompiledTemplates
from connectors.text import one_line, printable

log = logging.getLogger(__name__)

BUILT_IN = Path(str(files("templates") / "chat"))
_WORDED = {date: "day", Busy: "busy", Recurrence: "recurrence"}
"""The macro in `parts/values.j2` for each."""


class Style(NamedTuple):
    """How one reader is told the time."""

    now: datetime
    hours: int
    """On their clock: 12 or 24."""
    zone_in_doubt: bool


Names = Callable[[str], str]
"""Gives a person's name from their id."""


class Override(NamedTuple):
    path: Path
    source: str


class Renderer:
    """`overrides` take the place of the built-in templates of the same name.

    Nothing is escaped here: each messenger escapes the whole text for its own platform.
    """

    def __init__(self, overrides: Mapping[str, Override] | None = None) -> None:
        self.overrides = overrides or {}
        self.built_in = self.environment = _built_in()
        if self.overrides:
            loaders = [FunctionLoader(self._load), FileSystemLoader(BUILT_IN)]
            self.environment = _environment(ChoiceLoader(loaders))

    def render(self, template: str, names: Names, /, **variables: object) -> str:
        """With a `zone`, times show in it."""
        return self._safely(template, lambda each: fill(each, template, names, variables))

    def part(self, macro: str, about: object, names: Names, /, **variables: object) -> str:
        """One line, from the macro in `parts/` that is named after its file."""

        def write(environment: Environment) -> str:
            template = environment.get_template(f"parts/{macro}.j2")
            module = template.make_module({"_names": names, **variables})
            return one_line(getattr(module, macro)(about))

        return self._safely(f"parts/{macro}", write)

    def phrase(self, platform: str, macro: str, /, **arguments: object) -> str:
        """What a connector says itself, from a macro in `platforms/`."""

        def write(environment: Environment) -> str:
            module = environment.get_template(f"platforms/{platform}.j2").module
            return printable(getattr(module, macro)(**arguments)).strip()

        return self._safely(f"platforms/{platform}", write)

    def tones(self) -> list[str]:
        found = {*self.built_in.list_templates(["j2"]), *self.overrides}
        return sorted(Path(name).stem for name in found if name.startswith("tones/"))

    def blame(self, error: Exception) -> tuple[Path, int] | None:
        """The last line of an override that ran before this error."""
        paths = {str(override.path) for override in self.overrides.values()}
        for frame in reversed(traceback.extract_tb(error.__traceback__)):
            if frame.filename in paths:
                return Path(frame.filename), frame.lineno or 1
        return None

    def _safely(self, template: str, write: Callable[[Environment], str]) -> str:
        """An admin's mistake that the check at start-up could not see must not cost a message."""
        if self.overrides:
            try:
                return write(self.environment)
            except Exception as error:
                place = self.blame(error)
                where = "{}, line {}".format(*place) if place else "FOREGATHER_TEMPLATES"
                log.error("%s: %s. The built-in %s.j2 was used instead.", where, error, template)
        return write(self.built_in)

    def _load(self, name: str) -> tuple[str, str, None] | None:
        override = self.overrides.get(name)
        return (override.source, str(override.path), None) if override else None


def fill(
    environment: Environment, template: str, names: Names, variables: Mapping[str, Any]
) -> str:
    ready = _ready(environment, variables, variables.get("zone"), variables.get("_style"))
    text = environment.get_template(f"{template}.j2").render(ready, _names=names)
    text = re.sub(r"\n{3,}", "\n\n", printable(text)).strip()
    if not text and not template.startswith("parts/"):
        raise TemplateRuntimeError(f"{template}.j2 gives an empty message")
    return text


@cache
def _built_in() -> Environment:
    environment = _environment(FileSystemLoader(BUILT_IN))
    environment.bytecode_cache = CompiledTemplates(Path(__file__))
    return environment


def _environment(loader: BaseLoader) -> Environment:
    environment = ImmutableSandboxedEnvironment(
        loader=loader,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters.update(
        name=_name,
        names=_names,
        when=_when,
        friendly=_friendly,
        by=_by,
        listing=_listing,
        span=_span,
    )
    return environment


class Words(str):
    """A value that has been put into words."""

    def describe(self) -> str:
        """Templates that were copied from version 0.1 call this on a series' recurrence."""
        return self


def say(environment: Environment, macro: str, *values: object) -> Words:
    """What a macro in `parts/values.j2` gives."""
    return Words(getattr(environment.get_template("parts/values.j2").module, macro)(*values))


def listing(items: Iterable[object], word: str = "and") -> str:
    return _listing(_built_in(), items, word)


def span(length: timedelta) -> str:
    return _span(_built_in(), length)


def in_full(time: datetime) -> str:
    return say(_built_in(), "when", time)


def _ready(environment: Environment, value: Any, zone: tzinfo | None, style: Style | None) -> Any:
    """With every time in the reader's zone, and dates, busy times and recurrences in words."""
    if macro := _WORDED.get(type(value)):
        return say(environment, macro, value, style)
    if isinstance(value, datetime):
        return value.astimezone(zone) if zone else value
    if is_dataclass(value) or hasattr(value, "_fields"):
        parts = value._asdict() if isinstance(value, tuple) else vars(value)  # type: ignore[attr-defined]
        return value.__class__(**_ready(environment, parts, zone, style))
    if isinstance(value, Mapping):
        return {name: _ready(environment, each, zone, style) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(_ready(environment, each, zone, style) for each in value)
    return value


@pass_environment
def _listing(environment: Environment, items: Iterable[object], word: str = "and") -> str:
    return say(environment, "listing", [str(item) for item in items], word)


@pass_environment
def _span(environment: Environment, length: timedelta) -> str:
    return say(environment, "span", length)


@pass_context
def _when(context: Context, time: datetime) -> str:
    return say(context.environment, "when", time.astimezone(context.get("zone") or time.tzinfo))


@pass_context
def _friendly(context: Context, time: datetime, on: bool = False) -> str:
    return _in_style(context, "friendly", time, on)


@pass_context
def _by(context: Context, time: datetime) -> str:
    return _in_style(context, "deadline", time)


def _in_style(context: Context, macro: str, time: datetime, *more: object) -> str:
    """Outside a chat there is no reader, and so no telling what they would find in doubt."""
    local, style = time.astimezone(context.get("zone") or time.tzinfo), context.get("_style")
    return say(context.environment, macro, local, style, *more) if style else _when(context, time)


@pass_context
def _name(context: Context, person: str) -> str:
    if person == OPERATOR:
        return say(context.environment, "operator")
    return one_line(context["_names"](person))


@pass_context
def _names(context: Context, people: Iterable[str], word: str = "and") -> str:
    return _listing(context.environment, (_name(context, person) for person in people), word)
