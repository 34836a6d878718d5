"""One robot's copy of a team's code, which can serve one match after another."""

import sys
from importlib import import_module
from types import ModuleType

from simsoccer.agents.agent import Agent
from simsoccer.onboard.generators import seed_global_generators
from simsoccer.onboard.program import Team, agent_class, team_folder
from simsoccer.onboard.saved_globals import SavedGlobals


class TeamCopy:
    """A `reusable` one runs the team's files once, and starts each match from the globals that they left.

    One that is `alone` in its process seeds the global random generators, so that its matches repeat.
    """

    def __init__(self, team: Team, *, reusable: bool = False, alone: bool = False) -> None:
        self.team, self.reusable, self.alone = team, reusable, alone
        self.folder = team_folder(team)
        self._kind: type[Agent] | None = None
        self._saved: SavedGlobals | None = None

    def serves(self, team: Team) -> bool:
        return self.reusable and (team.file, team.module) == (self.team.file, self.team.module)

    def agent_class(self, seed: int) -> type[Agent]:
        """Call it within the folder, at the start of a match."""
        if self._kind is None:
            if self.alone:
                seed_global_generators(0)
            self._kind = agent_class(self.team, self.folder)
            if self.reusable and (modules := self._modules()):
                self._saved = SavedGlobals(modules)
        elif self._saved is not None:
            for name in self._modules().keys() - self._saved.restore().keys():
                del sys.modules[name]  # It was imported in mid-match.
        if self.alone:
            seed_global_generators(seed)
        return self._kind

    def _modules(self) -> dict[str, ModuleType]:
        if self.folder is not None:
            return self.folder.entered_modules()
        top = str(self.team.module).partition(".")[0]
        if top == "simsoccer" or not self.alone:
            return {}
        return {name: import_module(name) for name in list(sys.modules) if name.partition(".")[0] == top}
