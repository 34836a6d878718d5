"""`Vision`: an image and the camera's pose in, `Percepts` out."""

import dataclasses
from math import cos, hypot, radians, sqrt, tan
from struct import Struct

import numpy as np
from msgspec.structs import astuple, replace

from simsoccer.agents.vision import exposure, measure
from simsoccer.agents.vision.circle import CentreCircle
from simsoccer.agents.vision.colours import CLASS_NAMES, CLASSES, GREEN, NAVY, NONE, RED
from simsoccer.agents.vision.crossings import find_crossings
from simsoccer.agents.vision.detections import Detections, read_detections
from simsoccer.agents.vision.detector import SMALLEST, Detector
from simsoccer.agents.vision.faint_beacons import FaintBeacons
from simsoccer.agents.vision.frame import BALL, BEACON, GAP, LINE, MOUTH, ROBOT, Bytes, View
from simsoccer.agents.vision.framed_goals import FramedGoals
from simsoccer.agents.vision.params import VisionParams
from simsoccer.agents.vision.table import ColourTable, load_table
from simsoccer.core.geometry import Vec2
from simsoccer.core.league import League
from simsoccer.core.optics import CameraPose, Image
from simsoccer.core.records import as_row
from simsoccer.core.records import width as row_width
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Gap, LineSighting, Percepts, Sighting

_UNIFORMS = {"red": RED, "blue": NAVY}
_LEAST_CARPET = 0.05  # of an image. With less, the camera looks over a wall, at things that are no robots.
_STEEPEST = 1.5  # rad of pitch or roll, short of where the horizon runs off to infinity
# These fill a row sooner than NumPy does.
_pack_view, _pack_lens = (Struct(f"{row_width(kind)}d").pack_into for kind in (View, measure.Camera))


class Vision:
    """Building it compiles its kernels. `table` stands in for the file that `params` names."""

    def __init__(
        self, league: League, robot: RobotModel, params: VisionParams, table: ColourTable | None = None
    ) -> None:
        field, camera = league.field, robot.camera
        if table is None and not params.table and not any(camera.ring):
            params = dataclasses.replace(params, ring=False)  # The shipped table's is that of the ERS-7.
        green_bands = any("green" in (beacon.top, beacon.bottom) for beacon in league.beacons)
        self.detector = Detector(table or load_table(params.table), params, green_bands=green_bands)
        self._params, self._ball_radius = params, league.ball.radius
        self._goals = {CLASS_NAMES.index(name): name for name in league.goals.colours if name in CLASS_NAMES}
        self._spread = [2 * tan(radians(angle) / 2) for angle in camera.view_deg]
        facts = measure.Facts(
            ball_radius=league.ball.radius, goal_width=league.goals.width, goal_height=league.goals.height,
            robot_radius=robot.body.half_width, longest=1.2 * hypot(field.carpet_length, field.carpet_width),
            ball_range=camera.ball_range, robot_range=camera.robot_range, line_range=camera.line_range,
            pitch_sd=params.pitch_sd, bearing_sd=params.bearing_sd, size_sd=params.size_sd,
            edge_sd=params.edge_sd, ball_confidence=params.ball_confidence,
        )  # fmt: skip
        self._facts = as_row(facts)
        self._bands = np.zeros((CLASSES, CLASSES, 2))
        self._beacons: dict[tuple[float, float], str] = {}
        for beacon in league.beacons:
            if beacon.top in CLASS_NAMES and beacon.bottom in CLASS_NAMES:
                pair = CLASS_NAMES.index(beacon.top), CLASS_NAMES.index(beacon.bottom)
                self._bands[pair] = beacon.band_height, beacon.height - beacon.band_height
                self._beacons[pair] = beacon.label
        self._walled = field.wall_height > 0
        self._reports_crossings = params.crossings and not league.beacons
        self._framed: FramedGoals | None = None
        if league.goals.frame is not None:
            self._framed = FramedGoals(league, league.goals.frame, robot, params)
            del self.detector.stages["goals"]
        if self._beacons:
            faint = FaintBeacons(league, params.pitch_sd)
            self.detector.stages["faint beacons"] = faint.run
            faint.search(self.detector.frame)
        self._circle = CentreCircle(field, params) if params.lines else None
        self._lines: tuple[LineSighting, ...] = ()
        self._camera = np.zeros(measure.CAMERA_SIZE)
        self._lens = self._camera[measure.CAMERA_GIVEN]
        self._out = np.zeros(self.detector.frame.found.size)
        self.see(
            Image(SMALLEST, SMALLEST, bytes(3 * SMALLEST**2)), CameraPose(0.0, 0.0, 1.0, 0.0, 0.0, 0.0), "red"
        )
        exposure.amplify(self.detector.frame.pixels, 1.0)
        if self._circle is not None:
            self._circle.compile(self.detector.frame, self._lens)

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
        return find_crossings(self._lines, self.detector.frame, self._camera, self._params)

    def see(self, image: Image, camera: CameraPose, uniform: str) -> Percepts:
        """`uniform` is this robot's own. In any but red or blue, it sees no team-mate."""
        frame, width, height = self.detector.load(image), image.width, image.height
        fx, fy = width / self._spread[0], height / self._spread[1]
        pitch, roll = camera.pitch, camera.roll
        if not (abs(roll) < _STEEPEST and camera.z > 0):  # It lies on the ground.
            frame.flat_classes.fill(NONE)
            self._lines = ()
            return Percepts()
        rise = tan(min(max(pitch, -_STEEPEST), _STEEPEST))
        horizon = height / 2 + fy * rise / cos(roll)
        slope, splay = -tan(roll) * fy / fx, max(rise, -1.0) / fy
        view = View(frame.unit, 1.0, sqrt(fx * fy), horizon, slope, splay, self._ball_radius / camera.z)
        _pack_view(frame.view.data, 0, *astuple(view))
        self.detector.run()
        lens = measure.Camera(
            camera.x, camera.y, camera.z, camera.yaw, pitch, roll, width / 2, height / 2, fx, fy
        )
        _pack_lens(self._lens.data, 0, *astuple(lens))
        rows = measure.measure(frame.found, frame.count, self._camera, self._facts, self._bands, self._out)
        circle = None if self._circle is None else self._circle.find(frame, self._lens, lens)
        marks = () if circle is None else (circle,)
        percepts = self._percepts(self._out[: rows * measure.ROW].tolist(), _UNIFORMS.get(uniform, -1), marks)
        self._lines = percepts.lines
        if (
            self._walled
            and percepts.robots
            and np.count_nonzero(frame.classes == GREEN) < _LEAST_CARPET * width * height
        ):
            percepts = replace(percepts, robots=())
        if self._framed is None and not self._reports_crossings:
            return percepts
        crossings = self.crossings
        if self._reports_crossings:
            percepts = replace(percepts, landmarks=(*percepts.landmarks, *crossings))
        return (
            percepts
            if self._framed is None
            else self._framed.added_to(percepts, frame, self._camera, crossings)
        )

    def _percepts(self, flat: list[float], ours: int, marks: tuple[Sighting, ...]) -> Percepts:
        ball = None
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
                if colour == NONE and self._walled:  # Something near and white is most likely a wall.
                    continue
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
