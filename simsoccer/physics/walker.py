"""One robot in the plane: a body dragged by its gait with limited force."""

import pymunk

from simsoccer.core.compiled import Floats
from simsoccer.core.geometry import Pose
from simsoccer.core.league import League
from simsoccer.core.robot import GET_UP, RobotModel
from simsoccer.physics import shapes
from simsoccer.physics.performer import Performer


class Walker(Performer):
    def __init__(self, space: pymunk.Space, model: RobotModel, league: League, row: Floats) -> None:
        super().__init__(model, league.tick, row)
        self._space, self._bounce = space, league.ball.bounce_off_robots
        self._block: str | None = None  # for which the legs are spread

        spec = model.body
        self.body = pymunk.Body(spec.mass, pymunk.moment_for_poly(spec.mass, spec.outline))
        self.drive = pymunk.Body(body_type=pymunk.Body.KINEMATIC)  # Only its velocity counts.
        turn = pymunk.GearJoint(self.drive, self.body, 0, 1)
        turn.max_bias, turn.max_force = 0, spec.push_torque
        space.add(self.body, self.drive, turn, shapes.friction_joint(self.drive, self.body, spec.push_force))
        self._trunk = self._add(pymunk.Poly(self.body, spec.outline), shapes.TRUNK_FILTER)
        self._add(pymunk.Circle(self.body, spec.head_radius, (spec.head_centre, 0)), shapes.HEAD_FILTER)
        # Folded legs stay in the space, since adding a shape would change the order of contacts.
        self._legs = pymunk.Segment(self.body, (0, 0), (0, 0), 0)
        self._add(self._legs, shapes.NO_FILTER)

    def _add(self, shape: pymunk.Shape, collides: pymunk.ShapeFilter) -> pymunk.Shape:
        shape.filter = collides
        shape.elasticity, shape.friction = self._bounce, shapes.PLASTIC_FRICTION
        self._space.add(shape)
        return shape

    def _may_start(self, name: str) -> bool:
        return (name == GET_UP) == bool(self.fallen)

    def _advance_motion(self) -> None:
        getting_up = self.motion == GET_UP
        super()._advance_motion()
        if self.motion is None:
            self.fallen *= not getting_up
        elif (block := self.model.blocks.get(self.motion)) is not None:
            self._spread_legs(self.motion if self.in_window(block) else None)

    def let_ball_pass(self) -> None:
        """Until the running motion ends."""
        self._trunk.filter = shapes.TRUNK_FILTER._replace(mask=shapes.TRUNK_FILTER.mask & ~shapes.BALL)

    def end_motion(self) -> None:
        super().end_motion()
        self._trunk.filter = shapes.TRUNK_FILTER
        self._spread_legs(None)

    def _spread_legs(self, block: str | None) -> None:
        if block == self._block:
            return
        self._block = block
        if block is not None:
            self._legs.unsafe_set_endpoints(*self.model.blocks[block].legs)
            self._legs.unsafe_set_radius(self.model.blocks[block].leg_radius)
        else:
            self._legs.unsafe_set_endpoints((0, 0), (0, 0))
            self._legs.unsafe_set_radius(0)
        self._legs.filter = shapes.NO_FILTER if block is None else shapes.SPREAD_LEGS_FILTER

    def place(self, pose: Pose) -> None:
        self.body.position, self.body.angle = (pose.x, pose.y), pose.theta
        self.body.velocity, self.body.angular_velocity = (0, 0), 0
        self._space.reindex_shapes_for_body(self.body)
        super().place(pose)
