"""Find a user's files without running them: a module by its name, and what a team file lists."""

import glob
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

from simsoccer.core.errors import InputError, shortened
from simsoccer.core.files import portable
from simsoccer.onboard.layout import PACKAGE_FILE, is_installed, layout_of

_NOT_SOURCES = ("__pycache__", ".")  # how the names begin that a listed folder leaves out


def users_module(name: str, folder: Path) -> Path | None:
    """The file of a module that is the user's own, and that runs from its file as it does by its name.

    One in `folder` comes first, or two team files could name their own versions and both get a third.
    """
    parts = name.split(".")
    if parts[0] == "simsoccer":
        return None
    top = _top_spec(parts[0])
    beside = PathFinder.find_spec(parts[0], [os.path.abspath(folder)])
    if beside is not None and beside.origin is not None and (top is not None or len(parts) > 1):
        top = beside
    if top is None:
        return None
    file = _file_of(top, parts[1:])
    if file is None or file.suffix != ".py" or not file.is_file() or is_installed(file):
        return None
    return file if layout_of(file := file.resolve()).module == name else None


def is_importable(name: str) -> bool:
    """Whether a fresh process could find this module's top package."""
    return _top_spec(name.partition(".")[0]) is not None


def listed_files(team_file: Path, patterns: Sequence[str]) -> Iterator[str]:
    """The absolute path of each file that `files = [...]` names, by name, by folder or by wildcards."""
    folder = team_file.parent
    for pattern in patterns:
        found = []
        with suppress(ValueError):  # It is no possible name.
            written = os.path.expanduser(portable(pattern.strip(), folder))
            exact = bool(written) and os.path.exists(folder / written)
            names = [written] if exact else glob.glob(written, root_dir=folder, recursive=True)
            found = [file for name in names for file in files_at(folder / name)]
        if not found:
            raise InputError(
                f"{team_file}: in 'files': '{shortened(pattern)}' names no file. Paths start from this "
                "file's folder. Correct it, or remove it."
            )
        # A link is packed under the name by which the team opens it.
        yield from (str(file.parent.resolve() / file.name) for file in found)


def files_at(path: Path) -> Iterator[Path]:
    if path.is_file() and "__pycache__" not in path.parts:
        yield path
    for parent, folders, names in os.walk(path):
        folders[:] = [name for name in folders if not name.startswith(_NOT_SOURCES)]
        yield from (Path(parent, name) for name in names if not name.startswith(_NOT_SOURCES))


def _top_spec(name: str) -> ModuleSpec | None:
    """As `import` would find it now. What is in `sys.modules` may have come from an earlier path."""
    for finder in sys.meta_path:
        if hasattr(finder, "find_spec") and (spec := finder.find_spec(name, None)) is not None:
            return spec
    return None


def _file_of(top: ModuleSpec, below: list[str]) -> Path | None:
    if not below:
        return Path(top.origin) if top.origin else None
    for folder in top.submodule_search_locations or ():
        stem = Path(folder, *below)
        for file in stem / PACKAGE_FILE, stem.with_name(f"{stem.name}.py"):
            if file.is_file():
                return file
    return None
