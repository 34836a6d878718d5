"""The control packets and the return packets, as bytes."""

import struct
from collections.abc import Iterable
from typing import NamedTuple, get_args

from simsoccer.core.command import Belief
from simsoccer.core.game import Penalty
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.senses import State
from simsoccer.hal.notices import WireError

PORT, RETURN_DISTANCE = 3838, 101  # Version 18 is answered on 3939, and the older ones on 3838.
VERSIONS = (18, 7, 6)
BLUE, RED = 0, 1  # of uniforms
_YELLOW = 1  # of goals
PENALISE, UNPENALISE, ALIVE = range(3)
HEADER, RETURN_HEADER = b"RGme", b"RGrt"

_STATES: tuple[State, ...] = (*get_args(State), "initial")  # The last is standby.
_NEW, _NEW_TEAM = struct.Struct("<4s10B2h"), struct.Struct("<6B2H40B")
_OLD = struct.Struct("<4sI6BhI")
_OLD_TEAMS = {6: struct.Struct("<BBH22H"), 7: struct.Struct("<4B22H")}
_NEW_SIZE, _OLD_SIZE = 118, 116
_CODES: dict[Penalty, tuple[int, int, int]] = {  # in the order of VERSIONS
    "ball_holding": (1, 1, 1),
    "illegal_defender": (5, 5, 4),
    "goalie_pushing": (2, 2, 2),
    "player_pushing": (2, 2, 3),
    "leaving": (6, 6, 8),
    "pick_up": (7, 8, 7),
    "fault": (7, 8, 7),
    "waiting": (14, 14, 10),
}


class TeamInfo(NamedTuple):
    number: int
    colour: int
    score: int
    penalties: tuple[tuple[int, int], ...] = ()  # for players 1, 2...: its code, and the seconds left
    end: int | None = None  # +1 if it attacks the blue or right goal; None if the packet does not say
    messages: int | None = None  # that it may still send, in version 18


class Control(NamedTuple):
    version: int
    players: int  # in a team
    state: State
    first_half: bool
    seconds_left: int
    kicking: int | None  # a team's number
    shootout: bool
    teams: tuple[TeamInfo, TeamInfo]
    out_by: int | None = None  # a team's number; this and the next are not in version 18
    seconds_since_out: int | None = None
    serial: int = 0  # of the packet, in version 18


def penalty_code(penalty: Penalty | None, version: int) -> int:
    return 0 if penalty is None else _CODES[penalty][VERSIONS.index(version)]


def read_control(data: bytes) -> Control:
    if data[:4] != HEADER or len(data) < 8:
        raise WireError(f"{len(data)} bytes that are no GameController's packet")
    version = data[4]
    if version not in VERSIONS or (version != 18 and any(data[5:8])):
        raise WireError(f"a packet of version {version}, where 18, 7 and 6 are known")
    if len(data) != (size := _NEW_SIZE if version == 18 else _OLD_SIZE):
        raise WireError(f"a packet of version {version} with {len(data)} bytes in place of {size}")
    return _read_new(data) if version == 18 else _read_old(data, version)


def _state(code: int, most: int) -> State:
    if code > most:
        raise WireError(f"a packet with the unknown state {code}")
    return _STATES[code]


def _paired(values: Iterable[int]) -> tuple[tuple[int, int], ...]:
    flat = iter(values)
    return tuple(zip(flat, flat, strict=True))


def _read_new(data: bytes) -> Control:
    _, _, count, players, _, _, phase, state, _, first, kicking, seconds, _ = _NEW.unpack_from(data)
    left, right = (
        TeamInfo(team[0], team[1], team[4], _paired(team[8:]), end, team[7])
        for end, team in zip((1, -1), _NEW_TEAM.iter_unpack(data[_NEW.size :]), strict=True)
    )
    return Control(
        18, players, _state(state, 5), bool(first), seconds, None if kicking == 255 else kicking, phase == 1,
        (left, right), serial=count,
    )  # fmt: skip


def _read_old(data: bytes, version: int) -> Control:
    _, _, players, state, first, kicking, phase, out_by, since_out, seconds = _OLD.unpack_from(data)
    teams = list(_OLD_TEAMS[version].iter_unpack(data[_OLD.size :]))
    # Version 7 names the goal that a team defends. Under version 6, red always defends yellow.
    ends = [1 if (team[1] == RED if version == 6 else team[2] == _YELLOW) else -1 for team in teams]
    told = ends[0] != ends[1]  # From 2012 both goals were yellow.
    one, other = (
        TeamInfo(team[0], team[1], team[-23], _paired(team[-22:]), end if told else None)
        for team, end in zip(teams, ends, strict=True)
    )
    wearing = {other.colour: other.number, one.colour: one.number}
    out = since_out >= 0
    return Control(
        version, players, _state(state, 4), bool(first), seconds - (seconds >> 31 << 32),
        wearing.get(kicking), phase == 1, (one, other),
        wearing.get(out_by) if out else None, since_out if out else None,
    )  # fmt: skip


def write_control(control: Control) -> bytes:
    state, version = _STATES.index(control.state), control.version
    if version == 18:
        head = _NEW.pack(
            HEADER, 18, control.serial % 256, control.players, 0, 0, control.shootout, state, 0,
            control.first_half, 255 if control.kicking is None else control.kicking,
            min(control.seconds_left, 32767), 0,
        )  # fmt: skip
        return head + b"".join(
            _NEW_TEAM.pack(
                team.number, team.colour, team.colour, 1, min(team.score, 255), 0, 0, team.messages or 0,
                *_players(team, 20, 14),
            )
            for team in sorted(control.teams, key=lambda team: -(team.end or 0))
        )  # fmt: skip
    colours = {team.number: team.colour for team in control.teams}
    since_out = -1 if control.seconds_since_out is None else min(control.seconds_since_out, 32767)
    data = _OLD.pack(
        HEADER, version, control.players, state, control.first_half, colours.get(control.kicking or -1, 2),
        control.shootout, colours.get(control.out_by or -1, 0), since_out, max(control.seconds_left, 0),
    )  # fmt: skip
    for team in sorted(control.teams, key=lambda team: team.colour):
        goal = () if version == 6 else (team.end == 1,)  # the one that it defends: 1 is yellow
        data += _OLD_TEAMS[version].pack(
            team.number, team.colour, *goal, min(team.score, 255), *_players(team, 11, 0)
        )
    return data


def _players(team: TeamInfo, count: int, absent: int) -> list[int]:
    players = [*team.penalties, *[(absent, 0)] * count][:count]
    return [min(value, 255) for player in players for value in player]


def new_return(team: int, player: int, fallen: bool, belief: Belief | None, ball_age: float | None) -> bytes:
    pose = Pose(0.0, 0.0, 0.0) if belief is None else belief.pose
    ball = Vec2(0.0, 0.0) if belief is None or belief.ball is None else pose.to_local(belief.ball)
    return struct.pack(
        "<4s4B6f", RETURN_HEADER, 4, player, team, fallen, 1000 * pose.x, 1000 * pose.y, pose.theta,
        -1.0 if ball_age is None else ball_age, 1000 * ball.x, 1000 * ball.y,
    )  # fmt: skip


def old_return(team: int, player: int, message: int) -> bytes:
    return struct.pack("<4sIHHI", RETURN_HEADER, 1, team, player, message)
