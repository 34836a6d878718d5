"""Articulated physics: servos turn the joints, and all else follows from gravity and contacts."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import starmap
from math import ceil, cos, hypot, pi, radians, sin
from typing import Any

import mujoco
import numpy as np
from msgspec.structs import replace

from simsoccer.core.command import Command
from simsoccer.core.errors import InputError, RunError
from simsoccer.core.geometry import Pose, Vec2
from simsoccer.core.ground_truth import BallState, Posture, Sensed, WorldState
from simsoccer.core.league import League
from simsoccer.core.players import Player
from simsoccer.core.randomness import stream
from simsoccer.core.records import blank_table, column, columns
from simsoccer.core.robot import GET_UP, GRAB, RobotModel
from simsoccer.core.stateful import Stateful
from simsoccer.physics.actuators import POSE, Actuators, Movement
from simsoccer.physics.articulated import kernels, mjcf
from simsoccer.physics.articulated.indices import ModelIndices
from simsoccer.physics.articulated.joint_controller import JointController
from simsoccer.physics.articulated.kernels import BodyReading, FrontContact, Servo

LONGEST_STEP = 0.005  # s

_FALLEN, _RISEN = cos(radians(55)), cos(radians(30))  # of the trunk's lean from its stance
_KICKED = 0.15  # m/s, above which a ball that leaves a kick counts as kicked
_SETTLING = 0.4  # s after a grab in which the ball comes to rest
_SLACK = 0.02  # m by which a held ball may lie outside the grab's area
_ESCAPING = 0.8  # m/s, above which a ball under the chin is only passing
_WHOLE_STATE = mujoco.mjtState.mjSTATE_INTEGRATION  # with the solver's warm start
_LOAD, _STIFFNESS = column(Servo, "load"), column(Servo, "stiffness")
_READ_POSE = columns(BodyReading, "x", "theta")


@lru_cache(maxsize=4)
def _compiled(description: str) -> Any:
    try:
        return mujoco.MjModel.from_xml_string(description)
    except ValueError as error:
        raise InputError(f"MuJoCo refuses this league or robot: {error}. Check its sizes.") from None


class ArticulatedPhysics(Stateful):
    """Implements `Physics`. The seed gives each robot the phase of its steps and its joints' offsets."""

    STATE = (
        "_actuators",
        "_robots",
        "_servos",
        "_targets",
        "_readings",
        "_pushes",
        "_loads",
        "_touching",
        "_front_contacts",
        "_holder",
        "_kicker",
        "_touches",
        "_contacts",
    )

    def __init__(
        self, league: League, players: Sequence[Player], models: Sequence[RobotModel], seed: int
    ) -> None:
        self._tick, self._radius, count = league.tick, league.ball.radius, len(models)
        self._substeps = ceil(league.tick / LONGEST_STEP - 1e-9)
        self._step = league.tick / self._substeps
        self.model = _compiled(mjcf.describe(league, models, self._step))
        self.data = mujoco.MjData(self.model)
        generators = [stream(seed, "joints", player.name) for player in players]
        self._actuators = Actuators(
            models, league.tick, [stream(seed, "slip", each.name) for each in players]
        )
        self._robots = [
            JointController(model, league.tick, row, generator.random())
            for model, row, generator in zip(models, self._actuators.robots, generators, strict=True)
        ]
        self._indices = indices = ModelIndices(self.model, self._robots, generators)
        self._servos = indices.servos  # They hold the load that each has taken up.
        self._targets, self._last_targets = np.zeros((2, len(indices.servos)))
        self._readings, self._pushes = blank_table(count, BodyReading), np.zeros((count, 3))
        self._touching, self._front_contacts = np.zeros((count, count + 1)), blank_table(count, FrontContact)
        self._loads: list[tuple[float, ...]] = [(0.0,) * len(feet) for feet in indices.feet]
        self._holder: int | None = None
        self._kicker: int | None = None
        self._touches: tuple[int, ...] = ()
        self._contacts: tuple[tuple[int, int], ...] = ()
        for index in range(count):  # Apart, until somebody places them.
            self.place_robot(index, Pose(0.5 * index, league.field.carpet_width))

    def snapshot(self) -> Any:
        state = np.empty(mujoco.mj_stateSize(self.model, _WHOLE_STATE))
        mujoco.mj_getState(self.model, self.data, state, _WHOLE_STATE)
        return super().snapshot(), state

    def restore(self, snapshot: Any) -> None:
        super().restore(snapshot[0])
        mujoco.mj_setState(self.model, self.data, snapshot[1], _WHOLE_STATE)
        mujoco.mj_kinematics(self.model, self.data)

    def step(self, commands: Sequence[Command]) -> WorldState:
        wishes: list[float] = []
        for robot, command in zip(self._robots, commands, strict=True):
            wishes += robot.obey(command)
        self._actuators.aim(wishes)
        self._last_targets[:], self._servos[:, _STIFFNESS] = self._targets, 1.0
        for robot, joints, command in zip(self._robots, self._indices.joints, commands, strict=True):
            if command.joints is None:
                robot.plan(self._targets[joints])
            else:
                self._targets[joints] = command.joints.angles
                self._servos[joints, _STIFFNESS] = command.joints.stiffness or 1.0
        self._advance()
        self._locate()
        self._feel()
        if any(self._indices.feet):
            self._weigh_feet()
        return self.state()

    def _advance(self) -> None:
        model, data, indices = self.model, self.data, self._indices
        angles, speeds, torques, began = data.qpos, data.qvel, data.ctrl, data.time
        before = speeds[indices.trunk_speeds]
        self._touching[:] = self._front_contacts[:] = 0.0
        for number in range(1, self._substeps + 1):
            share = number / self._substeps
            kernels.drive(
                indices.servos,
                indices.places,
                self._last_targets,
                self._targets,
                share,
                angles,
                speeds,
                self._step,
                torques,
            )
            mujoco.mj_step(model, data)
            if data.ncon:
                contacts = data.contact
                kernels.note_contacts(
                    contacts.geom,
                    contacts.pos,
                    indices.owners,
                    self._touching,
                    self._front_contacts,
                    self._readings,
                )
        if data.time < began + self._tick * (1 - 0.5 / self._substeps):  # MuJoCo has started afresh.
            raise RunError(
                "the articulated physics became unstable. Check the robot's and the ball's masses."
            )
        self._pushes[:] = (speeds[indices.trunk_speeds] - before) / self._tick + (0.0, 0.0, mjcf.GRAVITY)

    def _locate(self) -> None:
        data, indices, rows = self.data, self._indices, self._actuators.robots
        mujoco.mj_kinematics(self.model, data)
        kernels.read_bodies(indices.links, indices.mounts, data.xpos, data.xmat, self._pushes, self._readings)
        rows[:, POSE] = self._readings[:, _READ_POSE]
        readings = starmap(BodyReading, self._readings.tolist())
        for robot, now, reading in zip(self._robots, rows.tolist(), readings, strict=True):
            robot.now, robot.roll, upright = Movement(*now), reading.roll, reading.upright
            if upright > _RISEN and robot.motion != GET_UP:
                robot.fallen = 0
            elif upright < _FALLEN and (robot.fallen or robot.motion is None):  # A kick may lean that far.
                robot.fallen = 1 if robot.roll < 0 else -1

    def _feel(self) -> None:
        """Switches, and who touched, holds and kicked the ball."""
        pairs = [(int(me), int(other)) for me, other in zip(*self._touching.nonzero(), strict=True)]
        touches = {me for me, other in pairs if other == len(self._robots)}
        self._contacts = tuple((me, other) for me, other in pairs if me < other < len(self._robots))
        ball, speed = Vec2(*self.data.qpos[:2].tolist()), hypot(*self.data.qvel[:2])
        self._kicker = None
        fronts = starmap(FrontContact, self._front_contacts.tolist())
        for index, (robot, front) in enumerate(zip(self._robots, fronts, strict=True)):
            robot.left_paw = robot.right_paw = False
            if front.ahead:
                robot.feel(Vec2(front.x, front.y))
            robot.has_ball = speed < _ESCAPING and _under_chin(robot, ball)
            if robot.motion in robot.model.kicks and not robot.spent:
                if index in touches:
                    robot.has_touched = True
                elif robot.has_touched and speed > _KICKED:
                    self._kicker, robot.spent = index, True
        holders = [index for index, robot in enumerate(self._robots) if robot.has_ball and robot.holding]
        if self._holder not in holders:
            self._holder = holders[0] if len(holders) == 1 else None
        self._touches = tuple(sorted(touches.union(holders)))

    def _weigh_feet(self) -> None:
        model, data, force = self.model, self.data, np.empty(6)
        borne = np.zeros(model.nbody)
        for number, shapes in enumerate(data.contact.geom):
            if kernels.GROUND in self._indices.owners[shapes]:
                mujoco.mj_contactForce(model, data, number, force)
                borne[model.geom_bodyid[shapes]] += force[0]
        self._loads = [tuple(borne[feet].tolist()) for feet in self._indices.feet]

    def _turn_rates(self, index: int) -> tuple[float, float, float]:
        """About the accelerometer's axes, which are level in the robot's stance."""
        first, lean = self._indices.trunks[index][1] + 3, self._robots[index].lean
        x, y, z = self.data.qvel[first : first + 3].tolist()
        return cos(lean) * x - sin(lean) * z, y, sin(lean) * x + cos(lean) * z

    def state(self) -> WorldState:
        (x, y, z), (vx, vy) = self.data.qpos[:3].tolist(), self.data.qvel[:2].tolist()
        angles = self.data.qpos[self._indices.angles].tolist()
        robots, postures, sensed = [], [], []
        for index, body in enumerate(starmap(BodyReading, self._readings.tolist())):
            robot, joints = self._robots[index], self._indices.joints[index]
            robots.append(replace(robot.state(), pan=body.pan, tilt=body.tilt))
            postures.append(Posture(tuple(angles[joints]), body.height, body.pitch, body.roll))
            turning = self._turn_rates(index) if robot.model.gyro else None
            camera = body.camera_x, body.camera_y, body.camera_z
            sensed.append(Sensed((body.ax, body.ay, body.az), camera, turning, self._loads[index]))
        return WorldState(
            BallState(x, y, vx, vy, self._holder, max(z - self._radius, 0.0)), tuple(robots), self._touches,
            self._kicker, self._contacts, tuple(postures), tuple(sensed),
        )  # fmt: skip

    def place_ball(self, position: Vec2, velocity: Vec2) -> None:
        self.data.qpos[:7] = position.x, position.y, self._radius, 1.0, 0.0, 0.0, 0.0
        self.data.qvel[:6] = (
            velocity.x,
            velocity.y,
            0.0,
            -velocity.y / self._radius,
            velocity.x / self._radius,
            0.0,
        )
        self._holder = None
        for robot in self._robots:
            robot.has_ball = False

    def give_ball(self, index: int) -> None:
        """Only contact holds a ball, so the robot really grabs it, and all are then put back in place."""
        robot, poses = self._robots[index], [each.pose for each in self._robots]
        grab = robot.model.grab
        assert grab is not None
        self.place_ball(robot.pose.to_field(Vec2(sum(grab.area.x) / 2, 0.0)), Vec2(0.0, 0.0))
        self.step([Command(motion=GRAB if each is robot else None) for each in self._robots])
        for _ in range(ceil((grab.duration + _SETTLING) / self._tick)):
            self.step([Command()] * len(poses))
        if self._holder != index:
            raise InputError(
                f"the {robot.model.name} fails to grab the ball that it is to hold. Give it room."
            )
        drift, first = robot.pose.position - poses[index].position, self._indices.trunks[index][0]
        for start in (0, first):  # the ball's place, and the trunk's
            self.data.qpos[start : start + 2] -= drift.x, drift.y
        for other, pose in enumerate(poses):
            if other != index:
                self.place_robot(other, pose)
        self._locate()

    def place_robot(self, index: int, pose: Pose) -> None:
        self._lay(index, pose, 0.0)

    def knock_over(self, index: int, side: int, *, back: bool = False) -> None:
        self._lay(index, self._robots[index].pose, -side * (0.98 * pi if back else pi / 2))

    def _lay(self, index: int, pose: Pose, roll: float) -> None:
        """Put a robot down in its stance, rolled by an angle, so that it just touches the ground."""
        robot, indices, data = self._robots[index], self._indices, self.data
        robot.place(pose)
        joints, (first, speeds) = indices.joints[index], indices.trunks[index]
        self._targets[joints] = data.qpos[indices.angles[joints]] = robot.stance
        data.qvel[speeds : speeds + 6 + len(robot.stance)] = 0.0
        indices.servos[joints, _LOAD] = 0.0
        turn = np.empty(4)
        mujoco.mju_euler2Quat(turn, np.array([pose.theta, 0.0 if roll else -robot.lean, roll]), "zyx")
        data.qpos[first : first + 7] = pose.x, pose.y, 0.0, *turn
        mujoco.mj_kinematics(self.model, data)
        data.qpos[first + 2] = -indices.lowest(index, data)
        self._pushes[index] = 0.0, 0.0, mjcf.GRAVITY
        if self._holder == index:
            self._holder = None
        self._locate()


def _under_chin(robot: JointController, ball: Vec2) -> bool:
    grab = robot.model.grab
    reaching = robot.holding or robot.motion == GRAB
    return reaching and grab is not None and grab.area.holds(robot.pose.to_local(ball), -_SLACK)
