"""A stored match up to a moment: how to play it again, and how to tell that it went as before."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

import msgspec
from msgspec import Struct
from msgspec.structs import replace

from simsoccer.core.errors import InputError
from simsoccer.core.game import Event, Frame, MatchHeader
from simsoccer.core.stateful import Stateful
from simsoccer.match.fixture import Fixture
from simsoccer.match.observers import Script
from simsoccer.match.options import match_options
from simsoccer.match.packing.recipe import Recipe, read_recipe
from simsoccer.match.packing.teams import unpack
from simsoccer.onboard.teams import Team, load_team
from simsoccer.recording.reader import Recording
from simsoccer.simulation.interventions import Intervention

_ROUNDED = 2e-4  # m, as a recording stores places


class Noted(Struct, frozen=True):
    """An intervention as it was made."""

    tick: int  # ticks played by then
    sensed: bool
    intervention: Intervention


class Past(Struct, frozen=True):
    fixture: Fixture
    header: MatchHeader
    tick: int  # of the moment
    events: tuple[Event, ...]  # of the whole match
    interventions: tuple[Noted, ...] = ()
    frame: Frame | None = None  # at the moment, if it was stored
    obstacle: str = ""  # to playing it again, if one is known beforehand

    @property
    def time(self) -> float:
        return self.tick * self.header.league.tick

    def ends_as(self, frame: Frame) -> bool:
        if self.frame is None:
            return True
        now, then = (
            [world.ball.position, *(robot.position for robot in world.robots)]
            for world in (frame.world, self.frame.world)
        )
        return all(one.distance_to(other) < _ROUNDED for one, other in zip(now, then, strict=True))


class Reenactment(Script, Stateful):
    """Makes the stored interventions again. Set `sense` to the simulation's."""

    STATE = ("_done",)
    sense: Callable[[], object]

    def __init__(self, interventions: Sequence[Noted], tick: float) -> None:
        self._interventions, self._tick, self._done = interventions, tick, 0

    def next_due(self, frame: Frame) -> Intervention | None:
        if self._done == len(self._interventions):
            return None
        if (noted := self._interventions[self._done]).tick > round(frame.time / self._tick):
            return None
        self._done += 1
        if noted.sensed:
            self.sense()
        return noted.intervention


def recorded_past(
    recording: Recording, at: float, scratch: Path, standins: Mapping[int, Team], *, carried: bool = True
) -> Past:
    """Its teams are those that it `carried`, unpacked under `scratch`, or else the files that it names.

    `standins` play for robots whose own team cannot be had.
    """
    header, path, tick = recording.header, recording.path, recording.index_at(at)
    data, frame = recording.recipe(), recording.frame(tick)
    recipe = read_recipe(data, len(header.players), path) if data else None
    teams, obstacle = _teams(recording, recipe if carried else None, scratch, standins)
    if recipe is None:
        physics = "articulated" if frame.world.postures else "planar"
        given = {"players": header.origin.team_size, "seed": header.seed, "sensors": header.sensors}
        options = match_options(given | {"physics": physics, "keepers": frame.board.keepers})
        fixture = Fixture(header.teams, teams, options, (header.league, header.robots))
        return Past(
            fixture, header, tick, recording.events, (), frame, "it does not hold how its match was set up"
        )
    options = replace(recipe.options, league=header.origin.league, robots=header.origin.robots)
    fixture = Fixture(
        header.teams, teams, options, (header.league, header.robots), recipe.start, recipe.actual
    )
    if recipe.seated:
        obstacle = f"no team played {header.players[recipe.seated[0] % len(teams)].name}"
    return Past(fixture, header, tick, recording.events, _interventions(recording), frame, obstacle)


def _teams(
    recording: Recording, recipe: Recipe | None, scratch: Path, standins: Mapping[int, Team]
) -> tuple[tuple[Team, ...], str]:
    header, teams, obstacle = recording.header, [], ""
    unpacked = (
        [None if each is None else each.at(unpack(each.files, scratch)) for each in recipe.teams]
        if recipe
        else []
    )
    named: dict[str, Team] = {}
    for index, player in enumerate(header.players):
        team, name = unpacked[recipe.lineup[index]] if recipe else None, header.program_of(index)
        try:
            team = team or named.get(name) or named.setdefault(name, load_team(name))
        except InputError as error:
            if index not in standins:
                raise InputError(
                    f"{recording.path}: does not carry the team of {player.name}. {error} "
                    f"Or name another with --team {player.side}=TEAM."
                ) from None
            team, obstacle = standins[index], f"the team of {player.name} cannot be had"
        teams.append(team)
    return tuple(teams), obstacle


def _interventions(recording: Recording) -> tuple[Noted, ...]:
    decode, robots = msgspec.json.Decoder(Intervention).decode, range(len(recording.header.players))
    try:
        noted = tuple(
            Noted(number - 1, each.sensed, decode(each.intervention))
            for number, each in recording.interventions
        )
        for each in (each.intervention for each in noted):
            if not {getattr(each, "robot", 0), *getattr(each, "robots", ())} <= set(robots):
                raise ValueError("an intervention names no robot of it")
    except (ValueError, msgspec.MsgspecError) as error:
        raise InputError(f"{recording.path}: is damaged ({error}). Copy it afresh.") from None
    return noted
