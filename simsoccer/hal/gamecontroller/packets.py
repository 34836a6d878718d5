"""The control packets and the return packets, as bytes."""

import struct
from collections.abc import Iterable
from typing import NamedTuple

from simsoccer.core.command import Belief
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.senses import SetPlay, State
from simsoccer.hal.gamecontroller import codes
from simsoccer.hal.gamecontroller.codes import MODERN, RED, VERSIONS
from simsoccer.hal.notices import WireError

PORT, RETURN_DISTANCE = 3838, 101  # From version 18 on, the answers go to 3939. Before, they go to 3838.
_YELLOW = 1  # of goals
PENALISE, UNPENALISE, ALIVE = range(3)
HEADER, RETURN_HEADER = b"RGme", b"RGrt"

_SLOTS = 20  # for each team's players
_PLAYER_SIZES = {18: 2, 19: 4, 20: 3}  # bytes: the penalty, its seconds, and then warnings and cautions
_NEW, _NEW_TEAM = struct.Struct("<4s10B2h"), struct.Struct("<6B2H")
_OLD = struct.Struct("<4sI6BhI")
_OLD_TEAMS = {6: struct.Struct("<BBH22H"), 7: struct.Struct("<4B22H")}
_SIZES = {6: 116, 7: 116, 18: 118, 19: 198, 20: 158}
_SHOOTOUT = 1  # of the game's phases. The others are normal time, extra time and a time-out.
_NOBODY = 255


class TeamInfo(NamedTuple):
    number: int
    colour: int
    score: int
    penalties: tuple[tuple[int, int], ...] = ()  # for players 1, 2...: its code, and the seconds left
    end: int | None = None  # +1 if it attacks the blue or right goal; None if the packet does not say
    # The rest is in version 18 and later.
    messages: int | None = None  # that it may still send
    keeper: int = 1  # its number, or 0 for none
    keeper_colour: int | None = None  # None for the team's own
    shots: int = 0  # begun in the shoot-out. Before one, version 18 has 1 here for the fallback mode.
    scored: int = 0  # a bit for each of those shots, from the lowest. `score` includes these goals.


class Control(NamedTuple):
    version: int
    players: int  # in a team
    state: State
    first_half: bool
    seconds_left: int
    kicking: int | None  # a team's number
    shootout: bool
    teams: tuple[TeamInfo, TeamInfo]
    out_by: int | None = None  # a team's number; this and the next are only in versions 6 and 7
    seconds_since_out: int | None = None
    # The rest is in version 18 and later.
    serial: int = 0  # of the packet
    set_play: SetPlay | None = None
    secondary_seconds: int = 0
    stopped: bool = False  # from version 19 on


def read_control(data: bytes) -> Control:
    if data[:4] != HEADER or len(data) < 8:
        raise WireError(f"{len(data)} bytes that are no GameController's packet")
    version = data[4]
    if 7 < version < MODERN:
        raise WireError(
            f"a packet of version {version} (versions 8 to 17, of 2014 to 2024, are not supported: "
            "run the GameController of 2025, which sends version 18)"
        )
    if version not in VERSIONS or (version < MODERN and any(data[5:8])):
        raise WireError(f"a packet of version {version}, where 20, 19, 18, 7 and 6 are known")
    if len(data) != (size := _SIZES[version]):
        raise WireError(f"a packet of version {version} with {len(data)} bytes in place of {size}")
    return _read_new(data) if version >= MODERN else _read_old(data, version)


def _paired(values: Iterable[int]) -> tuple[tuple[int, int], ...]:
    flat = iter(values)
    return tuple(zip(flat, flat, strict=True))


def _read_new(data: bytes) -> Control:
    _, version, count, players, _, stopped, phase, state, play, first, kicking, seconds, secondary = (
        _NEW.unpack_from(data)
    )
    middle, step = (_NEW.size + len(data)) // 2, _PLAYER_SIZES[version]
    teams = _read_team(data[_NEW.size : middle], step, 1), _read_team(data[middle:], step, -1)
    return Control(
        version, players, codes.state_of(state, version), bool(first), seconds,
        None if kicking == _NOBODY else kicking, phase == _SHOOTOUT, teams,
        serial=count, set_play=codes.set_play_of(play, version), secondary_seconds=secondary,
        stopped=version > 18 and bool(stopped),  # Version 18 has the competition's type there.
    )  # fmt: skip


def _read_team(data: bytes, step: int, end: int) -> TeamInfo:
    number, colour, keeper_colour, keeper, score, shots, scored, messages = _NEW_TEAM.unpack_from(data)
    players = tuple((data[at], data[at + 1]) for at in range(_NEW_TEAM.size, len(data), step))
    return TeamInfo(number, colour, score, players, end, messages, keeper, keeper_colour, shots, scored)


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
        version, players, codes.state_of(state, version), bool(first),
        seconds - (seconds >> 31 << 32),
        wearing.get(kicking), phase == 1, (one, other),
        wearing.get(out_by) if out else None, since_out if out else None,
    )  # fmt: skip


def write_control(control: Control) -> bytes:
    return _write_new(control) if control.version >= MODERN else _write_old(control)


def _write_new(control: Control) -> bytes:
    version = control.version
    data = _NEW.pack(
        HEADER, version, control.serial % 256, control.players, 0, version > 18 and control.stopped,
        control.shootout, codes.state_code(control.state, version),
        codes.set_play_code(control.set_play, version), control.first_half,
        _NOBODY if control.kicking is None else control.kicking,
        min(control.seconds_left, 32767), min(control.secondary_seconds, 32767),
    )  # fmt: skip
    for team in sorted(control.teams, key=lambda team: -(team.end or 0)):
        data += _NEW_TEAM.pack(
            team.number, team.colour, team.colour if team.keeper_colour is None else team.keeper_colour,
            team.keeper, min(team.score, 255), team.shots, team.scored, team.messages or 0,
        )  # fmt: skip
        for player in _paired(_players(team, _SLOTS, codes.penalty_code("waiting", version))):
            data += bytes(player).ljust(_PLAYER_SIZES[version], b"\0")
    return data


def _write_old(control: Control) -> bytes:
    version = control.version
    state = codes.state_code(control.state, version)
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
