"""Turn a moment of a match into a start for another, or into a scenario file."""

import os
from collections.abc import Iterator, Mapping, Sequence
from itertools import count
from math import ceil, degrees
from pathlib import Path
from typing import Any

from simsoccer.core.errors import InputError, RunError
from simsoccer.core.game import Frame, MatchHeader, Scoreboard
from simsoccer.core.geometry import Pose, Vec2, clamp, wrap
from simsoccer.core.output import Kind, write_text
from simsoccer.core.players import KEEPER, Side, other_side
from simsoccer.core.prior import Prior
from simsoccer.core.senses import SetPlay
from simsoccer.core.toml_text import toml_value
from simsoccer.match.scenarios.priors import told_to_teammates
from simsoccer.referee.referee import Opening
from simsoccer.simulation.options import Start

_NEW = Kind("empty", b"(?!)")  # It replaces nothing.
_LEAST_LEFT = 30  # s of the half, in a scenario
_MOST_OPPONENTS = 8
_HINT = '\n# [[expect]]\n# eventually = "goal"\n# side = "home"\n'


def save_situation(header: MatchHeader, frame: Frame, folder: Path = Path()) -> Path:
    """Write `situation-N.toml` under the first number that is free."""
    paths = (folder / f"situation-{number}.toml" for number in count(1))
    path = next(path for path in paths if not os.path.lexists(path))
    origin, teams = header.origin, [header.program_of(index) for index in range(len(header.players))]
    keys = {
        "description": f"A match of seed {header.seed}, after {frame.time:.1f} s",
        "league": _near(origin.league or header.league.name, folder),
        "models": origin.robots and [_near(each, folder) for each in origin.robots],
        "seconds": _LEAST_LEFT,
    }
    try:
        write_text(
            path, scenario_text(header, frame, keys, [_near(each, folder) for each in teams]) + _HINT, _NEW
        )
    except InputError as error:  # The user named no file.
        raise RunError(str(error)) from None
    return path


def start_at(header: MatchHeader, frame: Frame) -> Start:
    """The places, the game and the beliefs. A frame with the agents' cycles gives more of their beliefs."""
    board, ball, field = frame.board, frame.world.ball, header.league.field

    def on_carpet(x: float, y: float) -> Vec2:
        x_limit, y_limit = field.carpet_length / 2 - 1e-3, field.carpet_width / 2 - 1e-3
        return Vec2(clamp(x, -x_limit, x_limit), clamp(y, -y_limit, y_limit))

    places = [on_carpet(robot.x, robot.y) for robot in frame.world.robots]
    poses = [Pose(at.x, at.y, robot.theta) for at, robot in zip(places, frame.world.robots, strict=True)]
    state, set_play = "playing" if board.state == "finished" else board.state, _set_play(board)
    slowed = 0.999 if set_play is None else 0.0  # Rounding must not take a ball past its top speed.
    priors = [None if penalty else _prior(frame, index) for index, penalty in enumerate(board.penalties)]
    return Start(
        tuple(zip(header.players, poses, strict=True)),
        on_carpet(ball.x, ball.y),
        Vec2(slowed * ball.vx, slowed * ball.vy),
        Opening(state, board.half, board.score, max(board.seconds_left, 1), board.kickoff, set_play),
        holder=ball.holder if state == "playing" and set_play is None else None,
        priors=told_to_teammates(header.players, priors),
    )


def scenario_text(
    header: MatchHeader, frame: Frame, keys: Mapping[str, Any], teams: Sequence[str], home: Side = "home"
) -> str:
    """With the file's first `keys`, and each robot's team. Robots on the bench are left out.

    If `home` is "away", the sides change names and the field is turned round.
    """
    start, board, turn = start_at(header, frame), frame.board, 1 if home == "home" else -1
    opening, articulated = start.opening, bool(frame.world.postures)

    def named(side: Side) -> Side:
        return side if home == "home" else other_side(side)

    more = {"sensors": header.sensors, "physics": "articulated" if articulated else None}
    game = {
        "state": opening.state,
        "half": opening.half,
        "score": opening.score[::turn],
        "seconds_left": max(board.seconds_left, _LEAST_LEFT, ceil(keys["seconds"])),
        "kickoff": named(opening.kickoff),
        "set_play": opening.set_play,
        "keepers": None if board.keepers == (KEEPER, KEEPER) else board.keepers[::turn],
    }
    lines = [*_table("", {**keys, **more, "players": header.origin.team_size}), *_table("[game]", game)]
    if start.holder is None:
        lines += _table(
            "[ball]", {"position": _point(start.ball, turn), "velocity": _point(start.ball_velocity, turn)}
        )
    else:
        holder = header.players[start.holder]
        lines += _table("[ball]", {"held_by": f"{named(holder.side)}{holder.number}"})
    fallen = []
    for index, (player, pose) in enumerate(start.robots):
        if board.penalties[index] is None:
            robot = {
                "side": named(player.side),
                "number": player.number,
                "team": teams[index],
                **_pose(pose, turn),
            }
            prior = start.priors[index]
            beliefs = {} if prior is None else _beliefs(prior, turn * board.end(player.side))
            lines += _table(
                "[[robots]]", robot | {f"believes.{key}": value for key, value in beliefs.items()}
            )
            fallen += [f"{named(player.side)}{player.number}"] * bool(frame.world.robots[index].fallen)
    for name in fallen:
        lines += _table("[[interventions]]", {"time": 0, "knock_over": name})
    return "\n".join(lines).lstrip() + "\n"


def _set_play(board: Scoreboard) -> SetPlay | None:
    """If a scenario can open with it."""
    begun = board.set_play == "penalty_kick" and board.state == "playing"
    return None if board.set_play == "kickoff" or begun else board.set_play


def _prior(frame: Frame, index: int) -> Prior | None:
    if (belief := frame.beliefs[index]) is None:
        return None
    cycle = frame.cycles[index] if frame.cycles else None
    if (
        cycle is None
        or (insight := cycle.command.insight) is None
        or not (insight.own_ball or insight.team_ball)
    ):
        return Prior(belief.pose, belief.ball, None, belief.role)
    return Prior(
        belief.pose, insight.own_ball, insight.team_ball, belief.role, insight.opponents[-_MOST_OPPONENTS:]
    )


def _beliefs(prior: Prior, end: int) -> dict[str, Any]:
    return _pose(prior.pose, end) | {
        "ball": prior.ball and _point(prior.ball, end),
        "team_ball": prior.team_ball and _point(prior.team_ball, end),
        "role": prior.role[:100] or None,
        "opponents": [_point(each, end) for each in prior.opponents] or None,
    }


def _pose(pose: Pose, turn: int) -> dict[str, Any]:
    heading = degrees(wrap(pose.for_end(turn).theta))
    return {"position": _point(pose.position, turn), "heading_deg": round(heading, 1) + 0.0}


def _point(point: Vec2, turn: int) -> list[float]:
    return [round(turn * clamp(each, -99.0, 99.0), 3) + 0.0 for each in (point.x, point.y)]


def _table(heading: str, keys: Mapping[str, Any]) -> Iterator[str]:
    yield f"\n{heading}"
    yield from (f"{key} = {toml_value(value)}" for key, value in keys.items() if value is not None)


def _near(name: str, folder: Path) -> str:
    inside = os.path.isabs(name) and Path(name).is_relative_to(folder.resolve())
    return Path(name).relative_to(folder.resolve()).as_posix() if inside else name
