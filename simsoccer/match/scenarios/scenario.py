"""A scenario file, loaded and checked as a whole."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from math import hypot, radians
from pathlib import Path

import numpy as np
from msgspec.structs import replace

from simsoccer.core.checking import given_values
from simsoccer.core.errors import InputError
from simsoccer.core.files import beside, find_file, load_toml
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.league_files import load_league
from simsoccer.core.players import SIDES, Side, robot_index
from simsoccer.core.prior import Prior
from simsoccer.core.randomness import stream
from simsoccer.core.robot import RobotModel
from simsoccer.match.fixture import Fixture, loaded
from simsoccer.match.options import MatchOptions, match_options
from simsoccer.match.scenarios.expectations import Expectation
from simsoccer.match.scenarios.format import InterventionTable, Ranged, RangedPoint, ScenarioFile
from simsoccer.match.scenarios.priors import prior_from, told_to_teammates
from simsoccer.onboard.teams import Team, load_team
from simsoccer.referee.referee import Opening
from simsoccer.simulation.options import Start, check_keepers, load_equipment

_DRAWS = 200  # of random places, to find ones where the robots have room


class Scenario:
    """`team` plays in place of every home robot's own, and `options` overrule the file's.

    `ready` is the file's content and each robot's team, for a caller that has them already.
    """

    def __init__(
        self,
        name: str | Path,
        *,
        team: Team | str | Path | None = None,
        options: Mapping[str, object] = {},
        ready: tuple[ScenarioFile, Sequence[Team]] | None = None,
    ) -> None:
        self.path = find_file(name, "scenarios", "scenario")
        self.file = file = load_toml(self.path, ScenarioFile) if ready is None else ready[0]
        self.name = file.name or self.path.stem
        self.players = [robot.player for robot in file.robots]
        self.options = self._options(options)
        with self._blaming("league"):
            usual = load_league(self.options.league).rules.players
        size = file.players or max(usual, *self.options.keepers, *(player.number for player in self.players))
        self.options = replace(self.options, players=size)
        with self._blaming("game"):
            check_keepers(self.options.keepers, size)
        with self._blaming("league" if file.models is None else "league' or 'models"):
            self.league, self.models = load_equipment(self.options)
        with self._blaming("game"):
            self._check_game()
        self._check_bodies()
        with self._blaming("ball"):
            self._holder = self._find_holder()
        for number, table in enumerate(file.interventions, 1):
            with self._blaming(f"interventions[{number}]"):
                self._check_intervention(table)
        self.expectations: list[Expectation] = []
        for number, expected in enumerate(file.expect, 1):
            with self._blaming(f"expect[{number}]"):
                self._check_time(expected.after, "after")
                if expected.then is not None and not any(each.awaited for each in self.expectations):
                    raise InputError("'then' has nothing to follow. Put an 'eventually' table above it.")
                self.expectations.append(Expectation(expected, self.players, self.models))
        self.teams = self._load_teams(team) if ready is None else list(ready[1])
        self.start(0)

    def side_name(self, side: Side) -> str:
        names = [
            team.name for team, player in zip(self.teams, self.players, strict=True) if player.side == side
        ]
        return " + ".join(dict.fromkeys(names)) or "nobody"

    def fixture(self, seed: int) -> Fixture:
        names, options = (self.side_name("home"), self.side_name("away")), replace(self.options, seed=seed)
        return Fixture(names, tuple(self.teams), options, (self.league, self.models), self.start(seed))

    def start(self, seed: int) -> Start:
        """The situation for this seed, with every range drawn."""
        file, random = self.file, stream(seed, "scenario")
        for _ in range(_DRAWS):
            poses = []
            for robot in file.robots:
                place = draw_point(robot.position, random)
                poses.append(Pose(place.x, place.y, radians(draw(robot.heading_deg, random))))
            crowded = [
                (i, j)
                for i, a in enumerate(poses)
                for j in range(i)
                if a.distance_to(poses[j]) < self._room(i, j)
            ]
            held = None if self._holder is None else self._held_place(self._holder, poses)
            if not crowded and (held is not None or self._holder is None):
                game = file.game
                return Start(
                    tuple(zip(self.players, poses, strict=True)),
                    draw_point(file.ball.position, random) if held is None else held,
                    draw_point(file.ball.velocity, random),
                    Opening(
                        game.state, game.half, game.score, game.seconds_left, game.kickoff, game.set_play
                    ),
                    tuple(
                        self.league.symmetric
                        and (file.knows_pose if each.knows_pose is None else each.knows_pose)
                        for each in file.robots
                    ),
                    self._holder,
                    priors=self._priors(poses),
                )
        if not crowded:
            raise InputError(
                f"{self.path}: in 'ball': there is no room for it in front of {file.ball.held_by}. "
                "Move that robot away from the others and from the field's edge, or turn it."
            )
        second, first = crowded[0]
        raise InputError(
            f"{self.path}: 'robots[{second + 1}].position' is on top of {self.players[first].name}. "
            f"Keep robots at least {self._room(first, second):.2f} m apart."
        )

    def _held_place(self, holder: int, poses: Sequence[Pose]) -> Vec2 | None:
        """Where the ball is in front of its holder; None if another robot or the field's edge is there."""
        radius, field = self.league.ball.radius, self.league.field
        place = poses[holder].to_field(Vec2(self._model_of(holder).body.chest + radius, 0.0))
        reach_x, reach_y = field.carpet_length / 2 - radius, field.carpet_width / 2 - radius
        free = all(
            index == holder or pose.distance_to(place) >= self._room(index, holder) / 2 + radius
            for index, pose in enumerate(poses)
        )
        return place if free and abs(place.x) <= reach_x and abs(place.y) <= reach_y else None

    def _model_of(self, index: int) -> RobotModel:
        return self.models[self.players[index].side == "away"]

    def _find_holder(self) -> int | None:
        name, game = self.file.ball.held_by, self.file.game
        if name is None:
            return None
        index = robot_index(name, self.players, "held_by")
        if (model := self._model_of(index)).grab is None:
            raise InputError(
                f"{self.players[index].name} cannot hold a ball, as the robot {model.name} has no grab. "
                "In place of 'held_by', give a 'position' at its feet."
            )
        if game.state != "playing" or game.set_play is not None:
            raise InputError("a ball is held only in open play. Remove 'held_by', or change [game].")
        return index

    def _room(self, first: int, second: int) -> float:
        """Between two robots' centres. Two that the file places exactly may stand as close as in a scrum."""
        places = (*self.file.robots[first].position, *self.file.robots[second].position)
        if any(isinstance(each, tuple) for each in places):
            return 2 * max(model.body.half_width for model in self.models) - 1e-6
        bodies = [model.body for model in self.models]
        return 1.5 * min(min(body.chest, -min(body.outline)[0], body.half_width) for body in bodies)

    def _priors(self, poses: Sequence[Pose]) -> tuple[Prior | None, ...]:
        ends = dict(zip(SIDES, (1, -1) if self.file.game.half == 1 else (-1, 1), strict=True))
        priors = [
            None if robot.believes is None else prior_from(robot.believes, pose, ends[robot.side])
            for robot, pose in zip(self.file.robots, poses, strict=True)
        ]
        return told_to_teammates(self.players, priors) if any(priors) else ()

    @contextmanager
    def _blaming(self, key: str) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise InputError(f"{self.path}: in '{key}': {error}") from None

    def _options(self, given: Mapping[str, object]) -> MatchOptions:
        file = self.file
        own: dict[str, object] = {
            "league": beside(file.league, self.path),
            "robots": file.models and [beside(name, self.path) for name in file.models],
            "shootout": file.game.shootout,
            "sensors": file.sensors,
            "lighting": file.lighting,
            "physics": file.physics,
            "noise": file.noise,
            "keepers": file.game.keepers,
        }
        return match_options(own | given_values(given))

    def _load_teams(self, home: Team | str | Path | None) -> list[Team]:
        timeout, teams = self.options.timeout, []
        home = None if home is None else loaded(home, timeout)
        named: dict[str, Team] = {}
        for number, robot in enumerate(self.file.robots, 1):
            if home is not None and robot.side == "home":
                teams.append(home)
                continue
            if (name := robot.team or self.league.team or "unsw2006") not in named:
                with self._blaming(f"robots[{number}].team"):
                    named[name] = load_team(name, beside=self.path.parent, timeout=timeout)
            teams.append(named[name])
        return teams

    def _check_game(self) -> None:
        game, league = self.file.game, self.league
        if game.set_play is not None and league.rules.set_plays is None:
            raise InputError(f'{league.name} has no {game.set_play}. Try league = "nao2025".')
        if game.state == "standby" and league.rules.standby is None:
            raise InputError(f'{league.name} has no standby. Try league = "nao2025".')
        if game.set_play not in (None, "penalty_kick"):
            (x, y), field = map(_largest, self.file.ball.position), league.field
            if max(x - field.length / 2, y - field.width / 2) > field.line_width / 2 + league.ball.radius:
                raise InputError(f"the ball of this {game.set_play} is out. Put it on a line or within them.")
            if any(map(_largest, self.file.ball.velocity)):
                raise InputError(f"the ball lies still at a {game.set_play}. Remove its 'velocity'.")

    def _check_bodies(self) -> None:
        with self._blaming("ball"):
            self._check_place(self.file.ball.position)
            self._check_speed(self.file.ball.velocity)
        for index, robot in enumerate(self.file.robots):
            with self._blaming(f"robots[{index + 1}]"):
                self._check_place(robot.position)
                _check_heading(robot.heading_deg)
                if robot.player in self.players[:index]:
                    raise InputError(f"{robot.player.name} is listed twice. Give it another 'number'.")

    def _check_intervention(self, table: InterventionTable) -> None:
        self._check_time(table.time, "time")
        if table.position is not None:
            self._check_place(table.position)
        if table.velocity is not None:
            self._check_speed(table.velocity)
        if table.heading_deg is not None:
            _check_heading(table.heading_deg)
        moves_ball = (table.move or "").casefold() == "ball"
        if moves_ball and table.heading_deg is not None:
            raise InputError("the ball has no 'heading_deg'. Give it a 'velocity'.")
        if table.velocity is not None and not moves_ball:
            raise InputError("a robot is put down standing still. Remove 'velocity'.")
        for key in ("move", "penalize", "knock_over"):
            if getattr(table, key) is not None and not moves_ball:
                robot_index(getattr(table, key), self.players, key)

    def _check_time(self, time: float, key: str) -> None:
        if time >= self.file.seconds:
            raise InputError(f"'{key}' is {time:g}, when the scenario is over. Lower it, or raise 'seconds'.")

    def _check_place(self, position: RangedPoint) -> None:
        x, y = self.league.field.carpet_length / 2, self.league.field.carpet_width / 2
        if _largest(position[0]) > x or _largest(position[1]) > y:
            raise InputError(
                f"'position' is off the carpet. Give metres from the centre spot, within +-{x:g} and +-{y:g}."
            )

    def _check_speed(self, velocity: RangedPoint) -> None:
        top = self.league.ball.top_speed
        if hypot(*map(_largest, velocity)) > top + 1e-9:
            raise InputError(f"'velocity' is above the ball's top speed. Give at most {top:g} m/s.")


def _check_heading(heading_deg: Ranged) -> None:
    if _largest(heading_deg) > 360:
        raise InputError("'heading_deg' is over a full turn. Give degrees from -360 to 360.")


def _largest(value: Ranged) -> float:
    return max(map(abs, value)) if isinstance(value, tuple) else abs(value)


def draw(value: Ranged, random: np.random.Generator) -> float:
    return float(random.uniform(min(value), max(value))) if isinstance(value, tuple) else value


def draw_point(point: RangedPoint, random: np.random.Generator) -> Vec2:
    return Vec2(draw(point[0], random), draw(point[1], random))
