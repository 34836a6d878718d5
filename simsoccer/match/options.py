"""How a match is played, apart from who plays it."""

import os
from collections.abc import Mapping
from typing import Annotated, Literal

from msgspec import Meta

from simsoccer.core.checking import Duration, Seconds, Spec, checked, given_values
from simsoccer.core.league import League, Players, find_league, load_league
from simsoccer.core.robot import RobotModel
from simsoccer.core.robot_files import PhysicsMode, fitted, load_robot
from simsoccer.core.senses import SensorMode

Seed = Annotated[int, Meta(ge=0, le=2**53)]
NoiseScale = Annotated[float, Meta(ge=0, le=5)]
LightingName = Literal["normal", "bright", "dim", "warm", "uneven"]
Equipment = tuple[League, tuple[RobotModel, RobotModel]]  # with the robots of home and away


class MatchOptions(Spec, frozen=True, kw_only=True):
    """None means what the league says."""

    league: str = "aibo2006"
    robots: tuple[str, str] | None = None  # home, away
    players: Players | None = None  # in each team
    half: Duration | None = None  # s
    shootout: bool = False
    seed: Seed = 0
    sensors: SensorMode = "percepts"
    lighting: LightingName = "normal"  # matters only to a camera
    physics: PhysicsMode = "planar"
    agents: Literal["inline", "processes"] = "inline"
    noise: NoiseScale = 1.0  # times the robots' own
    timeout: Seconds = 5.0  # of wall time for an agent's step; 0 means no limit


def match_options(given: Mapping[str, object]) -> MatchOptions:
    """Check options that a user gave. One that is None keeps its default."""
    return checked(given_values(given), MatchOptions, source="options")


def absolute(name: str) -> str:
    """A league's or robot's name, as it can be found again from any folder."""
    return os.path.realpath(os.path.expanduser(name)) if name.casefold().endswith(".toml") else name


def load_equipment(options: MatchOptions) -> Equipment:
    league = load_league(options.league)
    if options.robots is None:
        home = away = load_robot(league.robot, beside=find_league(options.league).parent)
    else:
        home, away = map(load_robot, options.robots)
    return league, (fitted(home, options.physics), fitted(away, options.physics))
