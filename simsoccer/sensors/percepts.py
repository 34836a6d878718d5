"""What vision and the infrared sensors would report, worked out without an image."""

from collections.abc import Collection, Sequence
from math import cos, inf, radians, sin, tan

import numpy as np

from simsoccer.core.compiled import Floats
from simsoccer.core.geometry import Vec2
from simsoccer.core.ground_truth import WorldState
from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.randomness import RandomBuffers, stream
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Gap, LineSighting, Percepts, Sensors, Sighting
from simsoccer.core.stateful import Stateful
from simsoccer.sensors import sight
from simsoccer.sensors.sight import BALL, LANDMARK, LINE, RANGES, ROBOT

_ENDS = (1, -1)
_BLANK = Sensors(0.0)  # It holds what a missing sensor reads.
# The kernel writes floats, and Python compares two floats faster than a float and an int.
_BALL, _LANDMARK, _ROBOT, _LINE, _RANGES = map(float, (BALL, LANDMARK, ROBOT, LINE, RANGES))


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
        self._labels = [mark.label for mark in league.landmarks()]
        self._goal_colours = [league.goals.colour(end) for end in _ENDS]
        self._robot_labels = [
            ["teammate" if other.side == player.side else "opponent" for other in players]
            for player in players
        ]
        self._models = _table([_model_row(model, league, noise) for model in models], sight.MODEL_COLUMNS)
        self._landmarks = _table(_landmark_rows(league), sight.MARK_COLUMNS)
        x, y, z = league.field.length / 2, league.goals.width / 2, league.goals.height / 2
        self._goals = _table([(end * x, -y, end * x, y, z) for end in _ENDS], 5)
        self._lines = _table([(a.x, a.y, b.x, b.y) for a, b in league.field.lines()], 4)
        self._walls = _table(wall_rows(league), 6)
        self._robots = np.zeros((count, sight.ROBOT_COLUMNS))
        self._given_rows = np.zeros((count, sight.COS))
        self._given = self._given_rows.reshape(-1)

        cameras = 1 + any(model.camera.lower for model in models)
        most_rows = 2 + len(self._labels) + cameras * len(self._lines) + count + len(_ENDS) * (count + 1)
        self._out = np.zeros(count * most_rows * sight.ROW)
        generators = [stream(seed, "vision", player.name) for player in players]
        self._buffers = RandomBuffers(generators, 4 * most_rows, uniforms=True)
        self._scratch = np.zeros((count, sight.SHADOW_COLUMNS)), np.zeros((2, sight.CAMERA_COLUMNS))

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
        self._robots[:, : sight.COS] = self._given_rows
        if world.sensed:
            self._robots[:, sight.EYE_X :] = [each.camera for each in world.sensed]
        for index in waiting:
            self._robots[index, sight.SIGHTED] = 0.0
        x, y = float(world.ball.x), float(world.ball.y)  # An int would compile every kernel again.
        rows = sight.look(
            self._robots, x, y, self._ball_radius, self._models, self._landmarks,
            self._goals, self._lines, self._walls, buffers.normals, buffers.uniforms, buffers.used,
            *self._scratch, self._out,
        )  # fmt: skip
        return self._unpack(self._out[: rows * sight.ROW].tolist())

    def _unpack(self, flat: list[float]) -> list[tuple[Percepts, float, float]]:
        observed: list[tuple[Percepts, float, float]] = []
        ball = None
        marks: tuple[Sighting, ...] = ()
        robots: tuple[Sighting, ...] = ()
        gaps: tuple[Gap, ...] = ()
        lines: tuple[LineSighting, ...] = ()
        for kind, which, a, b, c, d in zip(*[iter(flat)] * sight.ROW, strict=True):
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


def _table(rows: Sequence[Sequence[float]], columns: int) -> Floats:
    return np.array(rows, dtype=np.float64).reshape(len(rows), columns)


def _model_row(model: RobotModel, league: League, scale: float) -> list[float]:
    """In the order of the columns that `sight` names."""
    camera, body, noise = model.camera, model.body, model.noise
    length = max(body.chest, body.head_centre + body.head_radius) - min(x for x, _ in body.outline)
    sights = map(noise.of, ("ball", "landmark", "robot", "gap", "line"))
    return [
        model.head.pivot_x, model.head.pivot_height, camera.reach,
        radians(camera.view_deg[0]) / 2, radians(camera.view_deg[1]) / 2,
        camera.ball_range, camera.landmark_range, camera.robot_range, camera.line_range,
        length / 2, body.half_width, body.height, body.chest,
        *(model.infrared.head or (_BLANK.infrared,) * 2),
        *(model.infrared.chest or (_BLANK.chest_infrared,) * 2),
        camera.dip(1), camera.lower.drop if camera.lower else 0.0, sin(camera.dip(1)), cos(camera.dip(1)),
        *(tan(radians(angle) / 2) for angle in camera.view_deg),
        scale * noise.false_balls * max(league.tick, 1 / (camera.rate or inf)), scale * noise.infrared,
        *(scale * value for it in sights for value in (it.distance, radians(it.bearing_deg), it.missed)),
    ]  # fmt: skip


def _landmark_rows(league: League) -> list[tuple[float, ...]]:
    """Both bands of a beacon must show, a goal from post to post, and of anything else only its middle."""
    extents = {beacon.label: (beacon.radius, beacon.band_height) for beacon in league.beacons}
    extents |= {f"goal {colour}": (league.goals.width / 2, 0.0) for colour in league.goals.colours}
    marks = league.landmarks()
    unsure = {f"post {colour}" for colour in league.goals.colours}
    twins = {mark.position: which for which, mark in enumerate(marks) if mark.label in unsure}
    return [
        (mark.position.x, mark.position.y, mark.height, *extents.get(mark.label, (0.0, 0.0)),
         which, twins.get(mark.position, -1))
        for which, mark in enumerate(marks)
        if mark.label not in unsure
    ]  # fmt: skip


def wall_rows(league: League) -> list[tuple[float, ...]]:
    """Both ends, the radius and the height of everything fixed that a range sensor feels."""
    goals = league.goals
    rows: list[tuple[float, ...]] = [
        (a.x, a.y, b.x, b.y, goals.wall_thickness / 2, goals.height)
        for end in _ENDS
        for a, b in league.goal_walls(end)
    ]
    rows += [(a.x, a.y, b.x, b.y, 0.0, league.field.wall_height) for a, b in league.walls()]
    if goals.frame is not None:
        posts = (*league.posts(1), *league.posts(-1))
        rows += [(post.x, post.y, post.x, post.y, goals.frame.post_radius, goals.height) for post in posts]
    return rows + [(*b.position, *b.position, b.radius, b.height) for b in league.beacons]
