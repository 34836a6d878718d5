"""What must hold in every tick of every match, judged from the frames alone."""

from collections.abc import Iterator
from math import hypot, isfinite

from msgspec.structs import astuple

from simsoccer.core.game import Frame, MatchHeader
from simsoccer.core.geometry import Vec2
from simsoccer.core.robot import RobotModel

NEXT_STATES = {
    "initial": {"ready"},
    "ready": {"set"},
    "set": {"playing"},
    "playing": {"initial", "ready", "set", "finished"},  # "set" begins a kick of a shoot-out.
    "finished": set(),
}
LEAST_TRUNK = 0.04  # m, the radius of an articulated trunk


class Invariants:
    def __init__(self, header: MatchHeader, first: Frame) -> None:
        self._league, self._players, self._before = header.league, header.players, first
        self._models = [header.robot_of(player) for player in header.players]
        self._pillars, self._walls = header.league.pillars(), [header.league.goal_walls(e) for e in (1, -1)]
        self._goals = dict(zip(("home", "away"), first.board.score, strict=True))

    def broken_by(self, frame: Frame) -> list[str]:
        """Give it every frame in turn."""
        broken = [*self._numbers(frame), *self._ball(frame), *self._robots(frame), *self._referee(frame)]
        self._before = frame
        return broken

    def _numbers(self, frame: Frame) -> Iterator[str]:
        ball = frame.world.ball
        total = frame.time + ball.x + ball.y + ball.vx + ball.vy + ball.lift
        total += sum(sum(astuple(robot)[:8]) for robot in frame.world.robots)
        total += sum(sum(each.joints) + each.height for each in frame.world.postures)
        total += sum(each.pose.x + each.pose.y + each.pose.theta for each in frame.beliefs if each)
        if not isfinite(total):
            yield "a number is not finite"

    def _ball(self, frame: Frame) -> Iterator[str]:
        world, league = frame.world, self._league
        ball, at = world.ball, world.ball.position
        if hypot(ball.vx, ball.vy) > league.ball.top_speed + 1e-6:
            yield "the ball is over its top speed"
        if league.field.wall_height and not league.encloses(ball.x, ball.y):
            yield "the ball is in or beyond a wall"
        if league.field.clearance(ball.x, ball.y) < 0.2:
            if any(at.distance_to(centre) < radius for centre, radius in self._pillars):
                yield "the ball is in a post or a beacon"
            walls, half = self._walls[ball.x < 0], league.goals.wall_thickness / 2
            if any(at.distance_to(at.nearest_on_segment(*wall)) < half for wall in walls):
                yield "the ball is in a goal's wall"
        for index, (robot, model) in enumerate(zip(world.robots, self._models, strict=True)):
            away = hypot(robot.x - ball.x, robot.y - ball.y)
            if world.postures:
                height = world.postures[index].height - ball.lift - league.ball.radius
                inside = hypot(away, height) < LEAST_TRUNK
            else:
                kick = model.kicks.get(robot.motion or "")
                under = kick is not None and kick.passes_under
                inside = away < 0.5 and not under and _in_outline(model, robot.pose.to_local(at))
            if inside:
                yield f"the ball is inside {self._players[index].name}"

    def _robots(self, frame: Frame) -> Iterator[str]:
        for player, robot, penalty in zip(
            self._players, frame.world.robots, frame.board.penalties, strict=True
        ):
            if penalty is None and not self._league.encloses(robot.x, robot.y):
                yield f"{player.name} is off the carpet"

    def _referee(self, frame: Frame) -> Iterator[str]:
        old, new = self._before.board, frame.board
        for event in frame.events:
            if event.kind == "goal" and event.side is not None:
                self._goals[event.side] += 1
                if old.state != "playing":
                    yield "a goal fell outside play"
        if new.score != (self._goals["home"], self._goals["away"]):
            yield "the score is not that of the goal events"
        if new is old:
            return
        if new.state != old.state and new.state not in NEXT_STATES[old.state]:
            yield f"the state went from {old.state} to {new.state}"
        if new.half not in (old.half, 2) or new.seconds_left < 0 or min(new.penalty_seconds, default=0) < 0:
            yield "the half or a clock is out of range"
        if new.half == old.half and new.shootout is None and new.seconds_left > old.seconds_left:
            yield "the clock ran backwards"
        if new.shootout is not None and new.score[0] != new.score[1]:
            yield "there is a shoot-out without a draw"
        if any(
            seconds and not kind for kind, seconds in zip(new.penalties, new.penalty_seconds, strict=True)
        ):
            yield "a robot serves time without a penalty"


def _in_outline(model: RobotModel, point: Vec2) -> bool:
    corners = model.body.outline
    edges = zip(corners, corners[1:] + corners[:1], strict=True)
    sides = [(bx - ax) * (point.y - ay) - (by - ay) * (point.x - ax) for (ax, ay), (bx, by) in edges]
    return min(sides) > 0 or max(sides) < 0
