"""Equipment that differs from its description, drawn anew for each episode."""

from typing import Annotated, TypeVar

import numpy as np
from msgspec import Meta, Struct
from msgspec.structs import replace

from simsoccer.core.robot import RobotModel
from simsoccer.simulation.options import Equipment

_Table = TypeVar("_Table", bound=Struct)

Variation = Annotated[float, Meta(ge=0, le=0.5)]  # the share by which a value may differ


def varied(equipment: Equipment, share: float, random: np.random.Generator) -> Equipment:
    """The ball, and each side's walk, kicks and servos, with every value off by up to `share` of itself."""

    def scaled(table: _Table, *keys: str) -> _Table:
        return replace(
            table, **{key: getattr(table, key) * random.uniform(1 - share, 1 + share) for key in keys}
        )

    def worn(robot: RobotModel) -> RobotModel:
        walk = scaled(robot.walk, "forward", "backward", "sideways", "turn_deg", "lag", "slip")
        kicks = {name: scaled(kick, "range", "direction_scatter_deg") for name, kick in robot.kicks.items()}
        part = robot.articulated and scaled(robot.articulated, "torque", "friction")
        return replace(robot, walk=walk, kicks=kicks, articulated=part)

    league, (home, away) = equipment
    ball = scaled(league.ball, "mass", "deceleration", "bounce_off_robots")
    ball = replace(ball, bounce_off_robots=min(ball.bounce_off_robots, 1.0))
    return replace(league, ball=ball), (worn(home), worn(away))
