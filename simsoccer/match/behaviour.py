"""What a team's player would do from any place, while everything else stands still."""

from collections.abc import Iterator
from math import tau

from msgspec import Struct
from msgspec.structs import replace

from simsoccer.core.command import Command
from simsoccer.core.errors import RunError
from simsoccer.core.game import Frame, MatchHeader, Scoreboard
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.insight import UNWATCHED
from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.randomness import derive_seed
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import State
from simsoccer.core.version import __version__
from simsoccer.onboard.guard import Assignment, Guard
from simsoccer.onboard.streams import GuestStreams
from simsoccer.onboard.teams import Team
from simsoccer.onboard.watchdog import Watchdog
from simsoccer.referee.signals import game_states
from simsoccer.sensors.radio import TeamRadio
from simsoccer.sensors.suite import SensorSuite

_SECONDS = 0.7  # for which agents run: long enough for three rounds of messages
_ROUND_THE_BALL = 12  # places
_TILT = -0.35  # rad, of every head


class Situation(Struct, frozen=True):
    """The player's team attacks +x. Everybody faces the ball, unless `heading` turns the player."""

    player: int  # its number; team-mates take the other numbers, from 1
    ball: Vec2
    teammates: tuple[Vec2, ...]
    opponents: tuple[Vec2, ...]
    state: State = "playing"
    heading: float | None = None  # rad


class Reaction(Struct, frozen=True):
    pose: Pose
    velocity: Vec2  # m/s on the field, as asked of the legs
    role: str
    motion: str | None  # one that it starts there, such as a kick


def usual_places(league: League, player: int, team_size: int) -> tuple[tuple[Vec2, ...], tuple[Vec2, ...]]:
    """Team-mates and opponents, spread over their own halves."""
    shares = ((-0.92, 0.0), (-0.25, 0.45), (-0.55, -0.3), (0.2, -0.6), (-0.6, 0.6), (0.4, 0.6), (-0.2, -0.2))
    places = [Vec2(x * league.field.length / 2, y * league.field.width / 2) for x, y in shares]
    mates = places[player == 1 :][: team_size - 1]
    return tuple(mates), tuple(-place for place in places[: min(team_size, 3)])


class Survey:
    """Every place gets fresh agents, so what happens at one has no bearing on the next."""

    def __init__(self, team: Team, league: League, robot: RobotModel, situation: Situation) -> None:
        self.situation, self._team, self._league, self._robot = situation, team, league, robot
        self._size = size = max(len(situation.teammates) + 1, situation.player)
        numbers = [number for number in range(1, size + 1) if number != situation.player]
        ours = [Player("home", number) for number in (situation.player, *numbers[: len(situation.teammates)])]
        players = (*ours, *(Player("away", number + 1) for number in range(len(situation.opponents))))
        self._ours, models, count = ours, [robot] * len(players), len(players)
        self._senses = SensorSuite(league, players, models, mode="truth", noise=0.0, seed=0)
        seconds = round(league.rules.half_seconds / 2)
        self._board = Scoreboard(
            situation.state, 1, seconds, (0, 0), "home", (None,) * count, (0,) * count,
            messages_left=None if (budget := league.radio.budget) is None else (budget, budget),
            set_play="kickoff" if league.rules.set_plays and situation.state == "ready" else None,
        )  # fmt: skip
        self._games = game_states(self._board, self._league.rules, players)
        # The header and the frame hold everybody but the player.
        self.header = MatchHeader(
            (team.name, ""), league, (robot, robot), players[1:], 0, "truth", __version__
        )

    @property
    def frame(self) -> Frame:
        situation, count = self.situation, len(self.header.players)
        ball = situation.ball
        others = (*situation.teammates, *situation.opponents)
        robots = tuple(RobotState(at.x, at.y, at.angle_to(ball), tilt=_TILT) for at in others)
        board = replace(self._board, penalties=(None,) * count, penalty_seconds=(0,) * count)
        return Frame(0.0, WorldState(BallState(ball.x, ball.y), robots), board, (None,) * count)

    def places(self, spacing: float) -> list[Vec2]:
        """A ring from which the ball can be played, then a grid over the field, from coarse to fine."""
        situation, field, body = self.situation, self._league.field, self._robot.body
        moves = [move for move in (self._robot.grab, *self._robot.kicks.values()) if move is not None]
        reach = moves[0].area.centre.length if moves else body.radius
        behind = Vec2(field.length / 2, 0.0).angle_to(situation.ball)  # One place is lined up for a shot.
        angles = (behind + tau * n / _ROUND_THE_BALL for n in range(_ROUND_THE_BALL))
        ring = [situation.ball + Vec2.polar(reach, angle) for angle in angles]
        columns, rows = int(field.length / 2 / spacing), int(field.width / 2 / spacing)
        cells = [(x, y) for x in range(-columns, columns + 1) for y in range(-rows, rows + 1)]
        cells.sort(key=lambda cell: ((cell[0] | cell[1]) % 2, (cell[0] | cell[1]) % 4, sum(cell) % 2))
        grid = [Vec2(x * spacing, y * spacing) for x, y in cells]
        others = (*situation.teammates, *situation.opponents)
        return [
            place
            for place in ring
            + [each for each in grid if each.distance_to(situation.ball) > reach + spacing / 2]
            if all(place.distance_to(other) > body.radius for other in others)
        ]

    def reactions(self, spacing: float, watchdog: Watchdog) -> Iterator[Reaction]:
        """Raises RunError where the team's code fails."""
        situation, world, streams = self.situation, self.frame.world, GuestStreams(keyboard=False)
        for place in self.places(spacing):
            heading = place.angle_to(situation.ball) if situation.heading is None else situation.heading
            player = RobotState(place.x, place.y, heading, tilt=_TILT)
            with streams:
                commands = self._run(replace(world, robots=(player, *world.robots)), watchdog)
            walk, belief = commands[-1].walk, commands[-1].belief
            motions = [command.motion for command in commands[len(commands) // 2 :] if command.motion]
            velocity = Vec2(walk.forward, walk.left).rotated(heading)
            yield Reaction(
                player.pose, velocity, belief.role if belief else "", motions[0] if motions else None
            )

    def _run(self, world: WorldState, watchdog: Watchdog) -> list[Command]:
        """The player's commands."""
        league, commands = self._league, []
        seats = (
            Assignment(each, self._team, self._robot, self._size, derive_seed(0, "agent", each.name))
            for each in self._ours
        )
        guards = [Guard(seat, league, watchdog) for seat in seats]
        frozen = self._senses.sense(0.0, world, self._board, self._games)
        radio = TeamRadio(league, self._ours, 0, 0.0)
        for tick in range(max(2, round(_SECONDS / league.tick))):
            answers = [
                guard.step(replace(sensors, time=tick * league.tick, messages=inbox), UNWATCHED)
                for guard, sensors, inbox in zip(guards, frozen, radio.receive(), strict=False)
            ]
            radio.send(answers)
            commands.append(answers[0])
        for guard in guards:
            guard.close()
        if fault := next((guard.fault for guard in guards if guard.fault), None):
            at = world.robots[0]
            raise RunError(
                f"{self._team.name}: {fault.robot} failed with the player at ({at.x:.2f}, {at.y:.2f}): "
                f"{fault.message}\n{fault.traceback}".rstrip()
            )
        return commands
