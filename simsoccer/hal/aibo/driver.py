"""The Aibo's driver. The protocol gives no odometry and no end of a motion, so both are estimated."""

import select
import time
from math import inf, radians

from simsoccer.core.command import STAND, Head, Walk
from simsoccer.core.geometry import clamp
from simsoccer.core.robot import GET_UP, GRAB, RELEASE, RobotModel
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import Sensors
from simsoccer.hal.aibo import protocol
from simsoccer.hal.aibo.motions import GET_UP_RIGHT, check_is_aibo
from simsoccer.hal.aibo.ports import AiboOptions, Ports
from simsoccer.hal.aibo.protocol import CAMERA, EMERGENCY_STOP, HEAD, STATE, WALK
from simsoccer.hal.aibo.reckoning import Pointer, Reckoning
from simsoccer.hal.aibo.stick import File, Stick
from simsoccer.hal.aibo.streams import (
    CameraFrame,
    Reader,
    State,
    decode,
    read_datagram,
    read_frame,
    read_state,
)
from simsoccer.hal.anatomy import Anatomy, Vector
from simsoccer.hal.driver import CONNECT_SECONDS, SILENCE, Driver
from simsoccer.hal.hardware import within_limits
from simsoccer.hal.notices import Notices, WireError
from simsoccer.hal.timing import History, RobotClock
from simsoccer.hal.url import RobotUrl

_UPKEEP = 0.4  # s between keep-alives
_LETTING_GO = 0.08  # s: two of the robot's updates, and some time for commands that go by different ports
_NEAR_IR = 450.0  # mm, beyond which the ERS-7's far sensor speaks
_LEFT_PAW, _RIGHT_PAW, _CHIN = 0, 1, 4
_HEAD_BUTTON = {"ERS-7": 5, "ERS-210": 6}


class AiboDriver(Driver):
    def __init__(self, url: RobotUrl, model: RobotModel | None, notices: Notices) -> None:
        super().__init__(url, notices)
        if model is not None:
            check_is_aibo(model)
        self._given, self._options = model, url.options(AiboOptions)
        self._ports = Ports(url, self._options)
        self._anatomy: Anatomy | None = None
        self._walk, self._motion, self._motion_ends = STAND, "", 0.0
        self._file = File("", 0.0, {})  # of that motion
        self._motion_due: float | None = None  # when it is to be played, if it has not been yet
        self._frozen = self._frozen_by_hand = self._pressed = False
        self._frame: tuple[CameraFrame, float] | None = None  # and when it would have come at the quickest
        self._taken: CameraFrame | None = None

    def drive(self, walk: Walk, head: Head | None, motion: str | None) -> None:
        """Tekkotsu averages a motion with the walk and the head, so those keep off its joints."""
        assert self._anatomy is not None
        now, grab = time.monotonic(), self.model.grab
        if self._frozen:  # A motion would wait, and then surprise whoever frees the robot.
            self.halt()
            return
        if motion is not None and now >= self._motion_ends:
            self._prepare(motion, now)
        if self._motion_due is not None and now >= self._motion_due:
            self._play(now)
        running = now < self._motion_ends
        holding = self._motion == GRAB and self._state.buttons[_CHIN] > 0.5
        if running and self._motion not in (GRAB, RELEASE):
            walk = STAND
        elif grab is not None and holding:
            walk = within_limits(walk, self.model.walk, grab.walk_share)
        self._send_walk(walk)
        if running and self._file.neck:
            return
        if grab is not None and holding:
            most = radians(grab.head_pan_deg)
            over_ball = self._file.neck or self._anatomy.neck(Head(0.0, radians(grab.head_tilt_deg)))
            self._send_head(over_ball | {"NECK:pan": clamp(0.0 if head is None else head.pan, -most, most)})
        elif head is not None:
            self._send_head(self._anatomy.neck(head))

    def halt(self) -> None:
        if self._motion_due is not None:
            self._motion, self._motion_due, self._motion_ends = "", None, 0.0
        self._send_walk(STAND)

    def _prepare(self, motion: str, now: float) -> None:
        """The head stops where it is. The file is played once that, and the walk's end, have taken effect."""
        from_right = motion == GET_UP and _felt(self._state)[1] > 0
        self._motion, self._file = motion, self._stick.files[GET_UP_RIGHT if from_right else motion]
        self._motion_due, self._motion_ends = now + _LETTING_GO, inf
        if self._file.neck:
            self._send_head(self._pointer.at(now))

    def _play(self, now: float) -> None:
        self._ports.say(f'!select "{protocol.MOTIONS_MENU}"', f'!select "{self._file.name}"')
        self._pointer.moved(self._file.neck)
        self._motion_due = None
        self._motion_ends = now + self._file.seconds + self.delay + 1 / (self.model.camera.rate or 30)

    def _send_head(self, angles: dict[str, float]) -> None:
        assert self._anatomy is not None
        self._ports.send(HEAD, protocol.head_command(self._anatomy.skeleton, angles))
        self._pointer.sent(time.monotonic(), angles)

    def _send_walk(self, walk: Walk) -> None:
        self._walk, top = walk, self._options
        forward = walk.forward / (top.forward if walk.forward > 0 else top.backward)
        shares = forward, walk.left / top.sideways, walk.turn / radians(top.turn_deg)
        self._ports.send(WALK, protocol.walk_command(*shares))
        if self._anatomy is not None:
            self._reckoning.sent(time.monotonic(), walk)

    def _open(self) -> None:
        listed = self._ports.open()
        self._states, self._frames = Reader(read_state), Reader(read_frame)
        self._clock, self._joints, self._answers = RobotClock(), History(), b""
        self._asked_at: float | None = None
        self._frame, self._state_at, self._frame_at = None, -1e9, -1e9
        self.halt()
        until = time.monotonic() + CONNECT_SECONDS
        while self._state_at < 0:
            if time.monotonic() > until:
                raise OSError("it sends no world state")
            self._receive(STATE)
        if self._anatomy is None:
            self._learn_body(listed)
        self._frozen = self._frozen_by_hand
        if not (self._frozen_by_hand or self._closing.is_set()):
            self._ports.send(EMERGENCY_STOP, b"start\n")

    def _learn_body(self, listed: dict[str, str] | None) -> None:
        model = self._given or load_robot(protocol.MODELS[self._state.model])
        model = protocol.with_walk(model, {key: getattr(self._options, key) for key in protocol.STOCK_WALK})
        self._stick = stick = Stick(model, listed)
        self.model, self.missing_motions = stick.model, stick.missing
        if stick.missing:
            self.notices.say(
                "motions",
                f"{self.url}: its stick has no files for {', '.join(stick.missing)}, so it plays without. "
                "`simsoccer robot motions` writes them.",
            )
        anatomy = Anatomy(self.model)
        self._reckoning, self._pointer = Reckoning(model.walk), Pointer(anatomy.names, self._state.joints)
        self._anatomy = anatomy

    def _serve(self) -> None:
        began, upkeep = time.monotonic(), 0.0
        while not self._closing.is_set():
            self._ports.check()
            now = time.monotonic()
            if now - max(min(self._state_at, self._frame_at), began) > SILENCE:
                raise OSError(f"no {'camera frame' if self._frame_at < self._state_at else 'state'} comes")
            if now >= upkeep:
                upkeep = now + _UPKEEP
                self._keep_alive(now)
            self._receive(*self._ports.sockets)

    def _keep_alive(self, now: float) -> None:
        if self._walk == STAND:  # A walk is kept alive only by the agent, so that it cannot outlive a stop.
            self._ports.send(WALK, protocol.walk_command(0.0, 0.0, 0.0))
        if self._asked_at is None or now - self._asked_at > SILENCE:
            self._asked_at = now
            self._ports.send(EMERGENCY_STOP, b"refresh\n")
        if self._options.transport == "udp" and now - self._frame_at > _UPKEEP:
            self._ports.send(CAMERA, protocol.CAMERA_REQUEST)

    def _receive(self, *ports: int) -> None:
        sockets = self._ports.sockets
        if not all(port in sockets for port in ports) or not ports:
            raise OSError("the link was closed")
        ready = select.select([sockets[port] for port in ports], [], [], 0.05)[0]
        for port in ports:  # The state comes before the camera, so that a frame finds its joints.
            if sockets[port] not in ready:
                continue
            if port == CAMERA and self._options.transport == "udp":
                self._take_datagram()
            elif not (data := sockets[port].recv(1 << 18)):
                raise OSError("the robot hung up")
            elif port == STATE:
                for state in self._states.feed(data):
                    self._take_state(state)
            elif port == CAMERA:
                for frame in self._frames.feed(data):
                    self._take_frame(frame)
            elif port == EMERGENCY_STOP:
                self._take_answers(data)

    def _take_datagram(self) -> None:
        try:
            if (frame := read_datagram(self._ports.sockets[CAMERA].recv(1 << 16))) is not None:
                self._take_frame(frame)
        except (ConnectionError, BlockingIOError):  # Its port is not open yet.
            pass
        except WireError as error:
            self.notices.say("frame", f"{self.url}: skipping bad frames: {error}.")

    def _take_state(self, state: State) -> None:
        self._state, self._state_at = state, time.monotonic()
        self._joints.add(state.time, state.joints)
        self.fresh_at = min(self._state_at, self._frame_at)
        pressed = state.buttons[_HEAD_BUTTON[state.model]] > 0.2
        self.presses += pressed and not self._pressed
        self._pressed = pressed

    def _take_frame(self, frame: CameraFrame) -> None:
        old = self._frame and self._frame[0]
        if old and old.time - 1.0 < frame.time <= old.time and frame.number <= old.number:
            return  # It was overtaken on the way, or came twice.
        self._frame_at = time.monotonic()
        self._frame = frame, self._clock.local(frame.time, self._frame_at)
        self.fresh_at = min(self._state_at, self._frame_at)
        self._frame_came()

    def _take_answers(self, data: bytes) -> None:
        *lines, self._answers = (self._answers[-16:] + data).split(b"\n")
        for line in lines:
            if self._asked_at is not None:
                self._note_delay(self._asked_at)
                self._asked_at = None
            self._frozen = self._frozen_by_hand = line == b"on"
            if self._frozen:
                self.halt()
                self.notices.say(
                    "frozen", f"{self.url}: the emergency stop is on. Tap its back twice to go on."
                )

    def _shut(self, *, orderly: bool) -> None:
        if orderly:
            self._ports.send(EMERGENCY_STOP, b"stop\n")
        self._ports.close()

    def _sensors(self) -> Sensors | None:
        newest, anatomy, state, history = self._frame, self._anatomy, self._state, self._joints
        if newest is None or anatomy is None or newest[0] is self._taken:
            return None
        (frame, came), ranges, self._taken = newest, self.model.infrared, newest[0]
        image, joints = decode(frame, self.model.camera.size), history.at(frame.time) or state.joints
        if state.model == "ERS-7":
            near, far, chest = state.sensors[:3]
            ahead = near if near < _NEAR_IR else far
        else:
            ahead, chest = state.sensors[0], 900.0
        pan, tilt = anatomy.gaze(joints)
        return Sensors(
            came - self.delay / 2,
            odometry=self._reckoning.advance(came - self.delay),
            head_pan=pan,
            head_tilt=tilt,
            motion=self._motion if time.monotonic() < self._motion_ends else None,
            accelerometer=anatomy.levelled(_felt(state)),
            infrared=clamp(ahead / 1000, *(ranges.head or (1.5, 1.5))),
            chest_infrared=clamp(chest / 1000, *(ranges.chest or (0.9, 0.9))),
            left_paw=state.buttons[_LEFT_PAW] > 0.5,
            right_paw=state.buttons[_RIGHT_PAW] > 0.5,
            chin=state.buttons[_CHIN] > 0.5,
            image=image,
            joints=joints,
        )


def _felt(state: State) -> Vector:
    """The accelerometer along the trunk's axes, as `Sensors` signs it."""
    back, left, down = state.sensors[3:6] if state.model == "ERS-7" else state.sensors[1:4]
    return -back, left, -down
