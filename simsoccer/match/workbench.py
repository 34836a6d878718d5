"""Change a running match's teams: new values for parameters, and code that has just been saved."""

from contextlib import suppress
from pathlib import Path

from msgspec.structs import replace

from simsoccer.agents.strategy.examples import add_example
from simsoccer.core.errors import InputError
from simsoccer.core.geometry import Vec2
from simsoccer.core.params import Parameter, Params, describe, differences, overridden
from simsoccer.core.players import Side
from simsoccer.match.match import Match
from simsoccer.onboard.imports import own_modules
from simsoccer.onboard.layout import layout_of
from simsoccer.onboard.teams import Team, load_team, loaded_params, toml_files

_EXAMPLES = "positioning.regression.examples"
_Squad = tuple[Side, str]  # the robots of one side that run one team


class Workbench:
    """Whatever goes wrong, the old code plays on. A change applies to all of a side's robots on that team."""

    def __init__(self, match: Match) -> None:
        self._match, self._timeout = match, match.options.timeout
        self._squads: dict[_Squad, list[int]] = {}
        for index, (player, team) in enumerate(zip(match.header.players, match.teams, strict=True)):
            self._squads.setdefault((player.side, team.name), []).append(index)
        self._changed: dict[_Squad, dict[str, object]] = {squad: {} for squad in self._squads}
        self._params: dict[_Squad, Params] = {}
        self._saved = {squad: _save_times(self._team(squad)) for squad in self._squads}

    def parameters(self, index: int) -> list[Parameter]:
        """Those of a robot's team, with their present values."""
        return list(describe(self._params_of(self._squad_of(index))))

    def set_parameter(self, index: int, name: str, value: object) -> None:
        """Raises InputError if the team refuses the value."""
        squad = self._squad_of(index)
        params, team = overridden(self._params_of(squad), {name: value}), self._team(squad)
        self._reprogram(squad, replace(team, parameters=differences(type(params)(), params)), "parameter")
        self._params[squad] = params
        self._changed[squad][name] = value

    def add_example(self, index: int) -> str:
        """Teach regression positioning the places in which this robot's side now stands. Gives a sentence."""
        header, frame = self._match.header, self._match.frame
        side, field = header.players[index].side, header.league.field
        end = frame.board.end(side)
        ball = frame.world.ball.position * end
        ours: list[Vec2] = []
        theirs: list[Vec2] = []
        for player, robot, penalty in zip(
            header.players, frame.world.robots, frame.board.penalties, strict=True
        ):
            if penalty is None and (
                player.side != side or player.number != frame.board.keepers[side == "away"]
            ):
                (ours if player.side == side else theirs).append(robot.position * end)
        if len(ours) < 3:
            raise InputError("An example needs three field players: attacker, defender and supporter.")
        attacker, *others = sorted(ours, key=ball.distance_to)
        defender = min(others, key=lambda place: place.x)
        supporter = next(place for place in others if place is not defender)
        attacking = all(ball.distance_to(attacker) < ball.distance_to(place) for place in theirs)
        own = {each.name: each.value for each in self.parameters(index)}.get(_EXAMPLES)
        path = Path(own or "examples.toml")
        size = field.length, field.width
        count = add_example(path, size, ball, defender, supporter, attacker.angle_to(ball), attacking)
        advice = "" if own else f" Name it in {_EXAMPLES}, with the method regression."
        return f"Added example {count} to {path.name}.{advice}"

    def reload_saved(self) -> list[tuple[bool, str]]:
        """Reload each team whose files have changed. Gives, for each, whether that worked and a sentence."""
        news = []
        for squad, before in self._saved.items():
            team = self._team(squad)
            if all(_save_time(path) == time for path, time in before.items()):
                continue
            self._saved[squad] = before | {path: _save_time(path) for path in before} | _save_times(team)
            try:
                team = load_team(team.source or team.name, timeout=self._timeout)
                known = {parameter.name for parameter in describe(loaded_params(team, self._timeout))}
                kept = {name: value for name, value in self._changed[squad].items() if name in known}
                self._reprogram(
                    squad, replace(team, name=squad[1], parameters=team.parameters | kept), "reload"
                )
            except InputError as error:
                news.append((False, f"{error} The old code plays on."))
            else:
                self._params.pop(squad, None)
                self._saved[squad] |= _save_times(team)
                news.append((True, f"Reloaded {squad[1]}."))
        return list(dict.fromkeys(news))

    def _squad_of(self, index: int) -> _Squad:
        return self._match.header.players[index].side, self._match.teams[index].name

    def _team(self, squad: _Squad) -> Team:
        return self._match.teams[self._squads[squad][0]]

    def _params_of(self, squad: _Squad) -> Params:
        if squad not in self._params:
            self._params[squad] = loaded_params(self._team(squad), self._timeout)
        return self._params[squad]

    def _reprogram(self, squad: _Squad, team: Team, reason: str) -> None:
        fault = self._match.reprogram(self._squads[squad], team, reason)
        if fault is not None:
            raise InputError(f"{team.name}: {fault.robot} did not start ({fault.message}).")


def _save_time(path: Path) -> tuple[int, int] | None:
    with suppress(OSError):
        status = path.stat()
        return status.st_mtime_ns, status.st_size
    return None


def _save_times(team: Team) -> dict[Path, tuple[int, int] | None]:
    """Of its TOML files, the files that they name, its code and the modules that that imports."""
    code = () if team.file is None else own_modules(layout_of(Path(team.file)))
    program = () if team.external is None else team.external.named_files()
    paths = (*program, *toml_files(team), *team.named_files().values(), *map(Path, team.listed), *code)
    return {path: _save_time(path) for path in paths}
