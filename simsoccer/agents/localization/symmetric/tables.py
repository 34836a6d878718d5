"""The rows of the tables that the filters' kernels work on. Lengths are in m and angles in rad."""

from simsoccer.core.records import Record

# A filter's state: the pose, the error in the camera's pitch, and odometry's lasting errors. The last is the
# gyro's bias in rad/s, or without a gyro a share of each turn.
X, Y, THETA, PITCH, FORWARD_GAIN, LEFT_GAIN, TURN_BIAS = range(7)
STATES, SEEN_STATES = 7, 4  # A percept depends on the first so many.


class Settings(Record):
    half_length: float  # of the carpet
    half_width: float
    step_noise: float  # m/sqrt(m)
    jitter: float  # m/sqrt(s)
    turn_noise: float  # rad/sqrt(rad)
    veer_noise: float  # rad/sqrt(m)
    heading_jitter: float  # rad/sqrt(s)
    gain_sd: float
    turn_bias_sd: float
    has_gyro: float
    height: float  # of the camera, if it measures by where things meet the ground; else 0
    pitch_sd: float
    pitch_seconds: float  # for which an error in pitch lasts
    own_share: float  # of the error in a sighting's distance, which that pitch does not explain
    line_sd: float  # of a line's end along its ray: in rad with a `height`, else as a share of the distance
    bearing_sd: float  # that vision reports at the usual noise
    caution: float
    gate: float
    search_above: float
    jump_cost: float


class Progress(Record):
    count: float  # of the hypotheses. The best is the first.
    noise: float  # how much worse than usual vision says it is


class Hypothesis(Record):
    """What goes with one filter's mean and covariance."""

    cost: float  # its negative log-likelihood, less the best one's
    misfit: float  # the share of the recent percepts that it could not explain
    support: float  # how many landmarks it has explained since its fit was last poor


class Place(Record):
    """Where the robot may be, for another reason than what it sees. It tells a pose from its mirror image."""

    x: float
    y: float
    theta: float
    x_sd: float
    y_sd: float
    theta_sd: float
    cost: float = 0.0


class Landmark(Record):
    label: float
    x: float
    y: float
    cost: float = 0.0  # of a label that vision gives it only by mistake


class Line(Record):
    x: float  # one end
    y: float
    cos: float  # of its direction
    sin: float
    length: float


class Step(Record):
    """What the body did since the last update, in its frame of then."""

    x: float
    y: float
    theta: float
    seconds: float
    upset: float  # s of those in which it was down or pressed against something
    blocked: float  # rad that its legs turned with something close by, and with no gyro to check them


class Seen(Record):
    label: float
    distance: float
    bearing: float
    distance_sd: float
    bearing_sd: float


class Piece(Record):
    """Of a line, in the robot's frame."""

    x0: float
    y0: float
    x1: float
    y1: float
