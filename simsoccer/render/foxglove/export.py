"""`export_foxglove`: a message for each tick, with plain values."""

import re
import struct
from collections.abc import Callable, Iterator
from io import BytesIO
from math import radians, tan
from pathlib import Path
from typing import IO, Protocol

from foxglove import Schema
from foxglove.messages import (
    CameraCalibration,
    CompressedImage,
    FrameTransforms,
    Log,
    LogLevel,
    PoseInFrame,
    Timestamp,
)
from mcap.writer import MCAP0_MAGIC, Writer
from PIL import Image as Pillow

from simsoccer.core.errors import InputError
from simsoccer.core.game import Event, Frame
from simsoccer.core.optics import Image
from simsoccer.core.output import Kind, whole_file
from simsoccer.core.robot import Camera
from simsoccer.recording.reader import Recording
from simsoccer.render.ball import Spin
from simsoccer.render.foxglove import scene
from simsoccer.render.foxglove.frames import BALL, FIELD, UNTURNED, RobotFrames, on_floor, pose, transform
from simsoccer.viewing import wording

_LIBRARY = "simsoccer export"
_PROFILE_AND_LIBRARY = struct.pack("<II", 0, len(_LIBRARY)) + _LIBRARY.encode()
EXPORTED = Kind("an export for Foxglove", re.escape(MCAP0_MAGIC) + b".{9}" + re.escape(_PROFILE_AND_LIBRARY))
_JPEG_QUALITY = 95
_LATEST = 2**32 - 1  # s that a timestamp can hold


class _Message(Protocol):
    def get_schema(self) -> Schema: ...
    def encode(self) -> bytes: ...


def export_foxglove(
    recording: Recording, path: str | Path, progress: Callable[[int], None] | None = None
) -> int:
    """Write the file and return its number of messages. `progress` is told how many frames are done."""
    if recording.duration > _LATEST:
        raise InputError(f"{recording.path}: is too long to export. Export a shorter recording.")
    with whole_file(Path(path), EXPORTED) as file:
        out = _Topics(file)
        _Export(recording, out).run(progress or (lambda _: None))
        out.finish()
    return out.count


class _Topics:
    """The library's own writer only logs a failed write, so `mcap` writes what the library encodes."""

    def __init__(self, file: IO[bytes]) -> None:
        self.count = 0
        self._mcap = Writer(file)
        self._mcap.start(library=_LIBRARY)
        self._schemas: dict[type, int] = {}
        self._channels: dict[str, int] = {}

    def add(self, topic: str, time: float, message: _Message) -> None:
        if topic not in self._channels:
            if (kind := type(message)) not in self._schemas:
                schema = message.get_schema()
                self._schemas[kind] = self._mcap.register_schema(schema.name, schema.encoding, schema.data)
            self._channels[topic] = self._mcap.register_channel(topic, "protobuf", self._schemas[kind])
        nanoseconds = round(time * 1e9)
        self._mcap.add_message(self._channels[topic], nanoseconds, message.encode(), nanoseconds)
        self.count += 1

    def finish(self) -> None:
        self._mcap.finish()  # type: ignore[no-untyped-call]


class _Export:
    def __init__(self, recording: Recording, out: _Topics) -> None:
        self._recording, self._header, self._out = recording, recording.header, out
        header, joints = recording.header, bool(recording.frame(0).world.postures)
        self._images = header.origin.detail == "images"
        self._robots = [
            RobotFrames(player.name, index, header.robot_of(player), joints=joints, camera=self._images)
            for index, player in enumerate(header.players)
        ]
        ball = header.league.ball
        self._spin = Spin(ball.radius) if ball.colour == "black_and_white" else None
        self._sizes: dict[int, tuple[int, int]] = {}  # of each robot's last image

    def run(self, progress: Callable[[int], None]) -> None:
        out, header, before, shown = self._out, self._header, self._recording.frame(0).time, ""
        out.add("/scene", before, scene.scene(header, self._recording.frame(0).board, _stamp(before)))
        if fixed := [each for robot in self._robots for each in robot.fixed(_stamp(before))]:
            out.add("/tf_static", before, FrameTransforms(transforms=fixed))
        for number, frame in enumerate(self._recording):
            time, stamp = frame.time, _stamp(frame.time)
            if self._images:  # A robot senses just before a tick, so it sees the frame before.
                self._add_images(number, before)
            for topic, message in self._bodies(frame, stamp):
                out.add(topic, time, message)
            for event in frame.events:
                out.add("/events", time, _log(event, stamp))
            if (line := scene.scoreboard_line(header, frame.board)) != shown:
                out.add("/scoreboard", time, scene.scoreboard(header, shown := line, stamp))
            before = time
            progress(number + 1)

    def _bodies(self, frame: Frame, stamp: Timestamp) -> Iterator[tuple[str, _Message]]:
        ball = frame.world.ball
        centre = ball.x, ball.y, self._header.league.ball.radius + ball.lift
        moving = [each for robot in self._robots for each in robot.moving(stamp, frame)]
        turn = UNTURNED if self._spin is None else tuple(self._spin.follow(ball).as_quat().tolist())
        yield "/tf", FrameTransforms(transforms=[transform(stamp, FIELD, BALL, centre, turn), *moving])
        poses = {f"/poses/{BALL}": pose(centre)}
        for player, robot, belief in zip(
            self._header.players, frame.world.robots, frame.beliefs, strict=True
        ):
            poses[f"/poses/{player.name}"] = pose(*on_floor(robot))
            if belief is not None:
                end = frame.board.end(player.side)
                poses[f"/beliefs/{player.name}/pose"] = pose(*on_floor(belief.pose.for_end(end)))
                if (seen := belief.ball) is not None:
                    poses[f"/beliefs/{player.name}/ball"] = pose((end * seen.x, end * seen.y, 0.0))
        for topic, each in poses.items():
            yield topic, PoseInFrame(timestamp=stamp, frame_id=FIELD, pose=each)

    def _add_images(self, number: int, time: float) -> None:
        for index, (player, robot) in enumerate(zip(self._header.players, self._robots, strict=True)):
            cycle = self._recording.cycle(number, index)
            if cycle is None or (image := cycle.sensors.image) is None:
                continue
            topic, stamp = f"/camera/{player.name}", _stamp(time)
            if self._sizes.get(index) != (size := (image.width, image.height)):
                self._sizes[index], camera = size, self._header.robot_of(player).camera
                self._out.add(f"{topic}/calibration", time, _calibration(camera, size, robot.camera, stamp))
            jpeg = CompressedImage(timestamp=stamp, frame_id=robot.camera, data=_jpeg(image), format="jpeg")
            self._out.add(f"{topic}/image", time, jpeg)


def _stamp(time: float) -> Timestamp:
    return Timestamp(*divmod(round(time * 1e9), 10**9))


def _log(event: Event, stamp: Timestamp) -> Log:
    if not wording.is_news(event):
        words = " ".join(filter(None, (event.kind, event.by or event.side, event.detail)))
        return Log(timestamp=stamp, level=LogLevel.Debug, name=event.kind, message=words)
    level = LogLevel.Error if event.kind == "fault" else LogLevel.Info
    return Log(timestamp=stamp, level=level, name=event.kind, message=wording.sentence(event))


def _calibration(camera: Camera, size: tuple[int, int], frame: str, stamp: Timestamp) -> CameraCalibration:
    fx, fy = (pixels / 2 / tan(radians(view) / 2) for pixels, view in zip(size, camera.view_deg, strict=True))
    cx, cy = ((pixels - 1) / 2 for pixels in size)
    return CameraCalibration(
        timestamp=stamp, frame_id=frame, width=size[0], height=size[1],
        distortion_model="plumb_bob", D=[0.0] * 5,
        K=[fx, 0, cx, 0, fy, cy, 0, 0, 1], R=[1, 0, 0, 0, 1, 0, 0, 0, 1],
        P=[fx, 0, cx, 0, 0, fy, cy, 0, 0, 0, 1, 0],
    )  # fmt: skip


def _jpeg(image: Image) -> bytes:
    pixels, data = image.planes().transpose(1, 2, 0).tobytes(), BytesIO()
    picture = Pillow.frombytes("YCbCr", (image.width, image.height), pixels)
    picture.save(data, "JPEG", quality=_JPEG_QUALITY, subsampling=0)
    return data.getvalue()
