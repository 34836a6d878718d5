"""Every robot's camera and joint sensors in one scene. For the simulator and for tools, never for agents."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import cos, hypot, remainder, sin, tau

import numpy as np
from msgspec.structs import replace

from simsoccer.core.errors import choose
from simsoccer.core.ground_truth import Posture, WorldState
from simsoccer.core.league import League
from simsoccer.core.optics import Image
from simsoccer.core.players import Player
from simsoccer.core.randomness import stream
from simsoccer.core.robot import RobotModel
from simsoccer.sensors.camera.backdrop import bake, pack
from simsoccer.sensors.camera.develop import Bytes
from simsoccer.sensors.camera.imager import Imager
from simsoccer.sensors.camera.labels import Labeller, View
from simsoccer.sensors.camera.lighting import LIGHTINGS
from simsoccer.sensors.camera.raycast import cast
from simsoccer.sensors.camera.scene import Arrangement, Scene
from simsoccer.sensors.camera.shapes import CLASS_NAMES
from simsoccer.sensors.proprioception import JointEncoders

__all__ = ["CLASS_NAMES", "CameraSimulator"]

_DARK = (12, 128, 128)
_NEAR = 0.35  # m


@dataclass(slots=True)
class _Moment:
    """What all cameras share in one tick."""

    world: WorldState
    time: float
    postures: list[Posture]
    views: dict[tuple[int, int], View]  # by robot and camera
    benched: Collection[int] = ()
    arrangement: Arrangement | None = None


class CameraSimulator:
    """What it gives depends only on its seed and on the call's arguments, whatever was asked before.

    `noise` scales the noise of pixels and joints, and the flicker. `time` is in seconds, and picks that
    noise and the gait's phase. Robots whose indices are in `benched` are not drawn.
    """

    def __init__(
        self,
        league: League,
        players: Sequence[Player],
        models: Sequence[RobotModel],
        *,
        seed: int = 0,
        lighting: str = "normal",
        noise: float = 1.0,
    ) -> None:
        self.scene = scene = Scene(league, players, models, seed)
        self._lighting = light = LIGHTINGS[choose(lighting, LIGHTINGS, "lighting")]
        self._backdrop = bake(scene, light, seed)
        self._colours = pack([material.rgb for material in scene.materials], light)
        self._glosses = np.array([material.gloss for material in scene.materials], np.float32)
        self._labeller = Labeller(scene, self._backdrop)
        self._tick = league.tick
        kinds = [(model.camera, noise * light.grain * model.noise.pixel) for model in models]
        imagers = {kind: Imager(*kind, noise * light.flicker, seed) for kind in set(kinds)}
        self._imagers = [imagers[kind] for kind in kinds]
        self._phases = [int(stream(seed, "camera", player.name).integers(1 << 30)) for player in players]
        self._encoders = [
            JointEncoders(*each, seed, noise, league.tick) for each in zip(players, models, strict=True)
        ]
        self._moments: list[_Moment] = []

    def take(
        self,
        world: WorldState,
        index: int,
        time: float = 0.0,
        previous: WorldState | None = None,
        benched: Collection[int] = (),
        camera: int | None = None,
    ) -> Image:
        """A robot's frame. With the world of the tick before, it is blurred as the camera turned since."""
        imager, frame_number = self._imagers[index], self._frame_number(index, time)
        if index in benched:
            return self.plain(_DARK, index, time)
        camera, before = world.robots[index].camera if camera is None else camera, None
        if previous is not None:
            before = self._view(self._moment(previous, time - self._tick), index, camera)
        view, arrangement = self._shot(world, index, time, benched, camera)
        cast(
            imager.pixels, imager.depths, view[:], self._backdrop.room, self._backdrop.texels,
            arrangement.rows, self._colours, self._glosses, arrangement.bodies[index],
        )  # fmt: skip
        streak = (0.0, 0.0) if before is None else _streak(before, view, self._lighting.shutter / self._tick)
        image = imager.image(frame_number, self._lighting.level, streak)
        return replace(image, camera=camera) if camera else image

    def plain(self, ycbcr: Sequence[int], index: int = 0, time: float = 0.0) -> Image:
        """A frame filled by one colour, with the vignetting and the noise of this robot's camera."""
        imager, (y, cb, cr) = self._imagers[index], (min(max(int(value), 0), 255) for value in ycbcr)
        imager.pixels.fill(y | cb << 8 | cr << 16 | 128 << 24)
        return imager.image(self._frame_number(index, time) + y + 3 * cb + 7 * cr)

    def joints(self, world: WorldState, index: int, time: float = 0.0) -> tuple[float, ...]:
        """The angles as the joints' sensors read them, in rad."""
        return self._encoders[index].read(self._moment(world, time).postures[index].joints, time)

    def classes(
        self, world: WorldState, index: int, time: float = 0.0, benched: Collection[int] = ()
    ) -> Bytes:
        """For each pixel, by row and column, the index into `CLASS_NAMES` of what its centre shows."""
        imager = self._imagers[index]
        return self._labeller.classes(*self._shot(world, index, time, benched), index, imager.pixels.shape)

    def visible(
        self, world: WorldState, index: int, time: float = 0.0, benched: Collection[int] = ()
    ) -> dict[str, float]:
        """The share that is in view and unhidden of "ball", of each goal and of each beacon's bands."""
        imager = self._imagers[index]
        return self._labeller.visible(*self._shot(world, index, time, benched), index, imager.pixels.shape)

    def _frame_number(self, index: int, time: float) -> int:
        return self._phases[index] + round(time / self._tick)

    def _moment(self, world: WorldState, time: float) -> _Moment:
        """This tick's and the last one's are kept, since every robot asks for both."""
        for moment in self._moments:
            if moment.world is world and abs(moment.time - time) < 1e-9:
                return moment
        moment = _Moment(world, time, self.scene.postures(world, time), {})
        self._moments = [moment, *self._moments[:1]]
        return moment

    def _view(self, moment: _Moment, index: int, camera: int) -> View:
        if (view := moment.views.get((index, camera))) is None:
            robot, imager = moment.world.robots[index], self._imagers[index]
            pose = self.scene.kinematic_models[index].true_camera_pose(moment.postures[index], camera)
            c, s = cos(robot.theta), sin(robot.theta)
            view = moment.views[index, camera] = View(
                robot.x + c * pose.x - s * pose.y, robot.y + s * pose.x + c * pose.y, float(pose.z),
                float(robot.theta + pose.yaw), float(pose.pitch), float(pose.roll), imager.fx, imager.fy,
            )  # fmt: skip
        return view

    def _shot(
        self, world: WorldState, index: int, time: float, benched: Collection[int], camera: int | None = None
    ) -> tuple[View, Arrangement]:
        moment = self._moment(world, time)
        if moment.arrangement is None or moment.benched != benched:
            moment.arrangement = self.scene.arrange(world, moment.postures, benched)
            moment.benched = benched
        camera = world.robots[index].camera if camera is None else camera
        view, arrangement = self._view(moment, index, camera), moment.arrangement
        # Within a circle that touches the camera and lies ahead of it, robots are drawn in detail.
        x, y = view.x + _NEAR * cos(view.yaw), view.y + _NEAR * sin(view.yaw)
        for other, robot in enumerate(world.robots):
            if hypot(robot.x - x, robot.y - y) < _NEAR and other != index and other not in benched:
                arrangement = self.scene.refine(arrangement, other, robot, moment.postures[other])
        return view, arrangement


def _streak(before: View, now: View, share: float) -> tuple[float, float]:
    """How far the picture's middle moves, in pixels right and down, in `share` of the turn between views."""
    _, _, _, yaw, pitch, roll, fx, fy = now
    left, up = remainder(yaw - before.yaw, tau) * cos(pitch), pitch - before.pitch
    c, s = share * cos(roll), share * sin(roll)
    return fx * (c * left + s * up), fy * (c * up - s * left)
