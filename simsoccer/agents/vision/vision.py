"""`Vision`: an image and the camera's pose in, `Percepts` out."""

from math import cos, hypot, radians, sqrt, tan

import numpy as np

from simsoccer.agents.vision import measure
from simsoccer.agents.vision.colours import CLASS_NAMES, CLASSES, NAVY, NONE, RED
from simsoccer.agents.vision.detections import Detections, read_detections
from simsoccer.agents.vision.detector import SMALLEST, Detector
from simsoccer.agents.vision.frame import BALL, BEACON, GAP, LINE, MOUTH, ROBOT, UNIT, Bytes
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.vision.table import ColourTable, load_table
from simsoccer.core.geometry import Vec2
from simsoccer.core.league import League
from simsoccer.core.optics import CameraPose, Image
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Gap, LineSighting, Percepts, Sighting

_UNIFORMS = {"red": RED, "blue": NAVY}
_STEEPEST = 1.5  # rad of pitch or roll, short of where the horizon runs off to infinity


class Vision:
    """Building it compiles its kernels. `table` stands in for the file that `params` names."""

    def __init__(
        self, league: League, robot: RobotModel, params: VisionParams, table: ColourTable | None = None
    ) -> None:
        self.detector = Detector(table or load_table(params.table), params)
        field, camera = league.field, robot.camera
        self._params, self._ball_radius = params, league.ball.radius
        self._goals = {CLASS_NAMES.index(name): name for name in league.goals.colours if name in CLASS_NAMES}
        self._spread = [2 * tan(radians(angle) / 2) for angle in camera.view_deg]
        self._facts = np.array([
            league.ball.radius, league.goals.width, league.goals.height, robot.body.half_width,
            camera.ball_range, 1.2 * hypot(field.carpet_length, field.carpet_width), camera.robot_range,
            camera.line_range, params.pitch_sd, params.bearing_sd, params.size_sd, params.edge_sd,
            params.ball_confidence,
        ])  # fmt: skip
        self._bands = np.zeros((CLASSES, CLASSES, 2))
        self._beacons: dict[tuple[float, float], str] = {}
        for beacon in league.beacons:
            if beacon.top in CLASS_NAMES and beacon.bottom in CLASS_NAMES:
                pair = CLASS_NAMES.index(beacon.top), CLASS_NAMES.index(beacon.bottom)
                self._bands[pair] = beacon.band_height, beacon.height - beacon.band_height
                self._beacons[pair] = beacon.label
        self._camera = np.zeros(measure.CAMERA_SIZE)
        self._out = np.zeros(self.detector.frame.found.size)
        self.see(
            Image(SMALLEST, SMALLEST, bytes(3 * SMALLEST**2)), CameraPose(0.0, 0.0, 1.0, 0.0, 0.0, 0.0), "red"
        )

    @property
    def classes(self) -> Bytes:
        """Of the last image, by row and column. The next image overwrites it."""
        return self.detector.frame.classes

    @property
    def detections(self) -> Detections:
        """In the last image."""
        return read_detections(self.detector.frame)

    @property
    def crossings(self) -> list[Sighting]:
        """Where lines meet in the last image, labelled "crossing L" or "crossing T"."""
        params, height, sightings = self._params, float(self._camera[measure.Z]), []
        for crossing in self.detections.crossings:
            at = Vec2(*measure.ground(self._camera, crossing.at.x, crossing.at.y))
            sd = params.pitch_sd * (at.length**2 / height + height)
            label = f"crossing {crossing.shape}"
            sightings.append(Sighting(label, at.length, at.angle, sd, 1.5 * params.bearing_sd, 0.7))
        return sightings

    def see(self, image: Image, camera: CameraPose, uniform: str) -> Percepts:
        """`uniform` is this robot's own: "red" or "blue"."""
        frame, width, height = self.detector.load(image), image.width, image.height
        fx, fy = width / self._spread[0], height / self._spread[1]
        pitch, roll = camera.pitch, camera.roll
        if not (abs(roll) < _STEEPEST and camera.z > 0):  # It lies on the ground.
            frame.flat_classes.fill(NONE)
            return Percepts()
        rise = tan(min(max(pitch, -_STEEPEST), _STEEPEST))
        horizon = height / 2 + fy * rise / cos(roll)
        slope, splay = -tan(roll) * fy / fx, max(rise, -1.0) / fy
        frame.view[:UNIT] = 1.0, sqrt(fx * fy), horizon, slope, splay, self._ball_radius / camera.z
        self.detector.run()
        self._camera[: measure.FOCAL_Y + 1] = (
            camera.x, camera.y, camera.z, camera.yaw, pitch, roll, width / 2, height / 2, fx, fy,
        )  # fmt: skip
        rows = measure.measure(frame.found, frame.count, self._camera, self._facts, self._bands, self._out)
        return self._percepts(self._out[: rows * measure.ROW].tolist(), _UNIFORMS[uniform])

    def _percepts(self, flat: list[float], ours: int) -> Percepts:
        ball = None
        marks: tuple[Sighting, ...] = ()
        robots: tuple[Sighting, ...] = ()
        gaps: tuple[Gap, ...] = ()
        lines: tuple[LineSighting, ...] = ()
        for kind, colour, detail, confidence, a, b, c, d in zip(*[iter(flat)] * measure.ROW, strict=True):
            if kind == LINE:
                lines += (LineSighting(Vec2(a, b), Vec2(c, d)),)
            elif kind == BALL:  # A later one is better.
                ball = Sighting("ball", a, b, c, d, confidence)
            elif kind == BEACON:
                marks += (Sighting(self._beacons[colour, detail], a, b, c, d, confidence),)
            elif kind == ROBOT:
                robots += (Sighting("teammate" if colour == ours else "opponent", a, b, c, d, confidence),)
            elif (name := self._goals.get(int(colour))) is None:
                continue
            elif kind == GAP:
                gaps += (Gap(name, a, b),)
            else:
                label = (
                    f"goal {name}" if kind == MOUTH else f"post {name} {'left' if detail > 0 else 'right'}"
                )
                marks += (Sighting(label, a, b, c, d, confidence),)
        return Percepts(ball, marks, robots, gaps, lines)
