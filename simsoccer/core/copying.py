"""Exact copies of objects, as bytes in memory. They are pickles, so they are never read from a file.

`deepcopy` and plain pickling both fail in silence: a view of an array stops being one, and a closure keeps
pointing at the original. Here both are copied with what they refer to.
"""

import io
import marshal
import pickle
import sys
from collections.abc import Hashable, Mapping
from importlib import import_module
from types import CellType, FunctionType
from typing import Any

import cloudpickle
import numpy as np

Constants = Mapping[Any, object]  # objects that are referred to, and not copied, each under a plain key
_NONE: Constants = {}


def frozen(value: object, constants: Constants = _NONE) -> bytes:
    """Raises whatever pickling does for a part that cannot be copied."""
    file = io.BytesIO()
    Freezer(file, constants).dump(value)
    return file.getvalue()


def thawed(data: bytes, constants: Constants = _NONE) -> Any:
    """A new copy of what was frozen. `constants` stand in for those that had the same keys."""
    return _Thawer(io.BytesIO(data), constants).load()


class Freezer(cloudpickle.Pickler):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO, constants: Constants) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self._keys = {id(value): key for key, value in constants.items()}

    def reducer_override(self, value: Any) -> Any:
        if id(value) in self._keys:
            return _constant, (self._keys[id(value)],)
        kind = type(value)
        if kind is np.ndarray:
            return _as_view(value)
        if kind is FunctionType:
            return _by_value(value)
        if kind is CellType:  # Its function fills it.
            return _empty_cell, ()
        return super().reducer_override(value) if isinstance(value, type) else NotImplemented


class _Thawer(pickle.Unpickler):
    def __init__(self, file: io.BytesIO, constants: Constants) -> None:
        super().__init__(file)
        self._constants = constants

    def find_class(self, module: str, name: str) -> Any:
        if (module, name) == (__name__, _constant.__name__):
            return self._constants.__getitem__
        return super().find_class(module, name)


def _constant(key: Hashable) -> object:
    """Only its name is used: `_Thawer` answers for it."""
    raise pickle.UnpicklingError(f"the constant {key!r} can be found only by `thawed`")


def _as_view(array: Any) -> Any:
    base = array
    while isinstance(base.base, np.ndarray):
        base = base.base
    if base is array or not (base.flags.forc and array.size) or array.dtype.hasobject:
        return NotImplemented
    offset = array.__array_interface__["data"][0] - base.__array_interface__["data"][0]
    return _view, (base, offset, array.shape, array.strides, array.dtype, array.flags.writeable)


def _view(base: Any, offset: int, shape: Any, strides: Any, dtype: Any, writeable: bool) -> Any:
    view: Any = np.ndarray(shape, dtype, base, offset, strides)
    view.flags.writeable = writeable
    return view


def _by_value(function: FunctionType) -> Any:
    """A lambda or an inner function gets a copy of its closure, and keeps the globals of its module."""
    named: Any = sys.modules.get(function.__module__)
    for part in function.__qualname__.split("."):
        named = getattr(named, part, None)
    if named is function:
        return NotImplemented
    home = function.__globals__.get("__name__", "")
    if getattr(sys.modules.get(home), "__dict__", None) is not function.__globals__:
        return cloudpickle.Pickler(io.BytesIO()).reducer_override(function)
    cells = function.__closure__ or ()
    # The cells are filled afterwards, since one may lead back to the function.
    state = list(map(_contents, cells)), function.__defaults__, function.__kwdefaults__, vars(function)
    return _function, (marshal.dumps(function.__code__), home, cells), state, None, None, _fill


def _contents(cell: CellType) -> list[object]:
    try:
        return [cell.cell_contents]
    except ValueError:  # It is empty.
        return []


def _empty_cell() -> CellType:
    return CellType()


def _function(code: bytes, home: str, cells: tuple[CellType, ...]) -> FunctionType:
    return FunctionType(marshal.loads(code), vars(import_module(home)), closure=cells or None)


def _fill(function: FunctionType, state: Any) -> None:
    cells, function.__defaults__, function.__kwdefaults__, function.__dict__ = state
    for cell, saved in zip(function.__closure__ or (), cells, strict=True):
        for value in saved:
            cell.cell_contents = value
