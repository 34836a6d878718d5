"""The pymunk space, the fixed things in it, and what collides with what."""

import pymunk

from simsoccer.core.league import League

# Collision categories.
BALL, TRUNK, HEAD, SPREAD_LEGS, FIXED = 1, 2, 4, 8, 16

BALL_FILTER = pymunk.ShapeFilter(categories=BALL, mask=TRUNK | SPREAD_LEGS | FIXED)
TRUNK_FILTER = pymunk.ShapeFilter(categories=TRUNK, mask=BALL | TRUNK | HEAD | FIXED)
HEAD_FILTER = pymunk.ShapeFilter(categories=HEAD, mask=TRUNK | HEAD | FIXED)
SPREAD_LEGS_FILTER = pymunk.ShapeFilter(categories=SPREAD_LEGS, mask=BALL)
FIXED_FILTER = pymunk.ShapeFilter(categories=FIXED)

# pymunk multiplies the frictions of two shapes, and their elasticities. The ball's elasticity is 1.
PLASTIC_FRICTION = 0.4


def build_space(league: League) -> pymunk.Space:
    """An empty field: goals and beacons."""
    space = pymunk.Space()
    space.solver_mode = pymunk.SolverMode.BASELINE  # AUTO would make results depend on the processor.
    space.collision_slop = 0.0005  # m; the default is 10 cm
    space.collision_persistence = 1  # At 0, contacts are dropped before they are solved: nothing collides.
    ground = space.static_body
    fixed: list[pymunk.Shape] = [
        pymunk.Segment(ground, (start.x, start.y), (stop.x, stop.y), league.goals.wall_thickness / 2)
        for end in (1, -1)
        for start, stop in league.goal_walls(end)
    ]
    fixed += [pymunk.Circle(ground, beacon.radius, beacon.position) for beacon in league.beacons]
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
