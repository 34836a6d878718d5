"""The Nao's driver. Requests overlap, so a slow link delays frames but does not thin them."""

import time
from collections import deque
from functools import partial
from typing import Any, NamedTuple

from msgspec.structs import replace

from simsoccer.core.checking import Spec
from simsoccer.core.command import STAND, Head, Walk
from simsoccer.core.errors import InputError, RunError
from simsoccer.core.geometry import Pose, clamp, wrap
from simsoccer.core.robot import GET_UP, RobotModel
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import Sensors
from simsoccer.hal.anatomy import Anatomy, Keys
from simsoccer.hal.driver import SILENCE, Driver
from simsoccer.hal.nao.errands import Errands
from simsoccer.hal.nao.protocol import BODY_KEYS, Picture, decode, is_nao, load_qi, read_numbers, read_picture
from simsoccer.hal.nao.session import Session, answer
from simsoccer.hal.notices import Notices, WireError
from simsoccer.hal.timing import History, RobotClock
from simsoccer.hal.url import RobotUrl

_ASK_EVERY = 1 / 40  # s: a little quicker than the camera, so that no frame is missed
_MOST_ASKED = 16
_GAIT = [["MaxStepX", 0.06]]  # The usual 0.04 m gives 0.095 m/s at most.
_HEAD_SPEED, _GET_UP_SPEED = 0.8, 0.7  # shares of the top speeds


class _Asked(NamedTuple):
    time: float
    body: tuple[Any, Any, Any]  # futures of the angles, the position and BODY_KEYS
    image: Any


class NaoDriver(Driver):
    def __init__(self, url: RobotUrl, model: RobotModel | None, notices: Notices) -> None:
        super().__init__(url, notices)
        url.options(Spec)
        load_qi()
        self.model = model or load_robot("nao")
        if not is_nao(self.model):
            raise InputError(f"robot '{self.model.name}' is no Nao. Give one with two legs and two cameras.")
        self._session: Session | None = None
        self._anatomy: Anatomy | None = None
        self._legs, self._neck, self._body = (Errands(self._refused) for _ in range(3))
        self._camera, self._motion, self._walk = 0, "", STAND
        self._gravity = -1.0  # what the accelerometer's readings are multiplied by
        self._newest: tuple[Picture, float, list[float], History] | None = None
        self._taken: Picture | None = None
        self._where: Pose | None = None

    def start(self) -> None:
        super().start()
        if self._newest is not None:  # The lens differs between versions, and each image tells of it.
            self.model = replace(
                self.model, camera=replace(self.model.camera, view_deg=self._newest[0].view_deg)
            )

    def drive(self, walk: Walk, head: Head | None, motion: str | None) -> None:
        if (session := self._session) is None or (anatomy := self._anatomy) is None:
            return
        if head is not None:
            self._camera = (
                self.model.camera_for(head.tilt, self._camera) if head.camera is None else head.camera
            )
            neck = anatomy.neck(head, self._camera)
            self._neck.post(partial(session.motion.setAngles, list(neck), list(neck.values()), _HEAD_SPEED))
        if self._body.busy:
            return
        if motion is not None:
            self.halt()
            self._motion = motion
            self._body.post(partial(self._perform, session, self._keys.get(motion), motion))
        elif walk != STAND or self._walk != STAND:
            self._walk = walk
            self._legs.post(partial(session.motion.move, walk.forward, walk.left, walk.turn, _GAIT))

    def halt(self) -> None:
        """A kick runs to its end: stopping on one leg would topple the robot."""
        self._walk = STAND
        if (session := self._session) is not None and not self._body.busy:
            session.motion.move(0.0, 0.0, 0.0, _async=True)
            # And again in turn, in case the robot runs a call that is still under way after that one.
            self._legs.post(partial(session.motion.move, 0.0, 0.0, 0.0))

    def _perform(self, session: Session, keys: Keys | None, motion: str) -> None:
        while self._legs.busy and not self._closing.is_set():
            time.sleep(0.005)
        if motion == GET_UP:
            session.posture.goToPosture("StandInit", _GET_UP_SPEED)
        elif keys is not None:
            session.motion.stopMove()
            names = [
                name for name in keys.angles if name != "RHipYawPitch"
            ]  # It shares the left one's motor.
            angles = [keys.angles[name] for name in names]
            session.motion.angleInterpolation(names, angles, [keys.times] * len(names), True)

    def _refused(self, error: RuntimeError) -> None:
        if (
            self._session is not None
            and time.monotonic() - self.fresh_at < 0.1
            and not self._closing.is_set()
        ):
            self.notices.say("refused", f"{self.url}: a command failed: {' '.join(str(error).split())[:200]}")

    def _clicked(self) -> None:
        self.presses += 1

    def _open(self) -> None:
        session = Session(self.url)
        try:
            session.open(self._clicked)
            upwards = read_numbers(
                answer(session.memory.getListData(BODY_KEYS[2:3], _async=True)), 1, "senses"
            )
        except BaseException as error:
            session.close(rest=self._anatomy is None)
            if isinstance(error, RuntimeError | AttributeError) and not isinstance(error, RunError):
                raise OSError(str(error)) from None  # It lacks a service or a method.
            raise
        self._session, self._where = session, None
        if self._anatomy is None:
            self._gravity = 1.0 if upwards[0] > 7 else -1.0  # It has just stood up.
            anatomy = Anatomy(self.model)
            self._keys = {motion: anatomy.keys(motion) for motion in self.model.motion_durations()}
            self._anatomy = anatomy

    def _serve(self) -> None:
        if (session := self._session) is None:
            return
        asked: deque[_Asked] = deque()
        clock, history, due, heading = RobotClock(), History(), 0.0, 0.0
        began = framed = time.monotonic()
        while not self._closing.is_set():
            now = time.monotonic()
            if now - max(framed, began) > SILENCE:
                raise OSError("no camera frame comes")
            if now >= due and len(asked) < _MOST_ASKED:
                due = max(due + _ASK_EVERY, now)
                asked.append(self._ask(session, now))
            waiting = (
                [each for each in (*asked[0].body, asked[0].image) if not each.isFinished()] if asked else []
            )
            if waiting or not asked:
                patience = clamp(due - now, 0.001, _ASK_EVERY)
                waiting[0].wait(round(1000 * patience)) if waiting else time.sleep(patience)
                continue
            oldest = asked.popleft()
            self._note_delay(oldest.time)
            moment = (oldest.time + now) / 2
            angles, place, felt = map(answer, oldest.body)
            x, y, theta = read_numbers(place, 3, "odometry values")
            heading += wrap(theta - heading)  # It must not jump, to be interpolated.
            history.add(moment, (x, y, heading, *self._joints(session, angles)))
            senses = read_numbers(felt, len(BODY_KEYS), "senses")
            if (picture := self._new_picture(answer(oldest.image))) is not None:
                self._newest = picture, clock.local(picture.time, moment), senses, history
                self.fresh_at = framed = now
                self._frame_came()

    def _ask(self, session: Session, now: float) -> _Asked:
        try:
            body = (
                session.motion.getAngles("Body", True, _async=True),
                session.motion.getRobotPosition(True, _async=True),
                session.memory.getListData(BODY_KEYS, _async=True),
            )
            return _Asked(now, body, session.video.getImageRemote(session.cameras[self._camera], _async=True))
        except (RuntimeError, AttributeError) as error:
            raise OSError(str(error)) from None

    def _joints(self, session: Session, angles: object) -> list[float]:
        """In the order of the robot's file. One that this robot lacks stays at rest."""
        assert self._anatomy is not None
        names = session.joint_names
        known = dict(zip(names, read_numbers(angles, len(names), "joint angles"), strict=True))
        return [known.get(*joint) for joint in zip(self._anatomy.names, self._anatomy.stance, strict=True)]

    def _new_picture(self, image: object) -> Picture | None:
        try:
            picture = None if image is None else read_picture(image)
        except WireError as error:
            self.notices.say("frame", f"{self.url}: skipping bad frames: {error}.")
            return None
        old = self._newest
        seen = picture is None or (old is not None and old[0].time - 1.0 < picture.time <= old[0].time)
        return None if seen else picture

    def _shut(self, *, orderly: bool) -> None:
        if orderly:
            for errands, patience in (self._legs, 1.0), (self._neck, 0.0), (self._body, 12.0):
                errands.close(patience)
        session, self._session = self._session, None
        if session is not None:
            session.close(rest=orderly)

    def _sensors(self) -> Sensors | None:
        if (newest := self._newest) is None or (anatomy := self._anatomy) is None or newest[0] is self._taken:
            return None
        picture, taken, (ahead, left, up, *senses), history = newest
        x, y, heading, *joints = history.at(taken)
        before, self._where, self._taken = self._where or Pose(x, y, heading), Pose(x, y, heading), picture
        step = before.to_local(self._where)
        pan, tilt = anatomy.gaze(joints, picture.camera)
        sonar, sign = self.model.sonar, self._gravity
        return Sensors(
            taken,
            odometry=Pose(step.x, step.y, wrap(heading - before.theta)),
            head_pan=pan,
            head_tilt=tilt,
            motion=self._motion if self._body.busy else None,
            accelerometer=anatomy.levelled((sign * ahead, sign * left, sign * up)),
            left_paw=max(senses[2:4]) > 0.5,
            right_paw=max(senses[4:6]) > 0.5,
            image=decode(picture, self.model.camera.size),
            joints=tuple(joints),
            camera=picture.camera,
            sonar=() if sonar is None else tuple(clamp(echo or 9.0, *sonar.range) for echo in senses[:2]),
        )
