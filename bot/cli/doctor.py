"""`foregather doctor`."""

from pathlib import Path

import click

from bot.cli.options import db_option, json_option
from bot.cli.output import show, show_json


@click.command()
@db_option
@json_option
def doctor(db: Path | None, as_json: bool) -> None:
    """Check the settings, the store and the platform.

    It says how to mend each fault that it finds.
    """
    if report(db, as_json=as_json):
        raise SystemExit(2)


def report(db: Path | None, *, as_json: bool = False) -> int:
    """Print each finding. Gives the number of faults."""
    from bot.admin.doctor import examine

    faults = 0
    for finding in examine(db):
        faults += finding.fault is not None
        if as_json:
            show_json(finding._asdict())
        elif finding.fault:
            show(f"FAULT  {finding.subject}\n       {finding.fault}")
        else:
            show(f"ok     {finding.subject}")
    return faults
