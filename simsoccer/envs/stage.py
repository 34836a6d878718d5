"""Where episodes come from: a match or a scenario, loaded once and begun for each seed."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace

from simsoccer.core.errors import InputError
from simsoccer.core.files import find_file, load_toml
from simsoccer.core.players import SIDES, Player, robot_index
from simsoccer.core.randomness import stream
from simsoccer.envs.copies import ProcessLocal
from simsoccer.envs.settings import Settings
from simsoccer.envs.variation import varied
from simsoccer.match.fixture import Fixture, fixture_between, usual_team
from simsoccer.match.match import Match
from simsoccer.match.options import match_options
from simsoccer.match.scenarios.format import ScenarioFile
from simsoccer.match.scenarios.run import ScenarioJudge, start_scenario
from simsoccer.match.scenarios.scenario import Scenario
from simsoccer.match.seat import CommandSeat
from simsoccer.match.seats import Seats
from simsoccer.onboard.teams import Team, load_team
from simsoccer.simulation.options import load_equipment
from simsoccer.simulation.simulation import Simulation

LEARNER = "learner"  # on the scoreboard

_USUAL_TEAM = "unsw2006"
_LOUDEST = 5.0  # the most that noise can be scaled by


class Opened(NamedTuple):
    match: Match
    judge: ScenarioJudge | None  # if it is a scenario
    seats: dict[int, CommandSeat]  # the learners', by index


class Stage:
    """`learners` are indices into `players`. If the settings name none: one robot, or `everybody`."""

    def __init__(self, settings: Settings, *, everybody: bool) -> None:
        self._settings, self._scenario = settings, None
        self._seats: ProcessLocal[Seats] = ProcessLocal()  # They keep each team's code loaded.
        if settings.scenario is None:
            self._options = match_options(settings.match_options())
            self.equipment = load_equipment(self._options)
            size = self._options.players or self.equipment[0].rules.players
            self.players = [Player(side, number) for side in SIDES for number in range(1, size + 1)]
            self._teams = [self._team(name) for name in (settings.team, settings.opponent)]
            last_keeps_goal = size > 1 and self._options.keepers[0] == size
            usual = [size - 1 - last_keeps_goal]  # home's last field player
        else:
            self._scenario = scenario = self._load_scenario(settings.scenario)
            self.equipment, self.players = (scenario.league, scenario.models), scenario.players
            usual = [index for index, player in enumerate(self.players) if player.side == "home"][:1] or [0]
        self.learners = _named(settings.learners or (), self.players) or (
            list(range(len(self.players))) if everybody else usual
        )
        self._name_learners()
        self._warn_of_idle_options()
        if settings.observations == "pixels":
            Simulation.of(self._fixture(0).setup)  # for its complaint about a robot that has no camera

    def begin(self, seed: int, record: str | Path | None = None) -> Opened:
        settings, random, fixture = self._settings, stream(seed, "variation"), self._fixture(seed)
        if settings.randomize_physics:
            fixture = replace(fixture, actual=varied(self.equipment, settings.randomize_physics, random))
        noise = min(self._options.noise * (1 + settings.randomize_noise * random.uniform(-1, 1)), _LOUDEST)
        fixture = replace(fixture, options=replace(fixture.options, noise=noise))
        kept = self._seats.get() or self._seats.put(Seats("inline", self._options.timeout, reusable=True))
        seats = {index: CommandSeat() for index in self.learners}
        seat = {self.players[index].name: each for index, each in seats.items()}
        if self._scenario is None:
            return Opened(Match.of(fixture, seat=seat, record=record, kept=kept), None, seats)
        match, judge = start_scenario(
            self._scenario, seed, fixture=fixture, seat=seat, record=record, kept=kept
        )
        return Opened(match, judge, seats)

    def close(self) -> None:
        if (seats := self._seats.take()) is not None:
            seats.close()

    def _fixture(self, seed: int) -> Fixture:
        if self._scenario is not None:
            return self._scenario.fixture(seed)
        home, away = self._teams
        return fixture_between(home, away, replace(self._options, seed=seed), equipment=self.equipment)

    def _name_learners(self) -> None:
        """A side is called after those who really play in it, as in "unsw2006 + learner"."""
        if (scenario := self._scenario) is not None:
            for index in self.learners:
                scenario.teams[index] = replace(scenario.teams[index], name=LEARNER)
            return
        for number, (side, team) in enumerate(zip(SIDES, self._teams, strict=True)):
            robots = (index for index, player in enumerate(self.players) if player.side == side)
            names = dict.fromkeys(LEARNER if index in self.learners else team.name for index in robots)
            self._teams[number] = replace(team, name=" + ".join(names))

    def _warn_of_idle_options(self) -> None:
        settings, options = self._settings, self._options
        seated = {player.side for index, player in enumerate(self.players) if index not in self.learners}
        idle = {
            key: f"every {side} robot learns. Name those that are to learn in 'learners'"
            for key, side in zip(("team", "opponent"), SIDES, strict=True)
            if side not in seated
        }
        if options.sensors != "camera":
            idle["lighting"] = "no robot uses its camera"
        if not options.noise:
            idle["randomize_noise"] = "'noise' is 0"
        for key, reason in idle.items():
            if getattr(settings, key):
                warnings.warn(f"options: '{key}' has no effect, because {reason}.", stacklevel=2)

    def _team(self, name: str | None) -> Team:
        if not name:
            return usual_team(self.equipment[0], _USUAL_TEAM, self._options.timeout)
        return load_team(name, timeout=self._options.timeout)

    def _load_scenario(self, name: str) -> Scenario:
        settings, path = self._settings, find_file(name, "scenarios", "scenario")
        options = settings.match_options(load_toml(path, ScenarioFile).sensors)
        scenario = Scenario(path, team=settings.team, options=options)
        self._options = scenario.options
        if not scenario.players:
            raise InputError(f"{path}: has no robot that could learn. Add one under [[robots]].")
        if settings.opponent is not None:
            away = [index for index, player in enumerate(scenario.players) if player.side == "away"]
            if not away:
                raise InputError(f"{path}: has no away robot for the 'opponent' to play. Add one.")
            opponent = self._team(settings.opponent)
            scenario.teams = [opponent if i in away else team for i, team in enumerate(scenario.teams)]
        return scenario


def _named(names: Sequence[str], players: Sequence[Player]) -> list[int]:
    chosen: set[int] = set()
    for name in names:
        side = [index for index, player in enumerate(players) if player.side == name.strip().casefold()]
        chosen.update(side or [robot_index(name, players, "learners")])
    return sorted(chosen)
