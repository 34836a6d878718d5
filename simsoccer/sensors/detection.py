"""The percepts of robots whose files have a `[detection]` table, worked out without an image."""

from collections.abc import Collection, Sequence
from math import exp, inf, radians, tan

import numpy as np

from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.randomness import RandomBuffers, stream
from simsoccer.core.records import as_table, blank_table, width
from simsoccer.core.robot import Infrared, RobotModel
from simsoccer.core.senses import LineSighting, Percepts, Sensors, Sighting
from simsoccer.core.stateful import Stateful
from simsoccer.sensors import detection_records as rows
from simsoccer.sensors.detector import detect
from simsoccer.sensors.percepts import PerceptModel
from simsoccer.sensors.sight_records import Line

_Observed = list[tuple[Percepts, float, float]]
_BLANK = Sensors(0.0)  # It holds what a missing sensor reads.
_COLOURED = ("beacon", "goal", "post")
_KINDS = {"post": rows.POST, "penalty": rows.MARK, "crossing": rows.CROSSING, "circle": rows.CIRCLE}
# The kernel writes floats, and Python compares two floats faster than a float and an int.
_BALL, _LINE, _ROBOT, _END = map(float, (rows.BALL, rows.LINE, rows.ROBOT, rows.END))
_REPORT_WIDTH = width(rows.Report)


def percept_model(
    league: League, players: Sequence[Player], models: Sequence[RobotModel], seed: int, noise: float,
    *, sighted: bool = True,
) -> "PerceptModel | DetectionModel":  # fmt: skip
    """The one that these robots need."""
    if sighted and any(model.detection for model in models):
        return DetectionModel(league, players, models, seed, noise)
    return PerceptModel(league, players, models, seed, noise, sighted=sighted)


class DetectionModel(Stateful):
    """It leaves to `PerceptModel` the robots without that table, infrared, and whatever is told by colour."""

    STATE = ("_buffers", "_sways", "_spells", "_phantoms", "_by_colour")

    def __init__(
        self, league: League, players: Sequence[Player], models: Sequence[RobotModel], seed: int, noise: float
    ) -> None:
        count = len(players)
        self._detects = [model.detection is not None for model in models]
        self._coloured = not league.symmetric
        needed = (
            self._coloured or not all(self._detects) or any(each.infrared != Infrared() for each in models)
        )
        self._by_colour = PerceptModel(league, players, models, seed, noise) if needed else None
        labels = [
            "teammate",
            "opponent",
            "robot",
            f"post {league.goals.colours[0]}",
            "penalty mark",
            "circle",
        ]
        labels += ["crossing L", "crossing T", "crossing X"]
        self._labels = {float(index): label for index, label in enumerate(labels)}
        self._radii = league.ball.radius, league.field.circle_radius

        generators = [stream(seed, "detection", player.name) for player in players]
        builds = [
            _model(model, player, league, noise, generator)
            for model, player, generator in zip(models, players, generators, strict=True)
        ]
        landmarks = as_table(_landmarks(league, labels), rows.Landmark)
        lines = as_table([Line(a.x, a.y, b.x, b.y) for a, b in league.field.lines()], Line)
        kinds = np.stack([as_table(_kinds(model, league, noise), rows.Kind) for model in models])
        self._fixed = as_table(builds, rows.Model), kinds, landmarks, lines

        things = 1 + count + len(landmarks) + 2 * len(lines)
        self._sways = blank_table(count, rows.Sway)
        self._spells = np.stack([blank_table(things, rows.Spell)] * count)
        self._phantoms = np.stack([blank_table(rows.FALSE_KINDS, rows.Phantom)] * count)
        self._buffers = RandomBuffers(generators, 3 + 6 * things + 13 * rows.FALSE_KINDS, uniforms=True)
        self._robots, self._eyes = np.zeros(count * width(rows.Robot)), blank_table(count, rows.Eye)
        self._looking = np.array(self._detects, np.int64)
        self._scratch = (
            blank_table(1, rows.Gaze),
            blank_table(2, rows.Camera),
            blank_table(count, rows.Shadow),
        )
        self._out = np.zeros(count * (things + rows.FALSE_KINDS + 1) * _REPORT_WIDTH)

    def observe(
        self, world: WorldState, absent: Sequence[object], waiting: Collection[int] = ()
    ) -> _Observed:
        """As `PerceptModel.observe`."""
        buffers, looking = self._buffers, self._looking
        buffers.tick()
        values: list[float] = []
        for robot, away in zip(world.robots, absent, strict=True):
            values += (
                robot.x, robot.y, robot.theta, robot.pan, robot.tilt, robot.forward, robot.left, robot.turn,
                robot.fallen, robot.camera, 1.0 if away is None else 0.0,
            )  # fmt: skip
        self._robots[:] = values
        if world.sensed:
            self._eyes[:] = [each.camera for each in world.sensed]
        if waiting:
            looking = looking.copy()
            looking[list(waiting)] = 0
        x, y = float(world.ball.x), float(world.ball.y)  # An int would compile every kernel again.
        count = detect(
            self._robots, self._eyes, looking, x, y, *self._radii, *self._fixed,
            self._sways, self._spells, self._phantoms, buffers.normals, buffers.uniforms, buffers.used,
            *self._scratch, self._out,
        )  # fmt: skip
        found = self._unpack(self._out[: count * _REPORT_WIDTH].tolist())
        if self._by_colour is None:
            return found
        return [
            (self._joined(shapes, colours) if detects else colours, head, chest)
            for detects, (shapes, _, _), (colours, head, chest) in zip(
                self._detects, found, self._by_colour.observe(world, absent, waiting), strict=True
            )
        ]

    def _joined(self, shapes: Percepts, colours: Percepts) -> Percepts:
        if not self._coloured:
            return shapes
        marks = tuple(each for each in colours.landmarks if each.label.startswith(_COLOURED))
        return Percepts(shapes.ball, marks + shapes.landmarks, shapes.robots, colours.gaps, shapes.lines)

    def _unpack(self, flat: list[float]) -> _Observed:
        observed: _Observed = []
        labels, head, chest, ball = self._labels, _BLANK.infrared, _BLANK.chest_infrared, None
        marks: tuple[Sighting, ...] = ()
        robots: tuple[Sighting, ...] = ()
        lines: tuple[LineSighting, ...] = ()
        for kind, label, a, b, c, d in zip(*[iter(flat)] * _REPORT_WIDTH, strict=True):
            if kind == _LINE:
                lines += (LineSighting(Vec2(a, b), Vec2(c, d)),)
            elif kind == _END:
                observed.append((Percepts(ball, marks, robots, (), lines), head, chest))
                ball, marks, robots, lines = None, (), (), ()
            elif kind == _ROBOT:
                robots += (Sighting(labels[label], a, b, c, d),)
            elif kind == _BALL:
                ball = Sighting("ball", a, b, c, d)
            else:
                marks += (Sighting(labels[label], a, b, c, d),)
        return observed


def _frame_seconds(model: RobotModel, league: League) -> float:
    return max(league.tick, 1 / (model.camera.rate or inf))


def _model(
    model: RobotModel, player: Player, league: League, scale: float, generator: np.random.Generator
) -> rows.Model:
    camera, body, walk, detection = model.camera, model.body, model.walk, model.detection
    across, up = (tan(radians(angle) / 2) for angle in camera.view_deg)
    build = dict.fromkeys(rows.Model.__struct_fields__, 0.0)
    build.update(side=player.side == "home", radius=(body.chest + body.half_width) / 2, height=body.height)
    if detection is None:  # It is only seen.
        return rows.Model(**build)
    frame, calibration_sd = _frame_seconds(model, league), scale * radians(detection.calibration_deg)
    standing, walking = (scale * radians(angle) for angle in detection.sway_deg)
    build.update(
        pivot_x=model.head.pivot_x, pivot_z=model.head.pivot_height, reach=camera.reach,
        tan_across=across, tan_up=up, top_forward=walk.forward, top_left=walk.sideways, top_turn=walk.turn,
        standing_sway=standing, walking_sway=walking, sway_kept=exp(-frame / detection.sway_seconds),
        calibration_sd=calibration_sd, calibration=calibration_sd * float(generator.standard_normal()),
        jersey_range=detection.jersey_range, jersey_rate=detection.rates.jersey**scale,
        confused=scale * detection.confused_crossings,
        miss_frames=detection.miss_seconds / frame, false_frames=detection.false_seconds / frame,
    )  # fmt: skip
    if (lower := camera.lower) is not None:
        build.update(dip=camera.dip(1), drop=lower.drop, at_once=lower.at_once)
    if (each := detection.shoulders) is not None:
        build.update(shoulder_aside=each.aside, shoulder_below=each.below, shoulder_radius=each.radius)
    return rows.Model(**build)


def _kinds(model: RobotModel, league: League, scale: float) -> list[rows.Kind]:
    """In the order of their numbers. With twice the noise, a thing has to be found twice over."""
    camera, detection = model.camera, model.detection
    if detection is None:
        return [rows.Kind(0.0, 0.0, 0.0, 0.0)] * rows.END
    rates, false, point, foot = (
        detection.rates,
        detection.false_rates,
        detection.point_deg,
        detection.foot_deg,
    )
    kinds = {
        rows.BALL: (camera.ball_range, rates.ball, point, model.noise.false_balls),
        rows.LINE: (camera.line_range, rates.line, point, false.lines),
        rows.POST: (camera.landmark_range, rates.post, foot, false.posts * league.symmetric),
        rows.MARK: (detection.mark_range, rates.mark, point, false.marks * _has(league, "penalty mark")),
        rows.CROSSING: (detection.crossing_range, rates.crossing, point, 0.0),
        rows.CIRCLE: (detection.circle_range, rates.circle, foot, 0.0),
        rows.ROBOT: (camera.robot_range, rates.robot, foot, 0.0),
    }
    frame = _frame_seconds(model, league)
    return [
        rows.Kind(reach, rate**scale, scale * radians(error), scale * per_second * frame)
        for _, (reach, rate, error, per_second) in sorted(kinds.items())
    ]


def _has(league: League, label: str) -> bool:
    return any(mark.label == label for mark in league.landmarks())


def _landmarks(league: League, labels: list[str]) -> list[rows.Landmark]:
    """Those on the ground, and posts that all look alike."""
    places = [(mark.label, mark.position) for mark in league.major_landmarks() if not mark.height]
    if league.symmetric:
        places += [(labels[rows.POST_LABEL], post) for end in (1, -1) for post in league.posts(end)]
    return [rows.Landmark(_KINDS[label.split()[0]], labels.index(label), at.x, at.y) for label, at in places]
