"""One robot's copy of a team's code, which can serve one match after another."""

import sys
from collections.abc import Mapping
from importlib import import_module
from types import ModuleType
from typing import cast

from simsoccer.agents.agent import Agent
from simsoccer.onboard.generators import generator_states, seed_global_generators, set_generator_states
from simsoccer.onboard.memory import Memory
from simsoccer.onboard.program import Team, agent_class, team_folder


class TeamCopy:
    """A `reusable` one runs the team's files once, and starts each match from the globals that they left.

    One that is `alone` in its process seeds the global random generators, so that its matches repeat.
    """

    def __init__(self, team: Team, *, reusable: bool = False, alone: bool = False) -> None:
        self.team, self.reusable, self.alone = team, reusable, alone
        self.folder = team_folder(team)
        self._kind: type[Agent] | None = None
        self._memory = Memory(self._modules)
        self._first_globals: bytes | None = None

    def serves(self, team: Team) -> bool:
        return self.reusable and team.code == self.team.code

    def agent_class(self, seed: int) -> type[Agent]:
        """Call it within the folder, at the start of a match."""
        if self._kind is None:
            if self.alone:
                seed_global_generators(0)
            self._kind = agent_class(self.team, self.folder)
            if self.reusable and self._modules():
                self._first_globals = self._memory.save(None, {})
        elif self._first_globals is not None:
            self._memory.restore(self._first_globals, {})
        if self.alone:
            seed_global_generators(seed)
        return self._kind

    def save(self, agent: Agent, constants: Mapping[str, object]) -> bytes:
        """The agent, with all else that its next steps depend on. Call both within the folder."""
        return self._memory.save((agent, generator_states() if self.alone else None), constants)

    def restore(self, saved: bytes, constants: Mapping[str, object]) -> Agent:
        agent, states = self._memory.restore(saved, constants)
        if self.alone and states is not None:
            set_generator_states(states)
        return cast(Agent, agent)

    def _modules(self) -> dict[str, ModuleType]:
        if self.folder is not None:
            return self.folder.entered_modules()
        top = str(self.team.module).partition(".")[0]
        if top == "simsoccer" or self.team.external or not self.alone:
            return {}
        return {name: import_module(name) for name in list(sys.modules) if name.partition(".")[0] == top}
