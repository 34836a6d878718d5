"""Find the files that a team's code needs, by reading it.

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

_IMPORTING = ("import_module", "__import__")
_LONGEST_NAME = 255


def needed_files(main: Path, root: Path, *, package: str = "") -> set[Path]:
    """`main`, the modules under `root` that it imports by any route, and the data files that they name.

    With a `package`, only that one's modules count.
    """
    found: set[Path] = set()
    data: set[Path] = set()
    waiting = [main]
    while waiting:
        if (path := waiting.pop()) in found:
            continue
        found.add(path)
        nodes = _nodes(path)
        for parts in _imports(nodes, path.parent.relative_to(root).parts):
            if parts and parts[0] != "simsoccer" and package in ("", parts[0]):
                waiting += module_files(parts, root)
        data.update(_named_files(nodes, path.parent, root))
    return found | data


def module_files(parts: tuple[str, ...], root: Path) -> Iterator[Path]:
    """The files that run when the module with this dotted name is imported from `root`."""
    for depth in range(1, len(parts) + 1):
        stem = os.path.join(root, *parts[:depth])
        names = (f"{stem}{suffix}" for suffix in ("/__init__.py", ".py", *EXTENSION_SUFFIXES))
        yield from (Path(name) for name in names if os.path.isfile(name))


def _nodes(path: Path) -> list[ast.AST]:
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(ast.walk(ast.parse(read_text(path))))
    except (InputError, SyntaxError, RecursionError):  # It is compiled, or will fail when it is imported.
        return []


def _imports(nodes: list[ast.AST], package: tuple[str, ...]) -> Iterator[tuple[str, ...]]:
    for node in nodes:
        match node:
            case ast.Import(names):
                yield from (tuple(alias.name.split(".")) for alias in names)
            case ast.ImportFrom(module, names, level):
                start = package[: len(package) + 1 - level] if level else ()
                start += tuple(module.split(".")) if module else ()
                yield from ((*start, alias.name) for alias in names)
            case ast.Call(ast.Name(name) | ast.Attribute(attr=name), [ast.Constant(str(module)), *_]):
                if name in _IMPORTING:
                    yield tuple(part for part in module.split(".") if part.isidentifier())


def _named_files(nodes: list[ast.AST], folder: Path, root: Path) -> Iterator[Path]:
    """Files under `root` that a string names, in `folder` or in one that another string names."""
    strings = _strings(nodes) - {
        name for node in nodes if _writes(node) for name in _strings([*ast.walk(node)])
    }
    folders = {root, folder, *(folder / name for name in strings if os.path.isdir(folder / name))}
    for path in {Path(os.path.normpath(each / name)) for each in folders for name in strings}:
        if path.is_relative_to(root) and os.path.isfile(path):
            yield path


def _strings(nodes: list[ast.AST]) -> set[str]:
    values = (node.value for node in nodes if isinstance(node, ast.Constant))
    texts = (value for value in values if isinstance(value, str) and len(value) <= _LONGEST_NAME)
    return {text for text in texts if text.isprintable() and not os.path.isabs(text)}


def _writes(node: ast.AST) -> bool:
    """Whether this is a call that writes a file, such as a log. That file is no part of the team."""
    match node:
        case ast.Call(ast.Name("open") | ast.Attribute(attr="open"), arguments, keywords):
            modes = _strings([*arguments, *(keyword.value for keyword in keywords)])
            return any(mode.rstrip("bt+") in ("w", "a", "x") for mode in modes)
        case ast.Call(ast.Attribute(attr="write_text" | "write_bytes")):
            return True
    return False
