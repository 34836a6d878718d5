"""Find the files that a team's code needs, by reading it."""

import ast
import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from simsoccer.match.packing.mentions import Mentions, strings
from simsoccer.onboard.imports import IMPORTING, Parts, imported_by, module_files, own_files, parsed
from simsoccer.onboard.layout import RESERVED, layout_of

_PATH_LEVELS = 2  # how far above a file the folders may start that it adds to `sys.path`


class Sources:
    """`mains`, the modules that they import by any route, and the data files that those name.

    A module that is not found beside them is looked for in `libraries`. With a `package`, only that one's
    modules count.
    """

    def __init__(
        self, root: Path, mains: Sequence[Path], libraries: Sequence[Path] = (), *, package: str = ""
    ) -> None:
        self.code: set[Path] = set()
        self.named: set[Path] = set()
        self.matched: set[Path] = set()  # by the pattern of a name that is computed
        self.written: set[Path] = set()  # and not read, such as logs
        self.folders: set[Path] = set()  # that the code names
        self.borrowed: dict[Path, Path] = {}  # the library in which a file was found
        self._search = list(
            dict.fromkeys([*(each for main in mains for each in layout_of(main).folders), root])
        )
        self._libraries, self._package = libraries, package
        self._mentions: dict[Path | None, Mentions] = {}  # by library
        self._wanted: set[Parts] = set()
        for main in mains:
            for path in {main, *_packages_above(main)}:
                self._read(path, None)
        while found := [each for name in sorted(self._wanted) for each in self._new_files(name)]:
            for path, library in found:
                self._read(path, library)
        roots = {layout_of(path).root for path in self.code if path not in self.borrowed}
        for library, mentions in self._mentions.items():
            for each in {root, *roots} if library is None else [library]:
                self._add_data(mentions, each, library)

    def _read(self, path: Path, library: Path | None) -> None:
        if path in self.code:
            return
        self.code.add(path)
        if library is not None:
            self.borrowed[path] = library
        nodes = list(ast.walk(parsed(path)))
        imports = [each for node in nodes for each in imported_by(node)]
        self._mentions.setdefault(library, Mentions()).add(path, nodes)
        self._wanted.update(parts for parts, level in imports if not level)
        if any(map(_changes_path, nodes)):
            self._search += [each for each in _named_folders(nodes, path.parent) if each not in self._search]
        near = [
            file
            for parts, level in imports
            if level
            for file in own_files(parts, level, path, layout_of(path))
        ]
        if any(map(_computes_import, nodes)):
            near += _any_modules(nodes, path, self._search)
        for each in near:
            self._read(each, library)

    def _new_files(self, name: Parts) -> Iterator[tuple[Path, Path | None]]:
        if name[0] in RESERVED or self._package not in ("", name[0]):
            return
        for folder in (*self._search, *self._libraries):
            if files := module_files(name, folder):
                library = None if folder in self._search else folder
                yield from ((path, library) for path in files if path not in self.code)
                return

    def _add_data(self, mentions: Mentions, root: Path, library: Path | None) -> None:
        kinds = {"named": self.named, "matched": self.matched, "written": self.written}
        for path, how in mentions.paths(root):
            if os.path.isfile(path) and path not in self.code:
                kinds[how].add(path)
                if library is not None:
                    self.borrowed.setdefault(path, library)
            elif os.path.isdir(path) and how == "written" and library is None and path != root:
                self.folders.add(path)


def _packages_above(main: Path) -> list[Path]:
    root = layout_of(main).root
    return module_files(main.parent.relative_to(root).parts, root)


def _split(module: str) -> Parts:
    return tuple(part for part in module.split(".") if part.isidentifier())


def _computes_import(node: ast.AST) -> bool:
    match node:
        case ast.Call(ast.Name(name) | ast.Attribute(attr=name), [first, *_]) if name in IMPORTING:
            return not isinstance(first, ast.Constant) or str(first.value).startswith(".")
    return False


def _any_modules(nodes: list[ast.AST], file: Path, search: Sequence[Path]) -> Iterator[Path]:
    """What an import by a computed name may mean: the file's whole package, and what its strings name."""
    folders = [package] if (package := layout_of(file).package) else []
    for name in filter(None, map(_split, strings(nodes))):
        for folder in search:
            yield from module_files(name, folder)
            folders += [folder.joinpath(*name)] if os.path.isdir(folder.joinpath(*name)) else []
    yield from (path for folder in folders for path in folder.rglob("[!.]*.py"))


def _changes_path(node: ast.AST) -> bool:
    match node:
        case ast.Attribute(ast.Name("sys"), "path") | ast.Attribute(attr="addsitedir"):
            return True
    return False


def _named_folders(nodes: list[ast.AST], folder: Path) -> Iterator[Path]:
    """Those that a file which changes `sys.path` may put there, nearest first."""
    names = sorted(strings(nodes))
    for start in (folder, *folder.parents[:_PATH_LEVELS]):
        first = [start / name for name in names if os.path.isdir(start / name)]
        second = [each / name for each in first for name in names if os.path.isdir(each / name)]
        yield from (Path(os.path.normpath(each)) for each in (*first, *second, start))
