"""A fixture: who plays whom, and how. It is loaded, and nothing of it is running."""

from pathlib import Path

from msgspec import Struct

from simsoccer.core.errors import InputError, choose
from simsoccer.core.files import absolute
from simsoccer.core.game import Detail, MatchHeader, Origin
from simsoccer.core.geometry import Pose
from simsoccer.core.league import League
from simsoccer.core.prior import Prior
from simsoccer.core.randomness import derive_seed
from simsoccer.core.robot_files import driven_joints
from simsoccer.core.version import __version__
from simsoccer.match.options import MatchOptions
from simsoccer.onboard.guard import Assignment
from simsoccer.onboard.teams import Team, builtin_teams, load_team
from simsoccer.simulation.options import Equipment, Setup, Start, load_equipment


class Fixture(Struct, frozen=True):
    names: tuple[str, str]  # of home and away
    teams: tuple[Team, ...]  # each robot's. A robot that is given a seat needs only a name here.
    options: MatchOptions
    equipment: Equipment
    start: Start | None = None
    actual: Equipment | None = None  # as in `Setup`

    @property
    def setup(self) -> Setup:
        return Setup(self.options, self.equipment, self.start, self.actual)

    def header(self, detail: Detail = "world") -> MatchHeader:
        options, setup, (league, robots) = self.options, self.setup, self.equipment
        commits = tuple(team.commit for team in self.teams)
        origin = Origin(
            tuple(team.source or team.name for team in self.teams),
            setup.team_size,
            absolute(options.league),
            options.robots and (absolute(options.robots[0]), absolute(options.robots[1])),
            detail,
            commits if any(commits) else (),
        )
        return MatchHeader(
            self.names, league, robots, setup.players, options.seed, options.sensors, __version__, origin
        )

    def assignments(self) -> list[Assignment]:
        options, setup = self.options, self.setup
        return [
            Assignment(
                player,
                team,
                robot := self.equipment[1][player.side == "away"],
                setup.team_size,
                derive_seed(options.seed, "agent", player.name),
                options.sensors == "camera",
                driven_joints(robot, options.physics),
                self._known_start(index),
                self._prior(index),
            )
            for index, (player, team) in enumerate(zip(setup.players, self.teams, strict=True))
        ]

    def _prior(self, index: int) -> Prior | None:
        return self.start.priors[index] if self.start is not None and self.start.priors else None

    def _known_start(self, index: int) -> Pose | None:
        if (prior := self._prior(index)) is not None:
            return prior.pose
        if (start := self.start) is None or not (start.knows_pose and start.knows_pose[index]):
            return None
        player, pose = start.robots[index]
        return pose.for_end(1 if (player.side == "home") == (start.opening.half == 1) else -1)


def fixture_between(
    home: Team | str | Path | None,
    away: Team | str | Path | None,
    options: MatchOptions,
    *,
    start: Start | None = None,
    equipment: Equipment | None = None,
) -> Fixture:
    """Every robot plays its side's team. `equipment` is what the options name, if it is loaded already."""
    equipment = equipment or load_equipment(options)
    sides = [
        usual_team(equipment[0], usual, options.timeout) if team is None else loaded(team, options.timeout)
        for team, usual in ((home, "unsw2006"), (away, "chaser"))
    ]
    teams = tuple(sides[player.side == "away"] for player in Setup(options, equipment, start).players)
    return Fixture((sides[0].name, sides[1].name), teams, options, equipment, start)


def usual_team(league: League, otherwise: str, timeout: float) -> Team:
    """The one that plays where none is named."""
    if league.team is None:
        return load_team(otherwise, timeout=timeout)
    try:
        return load_team(choose(league.team, builtin_teams(), "built-in team"), timeout=timeout)
    except InputError as error:
        raise InputError(f"the league {league.name}: in 'team': {error}") from None


def loaded(team: Team | str | Path, timeout: float) -> Team:
    return team if isinstance(team, Team) else load_team(team, timeout=timeout)
