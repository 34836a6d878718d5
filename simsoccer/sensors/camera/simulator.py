"""Every robot's camera and joint sensors in one scene. For the simulator and for tools, never for agents."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from math import cos, hypot, remainder, sin, tau

import numpy as np
from msgspec.structs import replace

from simsoccer.core.errors import choose
from simsoccer.core.geometry import clamp
from simsoccer.core.ground_truth import Posture, WorldState
from simsoccer.core.league import League
from simsoccer.core.optics import Image
from simsoccer.core.players import Player
from simsoccer.core.randomness import stream
from simsoccer.core.records import column
from simsoccer.core.robot import RobotModel
from simsoccer.sensors.camera.backdrop import bake, pack
from simsoccer.sensors.camera.ball import UNTURNED, Quaternion
from simsoccer.sensors.camera.canvas import Canvas, Palette, View
from simsoccer.sensors.camera.develop import Bytes
from simsoccer.sensors.camera.imager import Imager
from simsoccer.sensors.camera.labels import Labeller
from simsoccer.sensors.camera.lighting import LIGHTINGS
from simsoccer.sensors.camera.raycast import Packed, ShapeRow
from simsoccer.sensors.camera.scene import Arrangement, Scene
from simsoccer.sensors.camera.shapes import CLASS_NAMES, Kind
from simsoccer.sensors.camera.sports_hall import sports_hall
from simsoccer.sensors.proprioception import JointEncoders

__all__ = ["CLASS_NAMES", "CameraSimulator"]

_DARK = (12, 128, 128)
_BALL_COLUMNS = np.array([column(ShapeRow, name) for name in ("kind", "bx", "by", "bz")])
_NEAR = 0.35  # m
_MOST_SKEW = 0.4  # pixels for each row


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
        self._modern = league.ball.colour == "black_and_white"
        hall = sports_hall(league, seed) if self._modern else None
        self.scene = scene = Scene(league, players, models, seed, hall)
        self._lighting = light = LIGHTINGS[choose(lighting, LIGHTINGS, "lighting")]
        self._backdrop = bake(scene.surroundings, scene.carpet, light, seed)
        self._palette = Palette(
            pack([material.rgb for material in scene.materials], light),
            np.array([material.gloss for material in scene.materials], np.float32),
        )
        self._readouts = [model.camera.readout for model in models]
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
        self._still: dict[tuple[int, int], tuple[View, Packed | None]] = {}  # by robot and camera

    def take(
        self,
        world: WorldState,
        index: int,
        time: float = 0.0,
        previous: WorldState | None = None,
        benched: Collection[int] = (),
        camera: int | None = None,
        ball_turn: Quaternion = UNTURNED,
    ) -> Image:
        """A robot's frame. With the world of the tick before, the camera's turn blurs and skews it."""
        imager, frame_number = self._imagers[index], self._frame_number(index, time)
        if index in benched:
            return self.plain(_DARK, index, time)
        camera, before = world.robots[index].camera if camera is None else camera, None
        if previous is not None:
            before = self._view(self._moment(previous, time - self._tick), index, camera)
        view, arrangement = self._shot(world, index, time, benched, camera)
        right, down = (0.0, 0.0) if before is None else _streak(before, view, 1 / self._tick)  # in a second
        if per_row := self._readouts[index] / imager.height:
            shear, stretch = (clamp(speed * per_row, -_MOST_SKEW, _MOST_SKEW) for speed in (right, down))
            view = View(*view[:8], shear, stretch)
        self._cast_fixed(imager.canvas, view, (index, camera))
        start, (first, last) = arrangement.first_moving, arrangement.bodies[index]
        rows = arrangement.rows[start : arrangement.bodies[-1][1]]
        if self._modern:
            rows = rows.copy()
            rows[arrangement.ball - start, _BALL_COLUMNS] = Kind.BALL, *ball_turn[:3]
        imager.canvas.add(view, self._backdrop, rows, self._palette, (first - start, last - start))
        shutter = self._lighting.shutter
        image = imager.image(frame_number, self._lighting.level, (right * shutter, down * shutter))
        return replace(image, camera=camera) if camera else image

    def plain(self, ycbcr: Sequence[int], index: int = 0, time: float = 0.0) -> Image:
        """A frame filled by one colour, with the vignetting and the noise of this robot's camera."""
        imager, (y, cb, cr) = self._imagers[index], (min(max(int(value), 0), 255) for value in ycbcr)
        imager.canvas.pixels.fill(y | cb << 8 | cr << 16 | 128 << 24)
        return imager.image(self._frame_number(index, time) + y + 3 * cb + 7 * cr)

    def joints(self, world: WorldState, index: int, time: float = 0.0) -> tuple[float, ...]:
        """The angles as the joints' sensors read them, in rad."""
        return self._encoders[index].read(self._moment(world, time).postures[index].joints, time)

    def classes(
        self, world: WorldState, index: int, time: float = 0.0, benched: Collection[int] = ()
    ) -> Bytes:
        """For each pixel, by row and column, the index into `CLASS_NAMES` of what its centre shows."""
        imager = self._imagers[index]
        return self._labeller.classes(
            *self._shot(world, index, time, benched), index, (imager.height, imager.width)
        )

    def visible(
        self,
        world: WorldState,
        index: int,
        time: float = 0.0,
        benched: Collection[int] = (),
        camera: int | None = None,
    ) -> dict[str, float]:
        """The share that is in view and unhidden of "ball", of each goal and of each beacon's bands."""
        imager, shot = self._imagers[index], self._shot(world, index, time, benched, camera)
        return self._labeller.visible(*shot, index, (imager.height, imager.width))

    def _cast_fixed(self, canvas: Canvas, view: View, camera: tuple[int, int]) -> None:
        """What never moves. While the camera is still as well, those pixels are kept and not cast again."""
        last, layers = self._still.get(camera, (None, None))
        if view == last and layers is not None:
            canvas.layers[...] = layers
            return
        canvas.start(view, self._backdrop)
        canvas.add(view, self._backdrop, self.scene.fixed_rows, self._palette)
        self._still[camera] = view, canvas.layers.copy() if view == last else None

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
            moment.arrangement = self.scene.arrange(world, moment.postures, benched, detail=self._modern)
            moment.benched = benched
        camera = world.robots[index].camera if camera is None else camera
        view, arrangement = self._view(moment, index, camera), moment.arrangement
        # Within a circle that touches the camera and lies ahead of it, robots are drawn in detail.
        x, y = view.x + _NEAR * cos(view.yaw), view.y + _NEAR * sin(view.yaw)
        for other, robot in enumerate(() if self._modern else world.robots):
            if hypot(robot.x - x, robot.y - y) < _NEAR and other != index and other not in benched:
                arrangement = self.scene.refine(arrangement, other, robot, moment.postures[other])
        return view, arrangement


def _streak(before: View, now: View, share: float) -> tuple[float, float]:
    """How far the picture's middle moves, in pixels right and down, in `share` of the turn between views."""
    _, _, _, yaw, pitch, roll, fx, fy, _, _ = now
    left, up = remainder(yaw - before.yaw, tau) * cos(pitch), pitch - before.pitch
    c, s = share * cos(roll), share * sin(roll)
    return fx * (c * left + s * up), fy * (c * up - s * left)
