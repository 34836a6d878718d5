"""All of every robot's simulated senses, put together as `Sensors`."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from msgspec.structs import replace

from simsoccer.core.game import Scoreboard
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import GameState, SensorMode, Sensors, Truth, pressed
from simsoccer.core.stateful import Stateful
from simsoccer.sensors.body import BodySenses
from simsoccer.sensors.detection import percept_model
from simsoccer.sensors.proprioception import BalanceSensors, JointEncoders
from simsoccer.sensors.radio import TeamRadio
from simsoccer.sensors.signals import RefereeSignals
from simsoccer.sensors.sonar import SonarModel

if TYPE_CHECKING:
    from simsoccer.sensors.camera.ball import Rolling
    from simsoccer.sensors.camera.simulator import CameraSimulator


class SensorSuite(Stateful):
    """With "truth" a robot gets the exact state as well, and its own senses make no errors.

    With "camera" it gets an image and joint angles in place of percepts.
    """

    STATE = ("radio", "_percepts", "_sonar", "_bodies", "_balance", "_signals", "_previous", "_rolling")

    def __init__(
        self,
        league: League,
        players: Sequence[Player],
        models: Sequence[RobotModel],
        *,
        mode: SensorMode,
        noise: float,
        seed: int,
        lighting: str = "normal",
        articulated: bool = False,
    ) -> None:
        self.radio = TeamRadio(league, players, seed, noise)
        self._league = league
        self._players, self._models, self._tick = players, models, league.tick
        self._slow = {  # frames in a tick, by robot
            index: rate / league.ticks_per_second
            for index, model in enumerate(models)
            if (rate := model.camera.rate) is not None and rate < league.ticks_per_second
        }
        self._tell_truth = mode == "truth"
        scale = 0.0 if self._tell_truth else noise
        self._percepts = percept_model(league, players, models, seed, scale, sighted=mode != "camera")
        has_sonar = any(model.sonar for model in models)
        self._sonar = SonarModel(league, players, models, seed, scale) if has_sonar else None
        self.camera_simulator: CameraSimulator | None = None
        self._previous: WorldState | None = None
        self._rolling: Rolling | None = None
        if mode == "camera":
            from simsoccer.sensors.camera import ball, simulator  # The other modes never load the renderer.

            self._rolling = ball.Rolling(league.ball.radius)
            self.camera_simulator = simulator.CameraSimulator(
                league, players, models, seed=seed, lighting=lighting, noise=scale
            )
        self._bodies = BodySenses(players, models, seed, scale, league.tick)
        self._signals = RefereeSignals(league, players, models, seed, scale) if league.rules.signals else None
        robots = list(zip(players, models, strict=True))
        balanced = any(model.gyro or model.foot_sensors for model in models)
        self._balance = [BalanceSensors(*each, seed, scale, league.tick) for each in robots if balanced]
        self._encoders = [JointEncoders(*each, seed, scale, league.tick) for each in robots if articulated]

    def sense(
        self, time: float, world: WorldState, board: Scoreboard, games: Sequence[GameState]
    ) -> list[Sensors]:
        waiting = self._waiting(time) if self._slow else ()
        absent = self._absent(world, board)
        observed = self._percepts.observe(world, absent, waiting)
        echoes = None if self._sonar is None else self._sonar.listen(world, absent)
        inboxes = self.radio.receive()
        holder = world.ball.holder
        felt, sensed = self._bodies.feel(world.robots, world.sensed), []
        for index, robot in enumerate(world.robots):
            percepts, infrared, chest_infrared = observed[index]
            ahead, aside, turned, x, y, z = felt[index]
            truth = self._truth(index, world, board) if self._tell_truth else None
            model, sonar = self._models[index], () if echoes is None else echoes[index]
            tilt = robot.tilt - model.camera.dip(1) if robot.camera else robot.tilt
            left, right, chin = robot.left_paw, robot.right_paw, holder == index
            joints = self._encoders[index].read(world.postures[index].joints, time) if self._encoders else ()
            balance = self._balance[index] if self._balance else None
            sensed.append(
                Sensors(
                    time, games[index], percepts, Pose(ahead, aside, turned), robot.pan, tilt, robot.motion,
                    (x, y, z), infrared, chest_infrared, left, right, chin, inboxes[index], truth, None,
                    joints, index not in waiting, robot.camera, sonar,
                    pressed(left, right, chin) if left or right or chin else (),
                    model.ranges(infrared, chest_infrared, sonar),
                    balance.gyro(world, index) if balance else None,
                    balance.foot_loads(world, index) if balance and world.sensed else (),
                )
            )  # fmt: skip
        if self._signals is not None:
            self._add_signals(self._signals, sensed, time, world, board)
        return (
            sensed
            if self.camera_simulator is None
            else self._with_images(self.camera_simulator, sensed, time, world, board)
        )

    def _add_signals(
        self,
        signals: RefereeSignals,
        sensed: list[Sensors],
        time: float,
        world: WorldState,
        board: Scoreboard,
    ) -> None:
        heard, seen = (
            signals.hear(time, world, board),
            {} if board.gesture is None else signals.see(world, board),
        )
        for index in {*heard, *seen}:
            percepts = replace(sensed[index].percepts, whistle=heard.get(index), gesture=seen.get(index))
            sensed[index] = replace(sensed[index], percepts=percepts)

    def _absent(self, world: WorldState, board: Scoreboard) -> Sequence[object]:
        """The penalty of each robot that is out of sight. With `fouls`, most are served on the carpet."""
        league = self._league
        if league.rules.fouls is None or not any(board.penalties):
            return board.penalties
        return [
            None if penalty is None or league.encloses(robot.x, robot.y) else penalty
            for robot, penalty in zip(world.robots, board.penalties, strict=True)
        ]

    def _waiting(self, time: float) -> Collection[int]:
        """The robots whose cameras finish no frame in this tick."""
        ticks = round(time / self._tick)
        return [index for index, share in self._slow.items() if (ticks * share + 1e-6) % 1 >= share]

    def _with_images(
        self,
        camera_simulator: "CameraSimulator",
        sensed: list[Sensors],
        time: float,
        world: WorldState,
        board: Scoreboard,
    ) -> list[Sensors]:
        assert self._rolling is not None
        previous, self._previous, turn = self._previous, world, self._rolling.follow(world.ball)
        benched = [index for index, penalty in enumerate(self._absent(world, board)) if penalty is not None]
        return [
            replace(
                sensors,
                image=camera_simulator.take(world, index, time, previous, benched, None, turn)
                if sensors.new_frame
                else None,
                other_images=(
                    camera_simulator.take(world, index, time, previous, benched, 1 - sensors.camera, turn),
                )
                if sensors.new_frame and (lower := self._models[index].camera.lower) and lower.at_once
                else (),
                joints=camera_simulator.joints(world, index, time),
            )
            for index, sensors in enumerate(sensed)
        ]

    def _truth(self, me: int, world: WorldState, board: Scoreboard) -> Truth:
        side, ball = self._players[me].side, world.ball
        end, absent = board.end(side), self._absent(world, board)
        others = [
            (player.side == side, world.robots[index].pose.for_end(end))
            for index, player in enumerate(self._players)
            if index != me and absent[index] is None
        ]
        return Truth(
            world.robots[me].pose.for_end(end),
            Vec2(end * ball.x, end * ball.y),
            Vec2(end * ball.vx, end * ball.vy),
            tuple(pose for ours, pose in others if ours),
            tuple(pose for ours, pose in others if not ours),
        )
