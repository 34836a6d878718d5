"""One robot's private copy of a team's file, and of the modules in its package or beside it.

They are in `sys.modules`, under their usual names, only while that robot's code runs. So `import`,
dataclasses and whatever else looks a module up by its name work as they do in a script, and still
no two robots share a module. A team from a commit finds that commit wherever it looks in the working tree.
"""

import linecache
import os
import sys
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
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
from simsoccer.onboard.checkouts import Checkout, checkout_holding
from simsoccer.onboard.layout import PACKAGE_FILE, RESERVED, is_installed, layout_of


class TeamFolder:
    """Call `load`, and any of the team's code, between `enter` and `leave`."""

    def __init__(self, file: Path) -> None:
        self._layout = layout_of(file)
        self._checkout = checkout_holding(file)
        self._left = ""  # the current folder, while a team from a commit has its own
        self._own: dict[str, ModuleType] = {}  # while it is not entered
        self._hidden: dict[str, ModuleType] = {}
        self._outer: TeamFolder | None = None
        self._added_path: list[str] = []  # what the file put on `sys.path`
        self._names = {self._layout.top}  # of our modules, and of others that have to make way for them
        self._names |= self._names_taken()
        if _FINDER not in sys.meta_path:
            sys.meta_path.insert(0, _FINDER)

    def enter(self) -> None:
        modules = sys.modules
        for name in self._names:
            if name in modules:
                self._hidden[name] = modules.pop(name)
        modules.update(self._own)
        self._own.clear()
        if self._added_path:
            sys.path[:0] = self._added_path
        if self._checkout is not None:
            self._enter_checkout(self._checkout)
        self._outer, _FINDER.folder = _FINDER.folder, self

    def leave(self) -> None:
        _FINDER.folder = self._outer
        if self._left:
            self._move_to(self._left)
            self._left = ""
        for entry in self._added_path:
            with suppress(ValueError):
                sys.path.remove(entry)
        modules = sys.modules
        for name in self._names:
            if name in modules:
                self._own[name] = modules.pop(name)
        if self._hidden:
            modules.update(self._hidden)
            self._hidden.clear()

    def _enter_checkout(self, checkout: Checkout) -> None:
        """Data that it opens by a relative path has to be the commit's too."""
        with suppress(OSError):
            if (copy := _folder_in(checkout, now := os.getcwd())) is not None:
                self._move_to(copy)
                self._left = now

    def _move_to(self, folder: str) -> None:
        os.chdir(folder)
        for entry in self._added_path:  # Python remembers where a relative one led.
            if not os.path.isabs(entry):
                sys.path_importer_cache.pop(entry, None)

    def load(self) -> ModuleType:
        """Run the file, unless it has run. What it adds to `sys.path`, and finds there, stays its own."""
        path, modules = Counter(sys.path), set(sys.modules)
        try:
            return import_module(self._layout.module)
        finally:
            added = (Counter(sys.path) - path).elements()
            self._added_path += [each for each in added if not is_installed(os.path.join(each, "_"))]
            self._names.update(name for name in set(sys.modules) - modules if _is_users(sys.modules[name]))

    def entered_modules(self) -> dict[str, ModuleType]:
        return {name: sys.modules[name] for name in sorted(self._names) if name in sys.modules}

    def find(self, name: str, path: Sequence[str] | None) -> ModuleSpec | None:
        """The spec of the module `name`, if it is one of this folder's."""
        layout, spec = self._layout, None
        if name == layout.module:
            spec = _spec_of(name, layout.file)
        elif name == layout.top and layout.package is not None:
            spec = _package_spec(name, layout.package)
        elif path is None:
            spec = self._find_sibling(name) or self._find_committed(name)
        elif name.partition(".")[0] in self._names:
            spec = _find_in(path, name)
        if spec is not None:
            self._names.add(name)
        return spec

    def _find_sibling(self, name: str) -> ModuleSpec | None:
        spec = None if name in RESERVED else _find_in(map(str, self._layout.folders), name)
        if spec is not None and spec.loader is None:  # A bare folder yields to a real module, as usual.
            other = PathFinder.find_spec(name)
            if other is not None and other.origin is not None:
                return None
        return spec

    def _find_committed(self, name: str) -> ModuleSpec | None:
        """For a module of the working tree that PYTHONPATH or `pip install -e` leads to."""
        if (checkout := self._checkout) is None or name in RESERVED:
            return None
        others = (each for each in sys.meta_path if each is not _FINDER and hasattr(each, "find_spec"))
        usual = next(filter(None, (each.find_spec(name, None) for each in others)), None)
        homes = [place.parent for place in _places(usual) if checkout.stands_for(place)]
        if usual is not None and not homes:
            return None
        # The working tree may have lost it since.
        homes += [Path(entry) for entry in sys.path if isinstance(entry, str) and checkout.stands_for(entry)]
        spec = _find_in((str(checkout.in_place_of(home)) for home in homes), name)
        if spec is None and usual is not None:
            raise ModuleNotFoundError(f"No module named '{name}' in the commit {checkout.short}", name=name)
        return spec

    def _names_taken(self) -> set[str]:
        """Modules that are already imported under the name of something in this folder."""
        stems = {self._layout.top}
        for folder in self._layout.folders:
            with suppress(OSError):
                listed = {entry.partition(".")[0] for entry in os.listdir(folder)}
                stems |= {stem for stem in listed if stem in sys.modules and self._find_sibling(stem)}
        if (checkout := self._checkout) is not None:
            tops = {name: each for name, each in list(sys.modules.items()) if "." not in name}
            specs = {
                name: getattr(tops[name], "__dict__", {}).get("__spec__") for name in tops.keys() - RESERVED
            }
            stems |= {name for name, spec in specs.items() if any(map(checkout.stands_for, _places(spec)))}
        return {name for name in list(sys.modules) if name.partition(".")[0] in stems}


def _is_users(module: object) -> bool:
    """Whether it is Python code from outside the libraries. Compiled modules cannot be loaded twice."""
    spec = getattr(module, "__dict__", {}).get("__spec__")
    if not isinstance(spec, ModuleSpec):
        return False
    if spec.origin is None:
        return any(os.path.isabs(each) and not is_installed(each) for each in _folders_of(spec))
    return spec.origin.endswith(".py") and not is_installed(spec.origin)


@lru_cache(64)
def _folder_in(checkout: Checkout, folder: str) -> str | None:
    if not checkout.stands_for(folder):
        return None
    (copy := checkout.in_place_of(folder)).mkdir(parents=True, exist_ok=True)
    return str(copy)


def _places(spec: object) -> list[Path]:
    """A package's folders, or a module's file."""
    if not isinstance(spec, ModuleSpec):
        return []
    return list(map(Path, _folders_of(spec) or ([str(spec.origin)] if spec.has_location else [])))


def _folders_of(spec: ModuleSpec) -> list[str]:
    with suppress(KeyError):  # A namespace package looks its parent up, which may be gone.
        return list(spec.submodule_search_locations or ())
    return []


def _spec_of(name: str, file: Path) -> ModuleSpec | None:
    return spec_from_file_location(name, file, loader=_FreshLoader(name, str(file)))


def _package_spec(name: str, folder: Path) -> ModuleSpec | None:
    if (folder / PACKAGE_FILE).is_file():
        return _spec_of(name, folder / PACKAGE_FILE)
    spec = ModuleSpec(name, None, is_package=True)
    spec.submodule_search_locations = [str(folder)]
    return spec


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


def _find_in(folders: Iterable[str], name: str) -> ModuleSpec | None:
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
