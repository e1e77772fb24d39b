"""How kernels are compiled and cached. They avoid `:=`, which numba cannot always type."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba.core import types
from numba.core.decorators import njit
from numba.core.extending import intrinsic, register_jitable
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., object])

# Without numba's runtime there is no reference counting, which would make threads contend for
# the graph's arrays on every call.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy"}
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_VERSION = hashlib.sha256(_SOURCES).hexdigest()[:12]


def step(function: Function) -> Function:
    """A function that kernels call. It is compiled into each of them."""
    return cast("Function", register_jitable(**_OPTIONS)(function))


def small_step(function: Function) -> Function:
    """A step so short that passing it its arrays would cost more than running it."""
    return cast("Function", register_jitable(forceinline=True, **_OPTIONS)(function))


def kernel(function: Function) -> Function:
    """A function that Python calls: cached on disk, and run without the interpreter's lock."""
    # numba names a cache after its function, and watches that function's own file only. With a
    # digest of the whole folder in the name, a change to any step makes a new cache.
    function.__qualname__ += f"_{_VERSION}"
    compiled = njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(function)
    with suppress(RuntimeError):  # no folder is writable, so each process compiles for itself
        compiled.enable_caching()
    return cast("Function", compiled)


def _fetch_add(_context: object, counter: Any, _amount: object) -> tuple[object, object]:
    def generate(context: Any, builder: Any, _signature: object, values: Any) -> object:
        cell = context.make_array(counter)(context, builder, values[0]).data
        return builder.atomic_rmw("add", cell, values[1], "monotonic")

    return types.int64(counter, types.int64), generate


fetch_add: Callable[[NDArray[np.int64], int], int] = intrinsic(_fetch_add)
"""Add to an array's first element atomically, and return what it held before."""
