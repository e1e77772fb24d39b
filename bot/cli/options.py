"""Options that several commands share."""

import re
from collections.abc import Sequence
from pathlib import Path

import click

from bot import limits
from bot.errors import UsageError


class Sizes(click.ParamType[range]):
    """`8`, or a range such as `6-10`."""

    name = "N|N-M"

    def convert(
        self, value: object, param: click.Parameter | None, ctx: click.Context | None
    ) -> range:
        match = re.fullmatch(r"([0-9]{1,9})(?:\s*[-–]\s*([0-9]{1,9}))?", str(value).strip())
        if not match:
            self.fail(f"{value!r} is not a size. Give a number such as 8, or a range such as 6-10.")
        low, high = int(match[1]), int(match[2] or match[1])
        if not 1 <= low <= high <= limits.GROUP_SIZE:
            self.fail(f"{value} is not within 1 to {limits.GROUP_SIZE}, with the smaller first.")
        return range(low, high + 1)


class ColumnOption(click.Option):
    """It lists the meanings only when help is asked for, since the reader is slow to import."""

    def get_help_record(self, ctx: click.Context) -> tuple[str, str] | None:
        from connectors.files import MEANINGS

        self.help = (
            "Say what a column of the files is. FILE:HEADING=MEANING says it of one file or "
            f"sheet, and FILE:=ignore leaves one out. The meanings are {', '.join(MEANINGS)}."
        )
        return super().get_help_record(ctx)


def check_columns(columns: Sequence[str], path: Path | None) -> None:
    if columns and not path:
        raise UsageError("--column corrects the reading of files. Give them with --from PATH.")


def check_balance(balance: float | None) -> None:
    if balance is not None and not 0 <= balance <= 1:
        raise UsageError(f"--balance is {balance:g}. It must be from 0 to 1.")


balance_option = click.option(
    "--balance", type=float, metavar="λ", help="1 counts interest alone, 0 friendship."
)
column_option = click.option(
    "--column", "columns", cls=ColumnOption, metavar="HEADING=MEANING", multiple=True
)
db_option = click.option(
    "--db",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The store. Default: FOREGATHER_DB, or foregather.db.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object a line.")
seed_option = click.option(
    "--seed", type=click.IntRange(0, 2**63 - 1), default=0, help="Seed of the random search."
)
size_option = click.option(
    "--size", "sizes", type=Sizes(), required=True, help="People in the group, or a range: 6-10."
)
