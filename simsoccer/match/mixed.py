"""A match in real time, in which some seats are real robots'."""

import time
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path

from msgspec.structs import replace

from simsoccer.core.command import Command
from simsoccer.core.errors import InputError
from simsoccer.core.game import Frame
from simsoccer.core.geometry import Pose, clamp, wrap
from simsoccer.core.pacing import Pacer
from simsoccer.core.senses import GameState, Message, Sensors
from simsoccer.core.world import SIDES, Player, robot_index
from simsoccer.hal.hardware import Hardware, connect
from simsoccer.hal.url import parse_url
from simsoccer.match.match import Match, Record, Rig, loaded
from simsoccer.match.options import MatchOptions, load_equipment
from simsoccer.onboard.signals import ended_in_order
from simsoccer.onboard.teams import Team
from simsoccer.recording.writer import check_recordable

_AT_REST = Pose(0.0, 0.0, 0.0)


class _Seat:
    """A robot, and the match as its `Surroundings`."""

    def __init__(self, robot: Hardware) -> None:
        self.robot, robot.surroundings = robot, self
        self._game, self._last = GameState(), Sensors(0.0)

    def game(self) -> GameState:
        return self._game

    def inbox(self) -> tuple[Message, ...]:
        return ()

    def sense(self, simulated: Sensors) -> Sensors:
        """The robot's own senses, with the simulated referee's word and radio."""
        self._game = simulated.game
        fresh = self.robot.poll()
        self._last = fresh or replace(self._last, image=None, odometry=_AT_REST, new_frame=False)
        game = replace(simulated.game, penalized=True) if self.robot.paused else simulated.game
        return replace(self._last, time=simulated.time, game=game, messages=simulated.messages)


class MixedMatch(Match):
    """`seats` gives a robot's URL for each player's name. It may be empty, for real time alone."""

    def __init__(
        self,
        home: Team | str | Path,
        away: Team | str | Path,
        options: MatchOptions,
        seats: Mapping[str, str],
        *,
        record: Record | None = None,
        profile: bool = False,
    ) -> None:
        league, _ = equipment = load_equipment(options)
        size = options.players or league.rules.players
        players = [Player(side, number) for side in SIDES for number in range(1, size + 1)]
        urls = {robot_index(name, players, "--seat"): parse_url(url) for name, url in seats.items()}
        if len({url[:3] for url in urls.values()}) < len(seats):
            raise InputError("--seat names a player or a robot twice. Keep one.")
        if seats and (options.agents == "inline" or profile):
            raise InputError(
                "--seat needs --agents processes, and no --profile: an agent inline could hold up a stop."
            )
        home, away = loaded(home, options.timeout), loaded(away, options.timeout)
        if record is not None:  # before a robot is woken
            check_recordable(Path(record.path))
        self._pacer = Pacer(league.tick)
        with ExitStack() as stack:
            stack.enter_context(ended_in_order())
            self._real = {index: _Seat(stack.enter_context(connect(url))) for index, url in urls.items()}
            rig = Rig(equipment, real={index: seat.robot.model for index, seat in self._real.items()})
            super().__init__(home, away, options, record=record, profile=profile, rig=rig)
            self._resources.enter_context(stack.pop_all())

    def sense(self) -> list[Sensors]:
        first, sensed = self._sensed is None, super().sense()
        for index, seat in self._real.items() if first else ():
            sensed[index] = seat.sense(sensed[index])
        return sensed

    def step(self) -> Frame:
        time.sleep(self._pacer.pause())
        frame = super().step()
        for seat in self._real.values() if self.finished else ():
            seat.robot.stop()
        return frame

    def _for_physics(self, commands: Sequence[Command]) -> Sequence[Command]:
        """A real robot carries its command out, and its simulated body is put where it believes it is."""
        simulated, board, field = list(commands), self.frame.board, self.header.league.field
        for index, seat in self._real.items():
            command = commands[index]
            seat.robot.act(command)
            simulated[index] = Command(head=command.head)
            if command.belief is not None and board.penalties[index] is None:
                pose = command.belief.pose.for_end(board.end(self.header.players[index].side))
                x, y = field.carpet_length / 2 - 0.1, field.carpet_width / 2 - 0.1
                self.physics.place_robot(
                    index, Pose(clamp(pose.x, -x, x), clamp(pose.y, -y, y), wrap(pose.theta))
                )
        return simulated
