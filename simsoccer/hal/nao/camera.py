"""A Nao's two cameras: the smallest images that will do, and colours that stay as a table learnt them."""

import re
import time
from contextlib import suppress
from typing import Any

from simsoccer.core.errors import InputError, RunError
from simsoccer.hal.nao.calls import answer
from simsoccer.hal.nao.options import NaoOptions
from simsoccer.hal.nao.protocol import (
    AUTO_EXPOSURE,
    AUTO_WHITE_BALANCE,
    EXPOSURE,
    GAIN,
    NO_PARAMETER,
    QQVGA,
    QVGA,
    SUBSCRIBER,
    WHITE_BALANCE,
    YUV422,
)
from simsoccer.hal.url import RobotUrl

_SETTINGS = {"exposure": EXPOSURE, "gain": GAIN, "white_balance": WHITE_BALANCE}
_AUTOMATIC = AUTO_EXPOSURE, AUTO_WHITE_BALANCE
_SETTLING = 1.0  # s that the automatic controls get before they are switched off


class Cameras:
    def __init__(self, video: Any, url: RobotUrl) -> None:
        self._video, self._url = video, url
        self.handles: list[str] = []  # upper first

    def subscribe(self, size: tuple[int, int]) -> None:
        self._free()
        # The V6's manual does not list the smaller size.
        resolutions = (QQVGA, QVGA) if size[0] <= 160 and size[1] <= 120 else (QVGA,)
        for camera in 0, 1:
            handle = next(filter(None, (self._subscribed(camera, each) for each in resolutions)), None)
            if handle is None:
                raise RunError(
                    f"{self._url}: its camera takes no more subscribers. "
                    "End the other programs that use it, or restart NAOqi."
                )
            self.handles.append(handle)

    def set_up(self, options: NaoOptions) -> dict[str, int]:
        """Gives the settings that are then fixed. Both cameras get the same, as they share a colour table."""
        automatic, given = options.camera == "auto", {name: getattr(options, name) for name in _SETTINGS}
        if not automatic and any(self._get(each) == 1 for each in _AUTOMATIC):
            time.sleep(_SETTLING)
        switched = [self._set(each, int(automatic)) for each in _AUTOMATIC]
        if automatic:
            return {}
        fixed = {}
        for name, parameter in _SETTINGS.items():
            value = self._get(parameter) if given[name] is None else given[name]
            if value != NO_PARAMETER and self._set(parameter, value):
                fixed[name] = value
            elif given[name] is not None:
                raise InputError(f"{self._url}: its camera refuses {name}={value}. Give another, or none.")
        return fixed if all(switched) else {}

    def unsubscribe(self, handles: list[str]) -> None:
        for handle in handles:
            with suppress(OSError, RuntimeError):
                answer(self._video.unsubscribe(handle, _async=True), 0.5)

    def _subscribed(self, camera: int, resolution: int) -> str:
        try:
            return str(
                answer(self._video.subscribeCamera(SUBSCRIBER, camera, resolution, YUV422, 30, _async=True))
            )
        except OSError:
            if resolution == QVGA:
                raise
            return ""

    def _get(self, parameter: int) -> int:
        return int(answer(self._video.getParameter(0, parameter, _async=True)))

    def _set(self, parameter: int, value: int) -> bool:
        calls = [self._video.setParameter(camera, parameter, value, _async=True) for camera in (0, 1)]
        return all(map(answer, calls))

    def _free(self) -> None:
        """A name can be subscribed six times only, and a lost link or a killed run leaves its own behind."""
        with suppress(OSError, RuntimeError, AttributeError, TypeError):  # There may be room all the same.
            handles = answer(self._video.getSubscribers(_async=True))
            self.unsubscribe([each for each in handles if re.fullmatch(rf"{SUBSCRIBER}(_\d+)?", each)])
