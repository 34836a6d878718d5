"""A real robot's seat in a simulated match."""

from collections.abc import Mapping, Sequence
from contextlib import ExitStack

from msgspec.structs import replace

from simsoccer.core.command import Command
from simsoccer.core.errors import InputError
from simsoccer.core.game import AgentCycle, Frame
from simsoccer.core.geometry import Pose, clamp, wrap
from simsoccer.core.league import League
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import GameState, Message, Sensors
from simsoccer.hal.hardware import Hardware, connect, usual_model
from simsoccer.hal.url import parse_url
from simsoccer.match.observers import Script
from simsoccer.match.seat import Seat
from simsoccer.match.seats import Seats
from simsoccer.onboard.faults import Fault
from simsoccer.onboard.guard import Assignment
from simsoccer.onboard.signals import ended_in_order
from simsoccer.simulation.interventions import Intervention, MoveRobot

_AT_REST = Pose(0.0, 0.0, 0.0)
_FROM_THE_EDGE = 0.1  # m of the carpet, at least


def connect_seats(
    urls: Mapping[int, str], models: Sequence[RobotModel], timeout: float, stack: ExitStack
) -> dict[int, Seat]:
    """`models` has the match's model for each robot."""
    addresses = {index: parse_url(url) for index, url in urls.items()}
    if len({address[:3] for address in addresses.values()}) < len(addresses):
        raise InputError("--seat names a player or a robot twice. Keep one.")
    stack.enter_context(ended_in_order())
    return {
        index: RealRobotSeat(
            index, stack.enter_context(connect(address, usual_model(address, models[index]))), timeout
        )
        for index, address in addresses.items()
    }


class RealRobotSeat(Seat, Script):
    """Its agent gets the robot's own senses, with the simulated referee's word and radio.

    The robot carries the commands out, and its simulated body is put where the agent believes it is.
    """

    kind = "a real robot"

    def __init__(self, index: int, robot: Hardware, timeout: float) -> None:
        self._index, self._robot, robot.surroundings = index, robot, self
        self._agent = Seats("processes", timeout)
        self._game, self._last = GameState(), Sensors(0.0)
        self._believed: Pose | None = None

    def game(self) -> GameState:
        """This and `inbox` make it the robot's `Surroundings`."""
        return self._game

    def inbox(self) -> tuple[Message, ...]:
        return ()

    def begin(self, assignment: Assignment, league: League) -> None:
        self._side, self._field = assignment.player.side, league.field
        self._agent.begin([self._on_this_robot(assignment)], league)
        self._seat = self._agent[0]
        self.fault = self._seat.fault

    def send(self, sensors: Sensors, listening: int) -> None:
        self._game = sensors.game
        self._last = self._robot.poll() or replace(
            self._last, image=None, other_images=(), sound=None, odometry=_AT_REST, new_frame=False
        )
        game = replace(sensors.game, penalized=True) if self._robot.paused else sensors.game
        self._sensed = replace(self._last, time=sensors.time, game=game, messages=sensors.messages)
        self._seat.send(self._sensed, listening)

    def receive(self) -> Command:
        command = self._seat.receive()
        self._robot.act(command)
        self.fault, self.cycle = self._seat.fault, AgentCycle(self._sensed, command)
        self._believed = None if command.belief is None else command.belief.pose
        return Command(
            head=command.head,
            message=command.message,
            belief=command.belief,
            trace=command.trace,
            measurements=command.measurements,
        )

    def next_due(self, frame: Frame) -> Intervention | None:
        believed, self._believed = self._believed, None
        if believed is None or frame.board.penalties[self._index] is not None:
            return None
        pose = believed.for_end(frame.board.end(self._side))
        x, y = self._field.carpet_length / 2 - _FROM_THE_EDGE, self._field.carpet_width / 2 - _FROM_THE_EDGE
        return MoveRobot(
            self._index, Pose(clamp(pose.x, -x, x), clamp(pose.y, -y, y), wrap(pose.theta)), False
        )

    def reprogram(self, assignment: Assignment) -> Fault | None:
        refusal = self._seat.reprogram(self._on_this_robot(assignment))
        self.fault = self._seat.fault
        return refusal

    def stop(self) -> None:
        self._robot.stop()

    def close(self) -> None:
        self._agent.close()

    def _on_this_robot(self, assignment: Assignment) -> Assignment:
        return replace(assignment, robot=self._robot.model, camera=True, joints=0)
