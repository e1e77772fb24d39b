"""What makes a command start and end sooner."""

import atexit
import gc
import os
import sys
from importlib.util import LazyLoader, find_spec, module_from_spec

_UNUSED_IN_NUMPY = ("f2py", "testing")


def use_one_blas_thread() -> None:
    """No matrix here is large enough to repay the start-up time and memory of more threads."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def collect_garbage_seldom() -> None:
    """A command that soon ends gains little from looking for cycles, often or as it exits."""
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def defer_unused_parts_of_numpy() -> None:
    """scipy imports all of numpy, with its Fortran and test tools. Let those load on first use."""
    import numpy

    for part in _UNUSED_IN_NUMPY:
        name = f"numpy.{part}"
        if name not in sys.modules and (spec := find_spec(name)) and spec.loader:
            spec.loader = LazyLoader(spec.loader)
            module = sys.modules[name] = module_from_spec(spec)
            spec.loader.exec_module(module)
            setattr(numpy, part, module)
