"""The product as it is shipped, outside the checkout."""

import os
import shutil
import site
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

PROJECT = Path(__file__).parents[2]
PACKAGES = ("bot", "connectors", "planner", "templates")


def run(*command):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    result = subprocess.run(
        command, capture_output=True, encoding="utf-8", timeout=300, env=environment
    )
    assert result.returncode == 0, result.stderr
    return result


def lend_kernels(installed, but):
    """Compiling them all again would take over a minute. numba goes by each source's time."""
    for source in (PROJECT / "planner/kernels").rglob("*.py"):
        copy = installed / source.relative_to(PROJECT)
        shutil.copystat(source, copy)
        for compiled in source.parent.glob(f"__pycache__/{source.stem}.*.nb?"):
            if not compiled.name.startswith(but):
                shutil.copy(compiled, copy.parent / "__pycache__")


def test_a_wheel_holds_every_file_and_runs_the_demo_elsewhere(tmp_path):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--outdir", tmp_path, PROJECT)
    (wheel,) = tmp_path.glob("*.whl")
    sources = {
        file.relative_to(PROJECT).as_posix()
        for package in PACKAGES
        for file in (PROJECT / package).rglob("*")
        if file.is_file() and "__pycache__" not in file.parts
    }
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == sources

    # The libraries are borrowed from this environment. Its link to the checkout is not.
    venv.create(tmp_path / "env")
    python = tmp_path / "env/bin/python"
    run(
        sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-index", wheel
    )
    (installed,) = (tmp_path / "env").glob("lib/*/site-packages")
    (installed / "libraries.pth").write_text("\n".join(site.getsitepackages()))
    assert str(installed) in run(python, "-c", "import bot; print(bot.__file__)").stdout

    lend_kernels(installed, but="adjacency.bucket_arcs")
    demo = run(tmp_path / "env/bin/foregather", "demo")
    assert "Your table is full" in demo.stdout
    assert "ompiling" in demo.stderr
    assert run(tmp_path / "env/bin/foregather", "demo").stderr == ""
    shutil.rmtree(tmp_path / "env")
