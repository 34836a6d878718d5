"""What a team remembers outside its agent, saved so that it can be put back without running its files."""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from enum import Enum
from functools import partial
from types import FunctionType, ModuleType
from typing import Any

from simsoccer.onboard.layout import is_installed

_Setter = Callable[[Any], None]
_DATA_LIBRARIES = sys.stdlib_module_names | {"numpy", "msgspec", "simsoccer"}


class SavedGlobals:
    """The globals of `modules`, their classes' attributes, and their functions' defaults and closures.

    What cannot be copied, such as an open file, stays as it is. So does an object of a library, such as a
    network, which is slow to copy and which playing does not change.
    """

    def __init__(self, modules: Mapping[str, ModuleType]) -> None:
        self._modules = dict(modules)
        self._names = {name: set(vars(module)) for name, module in modules.items()}
        self._setters: list[_Setter] = []
        self._values: list[object] = []
        others = [module for name, module in list(sys.modules.items()) if name not in modules]
        borrowed = {id(value) for module in others for value in getattr(module, "__dict__", {}).values()}
        places = [place for module in modules.values() for place in _places(module, modules)]
        self._shared = {
            id(value): value for _, value in places if id(value) in borrowed or not _is_data(value)
        }
        memo = dict(self._shared)
        for setter, value in places:
            try:
                value = deepcopy(value, trial := dict(memo))
                memo = trial
            except Exception:
                self._shared[id(value)] = memo[id(value)] = value
            self._setters.append(setter)
            self._values.append(value)

    def restore(self) -> dict[str, ModuleType]:
        """Gives the modules that were loaded then."""
        for name, module in self._modules.items():
            for added in set(vars(module)) - self._names[name]:
                delattr(module, added)
        for setter, value in zip(self._setters, deepcopy(self._values, dict(self._shared)), strict=True):
            setter(value)
        return dict(self._modules)


def _places(owner: ModuleType | type, modules: Mapping[str, ModuleType]) -> Iterator[tuple[_Setter, object]]:
    for name, value in list(vars(owner).items()):
        function = (
            getattr(value, "__func__", value) if isinstance(value, staticmethod | classmethod) else value
        )
        if isinstance(function, FunctionType) and function.__module__ in modules:
            yield from _places_in_function(function)
        if name.startswith("__") or name == "_abc_impl":
            continue
        if isinstance(owner, ModuleType) or not hasattr(type(value), "__get__"):
            yield partial(setattr, owner, name), value
        if isinstance(value, type) and value.__module__ in modules and not issubclass(value, Enum):
            nested = value.__qualname__.startswith(f"{getattr(owner, '__qualname__', '')}.")
            if isinstance(owner, ModuleType) or nested:
                yield from _places(value, modules)


def _places_in_function(function: FunctionType) -> Iterator[tuple[_Setter, object]]:
    for name in "__defaults__", "__kwdefaults__", "__dict__":
        if value := getattr(function, name):
            yield partial(setattr, function, name), value
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # It is empty.
            yield partial(setattr, cell, "cell_contents"), cell.cell_contents


def _is_data(value: object) -> bool:
    if isinstance(value, ModuleType | type) or type(value) is object:
        return False
    homes = (kind.__module__ for kind in type(value).__mro__)
    libraries = (home for home in homes if home.partition(".")[0] not in _DATA_LIBRARIES)
    files = (getattr(sys.modules.get(home), "__file__", None) for home in libraries)
    return not any(file and is_installed(file) for file in files)
