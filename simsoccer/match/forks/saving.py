"""Keep a moment as a scenario that needs neither the recording nor this release."""

from pathlib import Path

from msgspec import to_builtins

from simsoccer.core.errors import InputError
from simsoccer.core.files import shipped_names
from simsoccer.core.game import Frame
from simsoccer.core.league_files import load_league
from simsoccer.core.output import Kind, check_room, write_text
from simsoccer.core.players import SIDES, Side, other_side
from simsoccer.core.robot_files import fitted, load_robot, robot_toml
from simsoccer.core.toml_text import toml_text
from simsoccer.match.forks.past import Past
from simsoccer.match.options import MatchOptions
from simsoccer.match.packing.engine import hash_of
from simsoccer.match.packing.teams import Files, pack_team, team_file, unpack
from simsoccer.match.scenarios.capture import scenario_text
from simsoccer.onboard.program import BUILTIN_PACKAGE, Team

_NEW = Kind("empty", rb"\Z")
_FOLDER = "moment-files"  # beside the scenario, for what is not built in


def check_savable(path: Path) -> None:
    if path.suffix.casefold() != ".toml":
        raise InputError(
            f"--save {path}: a scenario is a .toml file. Try --save {path.stem or 'moment'}.toml."
        )
    check_room(path, _NEW, make_folder=True)


def conceding_side(past: Past, seconds: float) -> Side | None:
    """Of the first goal that followed the moment within so many seconds."""
    goals = (event for event in past.events if event.kind == "goal" and 0 < event.time - past.time <= seconds)
    return next((other_side(goal.side) for goal in goals if goal.side), None)


def save_moment(path: Path, past: Past, frame: Frame, seconds: float, side: Side) -> None:
    """`side` plays home there, so that `scenario --team` and `optimize` take over its robots."""
    if frame.board.shootout is not None:
        raise InputError("--save: a scenario cannot begin in a shoot-out. Choose a moment before it.")
    header, options, root = past.header, past.fixture.options, path.parent / _FOLDER
    ours, theirs = header.teams[:: 1 if side == "home" else -1]
    usual = MatchOptions()
    keys = {
        "description": f"{ours} against {theirs}, seed {header.seed}, after {past.time:.1f} s",
        **_equipment(past, side, root),
        **{
            key: getattr(options, key)
            for key in ("lighting", "noise")
            if getattr(options, key) != getattr(usual, key)
        },
        "seconds": seconds,
        "pass_rate": 0.8,
    }
    teams = [_name(team, root) for team in past.fixture.teams]
    expectation = '\n[[expect]]\nnever = "goal"\nside = "away"\n'
    write_text(path, scenario_text(header, frame, keys, teams, side) + expectation, _NEW, make_folder=True)


def _equipment(past: Past, side: Side, root: Path) -> dict[str, object]:
    """By name if it is as shipped, and else as copies."""
    league, robots, physics = past.header.league, past.header.robots, past.fixture.options.physics
    robots = robots if side == SIDES[0] else (robots[1], robots[0])
    shipped = league.name in shipped_names("leagues")
    keys: dict[str, object] = {"league": league.name}
    if not (shipped := shipped and load_league(league.name, players=past.header.origin.team_size) == league):
        keys["league"] = _kept("league.toml", {"league.toml": toml_text(to_builtins(league)).encode()}, root)
    names = [
        model.name
        if model.name in shipped_names("robots") and fitted(load_robot(model.name), physics) == model
        else _kept("robot.toml", {"robot.toml": robot_toml(model).encode()}, root)
        for model in robots
    ]
    return keys | {"models": None if shipped and set(names) == {league.robot} else names}


def _name(team: Team, root: Path) -> str:
    if team.builtin and not team.parameters:
        return str(team.module).removeprefix(f"{BUILTIN_PACKAGE}.")
    packed = pack_team(team)
    if packed.files:
        unpack(packed.files, root)
    text = team_file(packed, f"../{hash_of(packed.files)}", {})
    return _kept("team.toml", {"team.toml": text.encode()}, root)


def _kept(name: str, files: Files, root: Path) -> str:
    return f"{_FOLDER}/{unpack(files, root).name}/{name}"
