"""The Nao's driver. Requests overlap as far as the link has room for them."""

import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from msgspec.structs import replace

from simsoccer.core.command import STAND, Head, Walk
from simsoccer.core.errors import InputError, RunError
from simsoccer.core.geometry import Pose, clamp, wrap
from simsoccer.core.robot import GET_UP, GET_UP_BACK, RobotModel
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import Sensors
from simsoccer.hal.anatomy import Anatomy
from simsoccer.hal.driver import SILENCE, Driver
from simsoccer.hal.nao import protocol
from simsoccer.hal.nao.accelerometer import Accelerometer
from simsoccer.hal.nao.calls import Window, answer
from simsoccer.hal.nao.errands import Errands
from simsoccer.hal.nao.limits import path_within_shell, within_shell
from simsoccer.hal.nao.options import NaoOptions
from simsoccer.hal.nao.protocol import (
    BODY_KEYS,
    RemoteImage,
    decode,
    is_nao,
    load_qi,
    read_numbers,
    read_picture,
)
from simsoccer.hal.nao.session import Session
from simsoccer.hal.nao.stock import LONGEST_STEP, losses, with_stock_motion
from simsoccer.hal.notices import Notices, WireError
from simsoccer.hal.timing import History, RobotClock
from simsoccer.hal.url import RobotUrl
from simsoccer.motion.falls import lean

_ASK_EVERY = 1 / 36  # s: a little quicker than the camera, so that no frame is missed
_GAIT = [["MaxStepX", LONGEST_STEP]]  # The usual 0.04 m gives 0.095 m/s at most.
_HEAD_SPEED = 0.8  # a share of the top speed


@dataclass
class _Asked:
    time: float
    body: tuple[Any, Any, Any]  # futures of the angles, the position and BODY_KEYS
    image: Any
    place: int  # among those on their way, from 1
    felt: float | None = None  # when the body's answers had come


class NaoDriver(Driver):
    def __init__(self, url: RobotUrl, model: RobotModel | None, notices: Notices) -> None:
        super().__init__(url, notices)
        self._options = url.options(NaoOptions)
        load_qi()
        self.model = model or load_robot("nao")
        if not is_nao(self.model):
            raise InputError(f"robot '{self.model.name}' is no Nao. Give one with two legs and two cameras.")
        wanted, self.model = self.model, with_stock_motion(self.model)
        if (lost := losses(wanted, self.model)) is not None:
            notices.say("stock", f"{url}: {lost}")
        self._session: Session | None = None
        self._anatomy: Anatomy | None = None
        self._legs, self._neck, self._body = (Errands(self._refused) for _ in range(3))
        self._camera, self._motion, self._walk = 0, "", STAND
        self._halted = False  # since the last motion was asked for
        self._limp, self._upright = False, True  # Limp, it has to be woken before it obeys.
        self._protected: bool | None = None  # from collisions, as it was found
        self._newest: tuple[RemoteImage, float, list[float], History] | None = None
        self._taken: RemoteImage | None = None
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
            self._neck.post(partial(_look, session, anatomy.neck(head, self._camera, within_shell)))
        if self._body.busy:
            return
        if self._limp and self._upright:  # Somebody has stood it up, or has ended its pause.
            motion = GET_UP
        if motion is not None:
            self._motion, self._walk, self._halted = motion, STAND, False
            self._body.post(partial(self._perform, session, motion))
        elif walk != STAND or self._walk != STAND:
            self._walk = walk
            self._legs.post(partial(session.motion.move, walk.forward, walk.left, walk.turn, _GAIT))

    def halt(self) -> None:
        """A kick that has begun runs to its end: stopping on one leg would topple the robot."""
        self._walk, self._halted = STAND, True
        if (session := self._session) is not None and not self._body.busy:
            # A zero walk would first finish the steps that are planned. A new walk may interrupt this stop.
            stop = partial(session.motion.stopMove, _async=True)
            stop()
            self._legs.post(
                stop
            )  # Again in turn, in case a call that is still under way overtakes the first.

    def _perform(self, session: Session, motion: str) -> None:
        while self._legs.busy and not self._closing.is_set():
            time.sleep(0.005)
        if motion in (GET_UP, GET_UP_BACK):  # NAOqi finds out for itself how it lies.
            self._stand_up(session)
        elif (keys := self._keys.get(motion)) is not None:
            session.motion.stopMove()
            if self._halted:  # in the second that the walk took to end
                return
            paths = path_within_shell(keys.angles)
            paths.pop("RHipYawPitch", None)  # It shares the left one's motor.
            session.motion.angleInterpolation(list(paths), [*paths.values()], [keys.times] * len(paths), True)
        else:
            self.notices.say(motion, f"{self.url}: '{motion}' has no keyframes, so it is not played.")

    def _stand_up(self, session: Session) -> None:
        self._limp = False  # A fall on the way sets it again.
        try:
            session.stand_up()
        except BaseException:
            self._limp = True
            raise

    def _refused(self, error: Exception) -> None:
        if isinstance(error, RunError):
            self.notices.say("refused", str(error))
        elif (
            self._session is not None
            and time.monotonic() - self.fresh_at < 0.1
            and not self._closing.is_set()
        ):
            self.notices.say("refused", f"{self.url}: a command failed: {' '.join(str(error).split())[:200]}")

    def _clicked(self, *_: object) -> None:
        self.presses += 1

    def _double_clicked(self, *_: object) -> None:
        """NAOqi then switches Autonomous Life on, or cuts the stiffness. The driver does not fight it."""
        self.presses, self._limp = self.presses | 1, True
        self.notices.say("double", f"{self.url}: paused by a double press. Press its chest once to go on.")

    def _fell(self, *_: object) -> None:
        self._limp = True  # The fall manager has cut the stiffness.

    def _move_failed(self, details: object = None) -> None:
        cause = str(details[0])[:40] if isinstance(details, list | tuple) and details else "no reason given"
        self.notices.say("move", f"{self.url}: NAOqi has stopped the walk ({cause}).")

    def _open(self) -> None:
        session, anatomy = Session(self.url), self._anatomy or Anatomy(self.model)
        try:
            self._take_over(session, anatomy)
        except BaseException as error:
            session.close(rest=self._anatomy is None, protected=self._protected)
            if isinstance(error, RuntimeError | AttributeError) and not isinstance(error, RunError):
                raise OSError(str(error)) from None  # It lacks a service or a method.
            raise
        self._session, self._where, self._anatomy = session, None, anatomy

    def _take_over(self, session: Session, anatomy: Anatomy) -> None:
        """After a lost link the robot may have fallen or started again, so it is set up anew."""
        events: dict[str, Callable[..., None]] = {
            protocol.CHEST_CLICK: self._clicked, protocol.CHEST_DOUBLE_CLICK: self._double_clicked,
            protocol.FALLEN: self._fell, protocol.MOVE_FAILED: self._move_failed,
        }  # fmt: skip
        session.open(self.model.camera.size, events)
        assert session.cameras is not None
        was = session.protect(self._options.collision_protection == "on")
        if self._anatomy is None:
            self._protected = was
            session.stand_up()
            _look(session, anatomy.neck(Head(0.0, 0.0)))  # The cameras settle on the same view in every run.
            (up,) = read_numbers(answer(session.memory.getListData(BODY_KEYS[2:3], _async=True)), 1, "senses")
            self._accelerometer = Accelerometer(up)
            self._keys = {motion: anatomy.keys(motion) for motion in self.model.motion_durations()}
        else:  # It stands up with the next command, which does not come while it is paused or penalised.
            self._limp |= not session.is_ours()
        self.camera_settings = session.cameras.set_up(self._options)
        self._options = replace(self._options, **self.camera_settings)
        if self._options.camera == "fixed" and not self.camera_settings:
            self.notices.say("camera", f"{self.url}: its camera stays automatic, so colours will drift.")

    def _serve(self) -> None:
        if (session := self._session) is None:
            return
        asked: deque[_Asked] = deque()
        clock, history, window, due, heading = RobotClock(), History(), Window(), 0.0, 0.0
        began = framed = time.monotonic()
        while not self._closing.is_set():
            now = time.monotonic()
            if now - max(framed, began) > SILENCE:
                raise OSError("no camera frame comes")
            if now >= due and len(asked) < window.size:
                due = max(due + _ASK_EVERY, now)
                asked.append(self._ask(session, now, len(asked) + 1))
            if asked and asked[0].felt is None and all(each.isFinished() for each in asked[0].body):
                asked[0].felt = now
            waiting = (
                [each for each in (*asked[0].body, asked[0].image) if not each.isFinished()] if asked else []
            )
            if waiting or not asked:
                patience = clamp(due - now, 0.001, _ASK_EVERY) if len(asked) < window.size else _ASK_EVERY
                waiting[0].wait(round(1000 * patience)) if waiting else time.sleep(patience)
                continue
            oldest = asked.popleft()
            self._note_delay(oldest.time)
            window.answered(now - oldest.time, oldest.place)
            moment = (oldest.time + (oldest.felt or now)) / 2  # The image takes longer on its way back.
            angles, place, felt = map(answer, oldest.body)
            x, y, theta = read_numbers(place, 3, "odometry values")
            heading += wrap(theta - heading)  # It must not jump, to be interpolated.
            history.add(moment, (x, y, heading, *self._joints(session, angles)))
            senses = read_numbers(felt, len(BODY_KEYS), "senses")
            if (picture := self._new_picture(answer(oldest.image))) is not None:
                self._newest = picture, clock.local(picture.time, moment), senses, history
                self.fresh_at = framed = now
                self._frame_came()

    def _ask(self, session: Session, now: float, place: int) -> _Asked:
        assert session.cameras is not None
        try:
            body = (
                session.motion.getAngles("Body", True, _async=True),
                session.motion.getRobotPosition(True, _async=True),
                session.memory.getListData(BODY_KEYS, _async=True),
            )
            image = session.video.getImageRemote(session.cameras.handles[self._camera], _async=True)
            return _Asked(now, body, image, place)
        except (RuntimeError, AttributeError) as error:
            raise OSError(str(error)) from None

    def _joints(self, session: Session, angles: object) -> list[float]:
        """In the order of the robot's file. One that this robot lacks stays at rest."""
        assert self._anatomy is not None
        names = session.joint_names
        known = dict(zip(names, read_numbers(angles, len(names), "joint angles"), strict=True))
        return [known.get(*joint) for joint in zip(self._anatomy.names, self._anatomy.stance, strict=True)]

    def _new_picture(self, image: object) -> RemoteImage | None:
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
            for errands, patience in (self._legs, 1.0), (self._neck, 0.5), (self._body, 12.0):
                errands.close(patience)
        session, self._session = self._session, None
        if session is not None:
            session.close(rest=orderly, protected=self._protected)

    def _sensors(self) -> Sensors | None:
        if (newest := self._newest) is None or (anatomy := self._anatomy) is None or newest[0] is self._taken:
            return None
        picture, taken, (ahead, left, up, *senses, roll), history = newest
        x, y, heading, *joints = history.at(taken)
        before, self._where, self._taken = self._where or Pose(x, y, heading), Pose(x, y, heading), picture
        step = before.to_local(self._where)
        pan, tilt = anatomy.gaze(joints, picture.camera)
        sonar, felt = self.model.sonar, anatomy.levelled(self._accelerometer.read((ahead, left, up), roll))
        self._upright = lean(felt) is None
        return Sensors(
            taken,
            odometry=Pose(step.x, step.y, wrap(heading - before.theta)),
            head_pan=pan,
            head_tilt=tilt,
            motion=self._motion if self._body.busy else None,
            accelerometer=felt,
            left_paw=max(senses[2:4]) > 0.5,
            right_paw=max(senses[4:6]) > 0.5,
            image=decode(picture, self.model.camera.size),
            joints=tuple(joints),
            camera=picture.camera,
            sonar=() if sonar is None else tuple(clamp(echo or 9.0, *sonar.range) for echo in senses[:2]),
        )


def _look(session: Session, neck: dict[str, float]) -> None:
    session.motion.setAngles(list(neck), list(neck.values()), _HEAD_SPEED)
