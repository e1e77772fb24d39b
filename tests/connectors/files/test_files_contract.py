from types import SimpleNamespace

import pytest

from connectors.files import open_source
from tests.connectors.contract import SourceContract
from tests.connectors.files.samples import CLUB, save_folder, save_workbook, save_zip


class TestSource(SourceContract):
    @pytest.fixture(params=[save_folder, save_zip, save_workbook])
    def harness(self, request, tmp_path):
        path = request.param(tmp_path, CLUB)
        return SimpleNamespace(
            members={"ana", "ben", "007", "dev", "eli"}, source=lambda: open_source(path)
        )
