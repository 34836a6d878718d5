"""A robot model: its body, walk, head, senses and motions, as a file in `robots/` states them.

Points are in the robot's frame: origin on the ground under the body's centre, +x ahead, +y left.
"""

from functools import cached_property
from math import hypot, radians
from typing import Annotated, NamedTuple, TypeVar

from msgspec import Meta

from simsoccer.core.checking import (
    IN_METRES,
    Degrees,
    Duration,
    Metres,
    NonNegative,
    Offset,
    Positive,
    Seconds,
    Share,
    Short,
    Spec,
    Speed,
    Spot,
)
from simsoccer.core.gait import Gait
from simsoccer.core.geometry import Vec2
from simsoccer.core.skeleton import MOST_MOTIONS, Keyframes, Skeleton

GRAB, RELEASE, GET_UP = "grab", "release", "get_up"
GET_UP_BACK = "get_up_back"  # A robot that lies on its back runs this when it is told to get up.
GET_UPS = (GET_UP, GET_UP_BACK)

_T = TypeVar("_T")
_Pixels = Annotated[int, Meta(ge=16, le=1280)]
_Level = Annotated[int, Meta(ge=0, le=255)]
_Shift = Annotated[float, Meta(ge=-1280, le=1280)]
_ViewAngle = Annotated[float, Meta(gt=0, le=170)]


def _ordered(pair: tuple[float, float], key: str) -> None:
    if pair[0] > pair[1]:
        raise ValueError(f"'{key}' must give the lower value first. Swap them.")


class Body(Spec, frozen=True, dict=True):
    mass: Annotated[float, Meta(gt=0, le=200, extra={"hint": "masses are in kilograms"})]
    height: Short  # in its playing stance
    outline: Annotated[tuple[Spot, ...], Meta(min_length=3, max_length=32)]  # convex: trunk and legs
    head_centre: Offset  # x. The head meets robots and posts, and the ball passes under it.
    head_radius: Short
    push_force: Positive  # N before the feet slide
    push_torque: Positive  # N m

    def __post_init__(self) -> None:
        edges = list(zip(self.outline, self.outline[1:] + self.outline[:1], strict=True))

        def sides(x: float, y: float) -> list[float]:
            return [(bx - ax) * (y - ay) - (by - ay) * (x - ax) for (ax, ay), (bx, by) in edges]

        corners = [side for point in self.outline for side in sides(*point)]
        if min(corners) < -1e-12 and max(corners) > 1e-12:
            raise ValueError("'outline' must be convex. List its corners in order, and leave out any dent.")
        if min(sides(0, 0)) <= 0 <= max(sides(0, 0)):
            raise ValueError(
                "'outline' must go round the point [0, 0]. Centre it, and give each corner once."
            )

    @cached_property
    def chest(self) -> float:
        """How far the front of the trunk is from the centre."""
        return max(x for x, _ in self.outline)

    @cached_property
    def half_width(self) -> float:
        return max(abs(y) for _, y in self.outline)

    @cached_property
    def radius(self) -> float:
        """Of the circle round the centre that holds the whole robot."""
        return max(abs(self.head_centre) + self.head_radius, *(hypot(x, y) for x, y in self.outline))


class WalkModel(Spec, frozen=True):
    """Top speeds, one at a time. Together, their shares s of the top speeds keep to sum(s^2) <= 1."""

    forward: Speed  # m/s
    backward: Speed
    sideways: Speed
    turn_deg: Positive  # per second
    lag: Seconds  # the time constant with which the legs follow a request
    acceleration: Positive  # m/s^2
    turn_acceleration_deg: Positive  # per second^2
    slip: Share  # standard deviation, as a share of the speed
    slip_seconds: Duration  # for which one slip lasts

    @property
    def turn(self) -> float:
        return radians(self.turn_deg)


class HeadModel(Spec, frozen=True):
    pivot_x: Offset
    pivot_height: Short
    pan_deg: Annotated[float, Meta(ge=0, le=180)]  # to either side
    tilt_deg: tuple[Degrees, Degrees]  # lowest and highest pitch of the (upper) camera
    pan_speed_deg: Positive  # per second
    tilt_speed_deg: Positive
    free_in_kicks: bool = False  # Otherwise a kick takes over the neck.

    def __post_init__(self) -> None:
        _ordered(self.tilt_deg, "tilt_deg")


class LowerCamera(Spec, frozen=True):
    """A second camera in the head, like the first but for where it looks."""

    dip_deg: Annotated[float, Meta(gt=0, le=90)]  # below the first one's line of sight
    drop: Annotated[float, Meta(ge=0, le=2, extra=IN_METRES)]  # m by which it sits lower
    at_once: bool = False  # Both take every frame. Otherwise only the one in use does.


class Camera(Spec, frozen=True):
    reach: Offset  # from the head's pivot, along the line of sight
    size: tuple[_Pixels, _Pixels]  # width and height
    view_deg: tuple[_ViewAngle, _ViewAngle]  # across and up
    ball_range: Metres  # The farthest at which each thing is still recognised.
    landmark_range: Metres
    robot_range: Metres
    line_range: Metres
    # Vignetting, for Y, Cb and Cr: in a corner, a value is pulled this share of the way towards a level.
    ring: tuple[Share, Share, Share] = (0.0, 0.0, 0.0)
    ring_towards: tuple[_Level, _Level, _Level] = (0, 128, 128)
    ring_shift: tuple[_Shift, _Shift, _Shift] = (0.0, 0.0, 0.0)  # of its centre, in pixels to the right
    rate: Positive | None = None  # frames a second. Without it, one in every tick of the league.
    lower: LowerCamera | None = None
    readout: Annotated[float, Meta(ge=0, le=0.1)] = 0.0  # s from the first row to the last: a rolling shutter

    def dip(self, camera: int) -> float:
        """The angle by which camera 0 or 1 looks below the head's pitch."""
        return radians(self.lower.dip_deg) if camera and self.lower is not None else 0.0


class Infrared(Spec, frozen=True):
    head: tuple[Metres, Metres] | None = None  # shortest and longest reading
    chest: tuple[Metres, Metres] | None = None

    def __post_init__(self) -> None:
        for key in ("head", "chest"):
            _ordered(getattr(self, key) or (0, 0), key)


class Sonar(Spec, frozen=True):
    """Two cones from above the body's centre, one turned to each side."""

    range: tuple[Metres, Metres]  # shortest and longest reading
    height: Short
    aside_deg: Annotated[float, Meta(ge=0, le=90)]
    cone_deg: _ViewAngle

    def __post_init__(self) -> None:
        _ordered(self.range, "range")


class Gyro(Spec, frozen=True):
    """Three axes. All values are per second."""

    range_deg: Positive  # to either side
    noise_deg: NonNegative  # standard deviations
    bias_deg: NonNegative  # drawn once for each robot and axis


class FootSensors(Spec, frozen=True):
    """They measure the load on each foot, which only articulated physics knows."""

    noise: NonNegative  # N, a standard deviation


class Hearing(Spec, frozen=True):
    """How its microphones and its detector do with whistles."""

    missed: Share
    delay: tuple[Seconds, Seconds]  # the shortest and the longest, until one is recognised
    level_db: NonNegative  # the standard deviation of the level that it measures

    def __post_init__(self) -> None:
        _ordered(self.delay, "delay")


class DetectionRates(Spec, frozen=True):
    """The share of the frames in which a thing is found, while it is in plain view and in range."""

    ball: Share
    line: Share
    crossing: Share
    circle: Share
    mark: Share
    post: Share
    robot: Share
    jersey: Share  # of the robots that are found within `jersey_range`


class FalseRates(Spec, frozen=True):
    """How often in a second vision begins to see one that is not there. `noise.false_balls` adds balls."""

    lines: NonNegative
    posts: NonNegative
    marks: NonNegative


class Shoulders(Spec, frozen=True):
    """Two spheres beside the head's pivot, which are in the way of a turned head."""

    aside: Short
    below: Offset
    radius: Short


class Detection(Spec, frozen=True):
    """Vision that finds things by their shape, and measures them by where they meet the ground.

    The other ranges are those of `Camera`. Angles are standard deviations.
    """

    rates: DetectionRates
    false_rates: FalseRates
    crossing_range: Metres
    circle_range: Metres
    mark_range: Metres
    jersey_range: Metres
    confused_crossings: Share  # that are taken for another kind
    miss_seconds: Duration  # for which a thing stays found or missed, on average
    false_seconds: Duration  # for which a false percept lasts, on average
    sway_deg: tuple[NonNegative, NonNegative]  # of the camera about each axis: standing, and at top speed
    sway_seconds: Duration  # for which one such error lasts
    calibration_deg: NonNegative  # of its pitch, drawn once for each robot
    point_deg: NonNegative  # of a point in the image, in each frame anew
    foot_deg: NonNegative  # the same for the foot of a post or a robot
    shoulders: Shoulders | None = None


class SightNoise(Spec, frozen=True):
    distance: Share  # of the distance
    bearing_deg: NonNegative
    missed: Share  # of the sightings


class Noise(Spec, frozen=True):
    """Standard deviations and rates of the senses' errors, before `--noise` scales them."""

    distance: Share  # of the distance
    bearing_deg: NonNegative
    missed: Share  # of the sightings
    false_balls: NonNegative  # per second in which no ball is seen
    odometry: Share  # of each step
    odometry_bias: Share  # drawn once for each robot and axis
    odometry_veer_deg: NonNegative  # per metre walked, drawn once for each robot
    accelerometer: NonNegative  # m/s^2
    infrared: Share = 0.0  # of the distance
    sonar: Share = 0.0
    pixel: NonNegative = 0.0  # levels of 255, in normal light
    joint_deg: NonNegative = 0.0
    joint_offset_deg: NonNegative = 0.0  # drawn once for each joint
    # In place of `distance`, `bearing_deg` and `missed`, for one kind of thing.
    ball: SightNoise | None = None
    landmark: SightNoise | None = None
    robot: SightNoise | None = None

    def of(self, kind: str) -> SightNoise:
        return getattr(self, kind, None) or SightNoise(self.distance, self.bearing_deg, self.missed)


class Area(Spec, frozen=True):
    """Where the ball's centre has to be."""

    x: tuple[Offset, Offset]
    y: tuple[Offset, Offset]

    def __post_init__(self) -> None:
        _ordered(self.x, "x")
        _ordered(self.y, "y")

    @property
    def centre(self) -> Vec2:
        return Vec2(sum(self.x) / 2, sum(self.y) / 2)

    def holds(self, point: Vec2, margin: float = 0.0) -> bool:
        """Whether `point` is inside, by at least `margin`."""
        (near, far), (right, left) = self.x, self.y
        return near + margin <= point.x <= far - margin and right + margin <= point.y <= left - margin


class Motion(Spec, frozen=True):
    duration: Duration
    window: tuple[Seconds, Seconds]  # from and until when it acts on the ball

    def __post_init__(self) -> None:
        if not self.window[0] <= self.window[1] <= self.duration:
            raise ValueError("'window' must run forwards and end within 'duration'.")


class Kick(Motion, frozen=True):
    area: Area
    direction_deg: Degrees
    range: Metres  # how far the ball rolls
    direction_scatter_deg: NonNegative  # standard deviations
    range_scatter: Share
    fluffed: Share  # of well-placed kicks, which only nudge the ball
    needs_grab: bool = False
    passes_under: bool = False  # The body is out of the ball's way until the kick ends.
    in_step: bool = False  # It is part of a step, so the walk goes on.

    @property
    def direction(self) -> float:
        return radians(self.direction_deg)


class Grab(Motion, frozen=True):
    area: Area
    max_ball_speed: Speed  # m/s; a faster ball bounces off
    fumbled: Share  # of well-placed grabs
    grip: Positive  # N
    walk_share: Share  # of the top speeds, while carrying
    head_pan_deg: NonNegative  # how far the head still turns
    head_tilt_deg: Degrees  # where the camera looks, over the ball
    knocked_loose: NonNegative  # times per second while another robot touches the ball
    shaken_loose: NonNegative  # times per second while another robot touches the holder
    release_duration: Duration


class Block(Motion, frozen=True):
    legs: tuple[Spot, Spot]  # the line along which the spread legs lie
    leg_radius: Short
    dives: bool = False  # Then `legs` are the whole body, and it ends up lying on that side.


Kicks = Annotated[dict[str, Kick], Meta(max_length=MOST_MOTIONS)]
Blocks = Annotated[dict[str, Block], Meta(max_length=MOST_MOTIONS)]


class Falls(Spec, frozen=True):
    rate: NonNegative  # per second of being walked into from the side at top speed
    get_up_duration: Duration
    # With it, the robot is a biped that a push from any side can tip over, also on to its front or its back.
    back_get_up_duration: Duration | None = None
    walking: NonNegative = 0.0  # falls a second, at top speed, with nobody to blame
    failed_get_ups: Share = 0.0


class Carry(Spec, frozen=True):
    """How the body cages a grabbed ball."""

    deg: dict[str, tuple[Degrees, ...]]  # the joints that it holds still, as in a keyframe
    gait: Gait


class Articulation(Spec, frozen=True):
    """What articulated physics needs. From `walk` on: what it then offers, in place of the planar tables."""

    torque: Annotated[float, Meta(gt=0, le=100)]  # N m, at most, of every servo
    friction: Annotated[float, Meta(gt=0, le=5)]  # of paws and body on the carpet
    gait: Gait
    walk: WalkModel
    fine_gait: Gait | None = None  # for standing and small steps. It gives way to `gait` as it speeds ahead.
    carry: Carry | None = None
    grab: Grab | None = None
    kicks: Kicks = {}  # noqa: RUF012 (msgspec copies an empty default)
    blocks: Blocks = {}  # noqa: RUF012

    def __post_init__(self) -> None:
        if (self.grab is None) != (self.carry is None):
            raise ValueError("'grab' and 'carry' belong together. Give both, or neither.")


class Parts(NamedTuple):
    skeleton: Skeleton
    keyframes: Keyframes
    articulated: Articulation


class RobotModel(Spec, frozen=True):
    name: str
    description: str
    body: Body
    walk: WalkModel
    head: HeadModel
    camera: Camera
    noise: Noise
    falls: Falls
    infrared: Infrared = Infrared()
    sonar: Sonar | None = None
    grab: Grab | None = None
    kicks: Kicks = {}  # noqa: RUF012 (msgspec copies an empty default)
    blocks: Blocks = {}  # noqa: RUF012
    skeleton: Skeleton | None = None  # Without one, the robot has no joints to sense and no camera image.
    keyframes: Keyframes | None = None
    articulated: Articulation | None = None  # Without it, the robot plays only on planar physics.
    gyro: Gyro | None = None
    foot_sensors: FootSensors | None = None
    hearing: Hearing | None = None  # Without it, the robot hears no whistle.
    detection: Detection | None = None  # Without it, vision finds things by colour, with `noise`'s errors.

    def __post_init__(self) -> None:
        names = [*self.kicks, *self.blocks, GRAB, RELEASE, *GET_UPS]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"two motions are named '{name}'. Rename one in 'kicks' or 'blocks'.")

    def parts(self) -> Parts:
        """Only for a robot that has all three."""
        assert self.skeleton is not None
        assert self.keyframes is not None
        assert self.articulated is not None
        return Parts(self.skeleton, self.keyframes, self.articulated)

    @property
    def range_finders(self) -> tuple[str, ...]:
        """The names of the readings in `Sensors.ranges`."""
        return self.ranges(
            "head_infrared", "chest_infrared", ("left_sonar", "right_sonar") * bool(self.sonar)
        )

    def ranges(self, head: _T, chest: _T, sonar: tuple[_T, ...]) -> tuple[_T, ...]:
        """Those of the readings for which it has a sensor."""
        infrared = self.infrared
        return (head,) * (infrared.head is not None) + (chest,) * (infrared.chest is not None) + sonar

    def camera_for(self, tilt: float, current: int = 0) -> int:
        """The camera with which to look at a pitch. A change swings the head, so `current` is kept longer."""
        lowest = radians(self.head.tilt_deg[0])
        return int(self.camera.lower is not None and tilt < lowest + (0.3 if current else 0.05))

    def motion_durations(self) -> dict[str, float]:
        """Every motion that a `Command` can name, and the seconds that it takes."""
        durations = {name: motion.duration for name, motion in (self.kicks | self.blocks).items()}
        if self.grab is not None:
            durations |= {GRAB: self.grab.duration, RELEASE: self.grab.release_duration}
        if self.falls.back_get_up_duration is not None:
            durations[GET_UP_BACK] = self.falls.back_get_up_duration
        return durations | {GET_UP: self.falls.get_up_duration}
