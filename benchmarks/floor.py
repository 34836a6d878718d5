"""The speed floor: microseconds of CPU that bare pymunk needs for a tick of eight driven robots and a ball.

Speeds are stated as multiples of it, since machines differ. Changing what it does would change every figure.
"""

import math
import time

import numpy as np
import pymunk

SUBSTEPS = 4
CORNERS = [(-3, -2), (3, -2), (3, 2), (-3, 2)]


def tick_microseconds(ticks: int = 20_000) -> float:
    space = pymunk.Space()
    for a, b in zip(CORNERS, CORNERS[1:] + CORNERS[:1], strict=True):
        space.add(pymunk.Segment(space.static_body, a, b, 0.05))
    robots = []
    for position in np.random.default_rng(0).uniform(-1.5, 1.5, (8, 2)):
        body = pymunk.Body(1.6, 0.02)
        body.position = tuple(position)
        drive = pymunk.Body(body_type=pymunk.Body.KINEMATIC)
        grip = pymunk.PivotJoint(drive, body, (0, 0), (0, 0))
        grip.max_bias, grip.max_force = 0, 8
        turn = pymunk.GearJoint(drive, body, 0, 1)
        turn.max_bias, turn.max_force = 0, 0.5
        space.add(body, drive, pymunk.Poly.create_box(body, (0.26, 0.16), 0.01), grip, turn)
        robots.append((body, drive))
    ball = pymunk.Body(0.03, 1e-4)
    space.add(ball, pymunk.Circle(ball, 0.042))

    start = time.process_time()
    for _ in range(ticks):
        for body, drive in robots:
            (x, y), heading = body.position, body.angle
            drive.velocity = (0.3 * math.cos(heading), 0.3 * math.sin(heading))
            drive.angular_velocity = 0.4 * math.atan2(-y, -x)
        for _ in range(SUBSTEPS):
            space.step(1 / 30 / SUBSTEPS)
    return (time.process_time() - start) / ticks * 1e6


if __name__ == "__main__":
    print(f"{tick_microseconds():.1f}")
