"""A match as a table: a row for each body in each tick, all in the world's frame."""

from collections.abc import Iterable, Iterator, Sequence
from math import nan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from simsoccer.core.game import Frame
from simsoccer.core.players import Player

COLUMN_TYPES = {
    "time": "f8", "state": "U8", "half": "i8", "name": "U8", "x": "f8", "y": "f8", "theta": "f8",
    "penalized": "?", "belief_x": "f8", "belief_y": "f8", "belief_theta": "f8",
}  # fmt: skip
Row = tuple[float, str, int, str, float, float, float, bool, float, float, float]


def rows_of(frame: Frame, players: Sequence[Player]) -> Iterator[Row]:
    board, ball = frame.board, frame.world.ball
    start = frame.time, board.state, board.half
    yield *start, "ball", ball.x, ball.y, nan, False, nan, nan, nan
    for player, robot, penalty, belief in zip(
        players, frame.world.robots, board.penalties, frame.beliefs, strict=True
    ):
        pose = None if belief is None else belief.pose.for_end(board.end(player.side))
        believed = (nan, nan, nan) if pose is None else (pose.x, pose.y, pose.theta)
        yield *start, player.name, robot.x, robot.y, robot.theta, penalty is not None, *believed


def table_of(frames: Iterable[Frame], players: Sequence[Player]) -> dict[str, NDArray[Any]]:
    rows = np.fromiter(
        (row for frame in frames for row in rows_of(frame, players)), np.dtype(list(COLUMN_TYPES.items()))
    )
    return {name: rows[name].copy() for name in COLUMN_TYPES}
