"""Mistakes that show in an override's text, even in a branch that seldom runs."""

import re
from collections.abc import Iterator
from functools import cache

from jinja2 import Environment, TemplateSyntaxError, nodes

from bot.domain.views import EventView
from bot.messages import KINDS
from bot.messages.policy import variables_of
from bot.templating.folder import built_in_names, did_you_mean
from bot.templating.mistakes import Mistake, suggestion
from bot.templating.rendering import Renderer
from bot.templating.retired import RETIRED

EVERYWHERE = frozenset({"asker", "company", "event", "kind", "reader", "zone"})
"""The variables of every message. Beyond them, a template has its record's."""

_JINJAS_OWN = frozenset({"caller", "kwargs", "loop", "self", "super", "varargs"})
_LINKS = (nodes.Extends, nodes.FromImport, nodes.Import, nodes.Include)
_TONE = re.compile(r"tones/[^\W_]+(-[^\W_]+)*\.j2")

_Found = Iterator[tuple[int, str]]


def inspect(renderer: Renderer) -> list[Mistake]:
    trees, mistakes = {}, []
    for name, override in renderer.overrides.items():
        try:
            trees[name] = renderer.environment.parse(override.source)
        except TemplateSyntaxError as error:
            cause = f"Syntax error: {(error.message or '').rstrip('.')}."
            mistakes.append(Mistake(override.path, error.lineno, cause))
    if mistakes:
        return mistakes
    inspector = _Inspector(renderer.built_in, trees)
    return [
        Mistake(override.path, line, cause)
        for name, override in renderer.overrides.items()
        for line, cause in sorted(set(inspector.mistakes(name)))
    ]


class _Inspector:
    def __init__(self, built_in: Environment, overrides: dict[str, nodes.Template]) -> None:
        self._environment, self._overrides = built_in, overrides
        self._built_in = {name: _parse_built_in(built_in, name) for name in built_in_names()}
        self._in_use = self._built_in | overrides
        self._bound = {name: _bound(tree) for name, tree in self._in_use.items()}
        self._links = {name: _linked(tree) for name, tree in overrides.items()}

    def mistakes(self, name: str) -> _Found:
        if not (name in self._built_in or _is_tone(name) or self._callers(name)):
            yield 0, f"This file overrides nothing.{self._advice_on_name(name)}"
            return
        tree = self._overrides[name]
        yield from self._unknown_functions(tree)
        yield from self._unknown_variables(tree, self._variables(name))
        yield from self._unknown_templates(tree)
        yield from self._unknown_attributes(tree)
        yield from self._lost_macros(name)

    def _advice_on_name(self, name: str) -> str:
        if name.startswith("tones/"):
            return " A tone's name has only small letters, digits and hyphens."
        return did_you_mean(name, list(self._built_in))

    def _callers(self, name: str) -> list[str]:
        return [caller for caller, links in self._links.items() if caller != name and name in links]

    def _variables(self, name: str, seen: frozenset[str] = frozenset()) -> set[str]:
        """Its record's, what its built-in uses, and whatever one that includes this one has."""
        known = set(EVERYWHERE)
        if record := KINDS.get("invitation" if _is_tone(name) else name.removesuffix(".j2")):
            known.update(variables_of(record), RETIRED.get(record.kind, ()))
        for each in {name, "invitation.j2" if _is_tone(name) else name} & self._built_in.keys():
            known |= _built_in_variables(self._environment, each)
        for caller in set(self._callers(name)) - seen:
            known |= self._variables(caller, seen | {name}) | self._bound[caller]
        return known - _JINJAS_OWN - self._environment.globals.keys()

    def _unknown_functions(self, tree: nodes.Template) -> _Found:
        for node in tree.find_all((nodes.Filter, nodes.Test)):
            assert isinstance(node, nodes.Filter | nodes.Test)
            what = "filter" if isinstance(node, nodes.Filter) else "test"
            known = self._environment.filters if what == "filter" else self._environment.tests
            if node.name not in known:
                yield node.lineno, f"Unknown {what} {node.name}.{suggestion(node.name, known)}"

    def _unknown_variables(self, tree: nodes.Template, known: set[str]) -> _Found:
        for node in _free_names(tree):
            if node.name not in {*known, *_JINJAS_OWN, *self._environment.globals}:
                advice = suggestion(node.name, known, f"Here there are {', '.join(sorted(known))}.")
                yield node.lineno, f"Unknown variable {node.name}.{advice}"

    def _unknown_templates(self, tree: nodes.Template) -> _Found:
        for node in tree.find_all(_LINKS):
            name = _target(node)
            if name and name not in self._in_use and not getattr(node, "ignore_missing", False):
                advice = did_you_mean(name, list(self._in_use))
                yield node.lineno, f"There is no template {name}.{advice}"
            elif name and isinstance(node, nodes.FromImport):
                wanted = {each if isinstance(each, str) else each[0] for each in node.names}
                for macro in wanted - self._bound[name]:
                    yield node.lineno, f"{name} has no macro {macro}."

    def _unknown_attributes(self, tree: nodes.Template) -> _Found:
        """Of the event, and of an imported template."""
        owners = {"event": set(variables_of(EventView))}
        for link in tree.find_all(nodes.Import):
            if imported := self._in_use.get(_target(link)):
                owners[link.target] = _macros(imported) | _assigned(imported)
        for name in _assigned(tree):
            owners.pop(name, None)
        for node in tree.find_all(nodes.Getattr):
            owner = node.node.name if isinstance(node.node, nodes.Name) else ""
            if owner in owners and node.attr not in owners[owner]:
                has = sorted(owners[owner])
                advice = suggestion(node.attr, has, f"It has {', '.join(has)}.")
                yield node.lineno, f"Unknown variable {owner}.{node.attr}.{advice}"

    def _lost_macros(self, name: str) -> _Found:
        """Those that a built-in template still needs. An override's needs are its own mistake."""
        needed = set()
        for caller in self._built_in.keys() - self._overrides.keys():
            if name in _linked_by_built_in(self._environment, caller):
                needed |= _macros_used(self._built_in[caller], name)
        for macro in needed - self._bound[name]:
            yield 0, f"It lacks the macro {macro}, which other templates use."


@cache
def _parse_built_in(environment: Environment, name: str) -> nodes.Template:
    assert environment.loader
    return environment.parse(environment.loader.get_source(environment, name)[0])


@cache
def _linked_by_built_in(environment: Environment, name: str) -> frozenset[str]:
    return frozenset(_linked(_parse_built_in(environment, name)))


@cache
def _built_in_variables(environment: Environment, name: str) -> frozenset[str]:
    """Those that a built-in template uses, itself or in one that it includes or imports."""
    names = {name, *_linked_by_built_in(environment, name)}
    trees = (_parse_built_in(environment, each) for each in names)
    return frozenset(node.name for tree in trees for node in _free_names(tree))


def _is_tone(name: str) -> bool:
    return bool(_TONE.fullmatch(name)) and name == name.lower()


def _target(link: nodes.Node) -> str:
    """The template that is included or imported. Empty if it is worked out at run time."""
    assert isinstance(link, _LINKS)
    return str(link.template.value) if isinstance(link.template, nodes.Const) else ""


def _linked(tree: nodes.Template) -> set[str]:
    """Also each name in a list of templates, of which the first that exists is included."""
    links = [link.template for link in tree.find_all(_LINKS) if isinstance(link, _LINKS)]
    names = [each for link in links for each in getattr(link, "items", [link])]
    return {str(name.value) for name in names if isinstance(name, nodes.Const)}


def _macros(tree: nodes.Template) -> set[str]:
    return {macro.name for macro in tree.find_all(nodes.Macro)}


def _macros_used(tree: nodes.Template, source: str) -> set[str]:
    used: set[str] = set()
    for link in tree.find_all(nodes.FromImport):
        if _target(link) == source:
            used |= {each if isinstance(each, str) else each[0] for each in link.names}
    aliases = {each.target for each in tree.find_all(nodes.Import) if _target(each) == source}
    return used | {
        node.attr
        for node in tree.find_all(nodes.Getattr)
        if isinstance(node.node, nodes.Name) and node.node.name in aliases
    }


def _assigned(tree: nodes.Template) -> set[str]:
    return {node.name for node in tree.find_all(nodes.Name) if node.ctx == "store"}


def _bound(tree: nodes.Template) -> set[str]:
    """Every name that the template itself gives a meaning, in whatever scope."""
    bound = {node.name for node in tree.find_all(nodes.Name) if node.ctx != "load"}
    bound |= {link.target for link in tree.find_all(nodes.Import)}
    for link in tree.find_all(nodes.FromImport):
        bound |= {each if isinstance(each, str) else each[1] for each in link.names}
    return bound | _macros(tree)


def _free_names(tree: nodes.Template) -> list[nodes.Name]:
    bound = _bound(tree)
    return [node for node in tree.find_all(nodes.Name) if node.name not in bound]
