"""The `foregather` command. Each subcommand is a module here, imported when it is needed.

A subcommand imports the heavy libraries inside its function, so that `--help` is instant.
"""

from importlib import import_module

import click

from bot.cli import starting
from bot.errors import UsageError
from connectors.errors import ConnectorError

COMMANDS = (
    "demo", "init", "run", "sync", "plan", "solve", "chat",
    "preview", "templates", "review", "login", "doctor", "export", "backup", "forget",
)  # fmt: skip


class Failure(click.ClickException):
    exit_code = 2


class Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"bot.cli.{cmd_name}"), cmd_name)
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except (UsageError, ConnectorError) as error:
            raise Failure(str(error)) from error


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="foregather")
@click.pass_context
def main(context: click.Context) -> None:
    """Fill a table with people who will enjoy the activity and each other."""
    starting.use_one_blas_thread()
    if context.invoked_subcommand != "run":
        starting.collect_garbage_seldom()
