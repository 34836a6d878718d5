"""What a learner is paid. Rewards are judged on the truth, which no observation needs to hold."""

from math import hypot

from simsoccer.core.game import Frame, MatchHeader
from simsoccer.core.geometry import Vec2, clamp

_PER_BALL_METRE, _PER_ROBOT_METRE = 0.5, 0.25
_BEHIND = 0.15  # m from the ball, where a robot stands to play it


class Progress:
    """How well things stand for one robot. The shaped reward is the change in this."""

    def __init__(self, header: MatchHeader, index: int) -> None:
        player = header.players[index]
        self._index, self._side, self._goal_x = index, player.side, header.league.field.length / 2
        self._number, self._alone = player.number, header.origin.team_size == 1

    def of(self, frame: Frame) -> float:
        robot, ball = frame.world.robots[self._index].position, frame.world.ball.position
        goal_x = self._goal_x * frame.board.end(self._side)
        keeps_goal = self._number == frame.board.keepers[self._side == "away"] and not self._alone
        defends = keeps_goal if frame.board.shootout is None else frame.board.kickoff != self._side
        if defends:
            return -_PER_ROBOT_METRE * _distance_to_line(robot, ball, Vec2(-goal_x, 0.0))
        to_goal = hypot(goal_x - ball.x, ball.y)
        back = _BEHIND / max(to_goal, _BEHIND)
        to_place = hypot(ball.x - back * (goal_x - ball.x) - robot.x, ball.y + back * ball.y - robot.y)
        return -_PER_BALL_METRE * to_goal - _PER_ROBOT_METRE * to_place


def _distance_to_line(point: Vec2, start: Vec2, end: Vec2) -> float:
    way, offset = end - start, point - start
    along = clamp((offset.x * way.x + offset.y * way.y) / max(way.length**2, 1e-9), 0.0, 1.0)
    return point.distance_to(start + way * along)
