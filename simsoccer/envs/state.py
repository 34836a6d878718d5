"""The whole game as one vector, for critics that may know more than any robot does."""

from collections.abc import Sequence
from math import cos, hypot, sin

import numpy as np
from gymnasium import spaces

from simsoccer.agents.learning.observation import Vector
from simsoccer.core.game import Frame
from simsoccer.core.league import League
from simsoccer.core.players import Player

_LARGEST_LEAD = 100.0


class StateView:
    """The truth, in the home team's frame. docs/learning.md gives each entry's meaning."""

    def __init__(self, league: League, players: Sequence[Player], half_seconds: float) -> None:
        far, fast = hypot(league.field.carpet_length, league.field.carpet_width), league.ball.top_speed
        place, way, flag = (-far, far), (-1.0, 1.0), (0.0, 1.0)
        bounds = {
            "ball_x": place, "ball_y": place, "ball_speed_x": (-fast, fast), "ball_speed_y": (-fast, fast),
            "time_left": flag, "second_half": flag, "goal_difference": (-_LARGEST_LEAD, _LARGEST_LEAD),
        }  # fmt: skip
        of_a_robot = {
            "x": place, "y": place, "heading_cos": way, "heading_sin": way,
            "holding": flag, "busy": flag, "fallen": flag, "penalized": flag,
        }  # fmt: skip
        bounds |= {f"{each.name}_{name}": ends for each in players for name, ends in of_a_robot.items()}
        low, high = np.array(list(bounds.values()), np.float32).T
        self.names, self.space = tuple(bounds), spaces.Box(low, high, dtype=np.float32)
        self._half_seconds = half_seconds

    def of(self, frame: Frame) -> Vector:
        ball, board = frame.world.ball, frame.board
        end, (home, away) = board.end("home"), board.score
        values = [end * ball.x, end * ball.y, end * ball.vx, end * ball.vy]
        values += board.seconds_left / self._half_seconds, board.half == 2, home - away
        for index, robot in enumerate(frame.world.robots):
            values += end * robot.x, end * robot.y, end * cos(robot.theta), end * sin(robot.theta)
            values += ball.holder == index, robot.motion is not None, robot.fallen != 0
            values.append(board.penalties[index] is not None)
        return np.clip(np.array(values, np.float32), self.space.low, self.space.high)
