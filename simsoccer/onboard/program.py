"""A team as plain data, and how that becomes an agent class and its parameters."""

import inspect
from copy import deepcopy
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from msgspec import Struct

from simsoccer.agents.agent import Agent
from simsoccer.core.errors import InputError
from simsoccer.core.params import Params, overridden
from simsoccer.onboard.external.agent import agent_class_of
from simsoccer.onboard.external.declaration import ExternalProgram
from simsoccer.onboard.folders import TeamFolder
from simsoccer.onboard.layout import PACKAGE_FILE, layout_of

BUILTIN_PACKAGE = "simsoccer.agents.teams"

_STARTING_FACTOR = 10
_LEAST_BUILTIN_START = 120.0  # s


class Team(Struct, frozen=True):
    """Where a team's code is, and how its parameters are changed. It is a `file`, a `module` or `external`.

    A user's own Python is a `file`, by whatever name it was found. A `module` is built in or installed.
    """

    name: str  # as the user gave it
    file: str | None = None  # an absolute path
    module: str | None = None
    parameters: dict[str, Any] = {}
    source: str | None = None  # what loads it again from any folder
    files: tuple[str, ...] = ()  # the names of its parameters that are files
    listed: tuple[str, ...] = ()  # absolute paths of what `files = [...]` says belongs to it
    external: ExternalProgram | None = None
    commit: str | None = None  # if its code or its file is that of a git revision

    @property
    def root(self) -> Path | None:
        """The folder that a file's imports start from: its own, or the one above its top package."""
        return None if self.file is None else layout_of(Path(self.file)).root

    @property
    def builtin(self) -> bool:
        return self.module is not None and self.module.startswith(f"{BUILTIN_PACKAGE}.")

    @property
    def code(self) -> object:
        """Equal for teams that differ only in their names and parameters."""
        return self.file, self.module, self.external and self.external.toml() + self.external.folder

    def named_files(self) -> dict[str, Path]:
        """The files that its parameters name, by parameter."""
        return {name: Path(self.parameters[name]) for name in self.files if self.parameters.get(name)}

    def starting_limit(self, timeout: float) -> float:
        """Seconds allowed for importing it and building an agent, either of which may compile code."""
        limit = _STARTING_FACTOR * timeout
        # A built-in team does not hang, so a strict timeout should not cut its first compilation short.
        return max(limit, _LEAST_BUILTIN_START) if self.builtin else limit


def team_folder(team: Team) -> TeamFolder | None:
    """A new private set of modules for one robot, if the team is a file."""
    return None if team.file is None else TeamFolder(Path(team.file))


def agent_class(team: Team, folder: TeamFolder | None = None) -> type[Agent]:
    """Run the team's code, unguarded, and find its agent. A file runs afresh, in `folder` if entered."""
    if team.external is not None:
        return agent_class_of(team.external)
    if team.file is None:
        return _agent_in(import_module(str(team.module)))
    if folder is not None:
        return _agent_in(folder.load())
    folder = TeamFolder(Path(team.file))
    folder.enter()
    try:
        return _agent_in(folder.load())
    finally:
        folder.leave()


def team_params(team: Team, kind: type[Agent]) -> Params:
    """The parameters of `kind`, the team's agent class, with the team's changes."""
    return overridden(kind.Parameters(), deepcopy(team.parameters))


def _agent_in(module: ModuleType) -> type[Agent]:
    source = getattr(module, "__file__", None) or module.__name__
    kind = vars(module)["AGENT"] if "AGENT" in vars(module) else _only_agent(module, source)
    if not (isinstance(kind, type) and issubclass(kind, Agent)):
        raise InputError(f"{source}: AGENT is {kind!r:.60}. Set it to a subclass of simsoccer.Agent.")
    if inspect.isabstract(kind):
        missing = ", ".join(f"'{name}'" for name in sorted(kind.__abstractmethods__))
        raise InputError(f"{source}: the agent {kind.__name__} lacks the method {missing}. Define it.")
    parameters: object = kind.Parameters
    if not (isinstance(parameters, type) and issubclass(parameters, Params)):
        raise InputError(f"{source}: {kind.__name__}.Parameters must be a subclass of simsoccer.Params.")
    return kind


def _only_agent(module: ModuleType, source: str) -> type[Agent]:
    classes = dict.fromkeys(value for value in vars(module).values() if isinstance(value, type))
    own = [
        kind
        for kind in classes
        if issubclass(kind, Agent) and f"{kind.__module__}.".startswith(f"{module.__name__}.")
    ]
    leaves = [kind for kind in own if not any(kind in other.__mro__[1:] for other in own)]
    # With no concrete one, an abstract one leads to the better message.
    found = [kind for kind in leaves if not inspect.isabstract(kind)] or leaves[:1]
    if not found and Path(source).name == PACKAGE_FILE:
        raise InputError(
            f"{source}: defines no agent. Import the team's agent there, as in `from .team import Mine`, "
            "or give the .py file that defines it."
        )
    if not found:
        raise InputError(
            f"{source}: defines no agent. Define a subclass of simsoccer.Agent with a 'step' method, "
            "or name an imported one with AGENT = ItsName."
        )
    if len(found) > 1:
        names = [kind.__name__ for kind in found]
        raise InputError(
            f"{source}: defines several agents ({', '.join(names)}). Name one, as in AGENT = {names[-1]}."
        )
    return found[0]
