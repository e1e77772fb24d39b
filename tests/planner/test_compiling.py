"""The kernels' cache, tried on a copy of its module with a kernel that compiles at once."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from numba.core import event

import planner
from bot.compiling import ensure_compiled
from tests.planner.graphs import clustered

PROGRAM = """
from numba.core import event
from kernels.outer import outer
with event.install_recorder("numba:compile") as compiles:
    print(outer(), "compiled" if compiles.buffer else "loaded")
"""
WARM_UPS = """
import sys, bot.compiling, planner
from planner.kernels import branch_and_bound, local_search, survey
def compiled(*kernels):
    return [len(kernel.signatures) for kernel in kernels]
bot.compiling.ensure_compiled(lambda _text: None)
solving = branch_and_bound.search_lanes, local_search.search_samples, survey.spread_costs
print(compiled(*solving), any("seating" in name for name in sys.modules))
bot.compiling.ensure_seating_compiled(lambda _text: None, rounds=2)
from planner.kernels.seating import backtracking, swaps, tabu, trading
seating = backtracking.try_seatings, swaps.rearrange_rooms, tabu.untangle, trading.trade_places
print(compiled(*seating))
planner.partition_rounds(planner.Graph([0] * 15, [0], [1], [1]), 3, 7)
print(compiled(*seating))
"""
OUTER = "from kernels.jit import kernel\nfrom kernels.inner import inner\n"
OUTER += "@kernel\ndef outer():\n    return inner()\n"
INNER = "from kernels.jit import step\n@step\ndef inner():\n    return {}\n"


@pytest.fixture
def kernels(tmp_path):
    folder = tmp_path / "kernels"
    folder.mkdir()
    shutil.copy(Path(planner.__file__).parent / "kernels" / "jit.py", folder)
    (folder / "outer.py").write_text(OUTER)
    (folder / "inner.py").write_text(INNER.format(1))
    return folder


def run(program, **settings):
    environment = os.environ | {"NUMBA_CACHE_DIR": ""} | settings
    return subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)


def test_a_kernel_loads_without_the_compiler_until_a_step_in_another_file_changes(kernels):
    program = f"{PROGRAM}import sys; print('numba.np.arraymath' in sys.modules)"
    assert [run(program), run(program)] == ["1 compiled\nTrue\n", "1 loaded\nFalse\n"]
    (kernels / "inner.py").write_text(INNER.format(22))
    assert run(PROGRAM) == "22 compiled\n"


def test_a_read_only_install_with_no_home_still_has_a_cache(kernels, tmp_path):
    blocker = kernels / "__pycache__"
    blocker.touch()  # a file in a folder's place stops root too
    homeless = {"HOME": str(blocker), "XDG_CACHE_HOME": str(blocker), "TMPDIR": str(tmp_path)}
    assert run(PROGRAM, **homeless) == "1 compiled\n"
    assert run(PROGRAM, **homeless) == "1 loaded\n"
    (tmp_path / f"foregather-kernels-{os.getuid()}").chmod(0o777)
    where = "from kernels.outer import outer; print(outer.stats.cache_path)"
    assert run(where, **homeless) == "None\n"


def test_a_compile_is_announced_before_it_begins(tmp_path):
    program = (
        "import os, bot.compiling as c\n"
        "c.ensure_compiled(lambda text: (print(text, flush=True), os._exit(0)))"
    )
    root = str(Path(planner.__file__).parents[1])
    assert "only once" in run(program, NUMBA_CACHE_DIR=str(tmp_path), PYTHONPATH=root)


def test_after_the_warm_up_no_request_compiles_or_announces_anything():
    ensure_compiled(lambda _text: None)
    with event.install_recorder("numba:compile") as compiles:
        ensure_compiled(pytest.fail)
        for rules in (
            planner.Constraints(),
            planner.Constraints(connected=0, excluded=[3]),
            planner.Constraints(required=[50, 99, 98], together=[[1, 2]], apart=[[4, 5]]),
        ):
            planner.solve(clustered(100), 15, rules, warm_start=[1, 2])
    assert not compiles.buffer


def test_each_warm_up_readies_all_of_its_own_kernels_and_no_others():
    """In a new process, so that a kernel which a warm-up skips is not loaded from other tests."""
    root = str(Path(planner.__file__).parents[1])
    cache = os.environ.get("NUMBA_CACHE_DIR", "")
    assert run(WARM_UPS, PYTHONPATH=root, NUMBA_CACHE_DIR=cache).splitlines() == [
        "[1, 1, 1] False",
        "[1, 1, 1, 1]",
        "[1, 1, 1, 1]",
    ]
