import pytest
from click.testing import CliRunner

from bot.cli import main


@pytest.fixture
def export(club):
    """Runs the command on the club's store."""

    def run(*arguments, status=0):
        command = ["export", *map(str, arguments), "--db", str(club.settings.db)]
        result = CliRunner().invoke(main, command, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run
