"""NAOqi's names and numbers, and the check of what it answers."""

from math import degrees, isfinite
from typing import Any, NamedTuple

import numpy as np

from simsoccer.core.errors import InputError
from simsoccer.core.optics import Image
from simsoccer.core.robot import RobotModel
from simsoccer.hal.notices import WireError

QQVGA, QVGA, YUV422 = 0, 1, 9  # 160 by 120 pixels, 320 by 240, and the camera's own colour space
GAIN, AUTO_EXPOSURE, AUTO_WHITE_BALANCE, EXPOSURE, WHITE_BALANCE = 6, 11, 12, 17, 33  # a camera's parameters
NO_PARAMETER = 0xDEAD404  # what reading one that it lacks gives
CHEST_CLICK, CHEST_DOUBLE_CLICK = "ALChestButton/SimpleClickOccurred", "ALChestButton/DoubleClickOccurred"
FALLEN, MOVE_FAILED = "robotHasFallen", "ALMotion/MoveFailed"
SUBSCRIBER = "simsoccer"
QI_PLATFORMS = "Linux on x86-64 with Python up to 3.12, and Apple silicon with Python 3.12"
_MOST_SIDE = 2560
_USUAL_VIEW = (60.9, 47.6)  # degrees, of the V4 and V5


def memory_key(part: str) -> str:
    return f"Device/SubDeviceList/{part}/Sensor/Value"


BODY_KEYS = [
    *(memory_key(f"InertialSensor/Accelerometer{axis}") for axis in "XYZ"),
    *(memory_key(f"US/{side}") for side in ("Left", "Right")),
    *(memory_key(f"{foot}Foot/Bumper/{side}") for foot in "LR" for side in ("Left", "Right")),
    memory_key("InertialSensor/AngleX"),
]


class RemoteImage(NamedTuple):
    size: tuple[int, int]
    time: float  # s, on the robot's clock
    data: bytes | bytearray  # Y0 U Y1 V
    camera: int
    view_deg: tuple[float, float]


def is_nao(model: RobotModel) -> bool:
    """Whether it has two legs and two cameras."""
    return model.skeleton is not None and model.skeleton.biped is not None and model.camera.lower is not None


def load_qi() -> Any:
    try:
        import qi
    except ImportError:
        raise InputError(
            f"a Nao needs the qi library, which exists only for {QI_PLATFORMS}. "
            "There, run: pip install 'simsoccer[nao]'"
        ) from None
    qi.logging.setLevel(qi.logging.FATAL)  # Its errors also come as exceptions, and are told once from there.
    return qi


def read_numbers(answer: object, count: int, what: str) -> list[float]:
    if isinstance(answer, list | tuple) and len(answer) == count:
        numbers = [float(each) for each in answer if isinstance(each, int | float) and isfinite(each)]
        if len(numbers) == count:
            return numbers
    raise WireError(f"{what} that are not {count} numbers")


def read_picture(answer: object) -> RemoteImage:
    """From `getImageRemote`, as a list or a tuple."""
    if not isinstance(answer, list | tuple) or len(answer) < 12:
        raise WireError("an image that is not a list of 12 items")
    width, height, layers, space, seconds, micros, camera, left, top, right, bottom = read_numbers(
        [*answer[:6], *answer[7:12]], 11, "an image's properties"
    )
    if (layers, space) != (2, YUV422) or camera not in (0, 1):
        raise WireError(
            f"an image of camera {camera:g} in colour space {space:g}, where {YUV422} was asked for"
        )
    size, data = (int(width), int(height)), answer[6]
    fits = all(2 <= side <= _MOST_SIDE for side in size) and size[0] % 2 == 0
    if not (fits and isinstance(data, bytes | bytearray) and len(data) == 2 * size[0] * size[1]):
        raise WireError(f"an image whose bytes do not make {width:g} by {height:g} pixels")
    view = degrees(abs(left - right)), degrees(abs(top - bottom))
    told = all(20 < angle < 120 for angle in view)
    view = (round(view[0], 1), round(view[1], 1)) if told else _USUAL_VIEW
    return RemoteImage(size, seconds + micros / 1e6, data, int(camera), view)


def decode(picture: RemoteImage, size: tuple[int, int]) -> Image:
    """At `size`, by taking the nearest pixels."""
    width, height = picture.size
    columns = ((np.arange(size[0]) + 0.49) * width / size[0]).astype(int)
    rows = ((np.arange(size[1]) + 0.49) * height / size[1]).astype(int)
    lines, pairs = np.frombuffer(picture.data, np.uint8).reshape(height, 2 * width)[rows], columns // 2 * 4
    planes = np.stack((lines[:, 2 * columns], lines[:, pairs + 1], lines[:, pairs + 3]))
    return Image(*size, planes.tobytes(), picture.camera)
