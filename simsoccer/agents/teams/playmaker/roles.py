"""Who goes for the ball, and who takes which place. All work it out alike, from the same reports."""

from math import pi

from simsoccer.agents.skills.interception import meeting_point
from simsoccer.agents.teams.playmaker.formation import STRIKER, Places
from simsoccer.agents.world.model import World
from simsoccer.agents.world.team import Report
from simsoccer.core.geometry import Pose, Vec2, wrap
from simsoccer.core.params import Params, param

KEEPER = "keeper"
_SAME_MATE = 0.9  # m by which a prediction may be wrong


class RoleParams(Params):
    striker_bonus: float = param(
        1.6, unit="s", range=(0.3, 5.0), doc="The lead that another needs to take over the ball."
    )
    aim_cost: float = param(2.5, unit="s", range=(0.0, 6.0), doc="Of coming from the wrong side of the ball.")
    played_cost: float = param(
        8.0, unit="s", range=(0.0, 20.0), doc="Of being the one whose goal would not count."
    )
    stickiness: float = param(
        0.9, unit="m", range=(0.2, 3.0), doc="How much nearer another must be to take over a place."
    )
    keeper_lead: float = param(
        1.5, unit="s", range=(-2.0, 6.0), doc="The lead with which the keeper goes for a ball in its area."
    )


def as_seen(world: World, mate: Report) -> Vec2:
    """Where a team-mate is: the robot in our jersey that stands near its predicted place, or that place."""
    place, least = mate.pose.position, _SAME_MATE
    for each in world.obstacles:
        if (
            not each.opponent
            and world.time - each.seen < 1.0
            and (off := mate.pose.distance_to(each.position)) < least
        ):
            place, least = each.position, off
    return place


def time_to_ball(world: World, pose: Pose, ball: Vec2, params: RoleParams) -> float:
    direction, walk = pose.position.angle_to(ball), world.robot.walk
    turning = abs(wrap(direction - pose.theta)) / walk.turn
    return (
        pose.distance_to(ball) / walk.forward
        + 0.5 * turning
        + params.aim_cost * abs(wrap(ball.angle_to(world.their_goal) - direction)) / pi
    )


def own_time(world: World, ball: Vec2, params: RoleParams) -> float:
    seconds = time_to_ball(world, world.pose, ball, params)
    if world.ball is not None and world.ball.velocity.x and (meeting := meeting_point(world)) is not None:
        seconds = min(seconds, meeting[1] + 1.0)
    return seconds + params.played_cost * world.has_played + 1.0 * (world.ball is None)


def is_first(world: World, role: str, seconds: float, ball: Vec2, params: RoleParams) -> bool:
    """Whether no team-mate would be at the ball sooner. Of two strikers, the one that is slower gives way."""
    mine = seconds - params.striker_bonus * (role == STRIKER)
    for mate in world.teammates.values():
        if mate.role == KEEPER:
            continue
        place = as_seen(world, mate)
        heading = place.angle_to(ball) if mate.role == STRIKER else mate.pose.theta
        theirs = time_to_ball(world, Pose(place.x, place.y, heading), ball, params)
        theirs -= params.striker_bonus * (mate.role == STRIKER)
        if (
            mate.news is not None
            and mate.news.played == (mate.number,)
            and not world.has_played
            and world.may_score
        ):
            theirs += params.played_cost
        if role == mate.role == STRIKER:  # Each has old news of the other, so a close call goes by number.
            theirs += 0.5 if world.number < mate.number else -0.5
        if theirs < mine:
            return False
    return True


def share_out(world: World, role: str, places: Places, ball: Vec2 | None, params: RoleParams) -> str:
    """Its role: each place, in order, goes to the nearest robot left. With a `ball`, one mate is on that."""
    free = {
        mate.number: (mate.pose, mate.role)
        for mate in world.teammates.values()
        if mate.number != world.game.keeper
    }
    if ball is not None and free:
        del free[
            min(
                free,
                key=lambda n: (
                    time_to_ball(world, free[n][0], ball, params)
                    - params.striker_bonus * (free[n][1] == STRIKER)
                ),
            )
        ]
    free[world.number] = (world.as_told or world).pose, role
    for name, place in places.items():
        nearest = min(
            free, key=lambda n: (free[n][0].distance_to(place) - params.stickiness * (free[n][1] == name), n)
        )
        if nearest == world.number:
            return name
        del free[nearest]
    return name
