"""What can be tuned: a team, or an articulated robot."""

from typing import Any

from simsoccer.core.errors import InputError
from simsoccer.core.params import Parameter, describe
from simsoccer.core.robot_files import as_articulated, load_robot
from simsoccer.lab.optimize.bodies import BodyObjective
from simsoccer.lab.optimize.objective import Kept, Objective
from simsoccer.lab.optimize.plan import Request, Task
from simsoccer.lab.optimize.teams import TeamObjective
from simsoccer.onboard.teams import load_team, loaded_params
from simsoccer.tools.bodies.tunables import tunables


def parameters_of(name: str) -> list[Parameter]:
    """Of the robot that `name` means, or else of the team."""
    try:
        robot = load_robot(name)
    except InputError as as_robot:
        try:
            return list(describe(loaded_params(load_team(name))))
        except InputError as as_team:
            if not name.casefold().endswith(".toml") or str(as_team) == str(as_robot):
                raise
            raise InputError(f"as a team: {as_team}\nAs a robot: {as_robot}") from None
    return list(tunables(as_articulated(robot)))


def make_objective(request: Request[Task], kept: Kept | None = None) -> Objective[Any, Any]:
    return (TeamObjective if request.task.robot is None else BodyObjective)(request, kept)
