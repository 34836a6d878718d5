"""What can be tuned: a team, or an articulated robot."""

from pathlib import Path
from typing import Any

from simsoccer.core.errors import InputError
from simsoccer.core.params import Parameter, describe
from simsoccer.core.robot_files import as_articulated, load_robot
from simsoccer.lab.bodies.tunables import tunables
from simsoccer.lab.optimize.bodies import BodyObjective
from simsoccer.lab.optimize.objective import Objective
from simsoccer.lab.optimize.plan import Task
from simsoccer.lab.optimize.teams import TeamObjective
from simsoccer.onboard.teams import load_team, loaded_params


def parameters_of(name: str) -> list[Parameter]:
    """Of the robot that `name` means, or else of the team."""
    try:
        robot = load_robot(name)
    except InputError:
        return list(describe(loaded_params(load_team(name))))
    return list(tunables(as_articulated(robot)))


def make_objective(task: Task, file: Path | None = None) -> Objective[Any, Any]:
    return TeamObjective(task, file) if task.robot is None else BodyObjective(task, file)
