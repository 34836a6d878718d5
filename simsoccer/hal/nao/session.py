"""One connection to NAOqi: its services, its subscriptions, and calls with a time limit."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from simsoccer.core.errors import RunError
from simsoccer.hal.driver import CONNECT_SECONDS
from simsoccer.hal.nao.protocol import CHEST_CLICK, QVGA, YUV422, load_qi
from simsoccer.hal.url import RobotUrl

_NAME = "simsoccer"
_POSTURE_SECONDS = 20.0


def answer(future: Any, seconds: float = CONNECT_SECONDS) -> Any:
    """Raises OSError if the call failed, or took too long."""
    future.wait(round(1000 * seconds))
    if not future.isFinished():
        raise TimeoutError(f"no answer in {seconds:g} s")
    if not future.hasValue():
        raise OSError(future.error() if future.hasError() else "the call was cancelled")
    return future.value()


class Session:
    def __init__(self, url: RobotUrl) -> None:
        self._qi, self._url = load_qi().Session(), url
        self.cameras: list[str] = []  # handles, upper first
        self.awake = False

    def open(self, on_click: Callable[[], None]) -> None:
        answer(self._qi.connect(str(self._url).replace("nao://", "tcp://"), _async=True))
        names = "ALMotion", "ALRobotPosture", "ALVideoDevice", "ALMemory", "ALSonar"
        asked = [self._qi.service(name, _async=True) for name in names]
        self.motion, self.posture, self.video, self.memory, self._sonar = map(answer, asked)
        answer(self.motion.move(0.0, 0.0, 0.0, _async=True))  # A walk outlives the link that asked for it.
        self.joint_names = answer(self.motion.getBodyNames("Body", _async=True))
        self._free_cameras()
        for camera in 0, 1:
            handle = answer(self.video.subscribeCamera(_NAME, camera, QVGA, YUV422, 30, _async=True))
            if not handle:
                raise RunError(
                    f"{self._url}: its camera takes no more subscribers. "
                    "End the other programs that use it, or restart NAOqi."
                )
            self.cameras.append(handle)
        answer(self._sonar.subscribe(_NAME, _async=True))
        self._clicks = answer(self.memory.subscriber(CHEST_CLICK, _async=True))  # It must be kept.
        answer(self._clicks.signal.connect(lambda *_: on_click(), _async=True))
        self.awake = True
        answer(self.motion.wakeUp(_async=True), _POSTURE_SECONDS)
        answer(self.motion.moveInit(_async=True), _POSTURE_SECONDS)

    def close(self, *, rest: bool) -> None:
        if rest and self._qi.isConnected():
            with suppress(OSError, RuntimeError):
                if self.awake:
                    answer(self.motion.stopMove(_async=True))
                self._unsubscribe(self.cameras)
                if self.awake:
                    self._sonar.unsubscribe(_NAME, _async=True)
                    answer(self.motion.rest(_async=True), _POSTURE_SECONDS)
        with suppress(RuntimeError):
            self._qi.close()

    def _free_cameras(self) -> None:
        """A name can be subscribed six times only, and a lost link or a killed run leaves its own behind."""
        with suppress(OSError, RuntimeError, AttributeError, TypeError):  # There may be room all the same.
            handles = answer(self.video.getSubscribers(_async=True))
            self._unsubscribe([each for each in handles if re.fullmatch(rf"{_NAME}(_\d+)?", each)])

    def _unsubscribe(self, handles: list[str]) -> None:
        for handle in handles:
            with suppress(OSError, RuntimeError):
                answer(self.video.unsubscribe(handle, _async=True), 0.5)
