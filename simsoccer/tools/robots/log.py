"""A real robot's frames as a match's: nothing true is known, so robot and ball are where it believes."""

from collections.abc import Callable, Sequence

from msgspec.structs import replace

from simsoccer.core.command import Command
from simsoccer.core.game import AgentCycle, Frame, MatchHeader, Scoreboard
from simsoccer.core.geometry import Pose
from simsoccer.core.ground_truth import BallState, RobotState, WorldState
from simsoccer.core.players import KEEPER, other_side
from simsoccer.core.senses import GameState, Sensors
from simsoccer.motion.falls import lean

_LONGEST_GAP = 60.0  # s of a lost link that are filled with frames


class Log:
    """Viewers expect a frame in each tick, so one that was lost is filled in with no senses."""

    def __init__(self, observers: Sequence[Callable[[Frame], object]], header: MatchHeader) -> None:
        self._observers, self._header, self._side = observers, header, header.players[0].side
        self._frame: Frame | None = None
        self._skipped = 0.0  # s

    def add(self, sensors: Sensors, command: Command) -> None:
        tick, board = self._header.league.tick, self._board(sensors.game)
        end, belief, last = board.end(self._side), command.belief, self._frame
        ball = BallState(0.0, 0.0) if last is None else last.world.ball
        if belief is not None and belief.ball is not None:
            ball = BallState(end * belief.ball.x, end * belief.ball.y, holder=0 if sensors.chin else None)
        pose = (Pose(0.0, 0.0, 0.0) if belief is None else belief.pose).for_end(end)
        motion_time = last.world.robots[0].motion_time + tick if last is not None and sensors.motion else 0.0
        robot = RobotState(
            pose.x, pose.y, pose.theta, command.walk.forward, command.walk.left, command.walk.turn,
            sensors.head_pan, sensors.head_tilt + self._header.robots[0].camera.dip(sensors.camera),
            sensors.motion, motion_time, {None: 0, "right": -1}.get(lean(sensors.accelerometer), 1),
            sensors.left_paw, sensors.right_paw, sensors.camera,
        )  # fmt: skip
        frame = Frame(0.0, WorldState(ball, (robot,)), board, (belief,))
        if last is None:
            self._write(last := frame)
        self._skipped += max(sensors.time - self._skipped - last.time - _LONGEST_GAP, 0.0)
        while last.time + tick / 2 < sensors.time - self._skipped and last is not frame:
            self._write(last := replace(last, time=last.time + tick))
        self._frame = frame = replace(frame, time=last.time + tick)
        self._write(replace(frame, cycles=(AgentCycle(sensors, command),)))

    def _write(self, frame: Frame) -> None:
        for observer in self._observers:
            observer(frame)

    def _board(self, game: GameState) -> Scoreboard:
        side, other = self._side, other_side(self._side)
        score = (game.our_score, game.their_score) if side == "home" else (game.their_score, game.our_score)
        return Scoreboard(
            game.state, game.half, game.seconds_left, score, side if game.our_kickoff else other,
            ((game.penalty or "pick_up") if game.penalized else None,), (game.penalty_seconds,),
            keepers=(game.keeper or KEEPER,) * 2,
        )  # fmt: skip
