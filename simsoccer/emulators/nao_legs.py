"""NAOqi's walk task and the reflexes that end it. qi's threads and the simulation's both call it."""

import threading
import time
from collections import deque
from collections.abc import Callable
from math import cos, inf, sin

from simsoccer.core.command import STAND, Walk
from simsoccer.core.geometry import Pose
from simsoccer.emulators.body import EmulatedBody
from simsoccer.hal.nao.limits import within_shell
from simsoccer.hal.nao.protocol import FALLEN, MOVE_FAILED

STEP_SECONDS = 0.42
PREVIEW = 0.8  # s for which the gait is planned ahead, and so deaf to a new command
_DOUBLE_SUPPORT = 0.6  # s on both feet, with which a walk ends
_TOO_SOFT = 0.6  # With a leg's joint no stiffer than this, it does not walk.
_SECURITY = 0.1, 0.4  # m from an obstacle at which it stops, at a crawl and at full speed


class Legs:
    """A walk goes on until it is stopped, even when its client has gone."""

    def __init__(
        self, body: EmulatedBody, dead_time: float, raise_event: Callable[[str, object], None]
    ) -> None:
        self.body, self.odometry, self.ticked = body, Pose(0.0, 0.0, 0.0), time.monotonic()
        self.asked = STAND  # The body gets it after the dead time.
        self.over = False
        self.protected = True  # from collisions
        self.stiffness = {name: 1.0 for name in body.anatomy.skeleton.names if _is_of_a_leg(name)}
        self._dead_time, self._raise_event = dead_time, raise_event
        self._plan: deque[tuple[float, Walk]] = deque(maxlen=1000)  # each walk, after when it begins
        self._lock, self._stepped, self._fallen = threading.Lock(), -inf, False

    @property
    def now(self) -> float:
        return self.body.run.frame.time

    def wait(self, done: Callable[[], bool]) -> None:
        while not (self.over or done()):
            time.sleep(0.01)

    def pause(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        self.wait(lambda: time.monotonic() >= until)

    def is_walking(self) -> bool:
        state = self.body.state
        still = abs(state.forward) + abs(state.left) + 0.1 * abs(state.turn) < 0.01
        ending = self.now - self._stepped < min(_DOUBLE_SUPPORT, self._dead_time)
        return bool(self._plan) or self.body.walk != STAND or ending or not still

    def is_stiff(self) -> bool:
        return min(self.stiffness.values()) > _TOO_SOFT

    def stiffen(self, values: dict[str, float]) -> None:
        self.stiffness.update({name: value for name, value in values.items() if name in self.stiffness})
        self.body.frozen = max(self.stiffness.values()) <= 0
        if not self.is_stiff():
            self.kill()

    def stiffen_all(self, value: float) -> None:
        self.stiffen(dict.fromkeys(self.stiffness, value))

    def walk(self, walk: Walk) -> None:
        if walk == self.asked or not self.is_stiff() or self.body.state.fallen or self.body.state.motion:
            return
        if not self._is_blocked(walk):
            with self._lock:
                self.asked = walk
                self._plan.append((self.now + self._dead_time, walk))

    def stop(self) -> None:
        """Forget the plan, and end with the step that is under way."""
        with self._lock:
            self.asked, end = STAND, self.now + min(STEP_SECONDS, self._dead_time)
            end = next((min(due, end) for due, walk in self._plan if walk == STAND), end)
            self._plan.clear()
            if self.body.walk != STAND:
                self._plan.append((end, STAND))

    def kill(self) -> None:
        with self._lock:
            self._plan.clear()
            self.asked = self.body.walk = STAND

    def perform(self, motion: str) -> None:
        body = self.body
        body.motion = motion
        self.wait(lambda: body.motion is None or body.frozen)
        body.motion = None
        self.pause(0.1)
        self.wait(lambda: body.state.motion is None)

    def angle(self, name: str) -> float:
        """The neck moves on between ticks, as its sensors are read more often than the camera."""
        body, names = self.body, self.body.anatomy.names
        if name not in names:
            return 0.0
        joint = names.index(name)
        if joint not in body.neck:
            return body.joints[joint]
        since = min(time.monotonic() - self.ticked, body.run.header.league.tick)
        return body.joints[joint] + body.neck_after(since)[joint] - body.neck[joint]

    def aim(self, angles: dict[str, float]) -> None:
        """The head's pitch is kept within what its yaw allows."""
        body, names = self.body, self.body.anatomy.names
        if not body.frozen:
            for name, angle in within_shell({names[n]: aim for n, aim in body.aims.items()} | angles).items():
                body.aim(names.index(name), angle)

    def before_tick(self) -> None:
        self.ticked = time.monotonic()
        if self._is_blocked(self.asked):
            self.stop()
        with self._lock:
            while self._plan and self._plan[0][0] <= self.now + 1e-9:
                self.body.walk = self._plan.popleft()[1]
        if self.body.walk != STAND:
            self._stepped = self.now

    def after_tick(self) -> None:
        self.odometry = self.odometry.moved(self.body.sensed.odometry)
        fallen = bool(self.body.state.fallen)
        if fallen and not self._fallen:  # The fall manager cushions the fall by cutting the stiffness.
            self._raise_event("ALMotion/RobotIsFalling", True)
            self.stiffen_all(0.0)
            self._raise_event(FALLEN, True)
        self._fallen = fallen

    def _is_blocked(self, walk: Walk) -> bool:
        """By something that the sonar hears in its way. If so, it says that the move has failed."""
        model, echoes = self.body.model, self.body.sensed.sonar
        if not (self.protected and echoes and walk.forward > 0):
            return False
        least, most = _SECURITY
        nearest = max(min(echoes) - model.body.chest, 0.0)
        # The sonar reads no less than its least range, however near a thing is.
        too_near = model.sonar is not None and min(echoes) <= model.sonar.range[0]
        if not too_near and nearest > least + (most - least) * min(walk.forward / model.walk.forward, 1.0):
            return False
        x, y, theta = self.odometry.x, self.odometry.y, self.odometry.theta
        place = [x + min(echoes) * cos(theta), y + min(echoes) * sin(theta), 0.0]
        self._raise_event(MOVE_FAILED, ["Safety", int(self.is_walking()), place])
        return True


def _is_of_a_leg(joint: str) -> bool:
    return joint[1:].startswith(("Hip", "Knee", "Ankle"))
