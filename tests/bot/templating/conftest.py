import pytest


@pytest.fixture
def wording(tmp_path):
    """Writes these files, and gives their folder."""

    def write(files):
        folder = tmp_path / "wording"
        folder.mkdir(exist_ok=True)
        for name, content in files.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return folder

    return write
