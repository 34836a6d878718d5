"""A robot's joints, the shapes on its links, its gait and its keyframes, as their files state them.

Each joint moves a link of the same name. With all joints at zero, every link's axes are the trunk's:
+x ahead, +y left, +z up. A link's origin is its joint.
"""

from collections.abc import Collection, Mapping
from math import hypot
from typing import Annotated, Any, Literal

from msgspec import Meta

from simsoccer.core.checking import IN_METRES, Degrees, Duration, Offset, Positive, Seconds, Short, Spec, Spot
from simsoccer.core.errors import shortened, suggest
from simsoccer.core.spelling import Spellings

TRUNK = "trunk"  # The link at the root of the tree.
MOST_MOTIONS = 100
_MOST_JOINTS = 100
_NAMING_A_LINK = frozenset({"parent", "twin", "link", "pan", "tilt", "nod", "joints", "leg", "arm"})

Vector = tuple[Offset, Offset, Offset]
Material = Literal["shell", "dark", "uniform", "trim"]
Corner = Literal["left_front", "right_front", "left_rear", "right_rear"]
Small = Annotated[float, Meta(ge=0, le=0.5, extra=IN_METRES)]
_Slight = Annotated[float, Meta(ge=0, le=20)]  # degrees


class Joint(Spec, frozen=True):
    name: str
    parent: str
    offset: Vector  # in the parent link
    axis: Vector  # A positive angle turns about it by the right-hand rule.
    limits_deg: tuple[Degrees, Degrees]
    speed_deg: Positive  # per second, at most
    rest_deg: Degrees = 0.0  # where it stays while nothing drives it
    twin: str | None = None  # On a joint of the left side: its mirror image.

    def __post_init__(self) -> None:
        if abs(hypot(*self.axis) - 1) > 1e-3:
            raise ValueError("'axis' must have length 1. Give a direction such as [0, -1, 0].")
        low, high = self.limits_deg
        if low > high:
            raise ValueError("'limits_deg' must give the lower value first. Swap them.")
        if not low <= self.rest_deg <= high:
            raise ValueError(f"'rest_deg' is {self.rest_deg:g}. Give an angle from {low:g} to {high:g}.")


class Shape(Spec, frozen=True):
    """A capsule from `at` to `to`, or a sphere."""

    link: str
    material: Material
    radius: Short
    at: Vector
    to: Vector | None = None
    mirrored: bool = False  # It has a mirror image, on the link's twin if there is one.


class JerseyNumber(Spec, frozen=True):
    """Where the player's number is printed, on the front and on the back of the trunk."""

    up: Offset  # from the trunk's origin to the middle of the digits
    height: Short


class Contact(Spec, frozen=True):
    """A sphere on which one corner of the upright robot may rest."""

    corner: Corner
    link: str
    at: Vector
    radius: Short


class Mount(Spec, frozen=True):
    """A camera, which looks along its link's +x, raised by `pitch_deg`."""

    link: str
    at: Vector
    pitch_deg: Degrees = 0.0


class Neck(Spec, frozen=True):
    """The joints that aim the first camera, from the trunk outwards."""

    pan: str
    tilt: str | None = None  # pitches the neck, before the pan
    nod: str | None = None  # pitches the head, after the pan


class Leg(Spec, frozen=True):
    joints: tuple[str, str, str]  # rotator, abductor and knee
    foot: Vector  # the centre of its ball, in the knee's link
    radius: Short  # of that ball
    home: Spot  # on the ground, in the robot's frame, while it stands


class Trot(Spec, frozen=True):
    legs: tuple[Leg, Leg, Leg, Leg]  # left front, right front, left rear, right rear
    period: Duration  # of a whole stride
    ground_fraction: Annotated[float, Meta(ge=0.5, le=0.9)]
    shoulder_height: tuple[Short, Short]  # front and rear
    clearance: tuple[Small, Small]
    inward_step: Small = 0.0  # How far a foot may step inwards from its home.
    bounce: Small = 0.0  # How far the trunk moves either way with the steps,
    pitch_deg: _Slight = 0.0  # nods,
    roll_deg: _Slight = 0.0  # and rocks.
    # Solve the legs for a simpler body: two straight links of the first length, which end in a point, and
    # shoulders that are the second apart.
    ideal: tuple[Short, Short] | None = None


class Biped(Spec, frozen=True):
    """Two legs that keep their soles level."""

    # The left leg from the trunk down: the groin's yaw-pitch, then the five that place and level the foot.
    leg: tuple[str, str, str, str, str, str]
    ankle_height: Short  # above the sole
    home: Spot  # of the left ankle, in the robot's frame, while it stands
    hip_height: Short
    lean_deg: _Slight  # of the trunk, forwards
    period: Duration  # of two steps
    clearance: Small
    roll_deg: _Slight = 0.0  # by which the trunk rocks towards the standing leg
    arm: str | None = None  # The left shoulder's joint, which swings against that leg.


class Skeleton(Spec, frozen=True):
    joints: Annotated[tuple[Joint, ...], Meta(min_length=1, max_length=_MOST_JOINTS)]
    cameras: Annotated[tuple[Mount, ...], Meta(min_length=1, max_length=2)]
    neck: Neck
    outline: Annotated[tuple[Shape, ...], Meta(min_length=1, max_length=200)]  # what other robots see
    detail: Annotated[tuple[Shape, ...], Meta(max_length=500)] = ()  # what people see instead
    contacts: Annotated[tuple[Contact, ...], Meta(max_length=100)] = ()  # A biped rests on its soles.
    trot: Trot | None = None
    biped: Biped | None = None
    jersey_number: JerseyNumber | None = None

    @classmethod
    def spelt_alike(cls, table: dict[str, Any]) -> dict[str, Any]:
        links = Spellings([TRUNK, *(joint.name for joint in table["joints"])])
        return links.within(table, _NAMING_A_LINK)

    def __post_init__(self) -> None:
        links = [TRUNK]
        for place, joint in enumerate(self.joints, 1):
            if joint.name in links:
                raise ValueError(f"'joints[{place}].name' repeats '{joint.name}'. Rename one.")
            _known(joint.parent, links, f"joints[{place}].parent", "trunk or a joint listed before it")
            links.append(joint.name)
        for place, joint in enumerate(self.joints, 1):
            _known(joint.twin, links[1:], f"joints[{place}].twin")
        for key in ("cameras", "contacts", "outline", "detail"):
            for place, part in enumerate(getattr(self, key), 1):
                _known(part.link, links, f"{key}[{place}].link")
        if self.biped is None and len({contact.corner for contact in self.contacts}) < 4:
            raise ValueError("'contacts' leaves a corner in the air. Give each of the four at least one.")
        for key, axis in (("tilt", 1), ("pan", 2), ("nod", 1)):
            _known(name := getattr(self.neck, key), links[1:], f"neck.{key}")
            if name is not None and abs(self.joint(name).axis[axis]) != 1:
                raise ValueError(f"'neck.{key}' is '{name}'. Name a joint that turns about {'xyz'[axis]}.")
        if self.trot is not None:
            self._check_trot(self.trot, links[1:])
        if self.biped is not None:
            self._check_biped(self.biped, links[1:])

    def _check_biped(self, biped: Biped, names: list[str]) -> None:
        if self.trot is not None:
            raise ValueError("'trot' and 'biped' are two gaits. Remove one.")
        _known(biped.arm, names, "biped.arm")
        for name in biped.leg:
            _known(name, names, "biped.leg")
        right = tuple(map(self.twin, biped.leg))
        for leg in (biped.leg, right):
            if right[0] == biped.leg[0] or [self.joint(name).parent for name in leg] != [TRUNK, *leg[:-1]]:
                raise ValueError(
                    "'biped.leg' cannot walk. Give a chain of joints from the trunk down, each with a 'twin'."
                )

    def _check_trot(self, trot: Trot, names: list[str]) -> None:
        for place, leg in enumerate(trot.legs, 1):
            for name in leg.joints:
                _known(name, names, f"trot.legs[{place}].joints")
            rotator, abductor, knee = map(self.joint, leg.joints)
            chained = (rotator.parent, abductor.parent, knee.parent) == (TRUNK, *leg.joints[:2])
            square = abs(rotator.axis[1]) == abs(abductor.axis[0]) == 1 and knee.axis == rotator.axis
            if not (chained and square and not any(abductor.offset) and knee.offset[2] < 0 > leg.foot[2]):
                raise ValueError(
                    f"'trot.legs[{place}]' cannot trot. Give a chain that hangs down from the trunk: a joint "
                    "about y, one about x at the same place, and a knee with the axis of the first."
                )
        front, rear = (self.joint(leg.joints[0]).offset[0] for leg in trot.legs[::2])
        length = front - rear if trot.ideal is None else trot.ideal[1]
        if abs(trot.shoulder_height[0] - trot.shoulder_height[1]) >= length:
            raise ValueError(
                "'trot.shoulder_height' differs by more than the front shoulders are ahead of the rear ones. "
                "Bring the heights closer, and list the front legs first."
            )

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(joint.name for joint in self.joints)

    def joint(self, name: str) -> Joint:
        return self.joints[self.names.index(name)]

    def twin(self, link: str) -> str:
        """The link's mirror image, which on the centre line is the link itself."""
        for joint in self.joints:
            if joint.twin is not None and link in (joint.name, joint.twin):
                return joint.twin if link == joint.name else joint.name
        return link


class Keyframe(Spec, frozen=True):
    at: Seconds  # since the motion began
    # By group or joint. Any other joint follows the walk and the gaze.
    deg: dict[str, tuple[Degrees, ...]] = {}  # noqa: RUF012 (msgspec copies an empty default)
    roll_deg: Degrees = 0.0  # of the trunk, positive with its left side up
    # A biped's legs, as a state of the kick engine: each ankle from its hip, along level axes.
    ankles: tuple[Vector, Vector] | None = None  # left and right
    groin_deg: Degrees = 0.0
    pitch_deg: Degrees | None = None  # of the trunk, positive with the nose up. Without it, the feet decide.
    aside: Offset = 0.0  # How far the trunk is to the left of the robot's position.


class Sequence(Spec, frozen=True):
    frames: Annotated[tuple[Keyframe, ...], Meta(max_length=500)] = ()
    mirror_of: str | None = None

    def __post_init__(self) -> None:
        if bool(self.frames) == (self.mirror_of is not None):
            raise ValueError("give either 'frames' or 'mirror_of'.")
        times = [frame.at for frame in self.frames]
        if times and (times != sorted(set(times)) or times[-1] == 0):
            raise ValueError("'at' must rise from frame to frame, and end above 0. Put the frames in order.")


_Group = Annotated[tuple[str, ...], Meta(min_length=1, max_length=_MOST_JOINTS)]


class Keyframes(Spec, frozen=True):
    motions: Annotated[dict[str, Sequence], Meta(max_length=MOST_MOTIONS)]
    groups: Annotated[dict[str, _Group], Meta(max_length=_MOST_JOINTS)] = {}  # noqa: RUF012

    @classmethod
    def spelt_alike(cls, table: dict[str, Any]) -> dict[str, Any]:
        return Spellings(table["motions"]).within(table, {"mirror_of"})

    def __post_init__(self) -> None:
        written = [name for name, motion in self.motions.items() if motion.frames]
        for name, motion in self.motions.items():
            _known(motion.mirror_of, written, f"motions.{name}.mirror_of", "a motion with frames")

    def angles(self, pose: Mapping[str, tuple[float, ...]]) -> dict[str, float]:
        """Degrees by joint. A list shorter than its group repeats, so that one serves both sides."""
        return {
            joint: values[place % len(values)]
            for group, values in pose.items()
            for place, joint in enumerate(self.groups.get(group, (group,)))
        }

    def check(self, skeleton: Skeleton) -> None:
        """Raise ValueError unless `skeleton` can take every pose."""
        for group, members in self.groups.items():
            for member in members:
                _known(member, skeleton.names, f"groups.{group}")
        for name, motion in self.motions.items():
            for place, frame in enumerate(motion.frames, 1):
                if frame.ankles is not None and skeleton.biped is None:
                    raise ValueError(f"'motions.{name}' gives 'ankles', but there is no 'biped'. Give 'deg'.")
                self.check_pose(frame.deg, skeleton, f"motions.{name}.frames[{place}].deg")

    def check_pose(self, pose: Mapping[str, tuple[float, ...]], skeleton: Skeleton, key: str) -> None:
        limits = {joint.name: joint.limits_deg for joint in skeleton.joints}
        known = self.groups | limits
        for group, values in pose.items():
            _known(group, known, key, "a group or a joint")
            size = len(self.groups.get(group, (group,)))
            if not values or size % len(values):
                raise ValueError(f"'{key}.{group}' has {len(values)} angles. Give {size}.")
        for joint, angle in self.angles(pose).items():
            low, high = limits[joint]
            if not low <= angle <= high:
                raise ValueError(f"'{key}' turns '{joint}' to {angle:g}. Give {low:g} to {high:g}.")


def _known(name: str | None, choices: Collection[str], key: str, what: str = "a joint") -> None:
    if name is not None and name not in choices:
        raise ValueError(f"'{key}' names '{shortened(name)}', which is not {what}. {suggest(name, choices)}")
