"""Follow a team's imports by reading its code.

Reading, unlike running, also finds an import inside a function that is first called in mid-match.
"""

import ast
import os
import warnings
from collections.abc import Iterator
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from simsoccer.core.errors import InputError
from simsoccer.core.files import read_text
from simsoccer.onboard.layout import PACKAGE_FILE, RESERVED, Layout

Parts = tuple[str, ...]  # of a dotted name

IMPORTING = ("import_module", "__import__")


def own_modules(layout: Layout) -> dict[Path, ast.Module]:
    """The team's file and each module of its own that it imports by any route, parsed."""
    packages = [each for each in layout.file.parents if layout.root in each.parents]
    waiting = [*(each / PACKAGE_FILE for each in packages if (each / PACKAGE_FILE).is_file()), layout.file]
    found: dict[Path, ast.Module] = {}
    while waiting:
        if (path := waiting.pop()) not in found:
            found[path] = tree = parsed(path)
            for node in ast.walk(tree):
                for parts, level in imported_by(node):
                    waiting += own_files(parts, level, path, layout)
    return found


def parsed(path: Path) -> ast.Module:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(read_text(path))
    except (InputError, SyntaxError, RecursionError):  # It is compiled, or will fail when it is imported.
        return ast.Module([], [])


def imported_by(node: ast.AST) -> Iterator[tuple[Parts, int]]:
    """Each name that a statement imports, with the number of dots before it."""
    match node:
        case ast.Import(names):
            yield from ((tuple(alias.name.split(".")), 0) for alias in names)
        case ast.ImportFrom(module, names, level):
            start = tuple(module.split(".")) if module else ()
            yield from (((*start, alias.name), level) for alias in names)
        case ast.Call(ast.Name(name) | ast.Attribute(attr=name), [ast.Constant(str(module)), *_]):
            if name in IMPORTING and (parts := tuple(filter(str.isidentifier, module.split(".")))):
                yield parts, 0


def own_files(parts: Parts, level: int, importer: Path, layout: Layout) -> list[Path]:
    """The team's own files that run when `importer` imports this name."""
    if level:
        return module_files(parts, importer.parents[level - 1]) if level <= len(importer.parents) else []
    if parts[0] in RESERVED:
        return []
    return next((files for folder in layout.folders if (files := module_files(parts, folder))), [])


def module_files(parts: Parts, folder: Path) -> list[Path]:
    """The files that run when the module with this dotted name is imported from `folder`."""
    stems = (os.path.join(folder, *parts[:depth]) for depth in range(1, len(parts) + 1))
    names = (stem + suffix for stem in stems for suffix in (f"/{PACKAGE_FILE}", ".py", *EXTENSION_SUFFIXES))
    return [Path(name) for name in names if os.path.isfile(name)]
