"""All of every robot's simulated senses, put together as `Sensors`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal

from msgspec.structs import replace

from simsoccer.core.game import Scoreboard
from simsoccer.core.geometry import Vec2
from simsoccer.core.league import League
from simsoccer.core.randomness import Normals, stream
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import GameState, Sensors, Truth
from simsoccer.core.world import Player, WorldState
from simsoccer.sensors.body import BodySenses
from simsoccer.sensors.percepts import PerceptModel
from simsoccer.sensors.radio import TeamRadio

if TYPE_CHECKING:
    from simsoccer.sensors.camera.studio import Studio

SensorMode = Literal["truth", "percepts", "camera"]


class SensorSuite:
    """With "truth" a robot gets the exact state as well, and its own senses make no errors.

    With "camera" it gets an image and joint angles in place of percepts.
    """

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
    ) -> None:
        self.radio = TeamRadio(league, players, seed, noise)
        self._players = players
        self._tell_truth = mode == "truth"
        scale = 0.0 if self._tell_truth else noise
        self._percepts = PerceptModel(league, players, models, seed, scale, sighted=mode != "camera")
        self.studio: Studio | None = None
        self._previous: WorldState | None = None
        if mode == "camera":
            from simsoccer.sensors.camera import studio  # The other modes never load the renderer.

            self.studio = studio.Studio(league, players, models, seed=seed, lighting=lighting, noise=scale)
        self._bodies = [
            BodySenses(
                model.noise,
                scale,
                league.tick,
                Normals(stream(seed, "odometry", player.name)),
                Normals(stream(seed, "accelerometer", player.name)),
            )
            for player, model in zip(players, models, strict=True)
        ]

    def sense(
        self, time: float, world: WorldState, board: Scoreboard, games: Sequence[GameState]
    ) -> list[Sensors]:
        observed = self._percepts.observe(world, board.penalties)
        inboxes = self.radio.receive()
        holder = world.ball.holder
        sensed = []
        for index, robot in enumerate(world.robots):
            percepts, infrared, chest_infrared = observed[index]
            odometry, accelerometer = self._bodies[index].feel(robot)
            truth = self._truth(index, world, board) if self._tell_truth else None
            sensed.append(
                Sensors(
                    time, games[index], percepts, odometry, robot.pan, robot.tilt, robot.motion,
                    accelerometer, infrared, chest_infrared, robot.left_paw, robot.right_paw, holder == index,
                    inboxes[index], truth,
                )
            )  # fmt: skip
        return sensed if self.studio is None else self._with_images(self.studio, sensed, time, world, board)

    def _with_images(
        self, studio: "Studio", sensed: list[Sensors], time: float, world: WorldState, board: Scoreboard
    ) -> list[Sensors]:
        previous, self._previous = self._previous, world
        benched = [index for index, penalty in enumerate(board.penalties) if penalty is not None]
        return [
            replace(
                sensors,
                image=studio.take(world, index, time, previous, benched),
                joints=studio.joints(world, index, time),
            )
            for index, sensors in enumerate(sensed)
        ]

    def _truth(self, me: int, world: WorldState, board: Scoreboard) -> Truth:
        side, ball = self._players[me].side, world.ball
        end = board.end(side)
        others = [
            (player.side == side, world.robots[index].pose.for_end(end))
            for index, player in enumerate(self._players)
            if index != me and board.penalties[index] is None
        ]
        return Truth(
            world.robots[me].pose.for_end(end),
            Vec2(end * ball.x, end * ball.y),
            Vec2(end * ball.vx, end * ball.vy),
            tuple(pose for ours, pose in others if ours),
            tuple(pose for ours, pose in others if not ours),
        )
