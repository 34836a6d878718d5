"""Where a match's time goes: each stage of each team's program, and of the simulator."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from time import perf_counter
from typing import Any

from msgspec import Struct

from simsoccer.agents.agent import Agent
from simsoccer.core.players import Player, Side

Stages = Mapping[str, Iterable[tuple[object, str]]]  # the methods of each stage, as (owner, name)
_SIMULATOR, _REST = "simulator", "rest"


class TeamProfile(Struct, frozen=True):
    """For one robot and one frame, in wall time on this machine."""

    stages_us: dict[str, float]  # means
    slowest_ms: float
    frames: int  # of all its robots together
    missed_frames: int  # in which a step outlasted the frame


class Profile(Struct, frozen=True):
    frame_ms: float
    simulator_us: dict[str, float]  # means, for one tick
    teams: dict[Side, TeamProfile]


class Profiler:
    """It wraps methods from outside, so agents read no clock. A stage's time leaves out those within it."""

    def __init__(self, frame: float) -> None:
        self._frame = frame
        self._seconds: dict[str, dict[str, float]] = defaultdict(dict)
        self._within = 0.0  # s spent in the stages inside the one that is running
        self._steps: dict[Side, tuple[int, int, float]] = {}  # frames, missed ones, and the slowest

    def watch_simulator(self, stages: Stages) -> None:
        self._watch(_SIMULATOR, stages)

    def watch_agent(self, player: Player, agent: Agent) -> None:
        self._steps.setdefault(player.side, (0, 0, 0.0))
        self._watch(player.side, agent.stages())
        self._time(player.side, _REST, agent, "step", player.side)

    def profile(self, ticks: int) -> Profile:
        teams = {
            side: TeamProfile(self._means(side, frames), round(1e3 * slowest, 2), frames, missed)
            for side, (frames, missed, slowest) in self._steps.items()
        }
        return Profile(round(1e3 * self._frame, 1), self._means(_SIMULATOR, ticks), teams)

    def _means(self, group: str, count: int) -> dict[str, float]:
        return {name: round(1e6 * total / max(count, 1), 1) for name, total in self._seconds[group].items()}

    def _watch(self, group: str, stages: Stages) -> None:
        for stage, methods in stages.items():
            for owner, name in methods:
                self._time(group, stage, owner, name)

    def _time(self, group: str, stage: str, owner: object, name: str, steps_of: Side | None = None) -> None:
        method, seconds = getattr(owner, name), self._seconds[group]
        seconds.setdefault(stage, 0.0)

        def timed(*arguments: Any, **keywords: Any) -> Any:
            outer, self._within, began = self._within, 0.0, perf_counter()
            try:
                return method(*arguments, **keywords)
            finally:
                took = perf_counter() - began
                seconds[stage] += took - self._within
                self._within = outer + took
                if steps_of is not None:
                    frames, missed, slowest = self._steps[steps_of]
                    self._steps[steps_of] = frames + 1, missed + (took > self._frame), max(slowest, took)

        setattr(owner, name, timed)
