"""Where a team's file lies in its package, and which modules beside it are the team's own."""

import os
import re
import site
import sys
import sysconfig
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import NamedTuple

from simsoccer.core.errors import InputError
from simsoccer.core.files import read_text

PACKAGE_FILE = "__init__.py"
# A file beside the team never stands in for one of these, since the simulator uses them too.
RESERVED = sys.stdlib_module_names | {"__main__", "simsoccer", "numpy", "numba", "llvmlite", "msgspec"}

_SIMSOCCER = str(Path(__file__).parents[1])
_RELATIVE_IMPORT = re.compile(r"^[ \t]*from[ \t]*(\.+)[\w. \t]*\bimport\b", re.MULTILINE)


class Layout(NamedTuple):
    """It follows from the file alone, so the name by which a team was found makes no difference."""

    file: Path
    root: Path  # the file's folder, or the one above its top package
    module: str  # the dotted name under which the file runs

    @property
    def top(self) -> str:
        return self.module.partition(".")[0]

    @property
    def package(self) -> Path | None:
        """The folder of the top package."""
        below = self.file.parent.relative_to(self.root).parts
        return self.root / below[0] if below else None

    @property
    def folders(self) -> list[Path]:
        """Where `import name` looks first."""
        return list(dict.fromkeys((self.file.parent, self.root)))


def layout_of(file: Path) -> Layout:
    """A folder is a package if it has an `__init__.py`, or if the file's relative imports need one."""
    root, parts = file.parent, [] if file.name == PACKAGE_FILE else [_identifier(file.stem)]
    levels = _relative_levels(file)
    while root != root.parent and (levels > 0 or (root / PACKAGE_FILE).is_file()):
        name, root, levels = root.name, root.parent, levels - 1
        parts.insert(0, _identifier(name))
        if parts[0] != name:  # No import statement could name it as part of a larger package.
            break
    if parts[0] in RESERVED:
        parts[0] += "_team"
    return Layout(file, root, ".".join(parts))


def is_installed(path: str | Path) -> bool:
    """Whether a module's file came with Python, with a library or with simsoccer."""
    return os.path.realpath(path).startswith(_installed_folders())


@cache
def _installed_folders() -> tuple[str, ...]:
    standard = (sysconfig.get_path(kind) for kind in ("stdlib", "platstdlib", "purelib", "platlib"))
    folders = (*standard, *site.getsitepackages(), site.getusersitepackages(), _SIMSOCCER)
    return tuple(os.path.join(os.path.realpath(folder), "") for folder in folders)


def _identifier(name: str) -> str:
    return re.sub(r"\W", "_", name)


def _relative_levels(file: Path) -> int:
    with suppress(InputError):  # Loading it will say what is wrong.
        return max(map(len, _RELATIVE_IMPORT.findall(read_text(file))), default=0)
    return 0
