"""The bytes that an Aibo sends: its world state and its camera's frames."""

import io
import struct
from collections.abc import Mapping, Sequence

from PIL import Image as Pillow

from simsoccer.core.optics import Image
from simsoccer.core.senses import Sensors
from simsoccer.hal.anatomy import Vector

_OUTPUTS = {"ERS-7": 47, "ERS-210": 29}
_POWER = 0.9, 30.0, 2000.0, 8.0, -900.0  # share left, degrees C, mAh, V, mA
_DOUBLE_SIZE = 5  # the layer for a skip of 0


def text(value: bytes) -> bytes:
    return struct.pack("<I", len(value)) + value + b"\0"


def _counted(values: Sequence[float]) -> bytes:
    return struct.pack(f"<I{len(values)}f", len(values), *values)


def state_record(
    model: str, time: float, joints: Sequence[float], sensed: Sensors, felt: Vector, *, old: bool
) -> bytes:
    """`felt` is the accelerometer along the trunk's axes, as `Sensors` signs it."""
    ahead, chest, inertia = (
        1000 * sensed.infrared,
        1000 * sensed.chest_infrared,
        (-felt[0], felt[1], -felt[2]),
    )
    buttons: list[float] = [sensed.left_paw, sensed.right_paw, 0, 0, sensed.chin, 0, 0, 0]
    if model == "ERS-7":
        sensors = [min(max(ahead, 50), 500), min(max(ahead, 200), 1500), chest, *inertia, *_POWER]
        buttons += 0, 1  # The last is the wireless switch.
    else:
        sensors = [ahead, *inertia, 25.0, *_POWER]
    milliseconds, duties, senses = (
        round(1000 * time),
        [0.0] * len(joints),
        _counted(sensors) + _counted(buttons),
    )
    if old:
        return struct.pack("<I", milliseconds) + _counted(joints) + senses + _counted(duties)[4:]
    outputs = [*joints, *[0.0] * (_OUTPUTS[model] - len(joints))]
    stamp = struct.pack("<II", milliseconds, milliseconds // 8)  # Motor frames last 8 ms.
    return model.encode() + b"\0" + stamp + _counted(outputs) + senses + _counted(duties)


def camera_record(image: Image, time: float, number: int, settings: Mapping[str, int]) -> bytes:
    planes = [Pillow.fromarray(plane) for plane in image.planes()]
    skips, jpeg = (settings["y_skip"], settings["uv_skip"], settings["uv_skip"]), settings["compression"]

    def scaled(picture: Pillow.Image, skip: int) -> Pillow.Image:
        size = max(2 * image.width >> skip, 1), max(2 * image.height >> skip, 1)
        return picture.resize(size, Pillow.Resampling.NEAREST)

    def block(picture: Pillow.Image, skip: int, channel: int, compressed: bool) -> bytes:
        picture, kind, data = scaled(picture, skip), b"RawImage", io.BytesIO()
        if compressed:
            picture.save(data, "JPEG", quality=settings["compress_quality"])
            kind = b"JPEGGrayscale" if picture.mode == "L" else b"JPEGColor"
        pixels = struct.pack("<I", data.tell()) + data.getvalue() if compressed else picture.tobytes()
        place = struct.pack("<4I", *picture.size, _DOUBLE_SIZE - skip, channel)
        return text(b"FbkImage") + place + text(kind) + pixels

    if jpeg and abs(skips[0] - skips[1]) < 2:
        blocks = [block(Pillow.merge("YCbCr", planes), min(skips), 0, True)]
    else:  # Only the larger planes are compressed.
        blocks = [block(planes[n], skips[n], n, bool(jpeg) and skips[n] == min(skips)) for n in range(3)]
    header = struct.pack("<6I", 0, jpeg, *scaled(planes[0], min(skips)).size, round(1000 * time), number)
    return b"".join([text(b"TekkotsuImage"), header, *blocks])
