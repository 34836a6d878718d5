"""The rows of the tables that `sight` works on. Lengths are in m and angles in rad, on the field."""

from simsoccer.core.records import Record

BALL, LANDMARK, ROBOT, GAP, LINE, RANGES = range(6)  # the kinds of `Report`


class Robot(Record):
    """What changes every tick."""

    x: float
    y: float
    theta: float
    pan: float
    tilt: float
    on_field: float  # 1 or 0, as is the next
    sighted: float
    cos: float  # of theta, as is the next; `look` works them out
    sin: float
    eye_x: float  # where an articulated body has its camera; else 0
    eye_y: float
    eye_z: float


class Errors(Record):
    """How wrongly one kind of thing is reported."""

    distance_sd: float  # as a share of the distance
    bearing_sd: float
    missed: float  # chance


class Model(Record):
    """What a robot's file says of its camera, its body and its infrared."""

    pivot_x: float  # the neck's, in the robot's frame
    pivot_z: float
    reach: float  # from the pivot to the camera
    half_across: float  # half the angles of view
    half_up: float
    tan_across: float  # their tangents
    tan_up: float
    ball_range: float
    landmark_range: float
    robot_range: float
    line_range: float
    half_length: float
    half_width: float
    height: float
    chest: float  # ahead of the centre
    head_ir_min: float
    head_ir_max: float
    chest_ir_min: float
    chest_ir_max: float
    dip: float  # by which a lower camera looks further down; 0 without one
    dip_sin: float
    dip_cos: float
    drop: float  # by which it sits lower
    false_ball: float  # chance in a frame
    infrared_sd: float  # as a share of the distance
    ball_errors: Errors
    landmark_errors: Errors
    robot_errors: Errors
    gap_errors: Errors
    line_errors: Errors


class Landmark(Record):
    """A box that faces the camera, and must be wholly in view."""

    x: float
    y: float
    z: float
    half_width: float
    half_height: float
    sure: float  # which landmark it is
    unsure: float  # for a round post, which it is taken for if its side cannot be told; else -1


class Line(Record):
    x0: float
    y0: float
    x1: float
    y1: float


class Goal(Record):
    mouth: Line
    z: float  # at which gaps are looked for


class Wall(Record):
    """Anything upright that a range sensor feels. A round thing has both ends in one place."""

    x0: float
    y0: float
    x1: float
    y1: float
    radius: float
    height: float


class Camera(Record):
    x: float
    y: float
    z: float
    yaw: float
    cos_yaw: float
    sin_yaw: float
    cos_pitch: float
    sin_pitch: float
    tan_across: float  # The rest are copied from the `Model`.
    tan_up: float
    dip_sin: float
    dip_cos: float
    drop: float


class Shadow(Record):
    """A robot in front of a camera, which hides what is behind it."""

    robot: float  # its index
    bearing: float  # from the camera's yaw
    half_angle: float
    distance: float
    height: float
    dx: float  # from the camera. These three spare trigonometry.
    dy: float
    tangent: float  # the distance times the half angle's cosine


class Report(Record):
    """A row of the output. A robot's rows end with its RANGES.

    BALL, LANDMARK and ROBOT have distance, bearing and their standard deviations in a, b, c and d. A GAP has
    its left and right bearing, a LINE its ends in the robot's frame, and RANGES the head's and the chest's.
    """

    kind: float
    which: float
    a: float
    b: float
    c: float
    d: float
