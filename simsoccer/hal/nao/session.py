"""One connection to NAOqi: its services and subscriptions, and its own behaviours set aside."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

from simsoccer.core.errors import RunError
from simsoccer.hal.nao.calls import answer
from simsoccer.hal.nao.camera import Cameras
from simsoccer.hal.nao.protocol import SUBSCRIBER, load_qi
from simsoccer.hal.url import RobotUrl

_STOP_SECONDS, _POSTURE_SECONDS = 5.0, 40.0
_POSTURE_SPEED = 0.7  # a share of the top speed


class Session:
    def __init__(self, url: RobotUrl) -> None:
        self._qi, self._url = load_qi().Session(), url
        self.cameras: Cameras | None = None
        self._life: Any = None
        self._subscribers: list[Any] = []  # They must be kept.

    def open(self, size: tuple[int, int], on_events: Mapping[str, Callable[..., None]]) -> None:
        """`size` is that of the images that are wanted."""
        answer(self._qi.connect(str(self._url).replace("nao://", "tcp://"), _async=True))
        names = "ALMotion", "ALRobotPosture", "ALVideoDevice", "ALMemory", "ALSonar", "ALAutonomousLife"
        *needed, life = [self._qi.service(name, _async=True) for name in names]
        self.motion, self._posture, self.video, self.memory, self._sonar = map(answer, needed)
        answer(
            self.motion.stopMove(_async=True), _STOP_SECONDS
        )  # A walk outlives the link that asked for it.
        with suppress(OSError):  # A robot may be set up without it.
            self._life = answer(life)
        self.joint_names = answer(self.motion.getBodyNames("Body", _async=True))
        self.cameras = Cameras(self.video, self._url)
        self.cameras.subscribe(size)
        answer(self._sonar.subscribe(SUBSCRIBER, _async=True))
        for event, on_event in on_events.items():
            self._subscribers.append(subscriber := answer(self.memory.subscriber(event, _async=True)))
            answer(subscriber.signal.connect(on_event, _async=True))

    def is_ours(self) -> bool:
        """Whether it is awake and leaves its moves to its client."""
        return bool(answer(self.motion.robotIsWakeUp(_async=True))) and not self._is_alive()

    def stand_up(self) -> None:
        """From any posture, with or without stiffness, and with Autonomous Life off."""
        if self._is_alive():
            try:
                answer(self._life.setState("disabled", _async=True), _POSTURE_SECONDS)
            except OSError as error:
                raise RunError(
                    f"{self._url}: Autonomous Life stays on ({' '.join(str(error).split())[:200]}). "
                    "Press the chest button twice to switch it off."
                ) from None
        woke = answer(self.motion.wakeUp(_async=True), _POSTURE_SECONDS) is not False  # NAOqi 2.1 gives None.
        if not (
            woke
            and answer(self._posture.goToPosture("StandInit", _POSTURE_SPEED, _async=True), _POSTURE_SECONDS)
        ):
            raise RunError(
                f"{self._url}: it did not manage to stand up. "
                "Put it on its feet, and check its battery and that its motors are not hot."
            )

    def protect(self, enabled: bool) -> bool:
        """Switch the protection from collisions. Gives whether it was on."""
        was = bool(answer(self.motion.getExternalCollisionProtectionEnabled("Move", _async=True)))
        answer(self.motion.setExternalCollisionProtectionEnabled("Move", enabled, _async=True))
        return was

    def close(self, *, rest: bool, protected: bool | None) -> None:
        """`protected` is how the protection from collisions was found; None if the robot was left alone."""
        if rest and self._qi.isConnected():
            with suppress(OSError, RuntimeError):
                if protected is not None:
                    answer(self.motion.stopMove(_async=True), _STOP_SECONDS)
                if self.cameras is not None:
                    self.cameras.unsubscribe(self.cameras.handles)
                    self._sonar.unsubscribe(SUBSCRIBER, _async=True)
                if protected is not None:
                    answer(self.motion.rest(_async=True), _POSTURE_SECONDS)
                    self.protect(protected)
        with suppress(RuntimeError):
            self._qi.close()
        self._subscribers.clear()

    def _is_alive(self) -> bool:
        return self._life is not None and answer(self._life.getState(_async=True)) != "disabled"
