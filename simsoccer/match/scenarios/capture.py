"""Save a moment of a match as a scenario file."""

import json
import os
from itertools import count
from math import ceil, degrees
from pathlib import Path

from simsoccer.core.errors import InputError, RunError
from simsoccer.core.game import Frame, MatchHeader, Scoreboard
from simsoccer.core.geometry import clamp
from simsoccer.core.output import Kind, write_text
from simsoccer.core.players import KEEPER

_NEW = Kind("empty", b"(?!)")  # It replaces nothing.


def save_situation(header: MatchHeader, frame: Frame, folder: Path = Path()) -> Path:
    """Write `situation-N.toml` under the first number that is free. Robots on the bench are left out."""
    paths = (folder / f"situation-{number}.toml" for number in count(1))
    path = next(path for path in paths if not os.path.lexists(path))
    try:
        write_text(path, _scenario(header, frame, folder), _NEW)
    except InputError as error:  # The user named no file.
        raise RunError(str(error)) from None
    return path


def _can_reopen(board: Scoreboard) -> bool:
    """Whether a scenario can open with this board's set play."""
    if board.set_play == "penalty_kick":
        return board.state != "playing"
    return board.set_play not in (None, "kickoff")


def _scenario(header: MatchHeader, frame: Frame, folder: Path) -> str:
    def text(name: str) -> str:
        if os.path.isabs(name) and Path(name).is_relative_to(folder.resolve()):
            name = Path(name).relative_to(folder.resolve()).as_posix()
        return json.dumps(name, ensure_ascii=False)

    def point(x: float, y: float) -> str:
        field = header.league.field
        x_limit, y_limit = field.carpet_length / 2, field.carpet_width / 2
        return f"[{clamp(x, -x_limit, x_limit):z.3f}, {clamp(y, -y_limit, y_limit):z.3f}]"

    board, ball, origin = frame.board, frame.world.ball, header.origin
    slowed = 0.0 if _can_reopen(board) else 0.999  # Rounding must not take a ball past its top speed.
    lines = [
        f'description = "A match of seed {header.seed}, after {frame.time:.1f} s"',
        f"league = {text(origin.league or header.league.name)}",
        *([f"models = [{', '.join(map(text, origin.robots))}]"] if origin.robots else []),
        f'sensors = "{header.sensors}"',
        *(['physics = "articulated"'] if frame.world.postures else []),
        f"players = {origin.team_size}",
        "seconds = 30",
        "\n[game]",
        f'state = "{"playing" if board.state == "finished" else board.state}"',
        f"half = {board.half}",
        f"score = {list(board.score)}",
        f"seconds_left = {max(ceil(board.seconds_left), 30)}",
        f'kickoff = "{board.kickoff}"',
        *([f'set_play = "{board.set_play}"'] if _can_reopen(board) else []),
        *([f"keepers = {list(board.keepers)}"] if board.keepers != (KEEPER, KEEPER) else []),
        "\n[ball]",
    ]
    if ball.holder is not None and board.state == "playing" and not _can_reopen(board):
        lines.append(f'held_by = "{header.players[ball.holder].name}"')
    else:
        lines.append(f"position = {point(ball.x, ball.y)}")
        lines.append(f"velocity = [{slowed * ball.vx:z.3f}, {slowed * ball.vy:z.3f}]")
    for index, (player, robot) in enumerate(zip(header.players, frame.world.robots, strict=True)):
        if board.penalties[index] is None:
            lines += [
                "\n[[robots]]",
                f'side = "{player.side}"',
                f"number = {player.number}",
                f"team = {text(header.program_of(index))}",
                f"position = {point(robot.x, robot.y)}",
                f"heading_deg = {degrees(robot.theta):z.1f}",
            ]
    return "\n".join([*lines, '\n# [[expect]]\n# eventually = "goal"\n# side = "home"\n'])
