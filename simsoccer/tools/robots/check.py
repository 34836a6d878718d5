"""Try a robot's link, senses and head; and its walk, if asked."""

from collections.abc import Iterator
from math import hypot

from simsoccer.core.command import REST, Command, Head, Walk
from simsoccer.core.geometry import Pose
from simsoccer.core.robot_files import load_robot
from simsoccer.core.senses import Sensors
from simsoccer.hal.hardware import Hardware, connect
from simsoccer.hal.url import parse_url
from simsoccer.onboard.signals import ended_in_order
from simsoccer.tools.checks import Check

_LOOKS = {"left": Head(0.6, -0.2, 0), "right": Head(-0.6, -0.2, 0), "down": Head(0.0, -0.55, 0)}
_LEAST_RATE, _MOST_DELAY = 10.0, 0.2  # frames a second; s


def check_robot(url: str, *, robot: str | None = None, walk: bool = False) -> Iterator[Check]:
    address, model = parse_url(url), None if robot is None else load_robot(robot)
    with ended_in_order(), connect(address, model) as body:
        yield Check("connection", True, f"{body.model.description} at {address}")
        frames = _hold(body, REST, 1.5)
        yield Check("camera", len(frames) / 1.5 >= _LEAST_RATE, f"{len(frames) / 1.5:.0f} frames a second")
        if not frames or (image := frames[-1].image) is None:
            return
        light = image.planes()[0].mean()
        yield Check(
            "picture", bool(20 < light < 235), f"{image.width}x{image.height}, brightness {light:.0f}"
        )
        if (settings := body.driver.camera_settings) is not None:
            fixed = "&".join(f"{name}={value}" for name, value in settings.items())
            as_asked = bool(fixed) or ("camera", "auto") in address.query
            yield Check("exposure", as_asked, f"fixed at {fixed}" if fixed else "automatic")
        yield Check(
            "delay", body.driver.delay < _MOST_DELAY, f"{1000 * body.driver.delay:.0f} ms there and back"
        )
        ahead, left, up = (
            sum(axis) / len(frames) for axis in zip(*(f.accelerometer for f in frames), strict=True)
        )
        upright = abs(up - 9.81) < 2 and hypot(ahead, left) < 3
        yield Check("accelerometer", upright, f"{ahead:.1f} ahead, {left:.1f} left, {up:.1f} up, in m/s²")
        ranges = frames[-1].sonar or (frames[-1].infrared,)
        yield Check("range", min(ranges) > 0, ", ".join(f"{each:.2f} m" for each in ranges))
        if (missing := body.driver.missing_motions) is not None:
            yield Check(
                "motions", not missing, f"no files for {', '.join(missing)}" if missing else "none missing"
            )
        for name, head in _LOOKS.items():
            last = (_hold(body, Command(head=head), 1.2) or frames)[-1]
            off = hypot(last.head_pan - head.pan, last.head_tilt - head.tilt)
            yield Check(f"head {name}", off < 0.15, f"{off:.2f} rad from where it should look")
        _hold(body, Command(head=Head(0.0, 0.0, 0)), 0.5)
        if walk:
            yield from _walks(body)


def _walks(body: Hardware) -> Iterator[Check]:
    top = body.model.walk
    ways = {
        "ahead": Walk(top.forward, 0, 0),
        "left": Walk(0, top.sideways, 0),
        "round": Walk(0, 0, top.turn / 2),
    }
    for name, walk in ways.items():
        went = Pose(0.0, 0.0, 0.0)
        for sensors in _hold(body, Command(walk), 3.0) + _hold(body, REST, 2.0):
            went = went.moved(sensors.odometry)
        done = (went.x * walk.forward + went.y * walk.left + went.theta * walk.turn) / 3.0
        passed = 0.5 < done / (walk.forward**2 + walk.left**2 + walk.turn**2) < 1.5
        believed = f"{went.x:.2f} m ahead, {went.y:.2f} m left and {went.theta:.2f} rad"
        yield Check(f"walk {name}", passed, f"it reckons {believed}; compare that with the floor")


def _hold(body: Hardware, command: Command, seconds: float) -> list[Sensors]:
    frames, body.seconds = [], body.elapsed + seconds
    # Its clock starts with the first frame, so without one `sense` would wait for ever.
    while (sensors := body.sense() if body.sensed else body.poll(seconds)) is not None:
        frames.append(sensors)
        body.act(command)
    body.stop()
    return frames
