"""One robot in the plane: a body dragged by its gait with limited force."""

from typing import NamedTuple

import numpy as np
import pymunk

from simsoccer.core.compiled import Floats
from simsoccer.core.geometry import Pose
from simsoccer.core.ground_truth import ON_BACK
from simsoccer.core.league import League
from simsoccer.core.robot import GET_UP, GET_UP_BACK, GET_UPS, RobotModel
from simsoccer.physics import shapes
from simsoccer.physics.motion_executor import MotionExecutor


class Outline(NamedTuple):
    """What the ball meets."""

    lets_ball_pass: bool = False
    block: str | None = None  # for which the legs are spread


_USUAL = Outline()


class Walker(MotionExecutor):
    def __init__(
        self,
        space: pymunk.Space,
        model: RobotModel,
        league: League,
        row: Floats,
        balance: np.random.Generator,
    ) -> None:
        super().__init__(model, league.tick, row)
        self._balance = balance
        self._space, self._bounce = space, league.ball.bounce_off_robots
        self.outline = _USUAL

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

    def _start_motion(self, name: str) -> None:
        if name in GET_UPS:
            name = GET_UP_BACK if self.fallen == ON_BACK and GET_UP_BACK in self._durations else GET_UP
        super()._start_motion(name)

    def _may_start(self, name: str) -> bool:
        return (name in GET_UPS) == bool(self.fallen)

    def _advance_motion(self) -> None:
        motion, failed = self.motion, self.model.falls.failed_get_ups
        super()._advance_motion()
        if self.motion is None:
            if motion in GET_UPS and not (failed and self._balance.random() < failed):
                self.fallen = 0
            elif (dive := self.model.blocks.get(motion or "")) is not None and dive.dives:
                self.fallen = 1 if dive.legs[0][1] + dive.legs[1][1] > 0 else -1
        elif (block := self.model.blocks.get(self.motion)) is not None:
            self.set_outline(
                Outline(self.outline.lets_ball_pass, self.motion if self.in_window(block) else None)
            )

    def let_ball_pass(self) -> None:
        """Until the running motion ends."""
        self.set_outline(Outline(True, self.outline.block))

    def end_motion(self) -> None:
        super().end_motion()
        self.set_outline(_USUAL)

    def set_outline(self, outline: Outline) -> None:
        if outline == self.outline:
            return
        self.outline = outline
        self._trunk.filter = shapes.OPEN_TRUNK_FILTER if outline.lets_ball_pass else shapes.TRUNK_FILTER
        block = None if outline.block is None else self.model.blocks[outline.block]
        self._legs.unsafe_set_endpoints(*(((0, 0), (0, 0)) if block is None else block.legs))
        self._legs.unsafe_set_radius(0 if block is None else block.leg_radius)
        self._legs.filter = shapes.NO_FILTER if block is None else shapes.SPREAD_LEGS_FILTER

    def place(self, pose: Pose) -> None:
        self.body.position, self.body.angle = (pose.x, pose.y), pose.theta
        self.body.velocity, self.body.angular_velocity = (0, 0), 0
        self._space.reindex_shapes_for_body(self.body)
        super().place(pose)
