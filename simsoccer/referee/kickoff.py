"""Where robots enter the field, where they may stand at a kick-off, and where they are put if they do not.

Places are worked out in a team's own frame, in which it attacks +x, so both sides get the same.
"""

from collections.abc import Container
from functools import partial
from math import copysign, pi
from typing import Literal

from simsoccer.core.geometry import Pose, Vec2, clamp
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.league import Field, League
from simsoccer.core.players import SIDES, Side
from simsoccer.core.robot import GET_UPS
from simsoccer.referee.lineup import Lineup
from simsoccer.referee.pending import PendingDecisions

Role = Literal["keeper", "kicker", "mate", "back"]  # A mate is of the kicker's side, and a back of the other.

CENTRE_SPOT = Vec2(0.0, 0.0)
_STILL_SPEED = 0.03  # m/s
_STILL_TURN = 0.15  # rad/s
_NUDGE = 0.001  # m, and m/s: less than this, and the ball has not been moved


def may_stand(league: League, role: Role, end: int, spot: Vec2) -> bool:
    """Whether a body's centre may be at `spot`, in the world's frame, for a team that attacks `end`."""
    field, x = league.field, spot.x * end
    line = field.line_width / 2
    # The goal line is legal, for the keeper. The side lines are not: a robot there has yet to walk on.
    if not -field.length / 2 - line <= x <= 0 or abs(spot.y) > field.width / 2 - line:
        return False
    if field.clearance(spot.x, spot.y) < -line:
        return False
    if field.in_penalty_area(spot.x, spot.y, -end):
        return role == "keeper"
    rules, outside_circle = league.rules.kickoff, spot.length >= field.circle_radius
    if role == "kicker":
        return outside_circle or (rules.kicker_in_circle and spot.length > league.ball.radius)
    return role != "keeper" and outside_circle and x <= -rules.behind(kicking=role == "mate")


def survey(
    lineup: Lineup, side: Side, world: WorldState, *, kicking: bool, off: Container[int]
) -> tuple[list[int], int | None]:
    """A side's robots that stand in illegal places, lowest number first, and its kicker if it has one."""
    league, end, squad = lineup.league, lineup.end(side), lineup.squads[side]
    illegal, forward = [], []
    for index in squad:
        spot = world.robots[index].position
        if index in off or (lineup.is_keeper[index] and may_stand(league, "keeper", end, spot)):
            continue
        plays_out = _plays_out(lineup, index)
        if plays_out and may_stand(league, "mate" if kicking else "back", end, spot):
            continue
        illegal.append(index)
        if kicking and plays_out and may_stand(league, "kicker", end, spot):
            forward.append(index)
    kicker = min(
        (index for index in forward if _leaves_room_for_ball(lineup, index, world.robots[index])),
        key=lambda index: world.robots[index].position.length,
        default=None,
    )
    return [index for index in illegal if index != kicker], kicker


def all_in_place(lineup: Lineup, world: WorldState, kickoff: Side, off: Container[int]) -> bool:
    return not any(survey(lineup, side, world, kicking=side == kickoff, off=off)[0] for side in SIDES)


def all_still(world: WorldState, off: Container[int]) -> bool:
    return not any(_walks(robot) and index not in off for index, robot in enumerate(world.robots))


def moves_legs(robot: RobotState) -> bool:
    """Other than to get up."""
    return _walks(robot) or not (robot.motion is None or robot.motion in GET_UPS)


def _walks(robot: RobotState) -> bool:
    return max(abs(robot.forward), abs(robot.left)) > _STILL_SPEED or abs(robot.turn) > _STILL_TURN


def rests_on(ball: BallState, spot: Vec2) -> bool:
    disturbance = max(ball.position.distance_to(spot), abs(ball.vx), abs(ball.vy))
    return ball.holder is None and disturbance < _NUDGE


def place_illegal_robots(
    lineup: Lineup, pending: PendingDecisions, kickoff: Side, off: Container[int]
) -> None:
    """Afterwards the centre spot is free."""
    surveys = {side: survey(lineup, side, pending.world, kicking=side == kickoff, off=off) for side in SIDES}
    for illegal, _ in surveys.values():
        pending.lift(illegal)
    for side, (illegal, kicker) in surveys.items():
        end, backs = lineup.end(side), 0
        for index in illegal:
            role: Role = "keeper" if lineup.is_keeper[index] else "mate" if side == kickoff else "back"
            if side == kickoff and kicker is None and _plays_out(lineup, index):
                role, kicker = "kicker", index
            wanted = _spot_by_hand(lineup.league, role, lineup.radii[index], backs).for_end(end)
            backs += role in ("mate", "back")
            pending.put_robot_near(index, wanted, partial(may_stand, lineup.league, role, end))
            pending.announce("placed", by=index)


def line_up_on_side_lines(lineup: Lineup, pending: PendingDecisions, off: Container[int]) -> None:
    """How a half begins: the ball on the spot, and each team along the side lines of its half, facing in."""
    field = lineup.league.field
    pending.put_ball(CENTRE_SPOT)
    pending.lift(index for index in range(len(lineup.players)) if index not in off)
    for side, squad in lineup.squads.items():
        rows = (len(squad) + 1) // 2
        for rank, index in enumerate(squad):
            if index not in off:
                row, across = rank // 2, 1 if rank % 2 else -1
                x = -field.length / 2 * (rows - row) / (rows + 1)
                y = lineup.touch_line(index)
                wanted = Pose(x, across * y, -across * pi / 2)
                if lineup.league.symmetric:
                    entry = lineup.league.entry_pose(lineup.players[index].number)
                    wanted = Pose(entry.x, copysign(y, entry.y), entry.theta)
                wanted = wanted.for_end(lineup.end(side))
                pending.put_robot_near(index, wanted, partial(_on_touch_line, field, y))


def fetch_strays(lineup: Lineup, pending: PendingDecisions, off: Container[int]) -> None:
    """Outside play, whatever is off the carpet or beyond a wall is put back, at no cost."""
    field, encloses, world = lineup.league.field, lineup.league.encloses, pending.world
    for index, robot in enumerate(world.robots):
        if not encloses(robot.x, robot.y) and index not in off:
            x, y = field.length / 2, field.width / 2
            spot = Vec2(clamp(robot.x, -x, x), clamp(robot.y, -y, y))
            pending.put_robot_near(index, Pose(spot.x, spot.y, (-spot).angle))
    if not encloses(world.ball.x, world.ball.y):
        pending.put_ball_near(CENTRE_SPOT)


def _on_touch_line(field: Field, y: float, spot: Vec2) -> bool:
    line = field.line_width / 2
    return abs(abs(spot.y) - y) < line and abs(spot.x) < field.length / 2 - field.corner_cut


def _plays_out(lineup: Lineup, index: int) -> bool:
    """Whether a robot may stand as a field player, which a keeper with no team-mates may too."""
    return not lineup.is_keeper[index] or len(lineup.squads[lineup.players[index].side]) == 1


def _leaves_room_for_ball(lineup: Lineup, index: int, robot: RobotState) -> bool:
    """A long body can cover the centre spot with its own centre outside the circle."""
    ball = robot.pose.to_local(CENTRE_SPOT)
    reach = max(x * ball.x + y * ball.y for x, y in lineup.bodies[index].outline) / ball.length
    return reach + lineup.league.ball.radius <= ball.length


def _spot_by_hand(league: League, role: Role, radius: float, backs_placed: int) -> Pose:
    """Deeper than a robot could have walked to, so that walking pays."""
    field = league.field
    if role == "keeper":
        return Pose(-field.length / 2, 0.0)
    if role == "kicker":
        return Pose(-field.circle_radius - (1 if league.rules.kickoff.kicker_in_circle else 2) * radius, 0.0)
    if role == "mate" and field.penalty_mark is not None:  # level with the mark, before a post
        return Pose(field.penalty_mark - field.length / 2, league.goals.post_y * (-1) ** backs_placed)
    # A row before the area: at its corners first, then between them, then on the wings.
    shares = (1.0, -1.0, 0.0, 1.7, -1.7)
    x = min(field.penalty_area_depth - field.length / 2 + radius, -league.rules.kickoff.others_behind)
    return Pose(x, shares[backs_placed % len(shares)] * field.penalty_area_width / 2)
