import subprocess
import sys

PROGRAM = """
import sys
from bot.cli.starting import defer_unused_parts_of_numpy
defer_unused_parts_of_numpy()
import numpy, scipy.sparse
print(any(name.startswith(("numpy.f2py.", "numpy.testing.")) for name in sys.modules))
print(numpy.testing.assert_equal.__name__)
"""


def test_the_deferred_parts_of_numpy_load_only_when_they_are_used():
    run = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True)
    assert run.stdout.split() == ["False", "assert_equal"], run.stderr
