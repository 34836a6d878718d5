"""Where in MuJoCo's arrays each robot's joints, links and shapes are."""

from collections.abc import Sequence
from math import radians
from typing import Any

import mujoco
import numpy as np

from simsoccer.core.records import as_table
from simsoccer.motion.kinematics import link_number
from simsoccer.physics.articulated import kernels, mjcf
from simsoccer.physics.articulated.joint_controller import JointController
from simsoccer.physics.articulated.kernels import JointAddress, Links, Mount, Servo


class ModelIndices:
    def __init__(
        self, model: Any, robots: Sequence[JointController], generators: Sequence[np.random.Generator]
    ) -> None:
        self._model = model
        self.joints: list[slice] = []  # each robot's rows of `servos` and `places`
        self.trunks: list[tuple[int, int]] = []  # where its position and its velocity begin
        self.owners = np.where(model.geom_group == 1, kernels.GROUND, kernels.WALL).astype(np.int64)
        self.owners[[model.geom(mjcf.FLOOR).id, model.geom("ball").id]] = kernels.GROUND, kernels.BALL
        self.feet: list[list[int]] = []  # the bodies that bear each robot's foot sensors
        servos: list[Servo] = []
        places, links, mounts = [], [], []
        for index, (robot, generator) in enumerate(zip(robots, generators, strict=True)):
            skeleton, _, part = robot.model.parts()
            trunk, *hinges = (model.joint(f"{index}:{link}") for link in range(1 + len(skeleton.joints)))
            self.joints.append(slice(len(servos), len(servos) + len(hinges)))
            self.trunks.append((int(trunk.qposadr[0]), int(trunk.dofadr[0])))
            self.owners[model.body_rootid[model.geom_bodyid] == trunk.bodyid[0]] = index
            offsets = generator.normal(0.0, robot.model.noise.joint_offset_deg, len(hinges))
            for joint, hinge, offset in zip(skeleton.joints, hinges, offsets, strict=True):
                low, high = map(radians, joint.limits_deg)
                servos.append(Servo(part.torque, radians(joint.speed_deg), low, high, radians(offset)))
                places.append(JointAddress(hinge.qposadr[0], hinge.dofadr[0]))
            legs = skeleton.trot.legs if skeleton.trot and robot.model.foot_sensors else ()
            self.feet.append(
                [model.body(f"{index}:{link_number(skeleton, leg.joints[-1])}").id for leg in legs]
            )
            camera = skeleton.cameras[0]
            head = model.body(f"{index}:{link_number(skeleton, camera.link)}")
            links.append(Links(trunk.bodyid[0], head.id))
            mounts.append(Mount(*camera.at, radians(camera.pitch_deg), robot.lean))
        self.servos, self.mounts = as_table(servos, Servo), as_table(mounts, Mount)
        self.places = as_table(places, JointAddress).astype(np.int64)
        self.links = as_table(links, Links).astype(np.int64)
        self.angles = np.array([place.angle for place in places], np.int64)  # where each joint's is
        self.trunk_speeds = np.array([range(at, at + 3) for _, at in self.trunks], np.int64).reshape(-1, 3)

    def lowest(self, index: int, data: Any) -> float:
        """The height of a robot's lowest point."""
        own = self.owners == index
        radius, half = self._model.geom_size[own, :2].T
        half = half * (self._model.geom_type[own] == mujoco.mjtGeom.mjGEOM_CAPSULE)
        return float((data.geom_xpos[own, 2] - half * abs(data.geom_xmat[own, 8]) - radius).min())
