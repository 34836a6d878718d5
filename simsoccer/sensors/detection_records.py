"""The rows of the tables that `detector` works on. Lengths are in m and angles in rad, on the field."""

from simsoccer.core.records import Record

BALL, LINE, POST, MARK, CROSSING, CIRCLE, ROBOT, END = range(8)  # the kinds of things, and of `Report`
FALSE_KINDS = 4  # The first so many are also seen where there is none.
# The first labels. Those of the landmarks follow, beginning with the three crossings.
TEAMMATE, OPPONENT, UNKNOWN, POST_LABEL, MARK_LABEL, CIRCLE_LABEL, FIRST_CROSSING = range(7)


class Robot(Record):
    """What changes every tick."""

    x: float
    y: float
    theta: float
    pan: float
    tilt: float
    forward: float  # m/s
    left: float
    turn: float  # rad/s
    fallen: float  # 0 if upright
    camera: float  # the one in use
    present: float  # 1 or 0


class Eye(Record):
    """Where an articulated body has its camera; else 0."""

    x: float
    y: float
    z: float


class Kind(Record):
    """How one robot's vision does with one kind of thing."""

    range: float
    rate: float  # the share of the frames in which it is found
    point_sd: float
    false_chance: float  # in a frame, that a false one appears


class Model(Record):
    """A robot's build. Errors and rates are scaled by the noise."""

    side: float
    pivot_x: float
    pivot_z: float
    reach: float
    tan_across: float
    tan_up: float
    dip: float  # of the lower camera; 0 without one
    drop: float
    at_once: float
    radius: float  # of the cylinder as which it hides things
    height: float
    shoulder_aside: float
    shoulder_below: float
    shoulder_radius: float
    top_forward: float
    top_left: float
    top_turn: float
    standing_sway: float
    walking_sway: float
    sway_kept: float  # the share of it that is left a frame later
    calibration_sd: float
    calibration: float  # this robot's error in pitch
    jersey_range: float
    jersey_rate: float
    confused: float
    miss_frames: float
    false_frames: float


class Sway(Record):
    """What a robot's vision carries from frame to frame. The angles are in standard deviations."""

    frame: float
    pitch: float
    roll: float
    yaw: float


class Spell(Record):
    """Some frames in which one robot's vision treats one thing alike."""

    until: float  # a frame
    luck: float  # from 0 to 1. The thing is found if this is below its rate.


class Phantom(Record):
    """A false percept. A line runs from (x, y) along (dx, dy)."""

    until: float
    x: float
    y: float
    dx: float
    dy: float


class Landmark(Record):
    kind: float
    label: float
    x: float
    y: float


class Camera(Record):
    x: float
    y: float
    z: float
    cos_pitch: float
    sin_pitch: float


class Gaze(Record):
    """One robot's frame: the body, the gaze, the cameras that run, and this frame's errors."""

    x: float
    y: float
    cos: float  # of the heading
    sin: float
    cos_yaw: float  # of the gaze
    sin_yaw: float
    tan_across: float
    tan_up: float
    shoulder_x: float  # the one towards which the head is turned
    shoulder_y: float
    shoulder_z: float
    shoulder_radius: float  # 0 if it is out of view
    frame: float
    miss_frames: float
    pitch_error: float
    roll_error: float
    yaw_error: float
    pitch_sd: float
    yaw_sd: float
    rows: float  # of the reports so far, all robots' together


class Shadow(Record):
    """Another robot, from the head."""

    robot: float
    dx: float
    dy: float
    distance: float
    tangent: float  # the distance to where the line of sight grazes it
    height: float


class Report(Record):
    """A sighting's distance, bearing and their sds, or a line's two ends. END closes a robot's rows."""

    kind: float
    label: float
    a: float
    b: float
    c: float
    d: float
