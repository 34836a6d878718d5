"""`View3D`: the match in 3D, drawn on any pygame surface. Importing this needs no OpenGL."""

import os
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from math import ceil, sqrt
from typing import TYPE_CHECKING

import numpy as np
import pygame

from simsoccer.core.errors import RunError
from simsoccer.core.game import Frame, MatchHeader
from simsoccer.core.geometry import Vec2, clamp
from simsoccer.core.ground_truth import Posture
from simsoccer.render.gl import cameras
from simsoccer.render.gl.cameras import Lens

if TYPE_CHECKING:
    from simsoccer.render.gl.painter import Painter

CAMERAS = ("broadcast", "orbit", "top", "goal", "eyes")

_LINUX_MEND = "install Mesa (on Debian or Ubuntu: apt install libgl1 libegl1 libgl1-mesa-dri)"
_NEAREST, _CLOSE_UP = 0.5, 1.2  # m, of the orbit
_CLOSE_UP_PIXELS = 240_000  # as many as software OpenGL can fill with robots in good time


def _opengl() -> tuple[ThreadPoolExecutor, "Painter"]:
    process, thread, painter = _start_opengl()
    if process != os.getpid():  # The driver's own threads are gone too, so even a new context would hang.
        raise RunError(
            "The 3D view cannot be drawn in a process that was forked after OpenGL had started: "
            'start workers with "spawn".'
        )
    return thread, painter


@cache
def _start_opengl() -> tuple[int, ThreadPoolExecutor, "Painter"]:
    """The one context lives in its own thread, since SDL may draw its window with another in this one."""
    from simsoccer.render.gl.painter import Painter

    thread = ThreadPoolExecutor(1, "opengl")
    return os.getpid(), thread, thread.submit(Painter).result()


def opengl_problem() -> str | None:
    """A sentence that says why nothing can be drawn in 3D and what to install, or None."""
    try:
        _opengl()
    except RunError as error:
        return str(error)
    except ImportError as error:
        return (
            f"The 3D view cannot load a library ({error}): pip install --force-reinstall moderngl glcontext."
        )
    except Exception as error:  # Drivers fail in many ways, and glcontext raises nothing narrower.
        mend = "install the graphics card's driver" if sys.platform in ("win32", "darwin") else _LINUX_MEND
        reason = " ".join(str(error).split())[:80]
        return f"The 3D view needs OpenGL 3.3, which did not start ({reason}): {mend}."
    return None


def drawable_view(view: str) -> str:
    """`view`, or without OpenGL "2d", after a line that says what to install."""
    if view == "3d" and (problem := opengl_problem()) is not None:
        print(f"{problem} Drawing in 2D.", file=sys.stderr)
        return "2d"
    return view


def opengl_renderer() -> str:
    """What draws, such as a graphics card's name. Ask `opengl_problem` first."""
    return _opengl()[1].renderer


class View3D:
    """`to_field` and `to_screen` hold for the picture that was drawn last."""

    def __init__(self, header: MatchHeader) -> None:
        if (problem := opengl_problem()) is not None:
            raise RunError(problem)
        from simsoccer.render.gl.stage import Stage

        self.camera = CAMERAS[0]
        self.hurried = True  # Whether software OpenGL may draw close-ups with fewer pixels.
        self._league, self._stage, self._play = header.league, Stage(header), cameras.Follower()
        self._whole = 1.7 * header.league.field.length  # m, from which the orbit shows all of the field
        self._orbit = cameras.Orbit(np.zeros(3), 1.05, -0.55, self._whole)
        self._followed: int | None = None
        self._focus = np.zeros(3)  # the selected robot, or else the ball
        self._lens = cameras.broadcast(header.league, self._play)

    def draw(
        self, surface: pygame.Surface, area: pygame.Rect, frame: Frame, selected: int | None = None
    ) -> None:
        """A ring marks the `selected` robot. With none, "eyes" are those of the one nearest the ball."""
        if min(area.size) <= 0:
            return
        robots, ball = frame.world.robots, frame.world.ball.position
        self._play.follow(frame)
        followed = self._followed if selected is None else selected
        focus = ball if followed is None else robots[followed].position
        self._focus = np.array([focus.x, focus.y, 0.08])
        inside = self.camera == "eyes" and bool(robots)
        if inside and selected is None:
            selected = min(range(len(robots)), key=lambda index: (robots[index].position - ball).length)
        postures = self._stage.scene.postures(frame.world, frame.time)
        self._lens = self._look(frame, postures, selected)
        thread, painter = _opengl()
        shot = self._stage.shot(frame, postures, self._lens, selected, inside)
        size, close = area.size, inside or (self.camera == "orbit" and self._orbit.distance < _CLOSE_UP)
        if close and self.hurried and painter.in_software:
            share = min(1.0, sqrt(_CLOSE_UP_PIXELS / (area.width * area.height)))
            size = ceil(share * area.width), ceil(share * area.height)
        picture = pygame.image.frombuffer(thread.submit(painter.paint, shot, size).result(), size, "RGBX")
        surface.blit(picture if size == area.size else pygame.transform.smoothscale(picture, area.size), area)

    def orbit(self, dx: float, dy: float) -> None:
        """Turn round the field by a drag of the mouse, in pixels."""
        self._take_over().turn(dx, dy)

    def zoom(self, notches: float) -> None:
        """Positive is closer."""
        orbit = self._take_over()
        orbit.distance = clamp(orbit.distance * 0.87**notches, _NEAREST, 2 * self._whole)

    def close_in(self, robot: int) -> None:
        """Stay beside a robot, near enough to see its legs."""
        self.camera, self._followed = "orbit", robot
        self._orbit.yaw, self._orbit.pitch, self._orbit.distance = 1.9, -0.25, 0.9

    def to_field(self, pixel: tuple[float, float], area: pygame.Rect) -> Vec2 | None:
        """The point of the floor under a pixel of the surface; None above the horizon."""
        return self._lens.on_floor(pixel[0] - area.left, pixel[1] - area.top, area.size)

    def to_screen(self, x: float, y: float, z: float, area: pygame.Rect) -> tuple[float, float] | None:
        """Where a point is on the surface, which may be outside `area`; None behind the camera."""
        place = self._lens.project((x, y, z), area.size)
        return place and (area.left + place[0], area.top + place[1])

    def close(self) -> None:
        thread, painter = _opengl()
        thread.submit(painter.release).result()

    def _look(self, frame: Frame, postures: Sequence[Posture], selected: int | None) -> Lens:
        if self.camera == "eyes" and selected is not None:
            camera = frame.world.robots[selected].camera
            pose = self._stage.scene.kinematic_models[selected].true_camera_pose(postures[selected], camera)
            view_deg = self._stage.models[selected].camera.view_deg
            return cameras.through_eyes(frame.world.robots[selected].pose, pose, view_deg)
        if self.camera == "orbit":
            # From afar it circles the centre spot, and the closer it comes the more it keeps to the focus.
            self._orbit.target = self._focus * clamp(1.6 * (1 - self._orbit.distance / self._whole), 0.0, 1.0)
            return self._orbit.lens()
        if self.camera == "top":
            return cameras.top(self._league)
        return (cameras.behind_goal if self.camera == "goal" else cameras.broadcast)(self._league, self._play)

    def _take_over(self) -> cameras.Orbit:
        """The orbit starts with the direction and the scale of the camera that it replaces."""
        if self.camera not in ("orbit", "eyes"):
            lens, orbit = self._lens, self._orbit
            closer = lens.spread[1] / orbit.lens().spread[1]
            orbit.yaw, orbit.pitch = lens.yaw, lens.pitch
            orbit.distance = closer * float(lens.eye[2] / -np.sin(lens.pitch))
        self.camera = "orbit"
        return self._orbit
