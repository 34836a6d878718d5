"""Frames a second of the 3D view at 1280x720, four a side, from the CPU time of all its threads.

On software OpenGL that is what one core can draw. On a graphics card, read the wall clock's column.
"""

import time

import pygame
from floor import tick_microseconds

from simsoccer.core.game import Frame
from simsoccer.match.match import Match
from simsoccer.match.options import match_options
from simsoccer.render.gl.view import CAMERAS, View3D, opengl_problem, opengl_renderer

SIZE = (1280, 720)
FRAMES = 40


def main() -> None:
    if (problem := opengl_problem()) is not None:
        raise SystemExit(problem)
    frames: list[Frame] = []
    with Match("chaser", "chaser", match_options({"agents": "inline", "seed": 1})) as match:
        while len(frames) < 4 * FRAMES:
            if (frame := match.step()).board.state == "playing":
                frames.append(frame)
    surface = pygame.Surface(SIZE, depth=32)
    print(f"floor {tick_microseconds():.1f}; {opengl_renderer()}")
    print(f"{'camera':10} {'by CPU':>7} {'by wall':>8}")
    for camera in (*CAMERAS, "close-up"):
        view = View3D(match.header)
        view.camera = camera if camera in CAMERAS else "orbit"
        if camera == "close-up":
            view.zoom(17)
        view.draw(surface, surface.get_rect(), frames[0], 1)  # The driver compiles its shaders.
        cpu, wall = time.process_time(), time.perf_counter()
        for frame in frames[::4]:
            view.draw(surface, surface.get_rect(), frame, 1)
        cpu, wall = time.process_time() - cpu, time.perf_counter() - wall
        print(f"{camera:10} {FRAMES / cpu:7.1f} {FRAMES / wall:8.1f}")


if __name__ == "__main__":
    main()
