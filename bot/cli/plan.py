"""`foregather plan`."""

from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

import click

from bot import limits
from bot.cli.options import (
    balance_option,
    check_balance,
    check_columns,
    column_option,
    db_option,
    json_option,
    seed_option,
    size_option,
)
from bot.cli.output import progress, show, show_json, warn
from bot.cli.starting import defer_unused_parts_of_numpy
from bot.cli.tables import (
    ROUNDS_NEED_EVERYONE,
    Table,
    check_table_size,
    everyone_option,
    rounds_option,
    show_tables,
)
from bot.domain.wish import Filter, Scenario, Wish
from bot.errors import Refusal, UsageError

if TYPE_CHECKING:
    from bot.admin.guest_lists import GuestLists
    from bot.domain.guest_list import GuestList
    from bot.export.seating import Seats
    from bot.scoring.request import Request

SCENARIOS = get_args(Scenario)
_FOR_ONE_TABLE = {
    "host": "--host",
    "required": "--with",
    "balance": "--balance",
    "newcomers": "--newcomers",
    "no_rotation": "--no-rotation",
}


@click.command()
@click.argument("topic", nargs=-1, required=True)
@size_option
@click.option(
    "--from",
    "path",
    type=click.Path(path_type=Path),
    help="Community files or a Slack export, instead of the store.",
)
@column_option
@everyone_option
@rounds_option
@click.option("--host", metavar="PERSON", help="An id, handle or name. The size counts the host.")
@click.option("--when", metavar="TIME", help="As in 2027-01-08T19:00 or 'friday 7pm'.")
@click.option("--with", "required", metavar="PERSON", multiple=True, help="Must be a guest.")
@click.option("--without", "excluded", metavar="PERSON", multiple=True, help="Must not be one.")
@click.option(
    "--where",
    "filters",
    metavar="NAME=VALUE",
    multiple=True,
    help="Only people with this attribute, as in city=Berlin, channel=games or role=mentor.",
)
@click.option("--scenario", type=click.Choice(SCENARIOS), default=SCENARIOS[0], show_default=True)
@click.option("--mix", metavar="NAME", help="An attribute, such as team, to vary at each table.")
@balance_option
@click.option(
    "--newcomers",
    type=click.IntRange(0, limits.GROUP_SIZE),
    default=0,
    metavar="N",
    help="Seats for keen people who have no ties yet.",
)
@click.option("--no-rotation", is_flag=True, help="Recent guests do not step back.")
@click.option(
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Also write the seats to a .csv file, or to an .html page to print.",
)
@click.option("--force", is_flag=True, help="Let --output replace a file.")
@seed_option
@db_option
@json_option
def plan(
    topic: tuple[str, ...],
    sizes: range,
    path: Path | None,
    columns: tuple[str, ...],
    db: Path | None,
    as_json: bool,
    **given: Any,
) -> None:
    """Choose guests for TOPIC, or seat everyone, and say why. Nothing is sent or stored."""
    defer_unused_parts_of_numpy()
    from bot.admin.guest_lists import GuestLists
    from bot.clock import system_clock
    from bot.export.seating import check_seating_target, write_seating
    from bot.settings import load_settings
    from connectors.text import one_line

    wish = Wish(
        topic=one_line(" ".join(topic)),
        size=sizes[0],
        max_size=sizes[-1] if len(sizes) > 1 else None,
        filters=tuple(map(_read_filter, given["filters"])),
        scenario="meet" if given["mix"] and not _is_given("scenario") else given["scenario"],
        mix=given["mix"] or "",
        balance=given["balance"],
        newcomers=given["newcomers"],
        rotate=not given["no_rotation"],
        seed=given["seed"],
    )
    _check(wish, hosted=given["host"] is not None)
    if given["everyone"]:
        _check_for_everyone(wish, sizes)
    elif given["rounds"] is not None:
        raise UsageError(ROUNDS_NEED_EVERYONE)
    check_columns(columns, path)
    settings, now = load_settings(db), system_clock()
    if given["output"]:
        check_seating_target(given["output"], settings.db, replace=given["force"])
    with progress("Reading the community"):
        lists = (
            GuestLists.of_files(path, settings, now, columns)
            if path
            else GuestLists.of_store(settings, now)
        )
    for warning in lists.warnings:
        warn(warning)
    with closing(lists):
        try:
            request = lists.request(
                wish, given["host"], given["when"], given["required"], given["excluded"]
            )
            if given["everyone"]:
                seats = _seat_everyone(lists, request, given["rounds"] or 1, as_json)
            else:
                seats = [[_choose(lists, request, sizes, as_json)]]
        except Refusal as refusal:
            raise UsageError(lists.refusal(refusal)) from None
        if given["output"]:
            write_seating(given["output"], wish.topic, seats, lists.name)
            warn(f"Wrote {given['output']}.")


def _choose(lists: "GuestLists", request: "Request", sizes: range, as_json: bool) -> "Seats":
    """Prints a group of each size, and gives the recommended one."""
    from bot.compiling import ensure_compiled
    from bot.export.seating import Seats
    from bot.scoring.chooser import recommend

    ensure_compiled(warn)
    with progress("Choosing guests"):
        plans = lists.compare(request)
    best = recommend(plans)
    for each in plans:
        (_print_json if as_json else _print)(lists, request, each)
    found = {each.size for each in plans}
    if missing := [str(size) for size in sizes if size not in found]:
        warn(f"There is no group of {', '.join(missing)}.")
    if len(plans) > 1:
        (warn if as_json else show)(lists.remark(best.remarks[-1]))
    reasons = {} if request.host is None else {request.host: "Host"}
    reasons |= {guest.id: lists.reason(guest) for guest in best.guests}
    return Seats([*reasons], [*reasons.values()])


def _seat_everyone(
    lists: "GuestLists", request: "Request", rounds: int, as_json: bool
) -> "list[list[Seats]]":
    from bot.compiling import ensure_seating_compiled
    from bot.domain import seating
    from bot.export.seating import Seats

    wish, (people, left_out) = request.wish, lists.crowd(request)
    if left_out:
        warn(f"{left_out:,} {'is' if left_out == 1 else 'are'} not available, and left out.")
    ensure_seating_compiled(warn, rounds)
    with progress("Seating everyone"):
        found = lists.seat(people, seating.SeatingWish.of(wish, rounds))

    def described(table: seating.Table) -> Table:
        names, reason = [*map(lists.name, table.people)], lists.shared(table)
        known = table.shared.interests or table.shared.common_friends
        extras = {"names": names, "reason": reason}
        return Table(
            table.people, round(table.willingness, 6), names, reason if known else "", extras
        )

    shown = [[*map(described, tables)] for tables in found]
    show_tables(shown, as_json)
    return [[Seats(t.group, [t.note] * len(t.group)) for t in tables] for tables in shown]


def _is_given(name: str) -> bool:
    source = click.get_current_context().get_parameter_source(name)
    return source is not click.core.ParameterSource.DEFAULT


def _check_for_everyone(wish: Wish, sizes: range) -> None:
    check_table_size(sizes)
    for name in filter(_is_given, _FOR_ONE_TABLE):
        option = _FOR_ONE_TABLE[name]
        raise UsageError(f"{option} is for choosing one group. Leave it out with --everyone.")
    if wish.scenario not in ("together", "meet"):
        raise UsageError("With --everyone, --scenario is either together or meet.")


def _read_filter(text: str) -> Filter:
    name, _, value = map(str.strip, text.partition("="))
    if not (name and value):
        raise UsageError(f"--where {text!r} is not a filter. Write it as city=Berlin.")
    return Filter(name, value)


def _check(wish: Wish, *, hosted: bool) -> None:
    if not 0 < len(wish.topic) <= limits.TOPIC_LENGTH * 4:
        raise UsageError(f"Give a topic of 1 to {limits.TOPIC_LENGTH * 4} characters.")
    check_balance(wish.balance)
    if wish.newcomers > wish.size - hosted:
        raise UsageError(
            f"--newcomers is {wish.newcomers}, but there are {wish.size - hosted} seats."
        )


def _print(lists: "GuestLists", request: "Request", plan: "GuestList") -> None:
    from rich.cells import cell_len

    from bot.templating.rendering import in_full

    heading = [f"{request.wish.topic} for {plan.size}"]
    heading += [in_full(request.starts)] if request.starts else []
    heading += [] if request.host is None else [f"hosted by {lists.name(request.host)}"]
    show(", ".join(heading))
    names = [lists.name(guest.id) for guest in plan.guests]
    width = min(max(map(cell_len, names), default=0), 30)
    for name, guest in zip(names, plan.guests, strict=True):
        show(f"  {name}{' ' * (width - cell_len(name))}  {lists.reason(guest)}")
    for remark in plan.remarks:
        show(lists.remark(remark))
    if request.wish.max_size:
        show("")


def _print_json(lists: "GuestLists", request: "Request", plan: "GuestList") -> None:
    guests = [
        {
            "id": guest.id,
            "name": lists.name(guest.id),
            "interest": round(guest.interest, 6),
            "friends": guest.friends,
            "reason": lists.reason(guest),
        }
        for guest in plan.guests
    ]
    show_json(
        {
            "topic": request.wish.topic,
            "size": plan.size,
            "host": request.host,
            "willingness": round(plan.willingness, 6),
            "guests": guests,
        }
    )
    for remark in plan.remarks:
        warn(lists.remark(remark))
