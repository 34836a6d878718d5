"""Who stands in an illegal place at a kick-off or a penalty kick. Any part of a body counts."""

from collections.abc import Sequence

from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.players import SIDES, Side
from simsoccer.referee.kickoff import CENTRE_SPOT
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.pending import PendingDecisions


def at_kickoff(
    lineup: Lineup, world: WorldState, kicking: Side | None, robots: Sequence[int]
) -> tuple[list[int], int | None]:
    """The illegal robots, and the one beyond its half that has to take the kick, if there is one."""
    field, line = lineup.league.field, lineup.league.field.line_width / 2
    illegal: list[int] = []
    takers: list[int] = []
    for index in robots:
        robot, end = world.robots[index], lineup.ends[index]
        if robot.x * end < -field.circle_radius - lineup.radii[index] - line:
            continue
        in_circle = lineup.gap(index, robot, CENTRE_SPOT) <= field.circle_radius + line
        beyond = robot.x * end + lineup.reach(index, robot, end, 0.0) > line
        if lineup.players[index].side != kicking:
            if in_circle or beyond:
                illegal.append(index)
        elif beyond:
            (takers if in_circle else illegal).append(index)
    takers.sort(key=lambda index: world.robots[index].position.length)
    return illegal + takers[1:], next(iter(takers), None)


def at_penalty_kick(
    lineup: Lineup, world: WorldState, kicking: Side, mark: Vec2, robots: Sequence[int], taker: int | None
) -> tuple[list[int], int | None]:
    """The illegal robots, and the attacker that may be in the area. It stays `taker`, if there is one."""
    end = lineup.end(kicking)
    inside = [index for index in robots if lineup.touches_area(index, world.robots[index], end)]
    attackers = [index for index in inside if lineup.players[index].side == kicking]
    if taker not in robots:
        taker = min(attackers, key=lambda index: mark.distance_to(world.robots[index].pose), default=None)

    def on_its_line(index: int) -> bool:
        robot = world.robots[index]
        upright = not lineup.is_down(index, robot)
        return lineup.is_keeper[index] and upright and lineup.touches_goal_line(index, robot, end)

    others = (index for index in inside if index != taker)
    return [index for index in others if index in attackers or not on_its_line(index)], taker


def put_keeper_on_line(lineup: Lineup, pending: PendingDecisions, end: int, robots: Sequence[int]) -> None:
    """The keeper that defends `end`, if it stands in its goal area but off the line."""
    x = end * lineup.league.field.length / 2
    for index in robots:
        robot = pending.world.robots[index]
        if lineup.is_keeper[index] and lineup.ends[index] == -end:
            in_area = lineup.touches_area(index, robot, end, goal_area=True)
            if in_area and not lineup.touches_goal_line(index, robot, end):
                pending.put_robot_near(
                    index, Pose(x, robot.y, robot.theta), lambda spot: abs(spot.x - x) < 0.02
                )
                pending.announce("placed", by=index)


def blocking(lineup: Lineup, world: WorldState, spot: Vec2, robots: Sequence[int]) -> list[int]:
    """Those that leave no room for the ball."""
    return [
        index for index in robots if lineup.gap(index, world.robots[index], spot) < lineup.league.ball.radius
    ]


def surplus_in_goal_areas(lineup: Lineup, world: WorldState, most: int, robots: Sequence[int]) -> list[int]:
    """Those nearest to the area's border."""
    surplus = []
    for side in SIDES:
        squad = (index for index in lineup.squads[side] if index in robots)
        inside = [
            i for i in squad if lineup.touches_area(i, world.robots[i], -lineup.end(side), goal_area=True)
        ]
        surplus += sorted(inside, key=lambda index: -depth_in_goal_area(lineup, index, world))[most:]
    return surplus


def depth_in_goal_area(lineup: Lineup, index: int, world: WorldState) -> float:
    """How far a robot's centre is from the nearest line by which it could have entered its own."""
    field, robot = lineup.league.field, world.robots[index]
    front = -robot.x * lineup.ends[index] - field.length / 2 + field.goal_area_depth
    return min(front, field.goal_area_width / 2 - abs(robot.y))
