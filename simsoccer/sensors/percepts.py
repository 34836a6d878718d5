"""What vision and the infrared sensors would report, worked out without an image."""

from collections.abc import Collection, Sequence
from math import cos, inf, radians, sin, tan

import numpy as np

from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.randomness import RandomBuffers, stream
from simsoccer.core.records import as_table, blank_table, column, columns, width
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Gap, LineSighting, Percepts, Sensors, Sighting
from simsoccer.core.stateful import Stateful
from simsoccer.sensors import sight
from simsoccer.sensors.sight_records import (
    BALL,
    LANDMARK,
    LINE,
    RANGES,
    ROBOT,
    Camera,
    Errors,
    Goal,
    Landmark,
    Line,
    Model,
    Report,
    Robot,
    Shadow,
    Wall,
)

_ENDS = (1, -1)
_BLANK = Sensors(0.0)  # It holds what a missing sensor reads.
# The kernel writes floats, and Python compares two floats faster than a float and an int.
_BALL, _LANDMARK, _ROBOT, _LINE, _RANGES = map(float, (BALL, LANDMARK, ROBOT, LINE, RANGES))
_GIVEN, _EYE = columns(Robot, "x", "sighted"), columns(Robot, "eye_x", "eye_z")
_SIGHTED, _REPORT_WIDTH = column(Robot, "sighted"), width(Report)


class PerceptModel(Stateful):
    """If not `sighted`, percepts are empty and only the infrared is worked out."""

    STATE = ("_buffers",)

    def __init__(
        self,
        league: League,
        players: Sequence[Player],
        models: Sequence[RobotModel],
        seed: int,
        noise: float,
        *,
        sighted: bool = True,
    ) -> None:
        count = len(players)
        self._sighted = sighted
        self._ball_radius = league.ball.radius
        self._labels = [mark.label for mark in league.major_landmarks()]
        self._goal_colours = [league.goals.colour(end) for end in _ENDS]
        self._robot_labels = [
            ["teammate" if other.side == player.side else "opponent" for other in players]
            for player in players
        ]
        self._models = as_table([_model(model, league, noise) for model in models], Model)
        self._landmarks = as_table(_landmarks(league), Landmark)
        x, y, z = league.field.length / 2, league.goals.width / 2, league.goals.height / 2
        self._goals = as_table([Goal(Line(end * x, -y, end * x, y), z) for end in _ENDS], Goal)
        self._lines = as_table([Line(a.x, a.y, b.x, b.y) for a, b in league.field.lines()], Line)
        self._walls = as_table(walls(league), Wall)
        self._robots = blank_table(count, Robot)
        self._given_rows = self._robots[:, _GIVEN].copy()
        self._given = self._given_rows.reshape(-1)

        cameras = 1 + any(model.camera.lower for model in models)
        most_rows = 2 + len(self._labels) + cameras * len(self._lines) + count + len(_ENDS) * (count + 1)
        self._out = np.zeros(count * most_rows * _REPORT_WIDTH)
        generators = [stream(seed, "vision", player.name) for player in players]
        self._buffers = RandomBuffers(generators, 4 * most_rows, uniforms=True)
        self._scratch = blank_table(count, Shadow), blank_table(2, Camera)

    def observe(
        self, world: WorldState, penalties: Sequence[object], waiting: Collection[int] = ()
    ) -> list[tuple[Percepts, float, float]]:
        """For each robot: its percepts, and the readings of its head's and its chest's infrared.

        The cameras of the robots in `waiting` give no frame in this tick.
        """
        buffers = self._buffers
        buffers.tick()
        values: list[float] = []
        for robot, penalty in zip(world.robots, penalties, strict=True):
            on_field = 1.0 if penalty is None else 0.0
            sighted = on_field if self._sighted and not robot.fallen else 0.0
            values += robot.x, robot.y, robot.theta, robot.pan, robot.tilt, on_field, sighted
        self._given[:] = values
        self._robots[:, _GIVEN] = self._given_rows
        if world.sensed:
            self._robots[:, _EYE] = [each.camera for each in world.sensed]
        for index in waiting:
            self._robots[index, _SIGHTED] = 0.0
        x, y = float(world.ball.x), float(world.ball.y)  # An int would compile every kernel again.
        rows = sight.look(
            self._robots, x, y, self._ball_radius, self._models, self._landmarks,
            self._goals, self._lines, self._walls, buffers.normals, buffers.uniforms, buffers.used,
            *self._scratch, self._out,
        )  # fmt: skip
        return self._unpack(self._out[: rows * _REPORT_WIDTH].tolist())

    def _unpack(self, flat: list[float]) -> list[tuple[Percepts, float, float]]:
        observed: list[tuple[Percepts, float, float]] = []
        ball = None
        marks: tuple[Sighting, ...] = ()
        robots: tuple[Sighting, ...] = ()
        gaps: tuple[Gap, ...] = ()
        lines: tuple[LineSighting, ...] = ()
        for kind, which, a, b, c, d in zip(*[iter(flat)] * _REPORT_WIDTH, strict=True):
            if kind == _LANDMARK:
                marks += (Sighting(self._labels[int(which)], a, b, c, d),)
            elif kind == _LINE:
                lines += (LineSighting(Vec2(a, b), Vec2(c, d)),)
            elif kind == _ROBOT:
                robots += (Sighting(self._robot_labels[len(observed)][int(which)], a, b, c, d),)
            elif kind == _BALL:
                ball = Sighting("ball", a, b, c, d)
            elif kind != _RANGES:
                gaps += (Gap(self._goal_colours[int(which)], a, b),)
            else:
                observed.append((Percepts(ball, marks, robots, gaps, lines), a, b))
                ball, marks, robots, gaps, lines = None, (), (), (), ()
        return observed


def _model(model: RobotModel, league: League, scale: float) -> Model:
    camera, body, noise = model.camera, model.body, model.noise
    length = max(body.chest, body.head_centre + body.head_radius) - min(x for x, _ in body.outline)
    half_across, half_up = (radians(angle) / 2 for angle in camera.view_deg)
    head_ir = model.infrared.head or (_BLANK.infrared,) * 2
    chest_ir = model.infrared.chest or (_BLANK.chest_infrared,) * 2
    ball, landmark, robot, gap, line = (
        Errors(scale * each.distance, scale * radians(each.bearing_deg), scale * each.missed)
        for each in map(noise.of, ("ball", "landmark", "robot", "gap", "line"))
    )
    return Model(
        pivot_x=model.head.pivot_x, pivot_z=model.head.pivot_height, reach=camera.reach,
        half_across=half_across, half_up=half_up, tan_across=tan(half_across), tan_up=tan(half_up),
        ball_range=camera.ball_range, landmark_range=camera.landmark_range,
        robot_range=camera.robot_range, line_range=camera.line_range,
        half_length=length / 2, half_width=body.half_width, height=body.height, chest=body.chest,
        head_ir_min=head_ir[0], head_ir_max=head_ir[1], chest_ir_min=chest_ir[0], chest_ir_max=chest_ir[1],
        dip=camera.dip(1), dip_sin=sin(camera.dip(1)), dip_cos=cos(camera.dip(1)),
        drop=camera.lower.drop if camera.lower else 0.0,
        false_ball=scale * noise.false_balls * max(league.tick, 1 / (camera.rate or inf)),
        infrared_sd=scale * noise.infrared,
        ball_errors=ball, landmark_errors=landmark, robot_errors=robot, gap_errors=gap, line_errors=line,
    )  # fmt: skip


def _landmarks(league: League) -> list[Landmark]:
    """Both bands of a beacon must show, a goal from post to post, and of anything else only its middle."""
    extents = {beacon.label: (beacon.radius, beacon.band_height) for beacon in league.beacons}
    extents |= {f"goal {colour}": (league.goals.width / 2, 0.0) for colour in league.goals.colours}
    marks = league.major_landmarks()
    unsure = {f"post {colour}" for colour in league.goals.colours}
    twins = {mark.position: which for which, mark in enumerate(marks) if mark.label in unsure}
    return [
        Landmark(mark.position.x, mark.position.y, mark.height, *extents.get(mark.label, (0.0, 0.0)),
                 sure=which, unsure=twins.get(mark.position, -1))
        for which, mark in enumerate(marks)
        if mark.label not in unsure
    ]  # fmt: skip


def walls(league: League) -> list[Wall]:
    """Everything fixed that a range sensor feels."""
    goals = league.goals
    rows = [
        Wall(a.x, a.y, b.x, b.y, goals.wall_thickness / 2, goals.height)
        for end in _ENDS
        for a, b in league.goal_walls(end)
    ]
    rows += [Wall(a.x, a.y, b.x, b.y, 0.0, league.field.wall_height) for a, b in league.walls()]
    if goals.frame is not None:
        posts = (*league.posts(1), *league.posts(-1))
        rows += [
            Wall(post.x, post.y, post.x, post.y, goals.frame.post_radius, goals.height) for post in posts
        ]
    return rows + [Wall(*b.position, *b.position, b.radius, b.height) for b in league.beacons]
