"""Choose a back end. Each is imported only when it is used."""

from collections.abc import Sequence

from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.robot import RobotModel
from simsoccer.core.robot_files import PhysicsMode
from simsoccer.physics.protocol import Physics


def make_physics(
    mode: PhysicsMode, league: League, players: Sequence[Player], models: Sequence[RobotModel], seed: int
) -> Physics:
    """`models` are `fitted` ones."""
    if mode == "articulated":
        from simsoccer.physics.articulated.backend import ArticulatedPhysics

        return ArticulatedPhysics(league, players, models, seed)
    from simsoccer.physics.planar import PlanarPhysics

    return PlanarPhysics(league, players, models, seed)
