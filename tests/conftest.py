import logging
import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

SETTING_PREFIXES = ("FOREGATHER_", "SLACK_", "MATRIX_", "MASTODON_", "DISCORD_")


@pytest.fixture(autouse=True)
def no_real_settings(monkeypatch, tmp_path):
    """Neither the developer's environment nor their .env reaches a test."""
    for name in list(os.environ):
        if name.startswith(SETTING_PREFIXES):
            monkeypatch.delenv(name)
    monkeypatch.chdir(tmp_path)


@pytest.fixture(autouse=True)
def no_lasting_log_settings(monkeypatch):
    """A command that runs in this process sets up logging as if it had the process to itself."""
    monkeypatch.setattr(logging.root, "handlers", list(logging.root.handlers))
    yield
    logging.captureWarnings(False)
    for name in ("bot", "connectors"):
        logging.getLogger(name).setLevel(logging.NOTSET)


@pytest.fixture(scope="session")
def real_data():
    """The public data sets that docs/benchmarks.md names. They are not part of the project."""
    folder = Path(os.environ.get("DATASETS", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("needs the public data sets: set DATASETS to their folder")
    return folder.resolve()


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Nothing may skip in CI: {report.longrepr}"
    return report
