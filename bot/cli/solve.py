"""`foregather solve`."""

import csv
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from bot.cli.options import column_option, json_option, seed_option, size_option
from bot.cli.output import progress, show, show_json, warn
from bot.cli.tables import (
    ROUNDS_NEED_EVERYONE,
    Table,
    check_table_size,
    everyone_option,
    rounds_option,
    show_tables,
)
from bot.compiling import ensure_compiled, ensure_seating_compiled
from bot.errors import UsageError

if TYPE_CHECKING:
    from connectors.files import ScoredGraph
    from planner import Constraints, Graph, Result

# The planner's own list would bring numba into `--help`.
ALGORITHMS = ("cbas-nd+", "cbas-nd", "cbas-nd-g", "cbas", "rgreedy", "dgreedy", "exact")
SCENARIOS = ("invitation", "exhibition", "house-warming")
RUN_OPTIONS = ("seed", "threads", "time_limit")
SEATING_OPTIONS = (
    *RUN_OPTIONS,
    "columns",
    *("everyone", "rounds", "exclude", "together", "apart", "disconnected", "scenario"),
)
UNSET = click.core.ParameterSource.DEFAULT
PARAMETERS = (
    (("--budget", "-T"), int, "T: the number of samples."),
    (("--starts", "-m"), int, "m: the number of start nodes."),
    (("--stages", "-r"), int, "r: how often the budget is shared out."),
    (("--elite-share", "--rho"), float, "ρ: the share of samples to learn from. Default: 0.3."),
    (("--smoothing", "-w"), float, "w: the weight of what was just learnt. Default: 0.9."),
    (("--closeness", "--alpha"), float, "α, in the paper's rule for budget and stages."),
    (("--confidence", "--pb"), float, "P_b, in the same rule."),
    (("--quality",), float, "The approximation ratio wanted, in the same rule."),
    (("--backtrack",), float, "z_t: undo a smaller change of the probabilities."),
    (("--effort",), float, "Multiplies the work of cbas-nd+. Default: 1."),
)


def _parameter_options(command: Callable[..., None]) -> Callable[..., None]:
    for names, kind, text in reversed(PARAMETERS):
        command = click.option(*names, type=kind, help=text)(command)
    return command


@click.command()
@click.argument("path", type=click.Path(path_type=Path))
@size_option
@everyone_option
@rounds_option
@click.option("--include", metavar="ID", multiple=True, help="Must be in the group.")
@click.option("--exclude", metavar="ID", multiple=True, help="Gets no seat.")
@click.option("--together", metavar="A,B", multiple=True, help="These sit together, or not at all.")
@click.option("--apart", metavar="A,B", multiple=True, help="No two of these sit together.")
@click.option("--disconnected", is_flag=True, help="The group need not be connected.")
@click.option("--scenario", type=click.Choice(SCENARIOS), help="Change what counts.")
@click.option("--host", metavar="ID", help="Must be in the group. An invitation needs one.")
@click.option("--algorithm", type=click.Choice(ALGORITHMS), default="cbas-nd+", show_default=True)
@seed_option
@click.option("--threads", type=int, help="Default: one a core, up to 8. Changes no answer.")
@click.option("--time-limit", type=float, metavar="SECONDS", help="For the search of each size.")
@click.option("--prove", is_flag=True, help="Go on until the group is proved the best.")
@_parameter_options
@column_option
@json_option
def solve(path: Path, sizes: range, as_json: bool, **given: Any) -> None:
    """Find the best group, or seat everyone, on your own scores.

    PATH is a folder with people.csv (id, interest, balance) and ties.csv (from, to, tightness),
    or a GraphML file. The balance is optional. For --everyone, a list of names is enough.
    """
    from planner import InvalidProblem, NoGroup

    try:
        (_seat_everyone if given["everyone"] else _solve_each)(path, sizes, as_json, given)
    except NoGroup as refusal:
        raise UsageError(str(refusal)) from None
    except (InvalidProblem, ModuleNotFoundError) as error:
        name, _, fault = str(error).partition(" ")
        option = f"--{name.replace('_', '-')}" if name in given else name
        raise UsageError(f"{option} {fault}") from None


def _solve_each(path: Path, sizes: range, as_json: bool, given: dict[str, Any]) -> None:
    """Print the group of each size that has one, and then say why the others have none."""
    import planner

    if given["rounds"] is not None:
        raise UsageError(ROUNDS_NEED_EVERYONE)
    if given["scenario"] == "invitation" and given["host"] is None:
        raise UsageError("An invitation comes from somebody. Name them with --host ID.")
    chosen = {each.name: given[each.name] for each in fields(planner.Parameters)}
    options = {name: given[name] for name in ("algorithm", "prove", *RUN_OPTIONS)}
    options["parameters"] = planner.Parameters(
        **{name: value for name, value in chosen.items() if value is not None}
    )
    scored = _read(path, given["columns"])
    rules = _constraints(set(scored.ids), path, given)
    ensure_compiled(warn, given["algorithm"])
    graph, refusals = _graph(scored, given["scenario"], given["host"]), []
    for size in sizes:
        try:
            with progress(f"Searching for a group of {size}"):
                result = planner.solve(graph, size, rules, **options)
        except planner.NoGroup as refusal:
            refusals.append(str(refusal))
        else:
            _print(result, as_json)
    if refusals:
        more = [f"No group of the {len(refusals) - 3} other sizes was found either."]
        raise UsageError("\n".join(refusals if len(refusals) < 5 else refusals[:3] + more))


def _seat_everyone(path: Path, sizes: range, as_json: bool, given: dict[str, Any]) -> None:
    import planner

    _refuse_what_suits_one_group(sizes, given)
    scored, rounds = _read(path, given["columns"]), given["rounds"] or 1
    rules = _constraints(set(scored.ids), path, given)
    ensure_seating_compiled(warn, rounds)
    graph = _graph(scored, given["scenario"], given["host"])
    options = {name: given[name] for name in RUN_OPTIONS}
    with progress("Seating everyone"):
        plan = planner.partition_rounds(graph, sizes[0], rounds, rules, **options)

    def table(result: "Result[str]") -> Table:
        names = [scored.names.get(person, person) for person in result]
        return Table(result.group, result.willingness, names)

    show_tables([[*map(table, tables)] for tables in plan], as_json)


def _refuse_what_suits_one_group(sizes: range, given: dict[str, Any]) -> None:
    check_table_size(sizes)
    if given["scenario"] in ("invitation", "exhibition"):
        raise UsageError(
            f"--scenario {given['scenario']} chooses who comes, but with --everyone they all do."
            " Leave it out."
        )
    context = click.get_current_context()
    for name in given:
        if name not in SEATING_OPTIONS and context.get_parameter_source(name) is not UNSET:
            raise UsageError(
                f"--{name.replace('_', '-')} is for choosing one group."
                " Leave it out with --everyone."
            )


def _read(path: Path, columns: tuple[str, ...]) -> "ScoredGraph":
    from connectors.files import read_scored_graph

    with progress("Reading the graph"):
        scored = read_scored_graph(path, columns)
    for warning in scored.warnings:
        warn(warning)
    return scored


def _constraints(ids: set[str], path: Path, given: dict[str, Any]) -> "Constraints":
    from planner import Constraints

    def known(option: str, people: list[str]) -> list[str]:
        for person in people:
            if person not in ids:
                raise UsageError(f"{option} names {person!r}, who is not in {path}.")
        return people

    def several(option: str, text: str) -> list[str]:
        cells = next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])
        people = known(option, [cell.strip() for cell in cells])
        if len(set(people)) < 2:
            raise UsageError(f"{option} needs two or more different people, as in {option} A,B.")
        return people

    host = known("--host", [] if given["host"] is None else [given["host"]])
    return Constraints(
        required=host + known("--include", [*given["include"]]),
        excluded=known("--exclude", [*given["exclude"]]),
        together=[several("--together", text) for text in given["together"]],
        apart=[several("--apart", text) for text in given["apart"]],
        connected=not given["disconnected"],
    )


def _graph(scored: "ScoredGraph", scenario: str | None, host: str) -> "Graph[str]":
    import planner

    arcs = scored.sources, scored.targets, scored.tightness
    graph = planner.Graph(scored.interest, *arcs, ids=scored.ids, balance=scored.balance)
    if scenario == "invitation":
        return planner.invitation(graph, host)
    if scenario == "exhibition":
        return planner.exhibition(graph)
    return planner.house_warming(graph) if scenario else graph


def _print(result: "Result[str]", as_json: bool) -> None:
    if as_json:
        keys = ("size", "group", "willingness", "upper_bound", "optimal", "algorithm", "seconds")
        show_json({key: getattr(result, key) for key in keys})
    else:
        show(str(result))
