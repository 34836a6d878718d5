"""One robot's private copy of a team's file, and of the modules that lie beside it.

They are in `sys.modules`, under their usual names, only while that robot's code runs. So `import`,
dataclasses and whatever else looks a module up by its name work as they do in a script, and still
no two robots share a module.
"""

import linecache
import os
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from importlib.machinery import (
    EXTENSION_SUFFIXES,
    ExtensionFileLoader,
    FileFinder,
    ModuleSpec,
    PathFinder,
    SourceFileLoader,
)
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType

from simsoccer.core.files import read_text

# A file beside the team never stands in for one of these, since the simulator uses them too.
_RESERVED = sys.stdlib_module_names | {"__main__", "simsoccer", "numpy", "numba", "llvmlite", "msgspec"}


class TeamFolder:
    """Call `load`, and any of the team's code, between `enter` and `leave`."""

    def __init__(self, file: Path) -> None:
        self._file = file
        self._main = re.sub(r"\W", "_", file.stem)
        if self._main in _RESERVED:
            self._main += "_team"
        self._own: dict[str, ModuleType] = {}
        self._hidden: dict[str, ModuleType] = {}
        self._outer: TeamFolder | None = None
        self._names = {self._main}  # of our modules, and of others that have to make way for them
        self._names |= self._names_taken()
        if _FINDER not in sys.meta_path:
            sys.meta_path.insert(0, _FINDER)

    def enter(self) -> None:
        modules = sys.modules
        for name in self._names:
            if name in modules:
                self._hidden[name] = modules.pop(name)
        modules.update(self._own)
        self._outer, _FINDER.folder = _FINDER.folder, self

    def leave(self) -> None:
        _FINDER.folder = self._outer
        modules = sys.modules
        for name in self._names:
            if name in modules:
                self._own[name] = modules.pop(name)
        if self._hidden:
            modules.update(self._hidden)
            self._hidden.clear()

    def load(self) -> ModuleType:
        before = list(sys.path)
        try:
            return import_module(self._main)
        finally:
            # Scripts often add to the path. That must not pile up, nor show this folder to other teams.
            if sys.path != before:
                folder = os.path.realpath(self._file.parent)
                entries = dict.fromkeys(sys.path)
                sys.path[:] = [each for each in entries if each in before or os.path.realpath(each) != folder]

    def find(self, name: str, path: Sequence[str] | None) -> ModuleSpec | None:
        """The spec of the module `name`, if it is one of this folder's."""
        if name == self._main:
            return spec_from_file_location(name, self._file, loader=_FreshLoader(name, str(self._file)))
        if path is None:
            spec = self._find_sibling(name)
        else:
            spec = _find_in(path, name) if name.partition(".")[0] in self._names else None
        if spec is not None:
            self._names.add(name)
        return spec

    def _find_sibling(self, name: str) -> ModuleSpec | None:
        spec = None if name in _RESERVED else _find_in([str(self._file.parent)], name)
        if spec is not None and spec.loader is None:  # A bare folder yields to a real module, as usual.
            other = PathFinder.find_spec(name)
            if other is not None and other.origin is not None:
                return None
        return spec

    def _names_taken(self) -> set[str]:
        """Modules that are already imported under the name of something in this folder."""
        stems = {self._main}
        with suppress(OSError):
            listed = {entry.partition(".")[0] for entry in os.listdir(self._file.parent)}
            stems |= {stem for stem in listed if stem in sys.modules and self._find_sibling(stem)}
        return {name for name in list(sys.modules) if name.partition(".")[0] in stems}


class _FreshLoader(SourceFileLoader):
    """Reads the source every time, in any common encoding, and neither reads nor writes a .pyc file."""

    def get_source(self, fullname: str) -> str:
        return read_text(Path(self.path))

    def get_code(self, fullname: str) -> CodeType:
        source = self.get_source(fullname)
        # Tracebacks would read the file for themselves, and cannot read UTF-16.
        lines = [f"{line}\n" for line in source.split("\n")]
        linecache.cache[self.path] = (len(source), None, lines, self.path)
        return compile(source, self.path, "exec", dont_inherit=True)


def _find_in(folders: Sequence[str], name: str) -> ModuleSpec | None:
    for folder in folders:
        finder = FileFinder(folder, (ExtensionFileLoader, EXTENSION_SUFFIXES), (_FreshLoader, [".py"]))
        if spec := finder.find_spec(name):
            return spec
    return None


class _Finder:
    """Stays in `sys.meta_path`, and answers for the folder that is entered."""

    folder: TeamFolder | None = None

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return None if self.folder is None else self.folder.find(name, path)


_FINDER = _Finder()
