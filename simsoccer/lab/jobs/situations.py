"""A scenario as a value, so that it can be sent to another machine."""

from pathlib import Path

from msgspec import Struct

from simsoccer.match.options import MatchOptions
from simsoccer.match.packing.teams import PackedTeam, unpack
from simsoccer.match.scenarios.format import ScenarioFile
from simsoccer.match.scenarios.scenario import Scenario
from simsoccer.onboard.teams import Team


class Situation(Struct, frozen=True):
    name: str
    file: ScenarioFile
    away: tuple[PackedTeam, ...]  # one for each away robot

    def scenario(self, home: Team, options: MatchOptions, scratch: Path) -> Scenario:
        away = (team.at(unpack(team.files, scratch).resolve()) for team in self.away)
        teams = [home if robot.side == "home" else next(away) for robot in self.file.robots]
        given = {key: getattr(options, key) for key in MatchOptions.__struct_fields__}
        return Scenario(f"{self.name}.toml", options=given, ready=(self.file, teams))
