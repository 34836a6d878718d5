"""Tune a robot's gait or a kick, on articulated physics."""

from pathlib import Path
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.core.checking import merged
from simsoccer.core.command import Walk
from simsoccer.core.errors import InputError, choose
from simsoccer.core.files import beside
from simsoccer.core.league import League
from simsoccer.core.league_files import load_league
from simsoccer.core.randomness import stream
from simsoccer.core.robot import RobotModel
from simsoccer.core.robot_files import changed_robot, fitted, load_robot, robot_reference
from simsoccer.core.toml_text import toml_text
from simsoccer.lab.database import FILES
from simsoccer.lab.optimize.objective import Kept, Objective, Trial
from simsoccer.lab.optimize.plan import Request, Task
from simsoccer.lab.optimize.space import Space, Values
from simsoccer.lab.setup import RunSetup
from simsoccer.match.packing.engine import hash_of
from simsoccer.match.packing.teams import Files, equipped, pack_equipment
from simsoccer.tools.bodies.calibration import Conditions, measure, tables
from simsoccer.tools.bodies.trials import Bench
from simsoccer.tools.bodies.tunables import changes_for, tunables

_WALK_SECONDS = 6.0
_KICKS = 4  # in a trial
_FRICTION = 0.2  # the share by which a trial's carpet may grip more or less


class BodyJob(Struct, frozen=True):
    league: League
    robot: RobotModel
    values: dict[str, float]
    kick: str | None  # Without one, it walks.
    seed: int
    label: int


def try_body(job: BodyJob) -> float:
    """mm/s along its first heading; or m that the ball rolls the right way, less twice its miss."""
    try:
        robot = changed_robot(job.robot, changes_for(job.robot, job.values), source="")
    except InputError:  # It cannot stand like that.
        return 0.0
    part = robot.parts().articulated
    friction = part.friction * stream(job.seed, "carpet").uniform(1 - _FRICTION, 1 + _FRICTION)
    robot = replace(robot, articulated=replace(part, friction=friction))
    if job.kick is None:
        walked = Bench(job.league, robot, "articulated", job.seed).walk(
            Walk(robot.walk.forward), _WALK_SECONDS
        )
        return 0.0 if walked.fell else 1000 * walked.progress
    seeds, direction = range(_KICKS * job.seed, _KICKS * (job.seed + 1)), robot.kicks[job.kick].direction
    kicks = [Bench(job.league, robot, "articulated", seed).kick(job.kick) for seed in seeds]
    ways = [each.way.rotated(-direction) for each in kicks if each is not None and each.upright]
    return sum(way.x - 2 * abs(way.y) for way in ways) / _KICKS


class BodyObjective(Objective[BodyJob, float]):
    function, subject = staticmethod(try_body), "robot"

    def __init__(self, request: Request[Task], kept: Kept | None = None) -> None:
        super().__init__(request, kept)
        task = request.task
        self.unit = "mm/s" if task.kick is None else "m"
        self.played = f"alone, on carpets that grip up to {_FRICTION:.0%} more or less"
        self._name = name = beside(str(task.robot), self._file)
        self._options = replace(self._options, robots=(name, name), physics="articulated")
        league = task.league
        if kept is not None:
            self._equipment = kept.setup.equipment.read(kept.root)
            copies = equipped(self._options, kept.root / kept.setup.equipment.folder)
            league, name = copies.league, (copies.robots or [name])[0]
        with self._blaming("robot"):
            self._robot = fitted(load_robot(name), "articulated")
        with self._blaming("league"):
            self._league = load_league(league)
        with self._blaming(""):
            self._kick = task.kick and choose(task.kick, self._robot.kicks, "'kick' value")
            self.space = Space(tunables(self._robot), task.parameters, task.ranges)
            if kept is None:
                self._equipment = pack_equipment(self._options)

    def _setup(self, plan: dict[str, Any]) -> tuple[RunSetup, list[Files]]:
        shape = {"objective": self._task.measure, "kick": self._kick}
        return RunSetup.of(shape, self._options, self._equipment, {}, plan), [self._equipment]

    def trials(self, first_seed: int, games: int) -> list[Trial]:
        return [Trial(0, first_seed + number, "home") for number in range(games)]

    def best_file(self, tuned: Values, folder: Path) -> str:
        """A robot, measured afresh so that its agents and its planar model know what it now does."""
        changes = changes_for(self._robot, tuned)
        robot = changed_robot(self._robot, changes, source=str(self._file))
        found = measure(self._league, robot, Conditions(physics="articulated"), lambda _: None)
        (copy, _) = equipped(self._options, folder / FILES / hash_of(self._equipment)).robots or ("", "")
        base = robot_reference(copy if self._name.casefold().endswith(".toml") else self._name, folder)
        return toml_text({"base": base} | merged(changes, tables(found, robot)))

    def _job(self, values: Values, trial: Trial, label: int) -> BodyJob:
        return BodyJob(self._league, self._robot, values, self._kick, trial.seed, label)

    def _score(self, job: BodyJob, outcome: float, trial: Trial) -> tuple[float, str]:
        return outcome, ""
