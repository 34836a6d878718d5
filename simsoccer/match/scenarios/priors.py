"""What a scenario's robots believe at its start."""

from collections.abc import Sequence
from math import radians

from msgspec.structs import replace

from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.players import Player
from simsoccer.core.prior import Prior
from simsoccer.match.scenarios.format import BeliefTable


def prior_from(table: BeliefTable, true: Pose, end: int) -> Prior:
    """`end` is that of the goal which its team attacks."""
    x, y = table.position or (true.x, true.y)
    pose = Pose(x, y, true.theta if table.heading_deg is None else radians(table.heading_deg)).for_end(end)
    ball, team_ball = (each and Vec2(*each) * end for each in (table.ball, table.team_ball))
    return Prior(pose, ball, team_ball, table.role, tuple(Vec2(*each) * end for each in table.opponents))


def told_to_teammates(players: Sequence[Player], priors: Sequence[Prior | None]) -> tuple[Prior | None, ...]:
    """Each robot has heard its team-mates' poses and roles."""

    def heard_by(player: Player) -> tuple[tuple[int, Pose, str], ...]:
        return tuple(
            (other.number, prior.pose, prior.role)
            for other, prior in zip(players, priors, strict=True)
            if prior is not None and other.side == player.side and other != player
        )

    return tuple(
        prior and replace(prior, teammates=heard_by(player))
        for player, prior in zip(players, priors, strict=True)
    )
