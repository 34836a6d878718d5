"""A match's `Scene` as the arrays that the shaders draw. It needs no OpenGL."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from simsoccer.core.game import Frame, MatchHeader
from simsoccer.core.robot import load_robot
from simsoccer.core.world import Posture
from simsoccer.render import palette
from simsoccer.render.gl.cameras import Lens
from simsoccer.sensors.camera.scene import Scene
from simsoccer.sensors.camera.shapes import SHELL, UNIFORMS, Kind, Material, Point3, Rgb

Rows = NDArray[np.float32]

_SQUARE, _ROUNDED, _RING = range(3)
_FLOOR, _WALL = (74, 84, 100), (150, 160, 180)
_STRIPES = 12
# A camera's colours are dull on a screen, and navy is hard to tell from black.
_BRIGHTER = {SHELL: Material((240, 241, 245), gloss=0.6)} | {
    material: Material(palette.TEAM[side], gloss=0.35)
    for side, material in UNIFORMS.items()
    if side in ("home", "away")
}


@dataclass(frozen=True, slots=True)
class Shot:
    """All that one picture shows. A flat is a centre, two half sides, a colour with opacity, and a form."""

    lens: Lens
    floor: Rows  # one flat
    paint: Rows  # flats, the lowest coat first
    shadows: Rows  # the scene's rows
    solids: Rows  # the same, each followed by its colour and gloss; the farthest first
    settings: dict[str, float | tuple[float, ...]]  # the shaders' uniforms


class Stage:
    def __init__(self, header: MatchHeader) -> None:
        self._league = league = header.league
        home, away = (model if model.skeleton else load_robot("ers7") for model in header.robots)
        self.models = [home if player.side == "home" else away for player in header.players]
        self.scene = scene = Scene(league, header.players, self.models, header.seed)
        shown = (_BRIGHTER.get(material, material) for material in scene.materials)
        self._tints = np.array([(*np.divide(each.rgb, 255), each.gloss) for each in shown], np.float32)
        self._carpet = np.divide(scene.carpet, 2)
        self._floor = np.array([_flat((0, 0, 0), (60, 0, 0), (0, 60, 0), _FLOOR)], np.float32)
        self._paint = [*self._lines(), *self._walls()]
        self._ball: NDArray[np.float64] | None = None
        self._spin = Rotation.identity()

    def shot(
        self, frame: Frame, postures: Sequence[Posture], lens: Lens, selected: int | None, inside: bool
    ) -> Shot:
        """If the lens is `inside` the selected robot, that is left out and the room is fully lit."""
        arranged = self.scene.arrange(frame.world, postures, detail=True)
        rows, paint = arranged.rows, self._paint
        present = rows[:, 0] != Kind.STRIP
        if not inside and (count := len(self.scene.surroundings.clutter)):
            present[-count:] = self._out_of_the_way(rows[-count:], lens)
        solid = present & (rows[:, 0] != Kind.SHADOW)
        if selected is not None and inside:
            solid[slice(*arranged.bodies[selected])] = False
        elif selected is not None:
            robot, radius = frame.world.robots[selected], 1.35 * self.models[selected].body.radius
            ring = _flat((robot.x, robot.y, 0), (radius, 0, 0), (0, radius, 0), palette.GOLD, _RING)
            paint = [*paint, ring]
        solids = rows[solid]
        solids = solids[np.argsort(-np.linalg.norm((solids[:, 2:5] + solids[:, 5:8]) / 2 - lens.eye, axis=1))]
        settings: dict[str, float | tuple[float, ...]] = {
            "carpet": tuple(self._carpet),
            "dusk": 0.03 if inside else 0.7,
            "stripe": self._league.field.length / _STRIPES,
            "ball": tuple(rows[arranged.ball, 5:9]),
            "spin": tuple(self._roll(frame).as_matrix().T.flat),
        }
        solids = np.hstack((solids, self._tints[solids[:, 1].astype(np.intp)]))
        return Shot(lens, self._floor, np.array(paint, np.float32), rows[present], solids, settings)

    def _out_of_the_way(self, clutter: Rows, lens: Lens) -> NDArray[np.bool_]:
        """Spectators and their things show only beyond the sides that the camera looks towards."""
        places = (clutter[:, 2:4] + clutter[:, 5:7]) / 2
        beyond = np.sign(places) * (abs(places) > self._carpet)
        return np.asarray((beyond * lens.axes()[2, :2]).sum(axis=1) > 0.05)

    def _roll(self, frame: Frame) -> Rotation:
        """The ball rolls, without slipping, from where it was last drawn."""
        ball = np.array([frame.world.ball.x, frame.world.ball.y])
        dx, dy = ball - (0.0 if self._ball is None else self._ball)
        self._spin = Rotation.from_rotvec(np.array([-dy, dx, 0.0]) / self._league.ball.radius) * self._spin
        self._ball = ball
        return self._spin

    def _lines(self) -> Iterator[list[float]]:
        for shape in self.scene.fixed:
            if shape.kind == Kind.STRIP:
                centre, along = np.add(shape.a, shape.b) / 2, np.subtract(shape.b, shape.a) / 2
                length = float(np.linalg.norm(along))
                across = np.cross((0, 0, shape.radius / length), along)
                form = _ROUNDED if length < 8 * shape.radius else _SQUARE  # Short ones make up curves.
                colour = palette.mix(shape.material.rgb, palette.WHITE, 0.6)
                yield _flat(tuple(centre), tuple(along), tuple(across), colour, form)

    def _walls(self) -> Iterator[list[float]]:
        """Each shows only from inside the room, so none hides the field."""
        around = self.scene.surroundings
        x, y, height = around.room
        for wall, (out_x, out_y) in enumerate(((1, 0), (-1, 0), (0, 1), (0, -1))):
            half = y if out_x else x
            coats = [((-half, half), (0.0, height), _WALL)]
            coats += [(p.span, p.heights, p.rgb) for p in around.panels if p.wall == wall]
            for (start, stop), (low, high), rgb in coats:
                stop, high = min(stop, half), min(high, height)
                middle, reach = (start + stop) / 2, (stop - start) / 2
                centre = out_x * x or middle, out_y * y or middle, (low + high) / 2
                along = out_y * reach, -out_x * reach, 0.0
                yield _flat(centre, along, (0, 0, (high - low) / 2), palette.mix(rgb, _WALL, 0.3))


def _flat(centre: Point3, along: Point3, across: Point3, rgb: Rgb, form: int = _SQUARE) -> list[float]:
    return [*centre, *along, *across, *(value / 255 for value in rgb), 1.0, form]
