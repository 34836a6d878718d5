"""A match's `Scene` as the arrays that the shaders draw. It needs no OpenGL."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import dist, hypot

import numpy as np
from numpy.typing import ArrayLike, NDArray

from simsoccer.core.game import Frame, MatchHeader
from simsoccer.core.ground_truth import Posture
from simsoccer.core.robot_files import load_robot
from simsoccer.render.ball import Spin
from simsoccer.render.gl.cameras import Lens
from simsoccer.sensors.camera.scene import Scene
from simsoccer.sensors.camera.shapes import BALLS, SHELL, UNIFORMS, WHITE, Kind, Material, Point3, Rgb
from simsoccer.viewing import calls, palette

Rows = NDArray[np.float32]

_FLOOR, _WALL, _LINE = (74, 84, 100), (150, 160, 180), (236, 238, 236)
_STRIPES = 12
_KEPT_CLEAR = 0.6  # m round the carpet, where the benches are
# A camera's colours are dull on a screen, and navy is hard to tell from black.
_BRIGHTER = {
    SHELL: Material((240, 241, 245), gloss=0.6),
    BALLS["black_and_white"]: Material((255, 255, 255), gloss=0.3),
    **{UNIFORMS[side]: Material(colour, gloss=0.35) for side, colour in palette.TEAM.items()},
}


@dataclass(frozen=True, slots=True)
class Shot:
    """All that one picture shows. A flat is a centre, two half sides, a colour, and a ring's half width."""

    lens: Lens
    floor: Rows  # one flat
    paint: Rows  # flats, the lowest coat first
    shadows: Rows  # the scene's rows
    solids: Rows  # the same, each followed by its colour and gloss; the farthest first
    settings: dict[str, float | tuple[float, ...]]  # the shaders' uniforms


class Stage:
    def __init__(self, header: MatchHeader) -> None:
        self._league = league = header.league
        self._players = header.players
        home, away = (model if model.skeleton else load_robot("ers7") for model in header.robots)
        self.models = [home if player.side == "home" else away for player in header.players]
        self.scene = scene = Scene(league, header.players, self.models, header.seed)
        brighter = _BRIGHTER | ({WHITE: Material((255, 255, 255))} if "white" in league.goals.colours else {})
        shown = (brighter.get(material, material) for material in scene.materials)
        self._tints = np.array([(*np.divide(each.rgb, 255), each.gloss) for each in shown], np.float32)
        self._carpet = np.divide(scene.carpet, 2)
        self._floor = np.array([_flat((0, 0, 0), (60, 0, 0), (0, 60, 0), _FLOOR)], np.float32)
        self._paint = {inside: [*self._lines(), *self._walls(inside)] for inside in (False, True)}
        self._sides = self._clutter_sides()
        self._spin = Spin(league.ball.radius)

    def shot(
        self, frame: Frame, postures: Sequence[Posture], lens: Lens, selected: int | None, inside: bool
    ) -> Shot:
        """If the lens is `inside` the selected robot, that is left out and the room is fully lit."""
        arranged = self.scene.arrange(frame.world, postures, detail=True)
        rows, paint = arranged.rows, self._paint[inside]
        present, limbs = rows[:, 0] != Kind.STRIP, calls.referee(self._league, frame.board)
        if self._league.rules.set_plays is not None and not inside:
            paint = [*paint, *self._calls(frame)]
        if not inside:  # Spectators stand only beyond the sides that the camera looks towards.
            present[len(rows) - len(self._sides) :] = self._sides @ lens.axes()[2, :2] > 0.05
        solid = present & (rows[:, 0] != Kind.SHADOW)
        if selected is not None and inside:
            solid[slice(*arranged.bodies[selected])] = False
        elif selected is not None:
            robot, radius = frame.world.robots[selected], 1.35 * self.models[selected].body.radius
            paint = [*paint, _ring(robot.x, robot.y, radius, 0.04 * radius, palette.GOLD)]
        tinted = np.hstack((rows, self._tints[rows[:, 1].astype(np.intp)]))
        extras = [_solids([(*a, *b, radius) for _, a, b, radius in limbs], [each.colour for each in limbs])]
        for index, (player, robot) in enumerate(zip(self._players, frame.world.robots, strict=True)):
            body = tinted[slice(*arranged.bodies[index])]
            cloth, ink = palette.jersey(self._league, frame.board, player)
            body[body[:, 1] == self.scene.materials.index(UNIFORMS[player.side]), 9:12] = np.divide(
                cloth, 255
            )
            if not (inside and index == selected):
                number = self.scene.kinematic_models[index].number(robot, postures[index], player.number)
                extras.append(_solids(number[:, 2:], [ink] * len(number)))
        solids = np.vstack((tinted[solid], *extras))
        solids = solids[np.argsort(-np.linalg.norm((solids[:, 2:5] + solids[:, 5:8]) / 2 - lens.eye, axis=1))]
        settings: dict[str, float | tuple[float, ...]] = {
            "carpet": tuple(self._carpet),
            "dusk": 0.03 if inside else 0.7,
            "stripe": self._league.field.length / _STRIPES,
            "ball": tuple(rows[arranged.ball, 5:9]),
            "spin": tuple(self._spin.follow(frame.world.ball).as_matrix().T.flat),
            "pentagons": float(self._league.ball.colour == "black_and_white"),
        }
        shadows = np.vstack((rows[present], extras[0][:, :9]))
        return Shot(lens, self._floor, np.array(paint, np.float32), shadows, solids, settings)

    def _clutter_sides(self) -> NDArray[np.float64]:
        """Beyond which sides of the carpet each piece stands. A spectator's limbs go with the head."""
        clutter = self.scene.surroundings.clutter
        heads = sorted(clutter, key=lambda shape: -shape.b[2])
        places = [next(h.a[:2] for h in heads if dist(h.a[:2], shape.a[:2]) < 0.25) for shape in clutter]
        spots = np.reshape(places, (-1, 2))
        return np.asarray(np.sign(spots) * (abs(spots) > self._carpet + _KEPT_CLEAR))

    def _calls(self, frame: Frame) -> Iterator[list[float]]:
        """The edge of the ground to keep clear, and a ring round each penalised robot on the carpet."""
        if (zone := calls.zone(self._league, frame.board)) is not None:
            (x, y), reach, half = (zone.centre.x, zone.centre.y), zone.reach, calls.ZONE_RIM
            if zone.circle:
                yield _ring(x, y, reach.x, half, zone.colour)
            for side in () if zone.circle else (1, -1):
                yield _flat((x + side * reach.x, y, 0), (half, 0, 0), (0, reach.y + half, 0), zone.colour)
                yield _flat((x, y + side * reach.y, 0), (reach.x, 0, 0), (0, half, 0), zone.colour)
        for robot, model, penalty in zip(frame.world.robots, self.models, frame.board.penalties, strict=True):
            if penalty:
                yield _ring(robot.x, robot.y, 1.7 * model.body.radius, 0.015, palette.PENALISED)

    def _lines(self) -> Iterator[list[float]]:
        """The scene's centre circle has corners, which would show from near, so a ring stands in for it."""
        radius, half = self._league.field.circle_radius, self._league.field.line_width / 2
        yield _ring(0.0, 0.0, radius, half, _LINE)
        for shape in self.scene.fixed:
            on_circle = all(abs(hypot(*end) - radius) < half for end in (shape.a, shape.b))
            if shape.kind == Kind.STRIP and not on_circle:
                centre, along = np.add(shape.a, shape.b) / 2, np.subtract(shape.b, shape.a) / 2
                across = np.cross((0, 0, shape.radius / np.linalg.norm(along)), along)
                yield _flat(tuple(centre), tuple(along), tuple(across), _LINE)

    def _walls(self, vivid: bool) -> Iterator[list[float]]:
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
                yield _flat(
                    centre, along, (0, 0, (high - low) / 2), palette.mix(rgb, _WALL, 0.0 if vivid else 0.65)
                )


def _solids(capsules: ArrayLike, colours: Sequence[Rgb]) -> Rows:
    """Matt ones, each from both its ends and its radius."""
    rows = np.zeros((len(colours), 13), np.float32)
    rows[:, 0], rows[:, 2:9] = Kind.CAPSULE, np.reshape(capsules, (-1, 7))
    rows[:, 9:12] = np.reshape(colours, (-1, 3)) / 255
    return rows


def _flat(centre: Point3, along: Point3, across: Point3, rgb: Rgb, ring: float = 0.0) -> list[float]:
    return [*centre, *along, *across, *(value / 255 for value in rgb), ring]


def _ring(x: float, y: float, radius: float, half_width: float, rgb: Rgb) -> list[float]:
    return _flat((x, y, 0), (radius + half_width, 0, 0), (0, radius + half_width, 0), rgb, half_width)
