"""Save and restore all that a robot's program remembers: its agent, and its own modules' globals."""

import io
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from enum import Enum
from functools import partial
from importlib import import_module
from itertools import chain
from types import FunctionType, ModuleType
from typing import Any

from simsoccer.core.copying import Freezer, frozen, thawed
from simsoccer.onboard.layout import is_installed

Modules = Callable[[], Mapping[str, ModuleType]]
_Places = dict[str, tuple[Callable[[Any], None], object]]  # by dotted name: a setter, and the value

_DATA_LIBRARIES = sys.stdlib_module_names | {"numpy", "msgspec", "simsoccer"}
_PLAIN = (type(None), bool, int, float, str, bytes, type, FunctionType, ModuleType)


class Memory:
    """Globals include classes' attributes, and functions' defaults and closures.

    A global that cannot be copied, such as an open file, stays as it is. So does one that is a library's
    object, such as a network, which is slow to copy and which playing does not change.
    """

    def __init__(self, modules: Modules) -> None:
        self._modules = modules
        self._copyable: dict[str, tuple[type, bool]] = {}  # by name: the type that was tried, and the verdict
        self._files: dict[int, io.IOBase] = {}  # that an agent held when it was saved, by id

    def save(self, value: object, constants: Mapping[str, object]) -> bytes:
        """`value`, with the globals. Raises whatever pickling does if the value cannot be copied."""
        modules = self._modules()
        values = {name: value for name, (_, value) in _places(modules).items()}
        fixed = {name: each for name, each in values.items() if not self._is_copied(name, each, modules)}
        file = io.BytesIO()
        _AgentFreezer(file, {**constants, **fixed}, self._files).dump(
            (value, {name: each for name, each in values.items() if name not in fixed})
        )
        return frozen(({name: list(vars(module)) for name, module in modules.items()}, file.getvalue()))

    def restore(self, saved: bytes, constants: Mapping[str, object]) -> Any:
        """Put the globals back, and give a copy of the value."""
        names, data = thawed(saved)
        for name in self._modules().keys() - names.keys():
            del sys.modules[name]  # It was imported later.
        modules = {name: sys.modules.get(name) or import_module(name) for name in names}
        places = _places(modules)
        now = {name: value for name, (_, value) in places.items()}
        value, values = thawed(data, {**now, **constants, _FILES: partial(_file, self._files)})
        for name, module in modules.items():
            for added in vars(module).keys() - names[name]:
                delattr(module, added)
        for name, each in values.items():
            if name in places:
                places[name][0](each)
            elif "." not in (path := name.partition(":"))[2]:  # It has been deleted since.
                setattr(modules[path[0]], path[2], each)
        return value

    def _is_copied(self, name: str, value: object, modules: Mapping[str, ModuleType]) -> bool:
        if isinstance(value, _PLAIN):
            return True
        if name not in self._copyable or self._copyable[name][0] is not type(value):
            copyable = _is_data(value) and not _is_borrowed(value, modules)
            try:
                copyable = copyable and bool(frozen(value))
            except Exception:
                copyable = False
            self._copyable[name] = type(value), copyable
        return self._copyable[name][1]


_FILES = "open files"


class _AgentFreezer(Freezer):
    """A copy of an agent writes to the same log as the original."""

    def __init__(
        self, file: io.BytesIO, constants: Mapping[str, object], files: dict[int, io.IOBase]
    ) -> None:
        super().__init__(file, {**constants, _FILES: _find_file})
        self._files = files

    def reducer_override(self, value: Any) -> Any:
        if (
            isinstance(value, io.TextIOWrapper | io.BufferedWriter | io.FileIO)
            and id(value) not in self._keys
        ):
            if not (value.closed or value.writable()):
                raise TypeError(f"it holds the file {value.name!r} open for reading")
            self._files[id(value)] = value
            return _find_file, (id(value), value.name, isinstance(value, io.TextIOBase))
        return super().reducer_override(value)


def _find_file(*arguments: Any) -> None:
    """It only marks the place of `_file` among the constants."""


def _file(files: Mapping[int, Any], key: int, name: str | int, text: bool) -> object:
    if key in files and files[key].name == name:
        return files[key]
    return open(name, "a" if text else "ab", closefd=isinstance(name, str))


def _places(modules: Mapping[str, ModuleType]) -> _Places:
    return {
        name: (setter, value)
        for home, module in modules.items()
        for name, setter, value in _places_in(module, f"{home}:", modules)
    }


def _places_in(
    owner: ModuleType | type, prefix: str, modules: Mapping[str, ModuleType]
) -> Iterator[tuple[str, Callable[[Any], None], object]]:
    for name, value in list(vars(owner).items()):
        function = value.__func__ if isinstance(value, staticmethod | classmethod) else value
        if isinstance(function, FunctionType) and function.__module__ in modules:
            yield from _places_in_function(function, f"{prefix}{name}.")
        if name.startswith("__") or name == "_abc_impl" or isinstance(value, ModuleType):
            continue
        defined_here = (
            f"{getattr(value, '__module__', '')}:{getattr(value, '__qualname__', '')}" == prefix + name
        )
        if isinstance(value, type) and defined_here:
            if not issubclass(value, Enum):
                yield from _places_in(value, f"{prefix}{name}.", modules)
        elif isinstance(owner, ModuleType) or not hasattr(type(value), "__get__"):
            yield prefix + name, partial(setattr, owner, name), value


def _places_in_function(
    function: FunctionType, prefix: str
) -> Iterator[tuple[str, Callable[[Any], None], object]]:
    for name in "__defaults__", "__kwdefaults__", "__dict__":
        if value := getattr(function, name):
            yield prefix + name, partial(setattr, function, name), value
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # It is empty.
            yield prefix + name, partial(setattr, cell, "cell_contents"), cell.cell_contents


def _is_data(value: object) -> bool:
    if type(value) is object or (
        isinstance(value, io.IOBase) and not isinstance(value, io.StringIO | io.BytesIO)
    ):
        return False
    homes = (kind.__module__ for kind in type(value).__mro__)
    libraries = (home for home in homes if home.partition(".")[0] not in _DATA_LIBRARIES)
    files = (getattr(sys.modules.get(home), "__file__", None) for home in libraries)
    return not any(file and is_installed(file) for file in files)


def _is_borrowed(value: object, own: Mapping[str, ModuleType]) -> bool:
    """Whether it was imported from a library, which must go on holding the same one."""
    others = (
        getattr(module, "__dict__", {}) for name, module in list(sys.modules.items()) if name not in own
    )
    return id(value) in map(id, chain.from_iterable(each.values() for each in others))
