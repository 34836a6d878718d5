"""The pymunk space, the fixed things in it, and what collides with what."""

import gc
from itertools import count
from math import pi

import pymunk

from simsoccer.core.geometry import Vec2
from simsoccer.core.league import League

# Collision categories.
BALL, TRUNK, HEAD, SPREAD_LEGS, FIXED = 1, 2, 4, 8, 16

BALL_FILTER = pymunk.ShapeFilter(categories=BALL, mask=TRUNK | SPREAD_LEGS | FIXED)
TRUNK_FILTER = pymunk.ShapeFilter(categories=TRUNK, mask=BALL | TRUNK | HEAD | FIXED)
OPEN_TRUNK_FILTER = TRUNK_FILTER._replace(mask=TRUNK | HEAD | FIXED)  # The ball passes under it.
HEAD_FILTER = pymunk.ShapeFilter(categories=HEAD, mask=TRUNK | HEAD | FIXED)
SPREAD_LEGS_FILTER = pymunk.ShapeFilter(categories=SPREAD_LEGS, mask=BALL)
NO_FILTER = pymunk.ShapeFilter(categories=0, mask=0)
FIXED_FILTER = pymunk.ShapeFilter(categories=FIXED)

# pymunk multiplies the frictions of two shapes, and their elasticities. The ball's elasticity is 1.
PLASTIC_FRICTION = 0.4

# pymunk's objects refer to themselves, so only the garbage collector frees them. Left to itself, it lets
# tens of megabytes of ended matches pile up between its full rounds.
SPACES_BETWEEN_COLLECTIONS = 200
_built = count(1)
_CELL, _CELLS = 0.5, 97  # m across each cell of the spatial hash, and how many its table has


def build_space(league: League) -> pymunk.Space:
    """An empty field: goals, beacons and walls."""
    if next(_built) % SPACES_BETWEEN_COLLECTIONS == 0 and gc.isenabled():
        gc.collect()
    space = pymunk.Space()
    space.solver_mode = pymunk.SolverMode.BASELINE  # AUTO would make results depend on the processor.
    space.collision_slop = 0.0005  # m; the default is 10 cm
    space.collision_persistence = 1  # At 0, contacts are dropped before they are solved: nothing collides.
    # The default tree finds contacts in an order that depends on its history, which no snapshot could hold.
    space.use_spatial_hash(_CELL, _CELLS)
    ground = space.static_body
    fixed: list[pymunk.Shape] = [
        pymunk.Segment(ground, (start.x, start.y), (stop.x, stop.y), league.goals.wall_thickness / 2)
        for end in (1, -1)
        for start, stop in league.goal_walls(end)
    ]
    fixed += [pymunk.Circle(ground, radius, (centre.x, centre.y)) for centre, radius in league.pillars()]
    for start, stop in league.walls():
        out = Vec2.polar(league.field.wall_thickness, start.angle_to(stop) - pi / 2)
        fixed.append(pymunk.Poly(ground, [(p.x, p.y) for p in (start, stop, stop + out, start + out)]))
    for shape in fixed:
        shape.filter = FIXED_FILTER
        shape.elasticity = league.ball.bounce_off_walls
        shape.friction = PLASTIC_FRICTION
    space.add(*fixed)
    return space


def friction_joint(anchor: pymunk.Body, body: pymunk.Body, force: float) -> pymunk.PivotJoint:
    """A joint that brings `body` to the velocity of `anchor` with at most `force`, wherever the two are."""
    joint = pymunk.PivotJoint(anchor, body, (0, 0), (0, 0))
    joint.max_bias, joint.max_force = 0, force
    return joint
