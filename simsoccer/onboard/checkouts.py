"""A temporary copy of a commit, and how its paths and the working tree's stand for each other."""

import json
import os
from pathlib import Path
from typing import NamedTuple

from simsoccer.onboard.layout import is_installed

PREFIX = "simsoccer-commit-"  # of the folder that holds a checkout and its description
_DESCRIPTION = ".checkout.json"


class Checkout(NamedTuple):
    repository: Path  # the top of the working tree
    commit: str
    folder: Path  # the top of the copy

    @property
    def short(self) -> str:
        return short_commit(self.commit)

    def describe(self) -> None:
        """Leave what `checkout_holding` reads."""
        (self.folder.parent / _DESCRIPTION).write_text(json.dumps(list(map(str, self))))

    def stands_for(self, path: str | Path) -> bool:
        """Whether that is in the working tree. A virtual environment there is no part of it."""
        real = Path(os.path.realpath(path))
        inside = real.is_relative_to(self.repository) and checkout_holding(real) is None
        return inside and not is_installed(real / "_")

    def copy_of(self, path: Path) -> Path:
        return self.folder / path.relative_to(self.repository)

    def original(self, path: Path) -> Path:
        return Path(os.path.normpath(self.repository / os.path.relpath(path, self.folder)))

    def in_place_of(self, path: str | Path) -> Path:
        """Its copy, if it is in the working tree."""
        return self.copy_of(Path(os.path.realpath(path))) if self.stands_for(path) else Path(path)

    def meant_by(self, path: Path) -> Path:
        """What a committed file means by a path, which may be absolute or lead out of the repository."""
        if not path.is_relative_to(self.folder):
            return self.in_place_of(path)
        leaves = not Path(os.path.normpath(path)).is_relative_to(self.folder)
        return self.in_place_of(self.original(path)) if leaves else path

    def team_name(self, path: str | Path) -> str:
        """What loads the team at this place of the copy again, from any folder."""
        return f"{self.original(Path(path))}@{self.commit}"

    def reworded(self, message: str) -> str:
        """Without the temporary folder."""
        return message.replace(str(self.folder), f"{self.repository}@{self.short}")


def short_commit(commit: str) -> str:
    return commit[:10]


def checkout_holding(path: Path) -> Checkout | None:
    for folder in path.parents:
        if folder.name.startswith(PREFIX) and (folder / _DESCRIPTION).is_file():
            repository, commit, copy = json.loads((folder / _DESCRIPTION).read_text())
            return Checkout(Path(repository), commit, Path(copy))
    return None
