"""The OpenGL calls: a `Shot` in, pixels out."""

import os
import sys
from importlib.resources import files
from typing import Any

import moderngl
import numpy as np

from simsoccer.render.gl.stage import Rows, Shot
from simsoccer.sensors.camera.shapes import Kind
from simsoccer.viewing import palette

_SOLIDS = (Kind.CAPSULE, Kind.CYLINDER, Kind.WALL)
_PASSES = ("DEPTH", "CORE", "FRINGE")
_NAMES = [f"{kind.name} {kind.value}" for kind in Kind] + [f"{name} {n}" for n, name in enumerate(_PASSES)]
_SQUARE = [(-1, -1, 0), (1, -1, 0), (-1, 1, 0), (1, 1, 0)]
# One triangle strip over a cube's corners, wound so that its far faces show: the eye may be inside it.
_CUBE = [[1 if corner >> axis & 1 else -1 for axis in range(3)] for corner in map(int, "67451736240123")]
_FLAT = {"centre": 3, "along": 3, "across": 3, "tint": 3, "ring": 1}
_SHAPE = {"kind": 1, "material": 1, "a": 3, "b": 3, "radius": 1}


def _context() -> moderngl.Context:
    """One that belongs to no window. Linux has EGL, which needs no display, or else X11."""
    if sys.platform not in ("win32", "darwin"):
        egl: dict[str, Any] = {"backend": "egl"}
        try:
            return moderngl.create_context(330, standalone=True, **egl)
        except Exception:  # glcontext raises nothing narrower.
            if not os.environ.get("DISPLAY"):
                raise
    return moderngl.create_context(330, standalone=True)


class _Brush:
    """A shader, which draws its corners once for each row of an array."""

    def __init__(self, context: moderngl.Context, name: str, columns: dict[str, int], *defines: str) -> None:
        folder = files(__package__) / "shaders"
        head = "".join(f"#define {each}\n" for each in (*_NAMES, *defines))
        text = head + "".join((folder / f"{part}.glsl").read_text("utf-8") for part in ("common", name))
        self.program = context.program(f"#version 330\n#define VERTEX\n{text}", f"#version 330\n{text}")
        corners = context.buffer(np.array(_CUBE if name == "solid" else _SQUARE, np.float32))
        self._rows = context.buffer(reserve=4, dynamic=True)
        used = [column for column in columns if column in self.program]
        layout = " ".join(f"{n}f" if column in used else f"{n}x4" for column, n in columns.items())
        content = [(corners, "3f", "corner"), (self._rows, f"{layout}/i", *used)]
        self._array = context.vertex_array(self.program, content)

    def set(self, settings: dict[str, Any]) -> None:
        for name, value in settings.items():
            if isinstance(uniform := self.program.get(name, None), moderngl.Uniform):
                uniform.value = value

    def draw(self, rows: Rows) -> None:
        if len(rows):
            self._rows.orphan(rows.nbytes)
            self._rows.write(rows)
            self._array.render(moderngl.TRIANGLE_STRIP, instances=len(rows))


class Painter:
    """It must be made and used in one thread."""

    def __init__(self) -> None:
        self._gl = gl = _context()
        self.renderer = str(gl.info["GL_RENDERER"])
        self.in_software = any(word in self.renderer.lower() for word in ("llvmpipe", "soft", "swiftshader"))
        self._floor, self._paint = _Brush(gl, "flat", _FLAT, "FLOOR"), _Brush(gl, "flat", _FLAT)
        self._shadow = _Brush(gl, "shadow", _SHAPE)
        self._solids = {
            (stage, kind): _Brush(gl, "solid", _SHAPE | {"tint": 4}, f"KIND {kind.name}", f"PASS {stage}")
            for stage in _PASSES
            for kind in _SOLIDS
        }
        self._pile = gl.texture((256, 256), 4, np.random.default_rng(0).bytes(4 * 256 * 256))
        self._held: list[moderngl.Texture | moderngl.Framebuffer] = []

    def paint(self, shot: Shot, size: tuple[int, int]) -> bytes:
        """Four bytes a pixel, from the top left: red, green, blue and one that means nothing."""
        gl, lens = self._gl, shot.lens
        if not self._held or self._picture.size != size:
            self._resize(size)
        settings = shot.settings | {"eye": tuple(lens.eye), "pixel": lens.pixel(size), "pile": 0, "depths": 1}
        settings["projection"] = tuple(lens.matrix(size).T.flat)
        for brush in (self._floor, self._paint, self._shadow, *self._solids.values()):
            brush.set(settings)

        self._nearest.use()
        self._nearest.clear()
        gl.enable_only(moderngl.DEPTH_TEST | moderngl.CULL_FACE)
        self._draw_solids("DEPTH", shot.solids)

        self._picture.use()
        red, green, blue = (value / 255 for value in palette.BACKGROUND)
        self._picture.clear(red, green, blue, 1.0)
        self._pile.use(0)
        self._depths.use(1)
        gl.enable_only(moderngl.BLEND)
        self._blend((gl.ZERO, gl.ONE, gl.ONE, gl.ONE), gl.MIN)
        self._shadow.draw(shot.shadows)
        self._blend((gl.DST_ALPHA, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE), gl.FUNC_ADD)
        self._floor.draw(shot.floor)
        self._paint.draw(shot.paint)

        gl.enable(moderngl.CULL_FACE)
        self._blend((gl.ONE, gl.ONE_MINUS_SRC_ALPHA, gl.ZERO, gl.ONE), gl.FUNC_ADD)
        self._draw_solids("CORE", shot.solids)
        self._draw_solids("FRINGE", shot.solids)
        return self._picture.read(components=4)

    def release(self) -> None:
        """Free the picture's memory, until the next is painted."""
        while self._held:
            self._held.pop().release()

    def _draw_solids(self, stage: str, rows: Rows) -> None:
        for kind in _SOLIDS:
            self._solids[stage, kind].draw(rows[rows[:, 0] == kind])

    def _blend(self, factors: tuple[int, ...], for_alpha: int) -> None:
        gl: Any = self._gl  # moderngl's stubs do not know the forms that treat alpha apart.
        gl.blend_func, gl.blend_equation = factors, (gl.FUNC_ADD, for_alpha)

    def _resize(self, size: tuple[int, int]) -> None:
        self.release()
        colours, self._depths = self._gl.texture(size, 4), self._gl.depth_texture(size)
        self._depths.compare_func, self._depths.filter = "", (moderngl.NEAREST, moderngl.NEAREST)
        self._picture = self._gl.framebuffer(colours)
        self._nearest = self._gl.framebuffer(depth_attachment=self._depths)
        self._held = [colours, self._depths, self._picture, self._nearest]
