"""The one way in which numeric loops are compiled.

numba's cache does not notice edits to a callee in another file, so kernels that call each other
share a file, and whatever can be tuned is passed as an argument.
"""

import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.compiler import Compiler
from numba.core.errors import NumbaError
from numba.core.types.containers import BaseTuple
from numba.core.types.functions import Dispatcher
from numba.core.types.npytypes import Array
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_Function = TypeVar("_Function", bound=Callable[..., Any])
_TOLD = "SIMSOCCER_TOLD_OF_COMPILING"  # in the environment, so that child processes do not say it again


class _Notice(event.Listener):  # type: ignore[misc]
    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("simsoccer.") and _TOLD not in os.environ:
            os.environ[_TOLD] = "1"
            print("Compiling numeric code. This takes up to a minute, once.", file=sys.stderr, flush=True)

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Notice())


class _Lenient(Compiler):  # type: ignore[misc]
    """Counts references after all where a kernel needs it, which differs between numba's releases."""

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._arguments = arguments

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        *context, flags, local_types = self._arguments
        if flags.nrt:
            return super().compile_extra(function)
        with suppress(NumbaError):
            compiled = super().compile_extra(function)
            if not _is_handed_arrays(compiled.type_annotation):
                return compiled
        counting = flags.copy()
        counting.nrt = True
        return Compiler(*context, counting, local_types).compile_extra(function)


def _is_handed_arrays(typed: Any) -> bool:
    """Whether another kernel returns it an array. Without counting references, that is never freed."""
    return any(
        isinstance(typed.typemap[step.func.name], Dispatcher) and _holds_array(signature.return_type)
        for step, signature in typed.calltypes.items()
        if getattr(step, "op", "") == "call"
    )


def _holds_array(kind: Any) -> bool:
    if isinstance(kind, BaseTuple):
        return any(map(_holds_array, kind))
    return isinstance(kind, Array)


def kernel(function: _Function) -> _Function:
    """Compile on first call. No fastmath: it drops NaN checks and makes machines disagree.

    It should not make or return an array. That spares it counting references to every row that it looks at.
    """
    return _compiled(function, allocates=False)


def allocating_kernel(function: _Function) -> _Function:
    """A kernel that makes arrays."""
    return _compiled(function, allocates=True)


def inlined(function: _Function) -> _Function:
    """Its body is written into each kernel that calls it, so it can return views of arrays at no cost."""
    return cast(_Function, numba.njit(inline="always")(function))


def _compiled(function: _Function, *, allocates: bool) -> _Function:
    options = {"error_model": "numpy", "_nrt": allocates, "pipeline_class": _Lenient}
    try:
        return cast(_Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No folder for the cache can be written.
        return cast(_Function, numba.njit(**options)(function))
