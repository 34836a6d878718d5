"""The one way in which numeric loops are compiled.

numba's cache does not notice edits to a callee in another file, so kernels that call each other
share a file, and whatever can be tuned is passed as an argument.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """Compile on first call. No fastmath: it drops NaN checks and makes machines disagree."""
    try:
        return cast(_Function, numba.njit(cache=True, error_model="numpy")(function))
    except RuntimeError:  # No folder for the cache can be written.
        return cast(_Function, numba.njit(error_model="numpy")(function))
