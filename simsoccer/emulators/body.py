"""A scenario's first robot as its firmware has it: a walk, a neck of joints, and motions by name."""

from math import radians
from pathlib import Path

from msgspec.structs import replace

from simsoccer.core.command import STAND, Command, Head, Walk
from simsoccer.core.geometry import clamp
from simsoccer.core.ground_truth import RobotState
from simsoccer.core.optics import Image
from simsoccer.core.robot import RobotModel
from simsoccer.core.senses import Sensors
from simsoccer.hal.anatomy import Anatomy
from simsoccer.match.scenarios.run import start_scenario
from simsoccer.match.scenarios.scenario import Scenario
from simsoccer.match.seat import CommandSeat
from simsoccer.sensors.camera.simulator import CameraSimulator
from simsoccer.simulation.interventions import KnockOver, MoveRobot


class EmulatedBody:
    """`model` stands in for that of the robot's side. Set `walk`, `aims` and `motion`, and then `tick`."""

    def __init__(self, scenario: Scenario, model: RobotModel, record: Path | None) -> None:
        away, options, league = scenario.players[0].side == "away", scenario.options, scenario.league
        models = (scenario.models[0], model) if away else (model, scenario.models[1])
        self.model, self.anatomy = model, Anatomy(model)
        self._seat, fixture = (
            CommandSeat(),
            replace(scenario.fixture(options.seed), equipment=(league, models)),
        )
        self.run, self.judge = start_scenario(
            scenario,
            options.seed,
            fixture=fixture,
            seat={scenario.players[0].name: self._seat},
            record=record,
        )
        self._camera_simulator = CameraSimulator(
            league, scenario.players, [models[each.side == "away"] for each in scenario.players],
            seed=options.seed, lighting=options.lighting, noise=options.noise,
        )  # fmt: skip
        skeleton = self.anatomy.skeleton
        first = skeleton.names.index(skeleton.neck.tilt or skeleton.neck.pan)
        joints = range(first, first + (3 if skeleton.neck.tilt else 2))
        self.neck = self._camera_simulator.scene.necks[0] = {
            joint: self.anatomy.stance[joint] for joint in joints
        }
        self.aims, self.neck_speed = dict(self.neck), 1.0  # rad by joint; a share of their top speeds
        self.walk: Walk = STAND
        self.motion: str | None = None  # to start in the next tick that can
        self.message: bytes | None = None  # that its radio sends in the next tick
        self.frozen = False
        self._before = self.run.frame.world
        self.sensed: Sensors = self.run.sense()[0]
        self.joints = self._camera_simulator.joints(self._before, 0)
        self.image(0)  # Compile it now.

    @property
    def state(self) -> RobotState:
        return self.run.frame.world.robots[0]

    def aim(self, joint: int, angle: float) -> None:
        self.aims[joint] = clamp(angle, *map(radians, self.anatomy.skeleton.joints[joint].limits_deg))

    def abandon(self, motion: str) -> None:
        """End it unfinished, if it runs or is about to. A held ball is lost; a fallen robot stays down."""
        state = self.state
        if self.motion == motion:
            self.motion = None
        elif state.motion == motion:
            self.run.intervene(
                KnockOver(0, state.fallen, announced=False)
                if state.fallen
                else MoveRobot(0, state.pose, announced=False)
            )

    def neck_after(self, seconds: float) -> dict[int, float]:
        joints = self.anatomy.skeleton.joints
        angles = {}
        for joint, angle in self.neck.items():
            most = 0.0 if self.frozen else seconds * self.neck_speed * radians(joints[joint].speed_deg)
            angles[joint] = angle + clamp(self.aims[joint] - angle, -most, most)
        return angles

    def tick(self) -> None:
        run, motion = self.run, None
        self.neck.update(self.neck_after(run.header.league.tick))
        if not self.frozen and self.state.motion is None:
            motion, self.motion = self.motion, None
        pan, tilt = self.anatomy.gaze([self.neck.get(*each) for each in enumerate(self.anatomy.stance)])
        self._seat.command = Command(
            STAND if self.frozen else self.walk, Head(pan, tilt, 0), motion, message=self.message
        )
        self._before = run.frame.world
        run.step()
        self.sensed = run.sense()[0]
        self.joints = self._camera_simulator.joints(run.frame.world, 0, run.frame.time)

    def image(self, camera: int) -> Image:
        frame = self.run.frame
        benched = [index for index, penalty in enumerate(frame.board.penalties) if penalty is not None]
        return self._camera_simulator.take(frame.world, 0, frame.time, self._before, benched, camera=camera)


def with_camera(model: RobotModel, size: tuple[int, int]) -> RobotModel:
    return replace(model, camera=replace(model.camera, size=size))
