"""ALVideoDevice, ALMemory and ALSonar. qi calls them on its threads."""

from math import radians
from typing import Any, NamedTuple

import numpy as np
from PIL import Image as Pillow

from simsoccer.core.optics import Image
from simsoccer.emulators.nao_exposure import Exposure
from simsoccer.emulators.nao_legs import Legs
from simsoccer.hal.nao.protocol import NO_PARAMETER, YUV422, load_qi, memory_key

qi = load_qi()

SIZES = {8: (40, 30), 7: (80, 60), 0: (160, 120), 1: (320, 240), 2: (640, 480), 3: (1280, 960)}
_Y, _YUV, _RGB, _BGR = 0, 10, 11, 13
_USES_OF_A_NAME = 6
_ACCELEROMETER_SIGNS = -1, 1, -1  # against ours, on a V5
_BOOTED = 1000.0  # s on its clock when the scenario begins
_STILL = (
    "ChestBoard/Button", *(f"Head/Touch/{place}" for place in ("Front", "Middle", "Rear")),
    *(f"InertialSensor/{kind}{axis}" for kind in ("Gyroscope", "Angle") for axis in "XYZ"),
)  # fmt: skip


class _Subscription(NamedTuple):
    camera: int
    size: tuple[int, int]
    space: int
    rate: int


class Video:
    def __init__(self, legs: Legs) -> None:
        self._legs, self._body = legs, legs.body
        self._subscriptions: dict[str, _Subscription] = {}
        self._newest: dict[str, tuple[float, Image]] = {}
        self._exposures = {camera: Exposure(legs.body.image(camera)) for camera in (0, 1)}

    def subscribeCamera(self, name: str, camera: int, resolution: int, space: int, rate: int) -> str:
        free = [
            handle for n in range(_USES_OF_A_NAME) if (handle := f"{name}_{n}") not in self._subscriptions
        ]
        known = camera in (0, 1) and resolution in SIZES and space in (_Y, YUV422, _YUV, _RGB, _BGR)
        if not (free and known) or len(self._subscriptions) > 60:
            return ""
        self._subscriptions[free[0]] = _Subscription(camera, SIZES[resolution], space, min(max(rate, 1), 30))
        self._legs.wait(lambda: free[0] in self._newest or free[0] not in self._subscriptions)
        return free[0]

    def getParameter(self, camera: int, parameter: int) -> int:
        return self._exposures[camera].get(parameter) if camera in self._exposures else NO_PARAMETER

    def setParameter(self, camera: int, parameter: int, value: int) -> bool:
        return camera in self._exposures and self._exposures[camera].set(parameter, value)

    def getSubscribers(self) -> list[str]:
        return list(self._subscriptions)

    def unsubscribe(self, handle: str) -> bool:
        self._newest.pop(handle, None)
        return self._subscriptions.pop(handle, None) is not None

    def releaseImage(self, handle: str) -> bool:
        return handle in self._subscriptions

    @qi.bind("(iiiiiiriffff)", [qi.String])  # type: ignore[untyped-decorator]
    def getImageRemote(self, handle: str) -> tuple[Any, ...]:
        if (wanted := self._subscriptions.get(handle)) is None or handle not in self._newest:
            raise RuntimeError(f"ALVideoDevice::getImageRemote: no image for '{handle}'")
        time, image = self._newest[handle]
        pixels = _converted(image, wanted)
        across, up = (radians(angle) / 2 for angle in self._body.model.camera.view_deg)
        stamp = divmod(round(1e6 * (_BOOTED + time)), 1_000_000)
        return (
            *wanted.size, pixels.shape[2], wanted.space, *stamp, bytearray(pixels.tobytes()), wanted.camera,
            across, -up, -across, up,
        )  # fmt: skip

    @qi.nobind  # type: ignore[untyped-decorator]
    def expose(self, *, lost: bool) -> None:
        time, images = self._body.run.frame.time, dict[int, Image]()
        for handle, wanted in list(self._subscriptions.items()):
            last = self._newest.get(handle)
            if last is None or (not lost and time - last[0] > 1 / wanted.rate - 1e-3):
                if (camera := wanted.camera) not in images:
                    images[camera] = self._exposures[camera].develop(self._body.image(camera))
                self._newest[handle] = time, images[camera]


def _converted(image: Image, wanted: _Subscription) -> Any:
    planes = image.rgb() if wanted.space in (_RGB, _BGR) else image.planes().transpose(1, 2, 0)
    if wanted.size != (image.width, image.height):
        # The camera scales down by leaving pixels out.
        method = Pillow.Resampling.NEAREST if wanted.size[0] < image.width else Pillow.Resampling.BILINEAR
        planes = np.asarray(Pillow.fromarray(planes).resize(wanted.size, method))
    if wanted.space != YUV422:
        return planes[..., :1] if wanted.space == _Y else planes[..., :: -1 if wanted.space == _BGR else 1]
    packed = np.empty((*planes.shape[:2], 2), np.uint8)
    packed[..., 0], packed[:, ::2, 1], packed[:, 1::2, 1] = (
        planes[..., 0],
        planes[:, ::2, 1],
        planes[:, ::2, 2],
    )
    return packed


class Sonar:
    def __init__(self) -> None:
        self._subscribers: set[str] = set()

    def subscribe(self, name: str) -> None:
        self._subscribers.add(name[:100])

    def unsubscribe(self, name: str) -> None:
        self._subscribers.discard(name[:100])

    def isRunning(self) -> bool:
        return bool(self._subscribers)


class _Subscriber:
    def __init__(self) -> None:
        self.signal = qi.Signal("(m)")


class Memory:
    def __init__(self, legs: Legs, sonar: Sonar) -> None:
        self._legs, self._sonar = legs, sonar
        self._events: dict[str, _Subscriber] = {}

    def getData(self, key: str) -> float:
        return self.getListData([key])[0]

    def getListData(self, keys: list[str]) -> list[float]:
        body = self._legs.body
        sensed, parts = body.sensed, dict.fromkeys(_STILL, 0.0) | {"Battery/Charge": 0.9}
        felt = body.anatomy.levelled(sensed.accelerometer, back=True)
        for axis, sign, value in zip("XYZ", _ACCELEROMETER_SIGNS, felt, strict=True):
            parts[f"InertialSensor/Accelerometer{axis}"] = sign * value
        parts["InertialSensor/AngleX"] = -body.state.fallen * radians(90)
        echoes = sensed.sonar if self._sonar.isRunning() and sensed.sonar else (0.0, 0.0)
        for side, echo, pressed in zip(
            ("Left", "Right"), echoes, (sensed.left_paw, sensed.right_paw), strict=True
        ):
            parts[f"US/{side}"] = echo
            parts |= {f"{side[0]}Foot/Bumper/{half}": float(pressed) for half in ("Left", "Right")}
        parts |= {
            f"{name}/Position": angle for name, angle in zip(body.anatomy.names, body.joints, strict=True)
        }
        values = {memory_key(part): float(value) for part, value in parts.items()}
        if unknown := [key for key in keys if key not in values]:
            raise RuntimeError(f"ALMemory::getData: data not found: {unknown[0]}")
        return [values[key] for key in keys]

    def subscriber(self, event: str) -> _Subscriber:
        return self._events.setdefault(event, _Subscriber()) if len(self._events) < 100 else _Subscriber()

    def raiseEvent(self, event: str, value: Any) -> None:
        if event in self._events:
            self._events[event].signal(value)
